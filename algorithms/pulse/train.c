#include "algorithms/pulse/train.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    SHARP_REACH = 2,  /* samples: resolves an upstroke at 300 a minute */
    BLUNT_REACH = 7,  /* samples: spans a whole upstroke, to find a slow pulse in noise */
    SLOW_REACH = 14,  /* samples: the same for a slow pulse whose whole shape is drawn out */
    RECENT = 240,     /* samples: a jolt older than this need not hide the pulses since */
    CREST_REACH = 19, /* samples: a late systolic peak comes within 0.3 s of the upstroke */
};

/* A little beyond 300 and 20 beats a minute. */
static const float MIN_PERIOD = PW_PULSE_HZ * 60 / 310;
static const float MAX_PERIOD = PW_PULSE_HZ * 60 / 19.5f;

static const float LEAD_SHARE = 0.35f; /* of an outline lies before the upstroke */
static const float MIN_CORRELATION = 0.8f;
static const float MAX_SIZE_FACTOR = 3; /* between a pulse and the typical one, either way */
/* Over the typical interval. An irregular heart stays within this, and a missed beat does not. */
static const float MAX_INTERVAL_FACTOR = 1.8f;
/* A train that covers this much of its window needs no second look. */
static const float AMPLE_DENSITY = 0.7f;
static const float DENSITY_MARGIN = 0.1f; /* by which a second look must do better */
static const float AMPLE_STEEPNESS = 2;   /* more is no surer a sign of a heart */

/* A beat longer than this may be drawn out as a whole, and not only in its rest. */
static const float SLOW_PERIOD = PW_PULSE_HZ * 60 / 45;
static const float DRAWN_OUT_SHARE = 0.65f; /* of such a beat holds its shape */

static size_t outline_span(const pw_pulse_train *train)
{
    return train->outline_length * train->outline_stride;
}

static float outline_start(const pw_pulse_train *train, float upstroke)
{
    return upstroke - LEAD_SHARE * (float)outline_span(train);
}

void pw_pulse_outline(const pw_pulse_train *train, const pw_pulse *pulse, const float *wave,
                      float outline[PW_MAX_OUTLINE])
{
    /* A fast pulse is only a dozen samples long, so half a sample's shift would mar its
     * correlation.
     */
    float start = outline_start(train, pulse->upstroke);
    const float *from = wave + (int)start;
    float shift = start - (float)(int)start;
    for (size_t i = 0; i < train->outline_length; i++) {
        const float *at = from + i * train->outline_stride;
        outline[i] = at[0] + shift * (at[1] - at[0]);
    }
    /* Breathing bends a slow beat. Taking a parabola from a fast one would take its fundamental. */
    pw_trend trend = train->period > PW_MAX_OUTLINE ? PW_TREND_PARABOLA : PW_TREND_LINE;
    pw_detrend(outline, train->outline_length, trend, outline);
}

float pw_pulse_next_due(const pw_pulse_train *train, const pw_pulse *pulse)
{
    return outline_start(train, pulse->upstroke + train->period) + (float)outline_span(train);
}

/* One period of a wave about an upstroke, cut short by the window's ends. */
typedef struct {
    const float *wave;
    int first;
    int end;
    int upstroke;
    float drift; /* of the baseline, for each sample */
} beat;

static float level_at(const beat *of, int at)
{
    return of->wave[at] - of->drift * (float)(at - of->upstroke);
}

/* The crest (direction 1) or the foot (-1): the extreme within `reach`, or the next beyond it. */
static int find_turn(const beat *of, int reach, int direction)
{
    float sign = (float)direction;
    int best = of->upstroke;
    for (int i = best + direction; i >= of->first && i < of->end; i += direction) {
        if (sign * level_at(of, i) > sign * level_at(of, best)) {
            best = i;
        } else if ((i - of->upstroke) * direction >= reach) {
            break;
        }
    }
    return best;
}

/* The slope at the upstroke over the RMS slope of the whole beat, which is √2 for a sine. */
static float steepness_of(const beat *of, int step)
{
    float slopes[PW_PULSE_WINDOW];
    const float *wave = of->wave + of->first;
    float drift = of->drift * (float)(2 * step);
    int count = of->end - of->first;
    for (int i = 0; i < count; i++) {
        slopes[i] = wave[i + step] - wave[i - step] - drift;
    }
    float squares = pw_dot(slopes, slopes, (size_t)count);
    float at_upstroke = of->wave[of->upstroke + step] - of->wave[of->upstroke - step] - drift;
    return squares > 0 ? at_upstroke / sqrtf(2 * squares / (float)count) : 0;
}

