#include "algorithms/pulse/gait.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/pulse/lines.h"

enum {
    MIN_SAMPLES = 64,       /* decimated: 4 s, before any pulse can be found */
    MIN_LINE_SAMPLES = 160, /* 10 s, to part a pulse from the steps */
    BLOCK = 125,            /* samples: 2 s */
    MAX_BLOCKS = 4,
};

/* The skewness of the slopes. Resting pulses have 0.9 to 2.5, and steps seldom over 1.2. */
static const float ROUND_SKEWNESS = 0.8f;
static const float STEEP_SKEWNESS = 1.4f;
static const float PEAKED_SKEWNESS = 0.5f; /* of the values */
/* Shares of the power away from the strongest line's harmonics. Breathing seldom puts more there.
 */
static const float MAX_PURE_SHARE = 0.04f;
static const float MIXED_SHARE = 0.1f;
/* A pulse this slow has time to rise steeply, so a round wave is the arm's swing. */
static const float SLOW_PER_MIN = 80;
/* Steps that can hide the pulse make the wave this many times its size at rest. */
static const float GROWTH = 1.5f;
static const float LASTING_GROWTH = 1.25f;
static const float REST_MEMORY_S = 20;

/* Nobody keeps up steps outside these rates. */
static const float MIN_STEPS_PER_MIN = 40;
static const float MAX_STEPS_PER_MIN = 225;
static const float MIN_STRIDES_PER_MIN = 40;
static const float MAX_STRIDES_PER_MIN = 100;

/* Prominences: noise often reaches the first, and an irregular pulse seldom the last. */
static const float FAINT_LINE = 2.5f;
static const float CLEAR_LINE = 4;
static const float SURE_LINE = 8;
/* Amplitudes, as shares of the strongest line's or of the fundamental's. */
static const float LEAST_PULSE_SHARE = 0.05f;
static const float LEAST_RHYTHM_SHARE = 0.12f;
static const float MOST_HARMONIC_SHARE = 0.9f;

static const float MOVING_HOLD_S = 20;
/* A known rate is shown for this long, and vouches for a line this near, for this long. */
static const float SHOWN_S = 3;
static const float NEAR_PER_MIN = 10;
static const float KNOWN_S = 10;
static const float RIVAL_S = 3; /* for which a new line must last */

void pw_gait_reset(pw_gait *gait)
{
    if (gait->samples > 0) {
        *gait = (pw_gait){0};
    }
}

void pw_gait_push(pw_gait *gait, const pw_history *wave)
{
    if (++gait->samples % PW_LINES_DECIMATION == 0) {
        const float *last = pw_history_last(wave, PW_LINES_DECIMATION);
        pw_history_push(&gait->slow, pw_mean(last, PW_LINES_DECIMATION));
    }
}

/* What the last 8 s look like. Each is the median of some blocks, so that one jolt does not count.
 */
typedef struct {
    float skewness; /* of the slopes */
    bool peaked;    /* its crests are narrow, as are those of a pulse that rises slowly */
    float size;     /* the RMS about the trend */
} wave_shape;

static wave_shape shape_of(const pw_history *wave)
{
    float of_slopes[MAX_BLOCKS];
    float of_values[MAX_BLOCKS];
    float sizes[MAX_BLOCKS];
    size_t blocks = pw_history_count(wave) / BLOCK;
    for (size_t b = 0; b < blocks; b++) {
        float level[BLOCK];
        pw_detrend(pw_history_last(wave, (b + 1) * BLOCK), BLOCK, PW_TREND_LINE, level);
        of_slopes[b] = pw_slope_skewness(level, BLOCK);
        of_values[b] = pw_skewness(level, BLOCK);
        sizes[b] = sqrtf(pw_dot(level, level, BLOCK) / BLOCK);
    }
    return (wave_shape){pw_median(of_slopes, blocks),
                        pw_median(of_values, blocks) > PEAKED_SKEWNESS, pw_median(sizes, blocks)};
}

static bool is_multiple(const pw_spectral_lines *found, float per_min, float base_per_min)
{
    return fabsf(remainderf(per_min, base_per_min)) < found->tolerance_per_min;
}

