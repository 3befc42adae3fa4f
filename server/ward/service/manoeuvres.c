#include "server/ward/service/manoeuvres.h"

#include <stdlib.h>
#include <string.h>

#include "server/record/store/row_id.h"
#include "server/ward/service/manoeuvre_json.h"
#include "server/ward/service/rows.h"
#include "server/ward/service/state.h"
#include "support/text.h"

const pw_manoeuvre_progress *pw_bed_manoeuvre(const pw_bed *bed)
{
    static const pw_manoeuvre_progress NONE;
    for (size_t i = 0; i < bed->device_count; i++) {
        const pw_feed *feed = bed->devices[i].link;
        if (feed != NULL && feed->manoeuvre.manoeuvre != NULL) {
            return &feed->manoeuvre;
        }
    }
    return &NONE;
}

/* One that is online if any will do, and one that has the signals if any has. NULL for none. */
static const pw_bed_device *choose_device(const pw_bed *bed, const pw_manoeuvre *manoeuvre)
{
    const pw_bed_device *chosen = NULL;
    int best = -1;
    for (const pw_bed_device *each = bed->devices; each < bed->devices + bed->device_count;
         each++) {
        const pw_feed *feed = each->link;
        int fitness = feed == NULL
                          ? -1
                          : 2 * pw_manoeuvre_applies(manoeuvre, &feed->boot.layout) + each->online;
        if (fitness > best) {
            best = fitness;
            chosen = each;
        }
    }
    return chosen;
}

bool pw_bed_offers_manoeuvre(const pw_bed *bed, const pw_manoeuvre *manoeuvre)
{
    const pw_bed_device *device = choose_device(bed, manoeuvre);
    return device != NULL &&
           pw_manoeuvre_applies(manoeuvre, &((const pw_feed *)device->link)->boot.layout);
}

/* A real gateway knows few cues, and a lost one shows in the signals, so no reply is awaited. */
static void send_cue(pw_feed *feed, const char *cue)
{
    bool needless = cue != NULL && feed->manoeuvre.cue == NULL && strcmp(cue, PW_CUE_REST) == 0;
    if (cue == NULL || cue == feed->manoeuvre.cue || needless) {
        return;
    }
    pw_command command = {.kind = PW_COMMAND_CUE};
    pw_text_copy(command.event, sizeof command.event, cue);
    if (pw_send_command(feed->service->ingest, feed->gateway_id, &command, &(pw_error){0})) {
        feed->manoeuvre.cue = cue;
    }
}

static void share_run(pw_feed *feed, pw_manoeuvre_run *run)
{
    pw_active_manoeuvre *active = &feed->stream.manoeuvre;
    pthread_mutex_lock(&active->lock);
    active->run = run;
    active->boot_id = feed->boot.boot_id;
    pthread_mutex_unlock(&active->lock);
}

bool pw_bed_start_manoeuvre(const pw_bed *bed, const pw_manoeuvre *manoeuvre,
                            const pw_entries *entries, const char *user_name, pw_error *error)
{
    const pw_manoeuvre *under_way = pw_bed_manoeuvre(bed)->manoeuvre;
    if (under_way != NULL) {
        return PW_FAIL(error, "%s is under way here; wait for it, or cancel it", under_way->label);
    }
    const pw_bed_device *device = choose_device(bed, manoeuvre);
    if (bed->admission_id == 0 || device == NULL || !device->online) {
        return PW_FAIL(error, "this bed needs a patient and a gateway that is online");
    }
    pw_feed *feed = device->link;
    pw_manoeuvre_run *run = pw_manoeuvre_run_create(manoeuvre, &feed->boot.layout, entries, error);
    if (run == NULL) {
        return false;
    }
    pw_manoeuvre_progress *progress = &feed->manoeuvre;
    *progress = (pw_manoeuvre_progress){.manoeuvre = manoeuvre,
                                        .id = pw_row_id_next(),
                                        .admission_id = bed->admission_id,
                                        .started_ms = pw_wall_ms()};
    pw_text_copy(progress->bed_id, sizeof progress->bed_id, bed->id);
    pw_text_copy(progress->started_by, sizeof progress->started_by, user_name);
    send_cue(feed, pw_manoeuvre_run_cue(run));
    share_run(feed, run);
    return true;
}

static void store_result(const pw_feed *feed, const pw_manoeuvre_run *run)
{
    const pw_manoeuvre_progress *progress = &feed->manoeuvre;
    json_t *result = pw_manoeuvre_run_json(run);
    char *text = json_dumps(result, JSON_COMPACT | JSON_REAL_PRECISION(6));
    pw_query query = pw_query_named(&pw_ward_sql, "sql/record_manoeuvre.sql");
    pw_query_add_id(&query, progress->id);
    pw_query_add_id(&query, progress->admission_id);
    pw_query_add_text(&query, progress->bed_id);
    pw_query_add_time(&query, progress->started_ms);
    pw_query_add_time(&query, pw_wall_ms());
    pw_query_add_text(&query, progress->started_by);
    pw_query_add_text(&query, text);
    pw_store_write(feed->service->store, &query);
    free(text);
    json_decref(result);
}

/* Reads the worker's progress, and takes the run back if it has ended or `why` ends it. */
static void follow(pw_feed *feed, const char *why)
{
    if (feed == NULL || feed->manoeuvre.manoeuvre == NULL) {
        return;
    }
    pw_active_manoeuvre *active = &feed->stream.manoeuvre;
    pthread_mutex_lock(&active->lock);
    pw_manoeuvre_run *run = active->run;
    if (why != NULL) {
        pw_manoeuvre_run_abandon(run, why);
    }
    bool ended = run->ended;
    const char *cue = pw_manoeuvre_run_cue(run);
    feed->manoeuvre.step = run->step;
    feed->manoeuvre.step_elapsed_s = (float)run->step_frames / PW_FRAMES_PER_S;
    active->run = ended ? NULL : run;
    pthread_mutex_unlock(&active->lock);

    send_cue(feed, cue);
    if (ended) {
        store_result(feed, run);
        pw_manoeuvre_run_destroy(run);
        feed->manoeuvre = (pw_manoeuvre_progress){0};
    }
}

void pw_feed_abandon_manoeuvre(pw_feed *feed, const char *why)
{
    follow(feed, why);
}

void pw_bed_abandon_manoeuvre(const pw_bed *bed, const char *why)
{
    for (size_t i = 0; i < bed->device_count; i++) {
        follow(bed->devices[i].link, why);
    }
}

void pw_bed_tick_manoeuvre(const pw_bed *bed)
{
    for (size_t i = 0; i < bed->device_count; i++) {
        const pw_bed_device *device = &bed->devices[i];
        follow(device->link, device->online ? NULL : "The samples stopped. Start again.");
    }
}