/* Samples to either side of a slope: the longer the beat, the more noise may be smoothed away. */
static int slope_step(const pw_pulse_train *train)
{
    return 1 + (int)(train->period / 32);
}

static pw_pulse measure(const pw_pulse_train *train, const float *wave, float upstroke)
{
    int step = slope_step(train);
    int last = (int)train->samples - step;
    int first = (int)lrintf(upstroke - LEAD_SHARE * train->period);
    int end = first + (int)lrintf(train->period);
    beat of = {wave, first > step ? first : step, end < last ? end : last, (int)lrintf(upstroke),
               0};
    if (of.first == first && of.end == end) {
        of.drift = (wave[end] - wave[first]) / (float)(end - first);
    }
    int reach = (int)fminf(LEAD_SHARE * train->period, CREST_REACH);
    int crest = find_turn(&of, reach, 1);
    int foot = find_turn(&of, reach / 2, -1);
    return (pw_pulse){
        .upstroke = upstroke,
        .peak = (float)crest + pw_peak_offset(wave[crest - 1], wave[crest], wave[crest + 1]),
        .level = (wave[foot] + wave[crest]) / 2,
        .height = level_at(&of, crest) - level_at(&of, foot),
        .steepness = steepness_of(&of, step),
    };
}

/* Of height 0 unless both its upstroke and its crest lie well inside the window. */
static pw_pulse measure_cut(const pw_pulse_train *train, const float *wave, float upstroke)
{
    float first = (float)slope_step(train) + 1;
    float last = (float)train->samples - first - 1;
    if (upstroke < first || upstroke > last) {
        return (pw_pulse){0};
    }
    pw_pulse pulse = measure(train, wave, upstroke);
    return pulse.peak < last ? pulse : (pw_pulse){0};
}

static void compare_outlines(pw_pulse_train *train, const float *wave)
{
    size_t length = train->outline_length;
    float outlines[PW_MAX_PULSES][PW_MAX_OUTLINE];
    memset(train->outline, 0, sizeof train->outline);
    for (size_t i = 0; i < train->count; i++) {
        pw_pulse_outline(train, &train->pulses[i], wave, outlines[i]);
        train->pulses[i].size = sqrtf(pw_dot(outlines[i], outlines[i], length));
        float scale = train->pulses[i].size > 0 ? 1 / train->pulses[i].size : 0;
        for (size_t j = 0; j < length; j++) {
            train->outline[j] += scale * outlines[i][j];
        }
    }
    /* Each is compared with the sum less itself, or a few of anything would look alike. */
    float total = pw_dot(train->outline, train->outline, length);
    train->outline_size = sqrtf(total);
    for (size_t i = 0; i < train->count; i++) {
        train->pulses[i].projection = pw_dot(outlines[i], train->outline, length);
        float shared = train->pulses[i].projection / train->pulses[i].size;
        float others = total - 2 * shared + 1;
        train->pulses[i].correlation = others > 0.5f ? (shared - 1) / sqrtf(others) : 0;
    }
}

static void judge(pw_pulse_train *train, float min_height)
{
    float sizes[PW_MAX_PULSES];
    size_t count = 0;
    for (pw_pulse *pulse = train->pulses; pulse < train->pulses + train->count; pulse++) {
        pulse->acceptable = pulse->correlation >= MIN_CORRELATION && pulse->height > min_height;
        if (pulse->acceptable) {
            sizes[count++] = pulse->size;
        }
    }
    float typical = pw_median(sizes, count);
    for (pw_pulse *pulse = train->pulses; pulse < train->pulses + train->count; pulse++) {
        pulse->acceptable = pulse->acceptable && pulse->size < MAX_SIZE_FACTOR * typical &&
                            pulse->size > typical / MAX_SIZE_FACTOR;
    }
}