/* The strongest line that is no multiple of the base, which may be NAN. */
static const pw_spectral_line *strongest_apart(const pw_spectral_lines *found, float base_per_min,
                                               float min_prominence)
{
    const pw_spectral_line *best = NULL;
    for (const pw_spectral_line *line = found->lines; line < found->lines + found->count; line++) {
        if (line->per_min < MAX_STEPS_PER_MIN && line->prominence >= min_prominence &&
            !is_multiple(found, line->per_min, base_per_min) &&
            (best == NULL || line->amplitude > best->amplitude)) {
            best = line;
        }
    }
    return best;
}

/* The share of the lines' power that is at no multiple of the base. */
static float share_apart(const pw_spectral_lines *found, float base_per_min)
{
    float apart = 0;
    float all = 0;
    for (const pw_spectral_line *line = found->lines; line < found->lines + found->count; line++) {
        float power = line->amplitude * line->amplitude;
        all += power;
        apart += is_multiple(found, line->per_min, base_per_min) ? 0 : power;
    }
    return apart / all;
}

/* The strongest line of a gait is the stride, the step, or twice the step. */
static float stride_of(const pw_spectral_lines *found, float per_min)
{
    float stride = per_min;
    while (stride > MAX_STRIDES_PER_MIN) {
        stride /= 2;
    }
    bool halves = stride / 2 > MIN_STRIDES_PER_MIN &&
                  pw_spectral_line_near(found, stride / 2, CLEAR_LINE) != NULL;
    return halves ? stride / 2 : stride;
}

/* Left and right steps differ, which puts lines half way between their harmonics. */
static bool alternates(const pw_spectral_lines *found, const pw_spectral_line *line, float not_of)
{
    for (int halves = 1; halves <= 3; halves += 2) {
        const pw_spectral_line *half =
            pw_spectral_line_near(found, line->per_min * (float)halves / 2, CLEAR_LINE);
        if (half != NULL && half->amplitude > LEAST_RHYTHM_SHARE * line->amplitude &&
            !is_multiple(found, half->per_min, not_of)) {
            return true;
        }
    }
    return false;
}

/* A wave that rises faster than it falls has its second harmonic ahead of the first. */
static bool rises_like_pulse(const pw_spectral_lines *found, const pw_spectral_line *line)
{
    const pw_spectral_line *second = pw_spectral_line_near(found, 2 * line->per_min, FAINT_LINE);
    return second != NULL && second->amplitude > LEAST_RHYTHM_SHARE * line->amplitude &&
           second->amplitude < MOST_HARMONIC_SHARE * line->amplitude &&
           sinf(second->phase - 2 * line->phase) > 0;
}

static bool is_near_known(const pw_gait *gait, float per_min)
{
    return gait->known_age_s < KNOWN_S && fabsf(per_min - gait->known_per_min) < NEAR_PER_MIN;
}

static void know(pw_gait *gait, float per_min)
{
    gait->known_per_min = per_min;
    gait->known_age_s = 0;
}

/* `other` is the strongest line that is not of the strongest's gait, and may be NULL. */
static float likely_pulse(const pw_gait *gait, const pw_spectral_lines *found,
                          const pw_spectral_line *strongest, const pw_spectral_line *other,
                          float skewness)
{
    float stride = stride_of(found, strongest->per_min);
    bool strongest_may_be = skewness > ROUND_SKEWNESS && rises_like_pulse(found, strongest) &&
                            !alternates(found, strongest, NAN);
    if (other == NULL || other->amplitude < LEAST_PULSE_SHARE * strongest->amplitude) {
        return NAN;
    }
    if (alternates(found, other, stride)) {
        return strongest_may_be ? strongest->per_min : NAN;
    }
    if (is_near_known(gait, other->per_min)) {
        return other->per_min;
    }
    /* It may be a faint stride's harmonic, or that of a pulse which the steps hide. */
    bool doubtful =
        (stride / 2 > MIN_STRIDES_PER_MIN && is_multiple(found, other->per_min, stride / 2)) ||
        is_multiple(found, other->per_min / 2, stride);
    return !strongest_may_be && !doubtful && rises_like_pulse(found, other) ? other->per_min : NAN;
}

