#include "algorithms/dsp/repetition.h"

#include <math.h>

enum {
    MIN_PERIOD = 4,   /* samples */
    MAX_PERIOD = 768, /* samples: two periods and a push fit in the ring */
    MIN_CHANGES = 16, /* a coarse wave may match itself by chance, but not through so many steps */
    KINK_REACH = 4,   /* samples to either side, with which a kink is compared */
};

static const double MAX_PERIOD_S = 5.5;
static const double MIN_MATCH_S = 0.5;
/* Rounding alone seldom makes a difference of this many steps of the resolution. */
static const float ROUNDING_STEPS = 3;
/* White noise turns its third difference round at 77 % of the samples, and a wave at far fewer. */
static const float MIN_NOISY_SHARE = 0.5f;
/* Of the signal's range. Below lies a float's rounding, and above a wave with too few samples. */
static const float LEAST_NOISE_SHARE = 1e-5f;
static const float MOST_NOISE_SHARE = 0.3f;
/* A kink bends this many times more than its neighbours, and by this share of the loop's range. */
static const float KINK_FACTOR = 2;
static const float LEAST_KINK_SHARE = 0.01f;
/* A flat line may ripple evenly by this many steps of the resolution, or share of the range. */
static const float RIPPLE_STEPS = 12;
static const float RIPPLE_SHARE = 0.02f;
/* A signal that has not repeated for this long is taken for a sensor's. */
static const double LIVE_S = 3;

void pw_repetition_init(pw_repetition *repetition, double rate_hz, float least_range)
{
    *repetition = (pw_repetition){.rate_hz = rate_hz,
                                  .least_range = least_range,
                                  .resolution = INFINITY,
                                  .low = INFINITY,
                                  .high = -INFINITY};
}

/* 0 is the latest. */
static float back(const pw_repetition *repetition, size_t age)
{
    return repetition->samples[(repetition->count - 1 - age) % PW_REPETITION_SAMPLES];
}

static float in_loop(const pw_repetition *repetition, size_t age)
{
    return back(repetition, age % repetition->period);
}

static void take(pw_repetition *repetition, float sample)
{
    if (repetition->period > 0 && sample != back(repetition, repetition->period - 1)) {
        repetition->period = 0;
        repetition->stuck = false;
    }
    float step = repetition->count > 0 ? fabsf(sample - back(repetition, 0)) : 0;
    repetition->samples[repetition->count++ % PW_REPETITION_SAMPLES] = sample;
    if (step > 0) {
        repetition->changed_at = repetition->count;
        repetition->resolution = step < repetition->resolution ? step : repetition->resolution;
    }
    repetition->low = sample < repetition->low ? sample : repetition->low;
    repetition->high = sample > repetition->high ? sample : repetition->high;
}

/* How many of the latest samples equal those a period before; 0 if too few of them change. */
static size_t count_matches(const pw_repetition *repetition, size_t period, size_t kept)
{
    size_t age = 0;
    size_t changes = 0;
    for (; age + period < kept && back(repetition, age) == back(repetition, age + period); age++) {
        changes += back(repetition, age) != back(repetition, age + 1);
    }
    return changes >= MIN_CHANGES ? age : 0;
}

/* The fewest samples that hold whole cycles of both 50 and 60 Hz, or else a second's worth. */
static size_t mains_period(double rate_hz)
{
    int tenths = 1;
    while (tenths < 10 && fmod(rate_hz * tenths, 10) != 0) {
        tenths++;
    }
    return (size_t)lround(rate_hz * tenths / 10);
}

static float third_difference(const pw_repetition *repetition, size_t age)
{
    return in_loop(repetition, age) - in_loop(repetition, age + 3) +
           3 * (in_loop(repetition, age + 2) - in_loop(repetition, age + 1));
}

