#include "algorithms/dsp/square_wave.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

/* An edge through a monitor's 40 Hz filter is this quick. */
static const double EDGE_S = 0.02;
/* With an edge, just under the 100 ms of the shortest calibration pulse. No QRS is flat so long. */
static const double FLAT_S = 0.08;
/* Of an edge's height: room for noise, ringing and droop. */
static const float FLAT_SHARE = 0.25f;
static const float DROOP_SHARE = 0.6f; /* from one edge to the next */
static const float MAX_HEIGHT_DISPARITY = 0.25f;
/* Slower steps are a sensor that is moved to and fro. */
static const double MAX_PERIOD_S = 6;
/* A generator keeps its period to within a sample and this share. */
static const float PERIOD_SHARE = 0.01f;
/* A faint wave hops between the codes of its converter, by less than this share of its range. */
static const float COARSE_SHARE = 0.25f;

void pw_square_wave_init(pw_square_wave *square, double rate_hz, float least_height)
{
    *square = (pw_square_wave){
        .edge_samples = (size_t)fmax(EDGE_S * rate_hz, 1),
        .flat_samples = (size_t)fmax(FLAT_S * rate_hz, 3),
        .max_period = (float)(MAX_PERIOD_S * rate_hz),
        .least_height = least_height,
        .low = INFINITY,
        .high = -INFINITY,
    };
}

static bool is_flat(const float *samples, size_t count, float tolerance)
{
    return pw_highest(samples, count) - pw_lowest(samples, count) < tolerance;
}

/* That of an edge which lies one flat stretch back; 0 if there is none. */
static float edge_height(const pw_square_wave *square)
{
    size_t flat = square->flat_samples;
    size_t span = 2 * flat + square->edge_samples - 1;
    if (pw_history_count(&square->history) < span) {
        return 0;
    }
    const float *before = pw_history_last(&square->history, span);
    const float *after = pw_history_last(&square->history, flat);
    float height = after[0] - before[flat - 1];
    float size = fabsf(height);
    float tolerance = FLAT_SHARE * size;
    /* Nearly every sample fails these tests, which cost little. */
    if (size <= square->least_height || fabsf(before[0] - before[flat - 1]) >= tolerance ||
        fabsf(after[0] - after[flat - 1]) >= tolerance) {
        return 0;
    }
    bool coarse = square->least_height == 0 && size < COARSE_SHARE * (square->high - square->low);
    bool flats = is_flat(before, flat, tolerance) && is_flat(after, flat, tolerance);
    return flats && !coarse ? height : 0;
}

static bool edges_are_even(const pw_square_wave *square)
{
    const pw_square_edge *edges = square->edges;
    for (size_t i = 1; i < PW_SQUARE_EDGES; i++) {
        if (edges[i].height * edges[i - 1].height >= 0 ||
            pw_disparity(fabsf(edges[i].height), fabsf(edges[0].height)) > MAX_HEIGHT_DISPARITY) {
            return false;
        }
    }
    float period = (float)(edges[0].at - edges[2].at);
    float earlier = (float)(edges[1].at - edges[3].at);
    return period <= square->max_period && fabsf(period - earlier) <= 1 + PERIOD_SHARE * period;
}

/* Anything but an edge that leaves the level ends the wave. It looks back to before the next edge.
 */
static void check_level(pw_square_wave *square)
{
    float height = fabsf(square->edges[0].height);
    if (height == 0) {
        return;
    }
    float passed = *pw_history_last(&square->history, square->flat_samples + square->edge_samples);
    if (fabsf(passed - square->level) > DROOP_SHARE * height) {
        square->edges[0].height = 0;
        square->square_until = 0;
    }
}

static void take(pw_square_wave *square, float sample)
{
    square->count++;
    square->low = sample < square->low ? sample : square->low;
    square->high = sample > square->high ? sample : square->high;
    pw_history_push(&square->history, sample);

    pw_square_edge *edges = square->edges;
    float height = edge_height(square);
    if (edges[0].height != 0 && square->count - edges[0].at < square->flat_samples) {
        return;
    }
    if (height == 0) {
        check_level(square);
        return;
    }
    square->level = sample;
    memmove(edges + 1, edges, (PW_SQUARE_EDGES - 1) * sizeof *edges);
    edges[0] = (pw_square_edge){square->count, height};
    if (edges_are_even(square)) {
        square->square_until = square->count + (edges[0].at - edges[2].at);
    }
}

bool pw_square_wave_push(pw_square_wave *square, const float *samples, size_t count)
{
    size_t before = square->count;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(samples[i])) {
            take(square, samples[i]);
        }
    }
    return square->count < square->square_until && square->count > before;
}
