#include "algorithms/breathing/from_pulse.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    SAMPLE_HZ = 4,
    MIN_SAMPLES = 24 * SAMPLE_HZ,
    STEP_SAMPLES = 2 * SAMPLE_HZ, /* from one spectrum to the next */
    FIRST_BIN = 4,                /* 3.75 a minute */
    PEAK_REACH = 2,               /* bins to either side that belong to a slow peak */
    BINS_PER_REACH = 10, /* a fast one is broader, since breaths vary by a share of their length */
    LAST_VASCULAR_BIN = 6, /* 6 a minute: up to here, the vessels' own waves pass for breaths */
    LAST_SLOW_BIN = 8,     /* 7.5 a minute: a peak up to here may hide the breaths */
    FIRST_FAINT_BIN = 11,  /* 10 a minute: clear of such a peak */
    KNEE_BIN = 16,         /* 15 a minute */
};

static const float BIN_PER_MIN = 60.0f * SAMPLE_HZ / PW_SPECTRUM_SIZE;
static const double MAX_PAUSE_S = 12; /* a longer one is too much of the window to draw across */
/* The spectra fade with this time constant, so that one odd breath does not move the rate. */
static const float MEMORY_S = 14;
/* Of all the power, the peak must hold this much. Noise alone gives it about a fifth. */
static const float MIN_PEAK_SHARE = 0.27f;
/* A slow pulse leaves noise few bins to spread over, so the peak must be worth this many of them.
 */
static const float MIN_PEAK_BINS = 12;
/* The vessels' waves wander and leave much to other rates. Breathing so slow does not. */
static const float MIN_SLOW_PEAK_SHARE = 0.55f;
/* Beside a slow wave, a line must hold this much of the faster power, and this much of all. */
static const float MIN_FAINT_PEAK_SHARE = 0.4f;
static const float MIN_FAINT_SHARE = 0.01f;
/* A harmonic of slow breaths lies within this many bins, and this share, of its place. */
static const float HARMONIC_BINS = 0.4f;
static const float HARMONIC_SHARE = 0.02f;
/* Higher harmonics are weaker than the second, so a line must have this many times its power. */
static const float OVER_SECOND_HARMONIC = 2;
/* Time free of the harmonics: to cast doubt on the slow wave, to be breathing, and at most. */
static const float DOUBTING_FREE_S = 4;
static const float FREE_S = 12;
static const float MAX_FREE_S = 40;
static const float UNFREE_WEIGHT = 0.25f; /* a wandering wave's harmonics often cross the line */
/* A series is clipped at this many times its median size, against ectopic beats and knocks. */
static const float CLIP_FACTOR = 3;

static const struct {
    float weight;
    float least; /* a median sway below this share of the pulse's height or interval is none */
} SWAYS[PW_SWAY_COUNT] = {
    [PW_SWAY_BASELINE] = {2, 0.007f}, /* breathing moves it in most patients */
    [PW_SWAY_AMPLITUDE] = {1, 0.01f},
    [PW_SWAY_INTERVAL] = {1, 0.003f},
};

void pw_pulse_breathing_init(pw_pulse_breathing *breathing)
{
    pw_fft_init(&breathing->fft);
    pw_pulse_breathing_reset(breathing);
}

void pw_pulse_breathing_reset(pw_pulse_breathing *breathing)
{
    breathing->rate_per_min = NAN;
    breathing->ready = false;
    breathing->last_s = NAN;
    breathing->count = 0;
    breathing->faint_free_s = 0;
    memset(breathing->powers, 0, sizeof breathing->powers);
}

void pw_pulse_breathing_age(pw_pulse_breathing *breathing, double now_s)
{
    if (now_s - breathing->last_s > MAX_PAUSE_S) {
        pw_pulse_breathing_reset(breathing);
    }
}

static const float *series_of(const pw_pulse_breathing *breathing, size_t sway)
{
    return breathing->series[sway] + PW_SWAY_SAMPLES - breathing->count;
}

/* Levels and clips one series, scaled to a median size of 1. Returns false if it is too still. */
static bool prepare(const pw_pulse_breathing *breathing, size_t sway, float *out)
{
    size_t count = breathing->count;
    pw_detrend(series_of(breathing, sway), count, PW_TREND_LINE, out);
    float sizes[PW_SWAY_SAMPLES / SAMPLE_HZ];
    for (size_t i = 0; i < count / SAMPLE_HZ; i++) {
        sizes[i] = fabsf(out[i * SAMPLE_HZ + i % SAMPLE_HZ]);
    }
    float size = pw_median(sizes, count / SAMPLE_HZ);
    size_t yardstick = sway == PW_SWAY_INTERVAL ? sway : PW_SWAY_AMPLITUDE;
    bool moves = size > SWAYS[sway].least * pw_mean(series_of(breathing, yardstick), count);
    float scale = moves ? 1 / size : 0;
    for (size_t i = 0; i < count; i++) {
        float value = scale * out[i];
        out[i] = value > CLIP_FACTOR ? CLIP_FACTOR : value < -CLIP_FACTOR ? -CLIP_FACTOR : value;
    }
    return moves;
}

