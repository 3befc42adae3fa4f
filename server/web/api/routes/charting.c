/* Admissions, charts, observations and assignments. Each change answers with the bed as it now is.
 */
#include "server/ward/charting.h"

#include <string.h>

#include "server/web/api/routes.h"
#include "server/web/api/staffing.h"
#include "server/web/api/views.h"
#include "support/clock.h"

/* Each of these checks ends the call if it returns false. */

/* Takes the revision out of the body, and checks that the caller has seen the bed as it is. */
static bool check_revision(pw_call *call)
{
    const json_t *revision = json_object_get(call->body, "revision");
    if (!json_is_integer(revision)) {
        pw_call_refuse(call, 400, "Send the bed's revision, as you last saw it.");
        return false;
    }
    if (json_integer_value(revision) != call->bed->revision) {
        pw_call_refuse(call, 409, "Someone else has just changed %s. Look again, and retry.",
                       call->bed->label);
        return false;
    }
    json_object_del(call->body, "revision");
    return true;
}

static bool check_patient(pw_call *call)
{
    if (call->bed->admission_id == 0) {
        pw_call_refuse(call, 409, "%s is empty. Admit a patient first.", call->bed->label);
        return false;
    }
    return check_revision(call);
}

static bool edit_chart(pw_call *call, pw_chart *chart)
{
    pw_error error;
    if (!pw_chart_edit(chart, call->body, &error)) {
        pw_call_refuse(call, 400, "%s", error.message);
        return false;
    }
    /* An admission with no name gives way to any other, which a named patient must never do. */
    bool named = chart->name[strspn(chart->name, " ")] != '\0';
    if (!named && json_object_get(call->body, "name") != NULL) {
        pw_call_refuse(call, 400, "The patient's name cannot be empty.");
        return false;
    }
    return true;
}

static void reply_with_bed(pw_call *call, const pw_bed *bed)
{
    pw_call_reply(call, 200, pw_view_bed(bed));
}

/* Takes same_person out of the body, if it is there. */
static bool read_identity(pw_call *call, pw_identity *identity)
{
    const json_t *same = json_object_get(call->body, "same_person");
    if (same != NULL && !json_is_boolean(same)) {
        pw_call_refuse(call, 400, "same_person must be true or false.");
        return false;
    }
    *identity = same == NULL         ? PW_IDENTITY_UNSTATED
                : json_is_true(same) ? PW_IDENTITY_SAME_PERSON
                                     : PW_IDENTITY_ANOTHER_PERSON;
    json_object_del(call->body, "same_person");
    return true;
}

void pw_handle_admit(pw_call *call)
{
    const char *name = NULL;
    pw_identity identity;
    if (!pw_call_unpack(call, "{s:s}", "name", &name) || !read_identity(call, &identity)) {
        return;
    }
    pw_chart chart = pw_bed_chart_to_admit(call->bed, identity);
    if (!edit_chart(call, &chart)) {
        return;
    }
    pw_error error;
    if (pw_bed_admit(call->bed, &chart, identity, call->user.name, &error)) {
        call->admission_id = call->bed->admission_id;
        reply_with_bed(call, call->bed);
    } else {
        pw_call_refuse(call, 409, "%s", error.message);
    }
}

void pw_handle_discharge(pw_call *call)
{
    if (check_patient(call)) {
        pw_bed_discharge(call->bed, true, call->user.name);
        reply_with_bed(call, call->bed);
    }
}

void pw_handle_transfer(pw_call *call)
{
    const char *id = NULL;
    pw_identity identity;
    if (!check_patient(call) || !pw_call_unpack(call, "{s:s}", "to", &id) ||
        !read_identity(call, &identity)) {
        return;
    }
    const pw_bed *to = pw_ward_find_bed(call->api->ward, id);
    pw_error error;
    if (to == NULL || !pw_user_sees_ward(&call->user, to->ward_id)) {
        pw_call_refuse(call, 404, "This server watches no bed %s in your wards.", id);
    } else if (pw_bed_transfer(call->bed, to, identity, call->user.name, &error)) {
        reply_with_bed(call, to);
    } else {
        pw_call_refuse(call, 409, "%s", error.message);
    }
}

