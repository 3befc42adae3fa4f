/*
 * Rounding and jitter make a row's lead wander above a steady floor. Lost samples raise the floor
 * for good. So a gap is where the least lead of the coming rows exceeds that of the rows before.
 */
#include "proto/recording/row_times.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/recording/cadence.h"
#include "support/memory.h"

enum {
    RING_ROWS = 1 << 14, /* at 1,000 Hz, sixteen stamps in whole seconds */
    DRIFTING_WINDOWS = 3,
    LONGEST_PACKET_ROWS = 4096,
    SHORTEST_PACKET_ROWS = 4, /* fewer rows with one stamp may be alike by chance */
};

static const double WINDOW_S = 2;
static const double LEAST_GAP_ROWS = 0.75;
/* What stands for the unknown time that passed where the clock went back. */
static const double BREAK_S = 1;

static double *row_at(const pw_row_times *timeline, uint64_t index)
{
    return timeline->ring + index % RING_ROWS * timeline->rows->size;
}

static double lead_at(const pw_row_times *timeline, uint64_t index)
{
    return row_at(timeline, index)[PW_ROW_TIME] * timeline->rows_per_unit - (double)index;
}

/* Forgets a stamp that lies far outside its two neighbours: it is a misprint, not two jumps. */
static void drop_stray_stamp(const pw_row_times *timeline, uint64_t index)
{
    double before = row_at(timeline, index - 1)[PW_ROW_TIME];
    double after = row_at(timeline, index + 1)[PW_ROW_TIME];
    double *stamp = &row_at(timeline, index)[PW_ROW_TIME];
    double margin = 2 * (after - before);
    if (margin >= 0 && (*stamp < before - margin || *stamp > after + margin)) {
        *stamp = NAN;
    }
}

static bool are_alike(const pw_row_times *timeline, uint64_t one, uint64_t other)
{
    return memcmp(row_at(timeline, one), row_at(timeline, other),
                  timeline->rows->size * sizeof(double)) == 0;
}

static double stamp_at(const pw_row_times *timeline, uint64_t index)
{
    return row_at(timeline, index)[PW_ROW_TIME];
}

static void warn_of_repeat(pw_row_times *timeline)
{
    pw_warn_sparingly(timeline->rows->warner, &timeline->repeats_told,
                      "near line %zu a packet of rows comes twice; it is used once",
                      timeline->rows->lines.number);
}

/* Whether the row just read is part of a packet that was sent again, with the same stamps. */
static bool is_repeat(pw_row_times *timeline)
{
    uint64_t latest = timeline->read;
    if (timeline->repeating && timeline->original + 1 < latest &&
        are_alike(timeline, timeline->original + 1, latest)) {
        timeline->original++;
        return true;
    }
    timeline->repeating = false;
    double stamp = stamp_at(timeline, latest);
    if (latest == 0 || !(stamp < stamp_at(timeline, latest - 1))) {
        return false;
    }
    for (uint64_t i = latest;
         i-- > 0 && latest - i <= LONGEST_PACKET_ROWS && !(stamp_at(timeline, i) < stamp);) {
        if (are_alike(timeline, i, latest)) {
            timeline->repeating = true;
            timeline->original = i;
        }
    }
    if (timeline->repeating) {
        warn_of_repeat(timeline);
    }
    return timeline->repeating;
}

/* Where a packet has one stamp, a repeat is a stamp with twice the rows, in equal halves. */
static void drop_doubled_packet(pw_row_times *timeline)
{
    uint64_t latest = timeline->read;
    if (latest == 0 || stamp_at(timeline, latest) == stamp_at(timeline, latest - 1)) {
        return;
    }
    uint64_t start = timeline->packet_start;
    uint64_t half = timeline->packet_rows;
    bool doubled = half >= SHORTEST_PACKET_ROWS && half <= LONGEST_PACKET_ROWS &&
                   latest - start == 2 * half && start + half > timeline->taken;
    for (uint64_t i = start; doubled && i < start + half; i++) {
        doubled = are_alike(timeline, i, i + half);
    }
    if (doubled) {
        warn_of_repeat(timeline);
        timeline->read -= half;
        memcpy(row_at(timeline, timeline->read), row_at(timeline, latest),
               timeline->rows->size * sizeof(double));
    }
    timeline->packet_rows = timeline->read - start;
    timeline->packet_start = timeline->read;
}

