/* Starting, following and cancelling a bed's manoeuvres, and their results. */
#include <math.h>

#include "server/ward/service/manoeuvre_json.h"
#include "server/ward/service/manoeuvres.h"
#include "server/web/api/routes.h"

static json_t *view_progress(const pw_manoeuvre_progress *progress)
{
    if (progress->manoeuvre == NULL) {
        return json_null();
    }
    return json_pack("{s:I, s:s, s:s, s:i, s:f}", "id", (json_int_t)progress->id, "name",
                     progress->manoeuvre->name, "started_by", progress->started_by, "step",
                     (int)progress->step, "step_elapsed_s", progress->step_elapsed_s);
}

void pw_handle_list_manoeuvres(pw_call *call)
{
    json_t *offered = json_array();
    for (const pw_manoeuvre *const *each = pw_manoeuvres; *each != NULL; each++) {
        if (pw_bed_offers_manoeuvre(call->bed, *each)) {
            json_array_append_new(offered, pw_manoeuvre_json(*each));
        }
    }
    pw_call_reply(call, 200,
                  json_pack("{s:o, s:o}", "offered", offered, "running",
                            view_progress(pw_bed_manoeuvre(call->bed))));
}

static bool read_entries(json_t *inputs, const pw_manoeuvre *manoeuvre, pw_entries *entries,
                         pw_error *error)
{
    if (inputs != NULL && !json_is_object(inputs)) {
        return PW_FAIL(error, "give inputs as an object of numbers");
    }
    for (void *at = json_object_iter(inputs); at != NULL; at = json_object_iter_next(inputs, at)) {
        json_t *value = json_object_iter_value(at);
        if (!pw_entries_set(entries, manoeuvre, json_object_iter_key(at),
                            json_is_number(value) ? json_number_value(value) : NAN, error)) {
            return false;
        }
    }
    return pw_entries_complete(entries, manoeuvre, error);
}

void pw_handle_start_manoeuvre(pw_call *call)
{
    const char *name = NULL;
    json_t *inputs = NULL;
    if (!pw_call_unpack(call, "{s:s, s?o}", "name", &name, "inputs", &inputs)) {
        return;
    }
    pw_error error;
    pw_entries entries = pw_entries_empty();
    const pw_manoeuvre *manoeuvre = pw_manoeuvre_find(name, &error);
    if (manoeuvre == NULL || !read_entries(inputs, manoeuvre, &entries, &error)) {
        pw_call_refuse(call, 400, "Not started: %s.", error.message);
    } else if (!pw_bed_start_manoeuvre(call->bed, manoeuvre, &entries, call->user.name, &error)) {
        pw_call_refuse(call, 409, "Not started: %s.", error.message);
    } else {
        pw_call_reply(call, 201, view_progress(pw_bed_manoeuvre(call->bed)));
    }
}

void pw_handle_cancel_manoeuvre(pw_call *call)
{
    if (pw_bed_manoeuvre(call->bed)->manoeuvre == NULL) {
        pw_call_refuse(call, 404, "No manoeuvre is under way at this bed.");
        return;
    }
    pw_error why;
    pw_error_set(&why, "Cancelled by %s.", call->user.name);
    pw_bed_abandon_manoeuvre(call->bed, why.message);
    pw_call_reply_empty(call);
}

void pw_handle_manoeuvre_results(pw_call *call)
{
    pw_query query = pw_query_named(&pw_api_sql, "sql/manoeuvre_results.sql");
    pw_query_add_id(&query, call->bed->admission_id);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}
