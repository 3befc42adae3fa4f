#include "algorithms/pulse/upstrokes.h"

#include <math.h>
#include <stdbool.h>

#include "algorithms/dsp/statistics.h"

enum {
    REFRACTORY = 10,     /* samples: 160 ms, well short of a beat at 300 a minute */
    BASELINE_REACH = 24, /* samples: breathing is nearly straight over twice this */
    ECHO_REACH = 62,     /* samples: a dicrotic wave follows its beat within a second */
    MAX_RISES = PW_PULSE_WINDOW / 2,
};

/* Shares of a full beat's slope. A rise between these two counts only where a beat is missing. */
static const float CLEAR_SHARE = 0.5f;
static const float FAINT_SHARE = 0.2f;
/* A rise so much gentler than the beat just before it may be that beat's dicrotic wave. */
static const float ECHO_SHARE = 0.65f;
/* A beat is missing where both neighbours are this share of an interval away. */
static const float VACANCY_SHARE = 0.55f;

typedef struct {
    float at;
    float slope;
    float climb; /* of the wave itself, baseline and all */
    bool is_beat;
} rise;

/* The slope of the wave, less that of its baseline. */
static void take_slopes(const float *wave, int count, int reach, float *slopes)
{
    int wide = BASELINE_REACH + 2 * reach;
    float scale = 0.5f / (float)reach;
    float wide_scale = 0.5f / (float)wide;
    for (int i = wide; i < count - wide; i++) {
        slopes[i] = (wave[i + reach] - wave[i - reach]) * scale -
                    (wave[i + wide] - wave[i - wide]) * wide_scale;
    }
    float first_drift = (wave[wide + wide] - wave[0]) * wide_scale;
    float last_drift = (wave[count - 1] - wave[count - 1 - 2 * wide]) * wide_scale;
    for (int i = reach; i < wide; i++) {
        int j = count - 1 - i;
        slopes[i] = (wave[i + reach] - wave[i - reach]) * scale - first_drift;
        slopes[j] = (wave[j + reach] - wave[j - reach]) * scale - last_drift;
    }
}

/* The steepest point of each stretch over which the slope stays positive. */
static size_t list_rises(const float *slopes, int first, int end, rise *rises)
{
    size_t count = 0;
    for (int i = first; i < end; i++) {
        int best = i;
        for (; i < end && slopes[i] > 0; i++) {
            best = slopes[i] > slopes[best] ? i : best;
        }
        if (slopes[best] > 0 && best > first && best < end - 1) {
            float offset = pw_peak_offset(slopes[best - 1], slopes[best], slopes[best + 1]);
            rises[count++] = (rise){.at = (float)best + offset, .slope = slopes[best]};
        }
    }
    return count;
}

/* Each third of a window holds a beat, and one jolt spoils only one of the three. */
static float full_slope(const rise *rises, size_t count, size_t samples)
{
    float steepest[3] = {0};
    for (size_t i = 0; i < count; i++) {
        float *third = &steepest[3 * (size_t)rises[i].at / samples];
        *third = rises[i].slope > *third ? rises[i].slope : *third;
    }
    return pw_median(steepest, 3);
}

static size_t drop_below(rise *rises, size_t count, float slope)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (rises[i].slope >= slope) {
            rises[kept++] = rises[i];
        }
    }
    return kept;
}

/* After a tall, slow beat the baseline seems to fall, which flatters the dicrotic wave's slope. */
static bool is_echo(const rise *next, const rise *beat, float full)
{
    float since = next->at - beat->at;
    float share = ECHO_SHARE * fminf(1.5f * full / beat->slope, 1);
    return since < ECHO_REACH && (next->slope < share * beat->slope ||
                                  (since > BASELINE_REACH && next->climb < share * beat->climb));
}

static void mark_clear_beats(rise *rises, size_t count, float full)
{
    rise *last = NULL;
    for (rise *next = rises; next < rises + count; next++) {
        float since = last != NULL ? next->at - last->at : 0;
        if (next->slope < CLEAR_SHARE * full) {
            continue;
        }
        if (last != NULL && since < REFRACTORY) {
            if (next->slope <= last->slope) {
                continue;
            }
            last->is_beat = false;
        } else if (last != NULL && is_echo(next, last, full)) {
            continue;
        }
        next->is_beat = true;
        last = next;
    }
}

/* Marks the steepest rise that lies `room` away from every beat and both ends, if there is one. */
static bool fill_a_vacancy(rise *rises, size_t count, float room, float end)
{
    rise *best = NULL;
    float before = 0;
    size_t next = 0;
    for (size_t i = 0; i < count; i++) {
        if (rises[i].is_beat) {
            before = rises[i].at;
            continue;
        }
        while (next < count && (next < i || !rises[next].is_beat)) {
            next++;
        }
        float after = next < count ? rises[next].at : end;
        bool vacant = rises[i].at - before >= room && after - rises[i].at >= room;
        if (vacant && (best == NULL || rises[i].slope > best->slope)) {
            best = &rises[i];
        }
    }
    if (best != NULL) {
        best->is_beat = true;
    }
    return best != NULL;
}

static size_t list_beats(const rise *rises, size_t count, float at[PW_MAX_PULSES])
{
    size_t beats = 0;
    for (size_t i = 0; i < count && beats < PW_MAX_PULSES; i++) {
        if (rises[i].is_beat) {
            at[beats++] = rises[i].at;
        }
    }
    return beats;
}

float pw_typical_interval(const float *at, size_t count)
{
    if (count < 2 || count > PW_MAX_PULSES) {
        return 0;
    }
    float intervals[PW_MAX_PULSES];
    for (size_t i = 1; i < count; i++) {
        intervals[i - 1] = at[i] - at[i - 1];
    }
    pw_sort(intervals, count - 1);
    return intervals[(count - 2) / 2];
}

size_t pw_find_upstrokes(const float *wave, size_t count, int reach, float at[PW_MAX_PULSES])
{
    if (count > PW_PULSE_WINDOW || reach < 1 || reach > PW_PULSE_WINDOW ||
        (int)count <= 2 * (BASELINE_REACH + 2 * reach)) {
        return 0;
    }
    float slopes[PW_PULSE_WINDOW];
    rise rises[MAX_RISES];
    take_slopes(wave, (int)count, reach, slopes);
    size_t rise_count = list_rises(slopes, reach, (int)count - reach, rises);
    float full = full_slope(rises, rise_count, count);
    rise_count = drop_below(rises, rise_count, FAINT_SHARE * full);
    for (rise *each = rises; each < rises + rise_count; each++) {
        const float *middle = wave + lrintf(each->at);
        each->climb = middle[reach] - middle[-reach];
    }
    mark_clear_beats(rises, rise_count, full);

    float interval = pw_typical_interval(at, list_beats(rises, rise_count, at));
    float room = fmaxf(VACANCY_SHARE * interval, REFRACTORY);
    bool vacant = interval > 0;
    while (vacant) {
        vacant = fill_a_vacancy(rises, rise_count, room, (float)count);
    }
    return list_beats(rises, rise_count, at);
}