static bool fill(pw_row_times *timeline, pw_error *error)
{
    while (!timeline->rows_ended && timeline->read - timeline->taken < RING_ROWS) {
        pw_read_status status =
            pw_rows_next(timeline->rows, row_at(timeline, timeline->read), error);
        if (status != PW_READ_OK) {
            timeline->rows_ended = true;
            return status == PW_READ_END;
        }
        if (is_repeat(timeline)) {
            continue;
        }
        drop_doubled_packet(timeline);
        if (++timeline->read >= 3) {
            drop_stray_stamp(timeline, timeline->read - 2);
        }
    }
    return true;
}

/* Finds a change of rate among the rows in hand, so that none is given at the wrong rate. */
static void look_for_change(pw_row_times *timeline)
{
    size_t count = (size_t)(timeline->read - timeline->taken);
    if (timeline->rows_per_unit == 0 || timeline->change_row != UINT64_MAX || count == 0 ||
        !(fabs(lead_at(timeline, timeline->read - 1) - lead_at(timeline, timeline->taken)) >
          PW_CADENCE_CHANGE * (double)timeline->window)) {
        return;
    }
    double *stamps = pw_allocate(count * sizeof *stamps);
    for (size_t i = 0; i < count; i++) {
        stamps[i] = stamp_at(timeline, timeline->taken + i);
    }
    pw_cadence cadence = pw_cadence_measure(stamps, 1, count);
    free(stamps);
    double difference = fabs(cadence.period * timeline->rows_per_unit - 1);
    if (cadence.period > 0 && count > 2 * timeline->window &&
        difference > PW_CADENCE_CHANGE + 4 * cadence.uncertainty) {
        timeline->change_row = timeline->taken;
    } else if (cadence.change_row > 0) {
        timeline->change_row = timeline->taken + cadence.change_row;
    }
}

bool pw_row_times_open(pw_row_times *timeline, pw_rows *rows, pw_error *error)
{
    timeline->rows = rows;
    timeline->change_row = UINT64_MAX;
    for (size_t i = 0; i < PW_MAX_ROW_SIZE; i++) {
        timeline->missing_row[i] = NAN;
    }
    timeline->ring = pw_allocate(RING_ROWS * rows->size * sizeof(double));
    return fill(timeline, error);
}

void pw_row_times_close(pw_row_times *timeline)
{
    free(timeline->ring);
    timeline->ring = NULL;
}

void pw_row_times_follow(pw_row_times *timeline, double rate_hz, double rows_per_unit,
                         double tick_rows)
{
    timeline->rate_hz = rate_hz;
    timeline->rows_per_unit = rows_per_unit;
    timeline->window =
        (uint64_t)fmin(RING_ROWS / 2.0, ceil(fmax(WINDOW_S * rate_hz, 2 * tick_rows)));
    timeline->window_end = timeline->window;
    timeline->last_lead = NAN;
    timeline->floors[0] = timeline->floors[1] = INFINITY;
    look_for_change(timeline);
}

/* The least lead in the coming window, or any that is below `enough`. */
static double coming_floor(const pw_row_times *timeline, double enough)
{
    uint64_t end = timeline->taken + timeline->window;
    double least = INFINITY;
    for (uint64_t i = timeline->taken; i < end && i < timeline->read && least >= enough; i++) {
        least = fmin(least, lead_at(timeline, i));
    }
    return least;
}

static double now_s(const pw_row_times *timeline)
{
    return (double)timeline->given / timeline->rate_hz;
}

static void restart_floor(pw_row_times *timeline, double missing_rows)
{
    timeline->owed = (uint64_t)llround(missing_rows);
    timeline->floors[0] = timeline->floors[1] = coming_floor(timeline, -INFINITY);
    timeline->drifting = 0;
}