/* The vessels have slow waves of their own, which grow towards the lowest rates. */
static float weight_at(size_t bin)
{
    float tilt = bin < KNEE_BIN ? (float)bin / KNEE_BIN : 1;
    return tilt * sqrtf(tilt);
}

/* Each series has a vote of fixed weight, and spreads it over the rates that it shows. */
static void add_vote(pw_pulse_breathing *breathing, const pw_spectrum *spectrum, size_t sway,
                     size_t end_bin)
{
    float powers[PW_SWAY_BINS] = {0};
    float total = 0;
    for (size_t bin = FIRST_BIN - 1; bin < end_bin; bin++) {
        powers[bin] = pw_spectrum_power(spectrum, bin) * weight_at(bin);
        total += powers[bin];
    }
    for (size_t bin = 0; bin < end_bin; bin++) {
        breathing->powers[bin] += powers[bin] * (SWAYS[sway].weight / total);
    }
}

static size_t reach_at(size_t bin)
{
    return bin / BINS_PER_REACH > PEAK_REACH ? bin / BINS_PER_REACH : PEAK_REACH;
}

static float power_about(const float powers[PW_SWAY_BINS], size_t bin)
{
    size_t first = bin - reach_at(bin);
    size_t end = bin + reach_at(bin) + 1;
    size_t width = (end < PW_SWAY_BINS ? end : PW_SWAY_BINS) - first;
    return pw_mean(powers + first, width) * (float)width;
}

/* The bin of the strongest peak from `first` on; 0 if there is none. */
static size_t strongest_peak(const float powers[PW_SWAY_BINS], size_t first)
{
    size_t best = 0;
    float in_peak = 0;
    for (size_t bin = first; bin + PEAK_REACH < PW_SWAY_BINS; bin++) {
        bool is_top = powers[bin] >= pw_highest(powers + bin - 1, PEAK_REACH + 2);
        if (is_top && power_about(powers, bin) > in_peak) {
            best = bin;
            in_peak = power_about(powers, bin);
        }
    }
    return best;
}

static float exact_bin(const float powers[PW_SWAY_BINS], size_t bin)
{
    return (float)bin + pw_peak_offset(powers[bin - 1], powers[bin], powers[bin + 1]);
}

static float power_from(const float powers[PW_SWAY_BINS], size_t first)
{
    return pw_mean(powers + first, PW_SWAY_BINS - first) * (float)(PW_SWAY_BINS - first);
}

/* Without the weights, which would shift a slow peak too much to place its harmonics. */
static float unweighted_bin(const float powers[PW_SWAY_BINS], size_t bin)
{
    float below = logf(powers[bin - 1] / weight_at(bin - 1));
    float at = logf(powers[bin] / weight_at(bin));
    float above = logf(powers[bin + 1] / weight_at(bin + 1));
    float offset = (above - below) / (2 * (2 * at - below - above));
    return (float)bin + fminf(fmaxf(offset, -1), 1);
}

/* The bin of a line that stands out above the slow waves; NAN if there is none. */
static float faint_line(const float powers[PW_SWAY_BINS], float min_share)
{
    size_t peak = strongest_peak(powers, FIRST_FAINT_BIN);
    float faster = power_from(powers, FIRST_FAINT_BIN);
    float least = fmaxf(fmaxf(min_share, MIN_FAINT_PEAK_SHARE) * faster,
                        MIN_FAINT_SHARE * power_from(powers, 0));
    return peak > 0 && power_about(powers, peak) >= least ? unweighted_bin(powers, peak) : NAN;
}

static bool may_be_harmonic(const float powers[PW_SWAY_BINS], float bin, float slow_bin)
{
    return fabsf(remainderf(bin, slow_bin)) < HARMONIC_BINS + HARMONIC_SHARE * bin ||
           powers[lrintf(bin)] < OVER_SECOND_HARMONIC * powers[lrintf(2 * slow_bin)];
}

/*
 * In sleep the vessels' waves are far larger than the breaths, which remain as a faint line. True
 * slow breaths have such lines too, but only at their own multiples. Either bin may be NAN.
 */
static void follow_faint_line(pw_pulse_breathing *breathing, float bin, float slow_bin)
{
    const float step_s = (float)STEP_SAMPLES / SAMPLE_HZ;
    bool same = fabsf(bin - breathing->faint_bin) < PEAK_REACH;
    bool is_free = same && (isnan(slow_bin) || !may_be_harmonic(breathing->powers, bin, slow_bin));
    float free_s = breathing->faint_free_s + (is_free ? step_s : -UNFREE_WEIGHT * step_s);
    breathing->faint_free_s = fminf(fmaxf(free_s, 0), MAX_FREE_S);
    breathing->faint_bin = isnan(bin) ? breathing->faint_bin : bin;
}

