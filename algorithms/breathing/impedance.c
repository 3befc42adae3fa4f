#include "algorithms/breathing/impedance.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    LEARNING_SAMPLES = 8 * PW_IMPEDANCE_HZ,
    MIN_INTERVALS = 2,
};

static const double CORNER_HZ = 2.5; /* above the breathing of any newborn */
static const float APNOEA_S = 20;    /* the usual definition, and monitors' default */
static const float AVERAGING_S = 30;
static const float DEFAULT_BEAT_S = 0.5f;
static const float LONGEST_BEAT_S = 1.5f; /* smoothing for longer would flatten the breaths too */
/*
 * A breath is a swing of this share of the typical depth. While none comes the share sinks to the
 * second, to catch shallow ones, and no further, or apnoea would end in counting noise.
 */
static const float FULL_SHARE = 0.3f;
static const float LEAST_SHARE = 0.15f;
static const float SINKING_S = 8;
/* With a depth that is too small by more than this factor, noise would be counted as breaths. */
static const float MOST_OVER_RECALLED = 2.5f;

/* At any lower rate, one sample could make more points than a call holds. */
static const double LOWEST_RATE_HZ = (double)PW_IMPEDANCE_HZ / (PW_IMPEDANCE_MAX_POINTS - 1);

void pw_impedance_init(pw_impedance *impedance, double rate_hz)
{
    *impedance = (pw_impedance){.rate_per_min = NAN, .extreme = NAN};
    pw_resampler_init(&impedance->resampler, rate_hz >= LOWEST_RATE_HZ ? rate_hz : NAN,
                      PW_IMPEDANCE_HZ, CORNER_HZ);
}

static void remember(float latest_first[PW_IMPEDANCE_BREATHS], size_t *count, float value)
{
    memmove(latest_first + 1, latest_first, (PW_IMPEDANCE_BREATHS - 1) * sizeof value);
    latest_first[0] = value;
    *count += *count < PW_IMPEDANCE_BREATHS;
}

static void count_breath(pw_impedance *impedance)
{
    if (impedance->timed && impedance->breathless_s < APNOEA_S) {
        remember(impedance->intervals_s, &impedance->interval_count, impedance->breathless_s);
    }
    impedance->timed = true;
    impedance->breathless_s = 0;
}

static void learn_depth(pw_impedance *impedance, float depth)
{
    remember(impedance->depths, &impedance->depth_count, depth);
    float sorted[PW_IMPEDANCE_BREATHS];
    memcpy(sorted, impedance->depths, sizeof sorted);
    impedance->depth = pw_median(sorted, impedance->depth_count);
}

float pw_impedance_known_depth(const pw_impedance *impedance)
{
    return impedance->depth_count > MIN_INTERVALS ? impedance->depth : NAN;
}

void pw_impedance_recall_depth(pw_impedance *impedance, float depth)
{
    impedance->recalled_depth = depth;
}

bool pw_impedance_shows_breathing(const pw_impedance *impedance)
{
    return impedance->timed && impedance->breathless_s < APNOEA_S;
}

/* The wave turns when it has come back far enough from its extreme. A turn upwards is a breath. */
static void follow(pw_impedance *impedance, float level)
{
    float sunk = fminf(impedance->breathless_s / SINKING_S, 1);
    float enough = impedance->depth * (FULL_SHARE + sunk * (LEAST_SHARE - FULL_SHARE));
    float retreat = impedance->rising ? impedance->extreme - level : level - impedance->extreme;
    if (retreat > enough) {
        if (impedance->rising) {
            learn_depth(impedance, impedance->extreme - impedance->trough);
        } else {
            impedance->trough = impedance->extreme;
            count_breath(impedance);
        }
        impedance->rising = !impedance->rising;
        impedance->extreme = level;
    } else if (retreat < 0 || isnan(retreat)) {
        impedance->extreme = level;
    }
    impedance->breathless_s += 1.0f / PW_IMPEDANCE_HZ;
}

/* Whether the patient breathed during a gap is not known, so the count begins again. */
static void break_wave(pw_impedance *impedance)
{
    pw_history_reset(&impedance->wave);
    impedance->extreme = NAN;
    impedance->rising = false;
    impedance->timed = false;
    impedance->interval_count = 0;
    impedance->breathless_s = 0;
}

/* In apnoea the wave holds only ripple, and nothing but a recalled depth can tell that. */
static void take_first_depth(pw_impedance *impedance)
{
    const float *first = pw_history_last(&impedance->wave, LEARNING_SAMPLES);
    float span = pw_highest(first, LEARNING_SAMPLES) - pw_lowest(first, LEARNING_SAMPLES);
    impedance->depth = span;
    if (span < MOST_OVER_RECALLED * impedance->recalled_depth) {
        while (impedance->depth_count <= MIN_INTERVALS) {
            learn_depth(impedance, impedance->recalled_depth);
        }
        if (span < LEAST_SHARE * impedance->depth) {
            impedance->breathless_s = (float)LEARNING_SAMPLES / PW_IMPEDANCE_HZ;
        }
    }
}

static void take_sample(pw_impedance *impedance, float sample, size_t beat_samples)
{
    pw_history *wave = &impedance->wave;
    pw_history_push(wave, sample);
    size_t count = pw_history_count(wave);
    if (impedance->depth == 0 && count >= LEARNING_SAMPLES) {
        take_first_depth(impedance);
    }
    if (impedance->depth > 0 && count >= beat_samples) {
        /* The mean over one heartbeat holds none of the heart's ripple. */
        follow(impedance, pw_mean(pw_history_last(wave, beat_samples), beat_samples));
    }
}

static float rate_of(const pw_impedance *impedance)
{
    float span_s = 0;
    size_t count = 0;
    while (count < impedance->interval_count && (span_s < AVERAGING_S || count < MIN_INTERVALS)) {
        span_s += impedance->intervals_s[count++];
    }
    if (count < MIN_INTERVALS) {
        return NAN;
    }
    /* A breath that is overdue lowers the rate before it comes. */
    float with_next = (float)(count + 1) / (span_s + impedance->breathless_s);
    return 60 * fminf((float)count / span_s, with_next);
}

/* The samples must make no more points than a call holds. */
static void push_part(pw_impedance *impedance, const float *samples, size_t count,
                      float heart_per_min)
{
    float beat_s = heart_per_min > 0 ? fminf(60 / heart_per_min, LONGEST_BEAT_S) : DEFAULT_BEAT_S;
    size_t beat_samples = (size_t)lrintf(beat_s * PW_IMPEDANCE_HZ);
    impedance->point_count =
        pw_resampler_push(&impedance->resampler, samples, count, impedance->points);
    for (size_t i = 0; i < impedance->point_count; i++) {
        impedance->in_gap = isnan(impedance->points[i]);
        if (impedance->in_gap) {
            break_wave(impedance);
        } else {
            take_sample(impedance, impedance->points[i], beat_samples);
        }
    }
    impedance->apnoea =
        impedance->depth_count > MIN_INTERVALS && impedance->breathless_s >= APNOEA_S;
    if (impedance->breathless_s >= APNOEA_S) {
        impedance->interval_count = 0;
    }
    impedance->rate_per_min = impedance->apnoea ? 0 : rate_of(impedance);
}

void pw_impedance_push(pw_impedance *impedance, const float *samples, size_t count,
                       float heart_per_min)
{
    size_t done = 0;
    do {
        size_t part =
            pw_resampler_fitting(&impedance->resampler, count - done, PW_IMPEDANCE_MAX_POINTS);
        push_part(impedance, samples + done, part, heart_per_min);
        done += part;
    } while (done < count);
}
