#include "server/ward/manoeuvres.h"

#include <stdlib.h>
#include <string.h>

#include "server/record/store/row_id.h"
#include "server/ward/manoeuvre_json.h"
#include "server/ward/state.h"
#include "support/clock.h"
#include "support/text.h"

const pw_manoeuvre_progress *pw_bed_manoeuvre(const pw_bed *bed)
{
    return &pw_bed_state_of(bed)->manoeuvre;
}

bool pw_bed_offers_manoeuvre(const pw_bed *bed, const pw_manoeuvre *manoeuvre)
{
    return pw_manoeuvre_applies(manoeuvre, &pw_bed_state_of(bed)->boot.layout);
}

/* A real gateway knows few cues, and a lost one shows in the signals, so no reply is awaited. */
static void send_cue(pw_bed_state *bed, const char *cue)
{
    bool needless = cue != NULL && bed->manoeuvre.cue == NULL && strcmp(cue, PW_CUE_REST) == 0;
    if (cue == NULL || cue == bed->manoeuvre.cue || needless) {
        return;
    }
    pw_command command = {.kind = PW_COMMAND_CUE};
    pw_text_copy(command.event, sizeof command.event, cue);
    if (pw_orders_post(bed, &command)) {
        bed->manoeuvre.cue = cue;
    }
}

bool pw_bed_start_manoeuvre(const pw_bed *shown, const pw_manoeuvre *manoeuvre,
                            const pw_entries *entries, const char *user_name, pw_error *error)
{
    pw_bed_state *bed = pw_bed_state_of(shown);
    if (bed->manoeuvre.manoeuvre != NULL) {
        return PW_FAIL(error, "%s is under way here; wait for it, or cancel it",
                       bed->manoeuvre.manoeuvre->label);
    }
    if (shown->admission_id == 0 || !shown->online || bed->feed == NULL) {
        return PW_FAIL(error, "this bed needs a patient and a gateway that is online");
    }
    pw_manoeuvre_run *run = pw_manoeuvre_run_create(manoeuvre, &bed->boot.layout, entries, error);
    if (run == NULL) {
        return false;
    }
    bed->manoeuvre = (pw_manoeuvre_progress){
        .manoeuvre = manoeuvre, .id = pw_row_id_next(), .started_ms = pw_wall_ms()};
    pw_text_copy(bed->manoeuvre.started_by, sizeof bed->manoeuvre.started_by, user_name);
    send_cue(bed, pw_manoeuvre_run_cue(run));

    pw_loan *loan = &bed->feed->stream.loan;
    pthread_mutex_lock(&loan->lock);
    loan->run = run;
    loan->boot_id = bed->boot.boot_id;
    pthread_mutex_unlock(&loan->lock);
    return true;
}

static void store_result(const pw_bed_state *bed, const pw_manoeuvre_run *run)
{
    json_t *result = pw_manoeuvre_run_json(run);
    char *text = json_dumps(result, JSON_COMPACT | JSON_REAL_PRECISION(6));
    pw_query query = pw_query_named(&pw_ward_sql, "sql/record_manoeuvre.sql");
    pw_query_add_id(&query, bed->manoeuvre.id);
    pw_query_add_id(&query, bed->shown.admission_id);
    pw_query_add_text(&query, bed->shown.id);
    pw_query_add_time(&query, bed->manoeuvre.started_ms);
    pw_query_add_time(&query, pw_wall_ms());
    pw_query_add_text(&query, bed->manoeuvre.started_by);
    pw_query_add_text(&query, text);
    pw_store_write(bed->ward->store, &query);
    free(text);
    json_decref(result);
}

/* Reads the worker's progress, and takes the run back if it has ended or `why` ends it. */
static void follow(pw_bed_state *bed, const char *why)
{
    if (bed->manoeuvre.manoeuvre == NULL) {
        return;
    }
    pw_loan *loan = &bed->feed->stream.loan;
    pthread_mutex_lock(&loan->lock);
    pw_manoeuvre_run *run = loan->run;
    if (why != NULL) {
        pw_manoeuvre_run_abandon(run, why);
    }
    bool ended = run->ended;
    const char *cue = pw_manoeuvre_run_cue(run);
    bed->manoeuvre.step = run->step;
    bed->manoeuvre.step_elapsed_s = (float)run->step_frames / PW_FRAMES_PER_S;
    loan->run = ended ? NULL : run;
    pthread_mutex_unlock(&loan->lock);

    send_cue(bed, cue);
    if (ended) {
        store_result(bed, run);
        pw_manoeuvre_run_destroy(run);
        bed->manoeuvre = (pw_manoeuvre_progress){0};
    }
}

void pw_bed_abandon_manoeuvre(const pw_bed *bed, const char *why)
{
    follow(pw_bed_state_of(bed), why);
}

void pw_bed_tick_manoeuvre(const pw_bed *bed)
{
    follow(pw_bed_state_of(bed), bed->online ? NULL : "The samples stopped. Start again.");
}