/* Looks only at the last `length` samples. */
static void find_with(pw_pulse_train *train, const float *wave, size_t count, float min_height,
                      size_t length, int reach)
{
    float upstrokes[PW_MAX_PULSES];
    size_t found = pw_find_upstrokes(wave + count - length, length, reach, upstrokes);
    train->samples = count;
    train->count = 0;
    train->cut_first = (pw_pulse){0};
    train->cut_last = (pw_pulse){0};
    train->period = pw_typical_interval(upstrokes, found);
    if (train->period < fmaxf(MIN_PERIOD, 4 * (float)reach) || train->period > MAX_PERIOD) {
        return;
    }
    train->outline_stride = reach == SLOW_REACH ? 2 : 1;
    float points = reach == SLOW_REACH ? DRAWN_OUT_SHARE * train->period / 2 : train->period;
    train->outline_length = (size_t)fminf(points, PW_MAX_OUTLINE);
    for (size_t i = 0; i < found; i++) {
        float upstroke = upstrokes[i] + (float)(count - length);
        float start = outline_start(train, upstroke);
        if (start < 0) {
            train->cut_first = measure_cut(train, wave, upstroke);
        } else if ((size_t)start + outline_span(train) >= count) {
            train->cut_last = measure_cut(train, wave, upstroke);
        } else {
            train->pulses[train->count++] = measure(train, wave, upstroke);
        }
    }
    compare_outlines(train, wave);
    judge(train, min_height);
}

static void take_if_denser(pw_pulse_train *train, const pw_pulse_train *other, size_t samples)
{
    if (pw_pulse_density(other, samples) > pw_pulse_density(train, samples) + DENSITY_MARGIN) {
        *train = *other;
    }
}

void pw_pulse_train_find(pw_pulse_train *train, const float *wave, size_t count, float min_height)
{
    pw_pulse_train other;
    find_with(train, wave, count, min_height, count, SHARP_REACH);
    if (pw_pulse_density(train, count) < AMPLE_DENSITY) {
        find_with(&other, wave, count, min_height, count, BLUNT_REACH);
        take_if_denser(train, &other, count);
    }
    if (train->period > SLOW_PERIOD || pw_pulse_density(train, count) < AMPLE_DENSITY / 2) {
        find_with(&other, wave, count, min_height, count, SLOW_REACH);
        if (other.period > SLOW_PERIOD && pw_pulse_merit(&other) > pw_pulse_merit(train)) {
            *train = other;
        }
    }
    if (count > RECENT && pw_pulse_density(train, RECENT) < AMPLE_DENSITY / 2) {
        find_with(&other, wave, count, min_height, RECENT, SHARP_REACH);
        take_if_denser(train, &other, RECENT);
    }
}

static float interval_before(const pw_pulse_train *train, size_t index)
{
    return train->pulses[index].upstroke - train->pulses[index - 1].upstroke;
}

bool pw_pulse_follows(const pw_pulse_train *train, size_t index)
{
    return index > 0 && index < train->count && train->pulses[index].acceptable &&
           train->pulses[index - 1].acceptable &&
           interval_before(train, index) < MAX_INTERVAL_FACTOR * train->period;
}

float pw_pulse_density(const pw_pulse_train *train, size_t samples)
{
    float end = (float)train->samples;
    float start = end - (float)samples;
    float covered = 0;
    for (size_t i = 0; i < train->count; i++) {
        const pw_pulse *pulse = &train->pulses[i];
        bool followed = i + 1 < train->count && pw_pulse_follows(train, i + 1);
        if (followed || pw_pulse_follows(train, i)) {
            float next = followed ? pulse[1].upstroke : pulse->upstroke + train->period;
            covered += fmaxf(fminf(next, end) - fmaxf(pulse->upstroke, start), 0);
        }
    }
    return fminf(covered / (float)samples, 1);
}

float pw_pulse_merit(const pw_pulse_train *train)
{
    float merit = 0;
    for (size_t i = 1; i < train->count; i++) {
        const pw_pulse *pulse = &train->pulses[i];
        if (pw_pulse_follows(train, i)) {
            float correlation = (pulse->correlation - MIN_CORRELATION) / (1 - MIN_CORRELATION);
            merit += interval_before(train, i) * correlation *
                     fminf(pulse->steepness / AMPLE_STEEPNESS, 1);
        }
    }
    return merit / (float)train->samples;
}

float pw_pulse_rate(const pw_pulse_train *train)
{
    float intervals[PW_MAX_PULSES];
    size_t count = 0;
    for (size_t i = 1; i < train->count; i++) {
        if (pw_pulse_follows(train, i)) {
            intervals[count++] = interval_before(train, i);
        }
    }
    return 60 * PW_PULSE_HZ / pw_mean(intervals, count);
}

float pw_pulse_height(const pw_pulse_train *train)
{
    float heights[PW_MAX_PULSES];
    size_t count = 0;
    for (size_t i = 0; i < train->count; i++) {
        if (train->pulses[i].acceptable) {
            heights[count++] = train->pulses[i].height;
        }
    }
    return pw_midmean(heights, count);
}