static bool weigh_jump(pw_row_times *timeline, double jump, pw_error *error)
{
    double past = fmin(timeline->floors[0], timeline->floors[1]);
    double rise = coming_floor(timeline, past + LEAST_GAP_ROWS) - past;
    /* The file may end before a rounded stamp has had all its rows. */
    bool cut_off =
        timeline->read - timeline->taken < timeline->window && jump < 1.5 * timeline->usual_jump;
    if (rise < LEAST_GAP_ROWS || cut_off) {
        timeline->usual_jump = jump;
        return true;
    }
    double gap_s = round(rise) / timeline->rate_hz;
    if (gap_s > PW_LONGEST_GAP_S) {
        return PW_FAIL(error, "at %.3f s the time jumps by %.3g days; split the file there",
                       now_s(timeline), gap_s / (24 * 3600));
    }
    pw_warn_sparingly(timeline->rows->warner, &timeline->gaps_told,
                      "the timestamps have a gap of %.3f s at %.3f s", gap_s, now_s(timeline));
    restart_floor(timeline, rise);
    return true;
}

static bool fail_changed_rate(const pw_row_times *timeline, const char *when, pw_error *error)
{
    return PW_FAIL(error,
                   "%s %.0f s the timestamps stop keeping to one sample rate, %g Hz; split the "
                   "file there, or remove the time column and give --rate",
                   when, now_s(timeline), timeline->rate_hz);
}

/* A floor that keeps moving, window after window, is a rate that changes by degrees. */
static bool end_window(pw_row_times *timeline, pw_error *error)
{
    double drift = (timeline->floors[0] - timeline->floors[1]) / (double)timeline->window;
    int direction =
        isfinite(drift) ? (drift > PW_CADENCE_CHANGE) - (drift < -PW_CADENCE_CHANGE) : 0;
    timeline->drifting =
        direction * timeline->drifting > 0 ? timeline->drifting + direction : direction;
    if (abs(timeline->drifting) == DRIFTING_WINDOWS) {
        return fail_changed_rate(timeline, "shortly before", error);
    }
    timeline->floors[1] = timeline->floors[0];
    timeline->floors[0] = INFINITY;
    timeline->window_end = timeline->taken + timeline->window;
    return true;
}

/* Decides how many missing samples come before the next row. */
static bool place_row(pw_row_times *timeline, pw_error *error)
{
    if (timeline->taken >= timeline->change_row) {
        return fail_changed_rate(timeline, "at", error);
    }
    double lead = lead_at(timeline, timeline->taken);
    if (isnan(lead)) {
        return true;
    }
    double jump = lead - timeline->last_lead;
    timeline->last_lead = lead;
    if (jump > 0.5 && !weigh_jump(timeline, jump, error)) {
        return false;
    }
    if (jump < -1 - BREAK_S * timeline->rate_hz) {
        pw_warn_sparingly(timeline->rows->warner, &timeline->gaps_told,
                          "the timestamps go back at %.3f s; the rest follows a gap of %g s",
                          now_s(timeline), BREAK_S);
        restart_floor(timeline, BREAK_S * timeline->rate_hz);
    }
    if (lead < timeline->floors[0]) {
        timeline->floors[0] = lead;
    }
    return timeline->taken < timeline->window_end || end_window(timeline, error);
}

pw_read_status pw_row_times_next(pw_row_times *timeline, const double **row, pw_error *error)
{
    if (timeline->read - timeline->taken <= timeline->window + 1 && !timeline->rows_ended) {
        if (!fill(timeline, error)) {
            return PW_READ_FAILED;
        }
        look_for_change(timeline);
    }
    if (timeline->taken == timeline->read) {
        return PW_READ_END;
    }
    if (!timeline->placed && timeline->rows_per_unit > 0 && !place_row(timeline, error)) {
        return PW_READ_FAILED;
    }
    timeline->given++;
    timeline->placed = timeline->owed > 0;
    if (timeline->owed > 0) {
        timeline->owed--;
        *row = timeline->missing_row;
    } else {
        *row = row_at(timeline, timeline->taken++);
    }
    return PW_READ_OK;
}