/* Computed hum is rough too, and is cancelled first. */
static bool holds_noise(const pw_repetition *repetition)
{
    size_t lag = mains_period(repetition->rate_hz);
    float range = repetition->high - repetition->low;
    float least = fmaxf(ROUNDING_STEPS * repetition->resolution, LEAST_NOISE_SHARE * range);
    size_t turns = 0;
    float before = 0;
    for (size_t age = 0; age <= repetition->period; age++) {
        float now = third_difference(repetition, age) - third_difference(repetition, age + lag);
        turns += now * before < 0 && fabsf(now) > least && fabsf(now) < MOST_NOISE_SHARE * range;
        before = now;
    }
    return (float)turns > MIN_NOISY_SHARE * (float)repetition->period;
}

static float bend_at(const pw_repetition *repetition, size_t age)
{
    return fabsf(in_loop(repetition, age - 1) - 2 * in_loop(repetition, age) +
                 in_loop(repetition, age + 1));
}

static float loop_range(const pw_repetition *repetition)
{
    float low = INFINITY;
    float high = -INFINITY;
    for (size_t age = 0; age < repetition->period; age++) {
        low = fminf(low, back(repetition, age));
        high = fmaxf(high, back(repetition, age));
    }
    return high - low;
}

/* Whether the wave breaks between the sample of this age and the one after it. */
static bool has_kink(const pw_repetition *repetition, size_t age)
{
    float around = 0;
    for (size_t i = 1; i <= KINK_REACH; i++) {
        around = fmaxf(around, bend_at(repetition, age + i));
        around = fmaxf(around, bend_at(repetition, age - 1 - i));
    }
    float kink = fmaxf(bend_at(repetition, age), bend_at(repetition, age - 1));
    return kink > KINK_FACTOR * around && kink > ROUNDING_STEPS * repetition->resolution &&
           kink > LEAST_KINK_SHARE * loop_range(repetition);
}

static void judge_loop(pw_repetition *repetition, size_t period, size_t matches)
{
    repetition->period = period;
    float ripple = repetition->least_range > 0
                       ? repetition->least_range
                       : RIPPLE_SHARE * (repetition->high - repetition->low);
    if (loop_range(repetition) < fmaxf(ripple, RIPPLE_STEPS * repetition->resolution)) {
        return;
    }
    double before_s = (double)(repetition->count - matches - period) / repetition->rate_hz;
    bool was_live = !repetition->computed && before_s >= LIVE_S;
    repetition->stuck = holds_noise(repetition) || (was_live && has_kink(repetition, matches));
    repetition->computed |= !repetition->stuck;
}

static void search(pw_repetition *repetition)
{
    size_t kept =
        repetition->count < PW_REPETITION_SAMPLES ? repetition->count : PW_REPETITION_SAMPLES;
    size_t longest = (size_t)fmin(MAX_PERIOD_S * repetition->rate_hz, MAX_PERIOD);
    size_t min_matches = (size_t)fmin(MIN_MATCH_S * repetition->rate_hz, MAX_PERIOD);
    /* A flat stretch matches at any period, so the latest step is compared first. */
    size_t step_age = repetition->count - repetition->changed_at;
    if (step_age > MAX_PERIOD) {
        return;
    }
    float after = back(repetition, step_age);
    float before = back(repetition, step_age + 1);
    for (size_t period = step_age + MIN_PERIOD; period <= longest && 2 * period <= kept; period++) {
        if (back(repetition, step_age + period) != after ||
            back(repetition, step_age + period + 1) != before) {
            continue;
        }
        size_t matches = count_matches(repetition, period, kept);
        if (matches >= period && matches >= min_matches) {
            judge_loop(repetition, period, matches);
            return;
        }
    }
}

bool pw_repetition_push(pw_repetition *repetition, const float *samples, size_t count)
{
    size_t before = repetition->count;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(samples[i])) {
            take(repetition, samples[i]);
        }
    }
    if (repetition->period == 0) {
        search(repetition);
    }
    return repetition->stuck && repetition->count > before;
}