void pw_handle_attach_device(pw_call *call)
{
    const char *id = NULL;
    pw_identity identity;
    if (!check_patient(call) || !pw_call_unpack(call, "{s:s}", "device", &id) ||
        !read_identity(call, &identity)) {
        return;
    }
    const pw_bed *home = pw_ward_find_device_home(call->api->ward, id);
    pw_error error;
    if (home == NULL || strcmp(home->ward_id, call->bed->ward_id) != 0) {
        pw_call_refuse(call, 404, "Ward %s has no device %s.", call->bed->ward_id, id);
    } else if (pw_bed_attach_device(call->bed, home, identity, call->user.name, &error)) {
        reply_with_bed(call, call->bed);
    } else {
        pw_call_refuse(call, 409, "%s", error.message);
    }
}

void pw_handle_detach_device(pw_call *call)
{
    pw_error error;
    if (pw_bed_detach_device(call->bed, pw_call_path(call, "device"), call->user.name, &error)) {
        reply_with_bed(call, call->bed);
    } else {
        pw_call_refuse(call, 409, "%s", error.message);
    }
}

void pw_handle_edit_patient(pw_call *call)
{
    pw_chart chart = *call->bed->chart;
    if (check_patient(call) && edit_chart(call, &chart)) {
        pw_bed_set_chart(call->bed, &chart, call->user.name);
        reply_with_bed(call, call->bed);
    }
}

void pw_handle_observe(pw_call *call)
{
    if (!check_patient(call)) {
        return;
    }
    pw_chart chart = *call->bed->chart;
    pw_error error;
    if (pw_observations_enter(&chart.observations, call->body, pw_wall_ms(), &error)) {
        pw_bed_set_chart(call->bed, &chart, call->user.name);
        reply_with_bed(call, call->bed);
    } else {
        pw_call_refuse(call, 400, "%s", error.message);
    }
}

/* Nurses may take a bed, and give up their own. The rest is for the charge nurse. */
static bool may_assign(const pw_call *call, const char *nurse)
{
    const char *affected = nurse[0] != '\0' ? nurse : call->bed->nurse;
    return call->user.role >= PW_USER_CHARGE_NURSE || strcmp(affected, call->user.name) == 0;
}

void pw_handle_assign(pw_call *call)
{
    json_t *given = NULL;
    if (!check_revision(call) || !pw_call_unpack(call, "{s:o}", "nurse", &given)) {
        return;
    }
    const char *nurse = json_is_string(given) ? json_string_value(given) : "";
    if (!json_is_null(given) && !pw_can_nurse(call->api, nurse, call->bed)) {
        pw_call_refuse(call, 400, "Name a nurse of ward %s, or give null.", call->bed->ward_id);
    } else if (!may_assign(call, nurse)) {
        pw_call_refuse(call, 403, "Only a charge nurse may assign or release another nurse.");
    } else {
        pw_bed_assign(call->bed, nurse, call->user.name);
        reply_with_bed(call, call->bed);
    }
}

/* All the caller's beds, or none of them. */
void pw_handle_hand_over(pw_call *call)
{
    const char *successor = NULL;
    if (!pw_call_unpack(call, "{s:s}", "to", &successor)) {
        return;
    }
    const pw_ward *ward = call->api->ward;
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(ward, i);
        if (strcmp(bed->nurse, call->user.name) == 0 && !pw_can_nurse(call->api, successor, bed)) {
            pw_call_refuse(call, 400, "Name a nurse of ward %s.", bed->ward_id);
            return;
        }
    }
    json_t *handed = json_array();
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(ward, i);
        if (strcmp(bed->nurse, call->user.name) == 0) {
            pw_bed_assign(bed, successor, call->user.name);
            json_array_append_new(handed, json_string(bed->id));
        }
    }
    pw_call_reply(call, 200, json_pack("{s:o}", "beds", handed));
}

void pw_handle_list_nurses(pw_call *call)
{
    pw_query query = pw_query_named(&pw_api_sql, "sql/nurses.sql");
    pw_query_add_text(&query, call->bed->ward_id);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

void pw_handle_bed_log(pw_call *call)
{
    int64_t before = INT64_MAX;
    if (!pw_call_integer(call, "before", 1, INT64_MAX, &before)) {
        return;
    }
    pw_query query = pw_query_named(&pw_api_sql, "sql/bed_log.sql");
    pw_query_add_text(&query, call->bed->id);
    pw_query_add_id(&query, call->bed->admission_id);
    pw_query_add_integer(&query, before);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}
