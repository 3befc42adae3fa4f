#include "proto/recording/holding.h"

#include <math.h>
#include <stdlib.h>

#include "proto/recording/cadence.h"
#include "support/memory.h"

enum {
    FEWEST_REGULAR_STEPS = 16
};

/* A value that comes later than this many spacings follows a gap. */
static const double LATEST_RATIO = 1.5;
/* No number is held for longer than an arm cuff's reading stays fresh at a bed. */
static const double LONGEST_HOLD_S = 15 * 60;
/* Keeps a stamp that is on a slice's edge, but for rounding, on the later side. */
static const double SLACK_S = 1e-4;

/* The usual spacing of a column's values in the rows read ahead: in stamps, or else in rows. */
static double measure_spacing(const pw_row_times *timeline, size_t slot, bool in_stamps)
{
    size_t count = (size_t)timeline->read;
    double *steps = pw_allocate(count * sizeof *steps);
    size_t found = 0;
    double last = NAN;
    for (size_t i = 0; i < count; i++) {
        const double *row = timeline->ring + i * timeline->rows->size;
        double time = in_stamps ? row[PW_ROW_TIME] : (double)i;
        if (isnan(row[slot]) || isnan(time)) {
            continue;
        }
        if (time > last) {
            steps[found++] = time - last;
        }
        last = time;
    }
    double spacing = pw_lower_median(steps, found);
    size_t regular = 0;
    for (size_t i = 0; i < found; i++) {
        regular += fabs(steps[i] - spacing) <= 1;
    }
    free(steps);
    /* Rows that are empty at random are lost samples. */
    return in_stamps || (regular >= FEWEST_REGULAR_STEPS && regular * 10 >= found * 9) ? spacing
                                                                                       : 1;
}

static void init(pw_holding *holding, pw_row_times *timeline)
{
    holding->timeline = timeline;
    for (size_t slot = 0; slot < PW_MAX_ROW_SIZE; slot++) {
        holding->values[slot] = NAN;
    }
}

void pw_holding_by_rows(pw_holding *holding, pw_row_times *timeline, double widest_spacing_rows)
{
    init(holding, timeline);
    for (size_t slot = PW_ROW_FIRST_CHANNEL; slot < timeline->rows->size; slot++) {
        double spacing = measure_spacing(timeline, slot, false);
        if (spacing > 1 && spacing <= widest_spacing_rows) {
            holding->spacings[slot] = spacing;
            holding->is_needed = true;
        }
    }
}

const double *pw_holding_fill(pw_holding *holding, const double *row)
{
    holding->latest++;
    for (size_t slot = PW_ROW_FIRST_CHANNEL; slot < holding->timeline->rows->size; slot++) {
        /* Where one rate does not divide the other, some spacings are a row longer. */
        if (!isnan(row[slot]) || holding->latest - holding->times[slot] > holding->spacings[slot]) {
            holding->values[slot] = row[slot];
            holding->times[slot] = holding->latest;
        }
    }
    return holding->values;
}

void pw_holding_by_stamps(pw_holding *holding, pw_row_times *timeline, double unit_s)
{
    init(holding, timeline);
    holding->unit_s = unit_s;
    holding->origin = NAN;
    holding->row_spacing = unit_s * measure_spacing(timeline, PW_ROW_TIME, true);
    for (size_t slot = PW_ROW_FIRST_CHANNEL; slot < timeline->rows->size; slot++) {
        double spacing_s =
            fmax(holding->row_spacing, unit_s * measure_spacing(timeline, slot, true));
        holding->spacings[slot] = fmax(1.0 / PW_FRAMES_PER_S, fmin(spacing_s, LONGEST_HOLD_S));
    }
}

static bool fetch(pw_holding *holding, pw_error *error)
{
    pw_read_status status;
    do {
        status = pw_row_times_next(holding->timeline, &holding->next, error);
    } while (status == PW_READ_OK && isnan(holding->next[PW_ROW_TIME]));
    if (status != PW_READ_OK) {
        holding->next = NULL;
        return status == PW_READ_END;
    }
    double stamp = holding->next[PW_ROW_TIME];
    holding->origin = isnan(holding->origin) ? stamp : holding->origin;
    holding->next_time = (stamp - holding->origin) * holding->unit_s;
    double step_s = holding->next_time - holding->latest;
    if (step_s > PW_LONGEST_GAP_S) {
        return PW_FAIL(error, "at %.0f s the time jumps by %.3g days; split the file there",
                       holding->latest, step_s / (24 * 3600));
    }
    if (step_s < -holding->row_spacing) {
        pw_warn_sparingly(holding->timeline->rows->warner, &holding->steps_told,
                          "the timestamps go back at %.0f s; the rest follows on from there",
                          holding->latest);
        holding->next_time = holding->latest + holding->row_spacing;
        holding->origin = stamp - holding->next_time / holding->unit_s;
    }
    return true;
}

static void take_up(pw_holding *holding)
{
    holding->latest = holding->next_time;
    for (size_t slot = PW_ROW_FIRST_CHANNEL; slot < holding->timeline->rows->size; slot++) {
        /* In a column that has a value in most rows, an empty cell says that there is none. */
        bool is_dense = holding->spacings[slot] < LATEST_RATIO * holding->row_spacing;
        if (!isnan(holding->next[slot]) || is_dense) {
            holding->values[slot] = holding->next[slot];
            holding->times[slot] = holding->latest;
        }
    }
}

pw_read_status pw_holding_until(pw_holding *holding, double end_s, const double **row,
                                pw_error *error)
{
    if (!holding->started && !fetch(holding, error)) {
        return PW_READ_FAILED;
    }
    holding->started = true;
    end_s -= SLACK_S;
    while (holding->next != NULL && holding->next_time < end_s) {
        take_up(holding);
        if (!fetch(holding, error)) {
            return PW_READ_FAILED;
        }
    }
    for (size_t slot = PW_ROW_FIRST_CHANNEL; slot < holding->timeline->rows->size; slot++) {
        double spacing_s = holding->spacings[slot];
        bool is_awaited = holding->next != NULL &&
                          holding->next_time - holding->times[slot] <= LATEST_RATIO * spacing_s;
        if (end_s - holding->times[slot] > spacing_s && !is_awaited) {
            holding->values[slot] = NAN;
        }
    }
    *row = holding->values;
    return holding->next == NULL && end_s > holding->latest + holding->row_spacing ? PW_READ_END
                                                                                   : PW_READ_OK;
}
