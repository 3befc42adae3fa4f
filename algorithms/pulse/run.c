#include "algorithms/pulse/run.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"

/* How long a run must last to prove a pulse. */
static const float MIN_RUN_S = 3;
static const float MIN_DOUBTED_RUN_S = 6;

/*
 * A few knocks may look alike by chance, but many do not, so each pulse beyond the second buys this
 * much unevenness. A steady heart has under 0.1, atrial fibrillation about 0.4 and knocks 0.8.
 */
static const float UNEVENNESS_PER_PULSE = 0.13f;
static const float MAX_DOUBTED_UNEVENNESS = 0.55f; /* however many there are */
static const float STEADY_UNEVENNESS = 0.1f;       /* where the shape proves nothing */
static const float ROUND_UNEVENNESS = 0.2f;        /* slow noise is seldom so even */

/* Swinging, breathing and flicker are little steeper than a sine's 1. Most pulses pass 1.45. */
static const float PULSE_STEEPNESS = 1.28f;
/* A beat shorter than this leaves its upstroke less room: each 0.1 s less excuses 0.1. */
static const float ROOMY_PERIOD_S = 0.5f;
static const float MAX_EXCUSE = 0.22f;
/* Noise roughens a sine: by up to this much times the root of its pulses' dissimilarity. */
static const float ROUGHENING = 1.6f;
static const float ROUGHEST_SINE = 1.4f;

/* A knocked probe that swings to rest is at most this steep, and no two knocks look quite alike. */
static const float SWINGING_STEEPNESS = 1.9f;
static const float DISSIMILARITY_PENALTY = 3;

/* No loose probe takes up the heart's rhythm and shape to within this share. */
static const float REPEAT_SHARE = 0.08f;

/* Outside 38 to 260 a minute a sine is breathing or aliased flicker, whatever its colour. */
static const float SLOW_PERIOD = PW_PULSE_HZ * 60 / 38;
static const float FAST_PERIOD = PW_PULSE_HZ * 60 / 260;

bool pw_run_find_latest(const pw_pulse_train *train, pw_run *run)
{
    for (size_t end = train->count; end >= PW_MIN_RUN; end--) {
        size_t first = end - 1;
        while (pw_pulse_follows(train, first)) {
            first--;
        }
        if (end - first >= PW_MIN_RUN) {
            *run = (pw_run){&train->pulses[first], &train->pulses[end - 1], end - first,
                            train->period};
            return true;
        }
    }
    return false;
}

float pw_run_length_s(const pw_run *run)
{
    return (run->last->upstroke - run->first->upstroke + run->period) / PW_PULSE_HZ;
}

/* How much intervals differ from one to the next, and sizes, which breathing moves more. */
static float unevenness(const pw_run *run)
{
    float of_intervals = 0;
    float of_sizes = 0;
    for (const pw_pulse *pulse = run->first; pulse < run->last; pulse++) {
        of_sizes += pw_disparity(pulse[1].size, pulse->size);
        if (pulse > run->first) {
            of_intervals += pw_disparity(pulse[1].upstroke - pulse->upstroke,
                                         pulse->upstroke - pulse[-1].upstroke);
        }
    }
    return of_intervals / (float)(run->count - 2) + of_sizes / (float)(run->count - 1) / 3;
}

static float dissimilarity(const pw_run *run)
{
    float correlation[PW_MAX_PULSES];
    for (size_t i = 0; i < run->count; i++) {
        correlation[i] = run->first[i].correlation;
    }
    return fmaxf(1 - pw_midmean(correlation, run->count), 0);
}

float pw_run_steepness(const pw_run *run)
{
    float each[PW_MAX_PULSES];
    for (size_t i = 0; i < run->count; i++) {
        each[i] = run->first[i].steepness;
    }
    return pw_midmean(each, run->count);
}

static bool rises_fast(const pw_run *run)
{
    float excuse = fminf(fmaxf(ROOMY_PERIOD_S - run->period / PW_PULSE_HZ, 0), MAX_EXCUSE);
    float for_noise = fminf(1 + ROUGHENING * sqrtf(dissimilarity(run)), ROUGHEST_SINE);
    return pw_run_steepness(run) >= fmaxf(PULSE_STEEPNESS - excuse, for_noise);
}

static bool is_undoubted(const pw_run *run, pw_doubt doubt)
{
    return doubt == PW_DOUBT_NONE && run->period <= SLOW_PERIOD && run->period >= FAST_PERIOD;
}

bool pw_run_proves_pulse(const pw_run *run, pw_doubt doubt)
{
    bool grave = doubt >= PW_DOUBT_GRAVE;
    float length_s = pw_run_length_s(run);
    if (length_s < (grave ? MIN_DOUBTED_RUN_S : MIN_RUN_S)) {
        return false;
    }
    if (!rises_fast(run)) {
        return is_undoubted(run, doubt) && length_s >= MIN_DOUBTED_RUN_S &&
               unevenness(run) < STEADY_UNEVENNESS;
    }
    float allowance = UNEVENNESS_PER_PULSE * (float)(run->count - 2);
    if (grave) {
        float penalty = pw_run_steepness(run) < SWINGING_STEEPNESS
                            ? DISSIMILARITY_PENALTY * dissimilarity(run)
                            : 0;
        allowance = fminf(allowance, MAX_DOUBTED_UNEVENNESS) - penalty;
    }
    return unevenness(run) < allowance;
}

bool pw_run_continues_pulse(const pw_run *run, pw_doubt doubt)
{
    return is_undoubted(run, doubt) ||
           (rises_fast(run) && unevenness(run) < UNEVENNESS_PER_PULSE * (float)(run->count - 1));
}

bool pw_run_resembles_noise(const pw_run *run)
{
    return !rises_fast(run) && unevenness(run) >= ROUND_UNEVENNESS;
}

bool pw_run_repeats(const pw_run *run, float period, float steepness)
{
    return pw_disparity(run->period, period) < REPEAT_SHARE &&
           pw_disparity(pw_run_steepness(run), steepness) < REPEAT_SHARE &&
           unevenness(run) < STEADY_UNEVENNESS;
}