static void follow(pw_gait *gait, float per_min, float step_s)
{
    bool lasts = fabsf(per_min - gait->rival_per_min) < NEAR_PER_MIN / 2;
    gait->rival_s = lasts ? gait->rival_s + step_s : 0;
    gait->rival_per_min = per_min;
    if (is_near_known(gait, per_min) || gait->rival_s >= RIVAL_S) {
        know(gait, per_min);
        gait->among_steps = true;
    }
}

static bool shows_steps(const pw_spectral_lines *found, const pw_spectral_line *strongest,
                        const pw_spectral_line *other, wave_shape shape)
{
    float apart = share_apart(found, strongest->per_min);
    bool two_rhythms = other != NULL && other->prominence >= SURE_LINE &&
                       other->amplitude > LEAST_RHYTHM_SHARE * strongest->amplitude;
    bool round = shape.skewness < ROUND_SKEWNESS && !shape.peaked;
    bool uneven_steps = strongest->prominence >= SURE_LINE && apart > MIXED_SHARE &&
                        alternates(found, strongest, NAN);
    return two_rhythms || uneven_steps ||
           (round && (apart > MAX_PURE_SHARE || strongest->per_min < SLOW_PER_MIN));
}

/* Renews `moving_s` if the spectrum shows steps, and follows the pulse among them. */
static void judge_lines(pw_gait *gait, pw_fft *fft, size_t count, wave_shape shape, float step_s)
{
    pw_spectral_lines found;
    pw_spectral_lines_find(&found, fft, pw_history_last(&gait->slow, count), count);
    const pw_spectral_line *strongest = strongest_apart(&found, NAN, 0);
    if (strongest == NULL) {
        return;
    }
    const pw_spectral_line *other =
        strongest_apart(&found, stride_of(&found, strongest->per_min), CLEAR_LINE);
    bool usurped = gait->rest_size > 0 && gait->known_per_min > 0 &&
                   fabsf(strongest->per_min - gait->known_per_min) > 2 * NEAR_PER_MIN;
    if (usurped || shows_steps(&found, strongest, other, shape)) {
        gait->moving_s = MOVING_HOLD_S;
    }
    if (gait->moving_s > 0 && count >= MIN_LINE_SAMPLES) {
        follow(gait, likely_pulse(gait, &found, strongest, other, shape.skewness), step_s);
    }
}

void pw_gait_judge(pw_gait *gait, pw_fft *fft, const pw_history *wave, float beats_per_min,
                   bool vouched, float step_s)
{
    size_t count = pw_history_count(&gait->slow);
    count = count < PW_SPECTRUM_SIZE ? count : PW_SPECTRUM_SIZE;
    if (count < MIN_SAMPLES) {
        return;
    }
    gait->known_age_s += step_s;
    gait->moving_s -= step_s;
    wave_shape shape = shape_of(wave);
    float growth = gait->moving ? LASTING_GROWTH : GROWTH;
    bool no_gait =
        beats_per_min > MAX_STEPS_PER_MIN || (beats_per_min < MIN_STEPS_PER_MIN && shape.peaked);
    if (vouched || no_gait || shape.skewness >= STEEP_SKEWNESS ||
        shape.size < growth * gait->rest_size) {
        gait->moving_s = 0;
    } else {
        judge_lines(gait, fft, count, shape, step_s);
    }
    gait->moving = gait->moving_s > 0;
    if (gait->moving || isnan(beats_per_min) || count < MIN_LINE_SAMPLES) {
        return;
    }
    know(gait, beats_per_min);
    gait->among_steps = false;
    if (gait->rest_size > 0) {
        gait->rest_size += (shape.size - gait->rest_size) * step_s / REST_MEMORY_S;
    } else if (count == PW_SPECTRUM_SIZE &&
               (vouched || shape.skewness > ROUND_SKEWNESS || shape.peaked)) {
        gait->rest_size = shape.size;
    }
}

bool pw_gait_allows(const pw_gait *gait, float beats_per_min)
{
    return !gait->moving || beats_per_min > MAX_STEPS_PER_MIN || is_near_known(gait, beats_per_min);
}

bool pw_gait_sees_pulse(const pw_gait *gait)
{
    return gait->moving && gait->among_steps && gait->known_age_s < SHOWN_S;
}