/* The bin of the breaths; NAN if no one rhythm stands out. */
static float find_breaths(pw_pulse_breathing *breathing, size_t end_bin)
{
    const float *powers = breathing->powers;
    size_t best = strongest_peak(powers, FIRST_BIN);
    if (best == 0) {
        return NAN;
    }
    float min_share = fmaxf(MIN_PEAK_SHARE, MIN_PEAK_BINS / (float)end_bin);
    float share = power_about(powers, best) / power_from(powers, 0);
    bool stands_out = share >= (best <= LAST_VASCULAR_BIN ? MIN_SLOW_PEAK_SHARE : min_share);
    bool slow = best <= LAST_SLOW_BIN;
    float faint = faint_line(powers, min_share);
    follow_faint_line(breathing, faint, slow ? unweighted_bin(powers, best) : NAN);
    if (stands_out && (!slow || breathing->faint_free_s < DOUBTING_FREE_S)) {
        return exact_bin(powers, best);
    }
    return breathing->faint_free_s >= FREE_S ? faint : NAN;
}

static void estimate(pw_pulse_breathing *breathing)
{
    for (size_t bin = 0; bin < PW_SWAY_BINS; bin++) {
        breathing->powers[bin] *= 1 - STEP_SAMPLES / (MEMORY_S * SAMPLE_HZ);
    }
    /* Beats sample the breathing, so above half their rate lie only images. */
    float half_pulse = 30 / pw_mean(series_of(breathing, PW_SWAY_INTERVAL), breathing->count);
    size_t end_bin = (size_t)fminf(half_pulse / BIN_PER_MIN + PEAK_REACH, PW_SWAY_BINS);

    /* Transforms come in pairs, so the last series is paired with silence. */
    float prepared[PW_SWAY_COUNT + 1][PW_SWAY_SAMPLES] = {0};
    pw_spectrum spectra[PW_SWAY_COUNT + 1];
    bool moves[PW_SWAY_COUNT];
    bool any_moves = false;
    for (size_t sway = 0; sway < PW_SWAY_COUNT; sway++) {
        moves[sway] = prepare(breathing, sway, prepared[sway]);
    }
    for (size_t sway = 0; sway < PW_SWAY_COUNT; sway += 2) {
        pw_fft_pair(&breathing->fft, prepared[sway], prepared[sway + 1], breathing->count,
                    &spectra[sway], &spectra[sway + 1]);
    }
    for (size_t sway = 0; sway < PW_SWAY_COUNT; sway++) {
        if (moves[sway]) {
            add_vote(breathing, &spectra[sway], sway, end_bin);
            any_moves = true;
        }
    }
    breathing->rate_per_min = any_moves ? BIN_PER_MIN * find_breaths(breathing, end_bin) : NAN;
    breathing->ready = true;
}

/* Adds the sample that lies `share` of the way from the last beat to this one. */
static void add_sample(pw_pulse_breathing *breathing, const float *values, float share)
{
    for (size_t sway = 0; sway < PW_SWAY_COUNT; sway++) {
        float *series = breathing->series[sway];
        float last = breathing->last[sway];
        memmove(series, series + 1, (PW_SWAY_SAMPLES - 1) * sizeof *series);
        series[PW_SWAY_SAMPLES - 1] = last + share * (values[sway] - last);
    }
    breathing->count += breathing->count < PW_SWAY_SAMPLES;
    breathing->fresh++;
}

void pw_pulse_breathing_push(pw_pulse_breathing *breathing, const pw_pulse_beat *beat)
{
    if (isnan(beat->height) || isnan(beat->interval_s)) {
        return;
    }
    const float values[PW_SWAY_COUNT] = {
        [PW_SWAY_BASELINE] = beat->level,
        [PW_SWAY_AMPLITUDE] = beat->height,
        [PW_SWAY_INTERVAL] = beat->interval_s,
    };
    pw_pulse_breathing_age(breathing, beat->time_s);
    if (isnan(breathing->last_s)) {
        breathing->next_sample_s = beat->time_s;
    }
    while (breathing->next_sample_s < beat->time_s) {
        double share =
            (breathing->next_sample_s - breathing->last_s) / (beat->time_s - breathing->last_s);
        add_sample(breathing, values, (float)share);
        breathing->next_sample_s += 1.0 / SAMPLE_HZ;
    }
    memcpy(breathing->last, values, sizeof values);
    breathing->last_s = beat->time_s;
    if (breathing->count >= MIN_SAMPLES && breathing->fresh >= STEP_SAMPLES) {
        breathing->fresh %= STEP_SAMPLES;
        estimate(breathing);
    }
}
