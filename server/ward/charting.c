#include "server/ward/charting.h"

#include <string.h>

#include "server/record/store/row_id.h"
#include "server/ward/memory.h"
#include "server/ward/records.h"
#include "server/ward/state.h"
#include "support/clock.h"
#include "support/text.h"

/* Revisions follow the clock, so that of two servers' changes the later wins. */
static void commit(pw_bed_state *bed)
{
    int64_t revision = pw_row_id_next();
    bed->shown.revision = revision > bed->shown.revision ? revision : bed->shown.revision + 1;
    pw_remember_chart(bed);
    pw_record_bed(bed);
    pw_ward_tell_bed(bed);
}

/* The alarms that this clears are logged as the user's doing. */
static void occupy(pw_bed_state *bed, const pw_admission *admission, const char *user)
{
    bed->actor = user;
    pw_bed_set_admission(bed, admission);
    bed->actor = NULL;
    commit(bed);
}

static bool make_way(pw_bed_state *bed, const char *user, pw_error *error)
{
    if (bed->admission.chart.name[0] != '\0' || bed->admission.chart.record_number[0] != '\0') {
        return PW_FAIL(error, "%s has a patient already. Discharge or transfer them first.",
                       bed->label);
    }
    if (bed->admission.id != 0) {
        pw_record_event(bed, "discharged", user, json_object());
    }
    return true;
}

bool pw_bed_admit(const pw_bed *bed, const pw_chart *chart, const char *user, pw_error *error)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    if (!make_way(state, user, error)) {
        return false;
    }
    int64_t now_ms = pw_wall_ms();
    occupy(state, &(pw_admission){pw_row_id_next(), now_ms, now_ms, *chart}, user);
    pw_chart blank = pw_chart_blank();
    pw_record_event(state, "admitted", user, pw_chart_differences(&blank, chart));
    return true;
}

bool pw_bed_transfer(const pw_bed *from, const pw_bed *to, const char *user, pw_error *error)
{
    pw_bed_state *source = pw_bed_state_of(from);
    pw_bed_state *target = pw_bed_state_of(to);
    if (source == target) {
        return PW_FAIL(error, "The patient is in %s already.", to->label);
    }
    if (!make_way(target, user, error)) {
        return false;
    }
    pw_admission admission = source->admission;
    admission.arrived_ms = pw_wall_ms();
    /* The new bed is saved first: saving the old one as empty would discharge the patient. */
    occupy(target, &admission, user);
    occupy(source, &(pw_admission){.chart = pw_chart_blank()}, user);
    pw_record_event(target, "transferred", user,
                    json_pack("{s:s, s:s}", "from", from->id, "to", to->id));
    return true;
}

void pw_bed_discharge(const pw_bed *bed, const char *user)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    pw_record_event(state, "discharged", user, json_object());
    occupy(state, &(pw_admission){.chart = pw_chart_blank()}, user);
}

void pw_bed_set_chart(const pw_bed *bed, const pw_chart *chart, const char *user)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    json_t *differences = pw_chart_differences(bed->chart, chart);
    if (json_object_size(differences) == 0) {
        json_decref(differences);
        return;
    }
    bool observed = json_object_get(differences, "observations") != NULL;
    pw_record_event(state, observed ? "observed" : "chart_changed", user, differences);
    pw_admission admission = state->admission;
    admission.chart = *chart;
    occupy(state, &admission, user);
}

static const char *name_or_null(const char *name)
{
    return name[0] != '\0' ? name : NULL;
}

void pw_bed_assign(const pw_bed *bed, const char *nurse, const char *user)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    if (strcmp(state->nurse, nurse) == 0) {
        return;
    }
    pw_record_event(
        state, "assigned", user,
        json_pack("{s:s?, s:s?}", "from", name_or_null(state->nurse), "to", name_or_null(nurse)));
    pw_text_copy(state->nurse, sizeof state->nurse, nurse);
    commit(state);
}
