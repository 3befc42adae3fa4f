#include "algorithms/ecg/cross_check.h"

#include <math.h>

#include "algorithms/pulse/run.h"

static const double CORNER_HZ = 8;
static const float LEAST_PULSE_MMHG = 4;
/* A circulation at a standstill settles between these. Zero is a line open to the air. */
static const float LOWEST_STANDSTILL_MMHG = 8;
static const float HIGHEST_STANDSTILL_MMHG = 50;
static const float LEAST_COLLAPSE_MMHG = 25;
/* A pressure that stays above this is not draining away: the line is being flushed. */
static const float HIGHEST_DRAINING_MMHG = 90;

/*
 * A finger's signal has no scale, and in its noise a few ripples always look alike. Pulses that do
 * not prove a heartbeat by themselves must take after those that lately did.
 */
static const double PROOF_LASTS_S = 30;
static const float LEAST_HEIGHT_SHARE = 0.2f;
static const float LEAST_PERIOD_SHARE = 0.55f;

enum {
    LOOK_SAMPLES = 250, /* 4 s: the longest wait between two looks */
    CHUNK = 32,
    MOST_RESAMPLED = CHUNK * ((int)PW_PULSE_HZ + 1) / PW_CROSS_CHECK_MIN_RATE_HZ + 2,
};

void pw_cross_check_init(pw_cross_check *cross_check, pw_cross_check_kind kind, double rate_hz)
{
    *cross_check =
        (pw_cross_check){.kind = kind, .proven.time_s = -INFINITY, .lowest_mmhg = INFINITY};
    pw_resampler_init(&cross_check->resampler,
                      rate_hz >= PW_CROSS_CHECK_MIN_RATE_HZ ? rate_hz : NAN, PW_PULSE_HZ,
                      CORNER_HZ);
}

static double time_of(const pw_cross_check *cross_check, double sample)
{
    return sample / PW_PULSE_HZ - cross_check->resampler.delay_s;
}

static void follow_pressure(pw_cross_check *cross_check, float pressure_mmhg)
{
    /* NAN takes this branch too, and leaves nothing to have collapsed from. */
    if (!(pressure_mmhg < cross_check->lowest_mmhg + LEAST_PULSE_MMHG) ||
        pressure_mmhg > HIGHEST_DRAINING_MMHG) {
        cross_check->rose_s = time_of(cross_check, (double)cross_check->samples);
        cross_check->rose_to_mmhg = cross_check->lowest_mmhg = pressure_mmhg;
    }
    if (pressure_mmhg < cross_check->lowest_mmhg) {
        cross_check->lowest_mmhg = pressure_mmhg;
    }
}

void pw_cross_check_push(pw_cross_check *cross_check, const float *samples, size_t count)
{
    for (size_t done = 0; done < count; done += CHUNK) {
        float resampled[MOST_RESAMPLED];
        size_t made = pw_resampler_push(&cross_check->resampler, samples + done,
                                        count - done < CHUNK ? count - done : CHUNK, resampled);
        for (size_t i = 0; i < made; i++, cross_check->samples++) {
            if (cross_check->kind == PW_CROSS_CHECK_PRESSURE) {
                follow_pressure(cross_check, resampled[i]);
            }
            if (isnan(resampled[i])) {
                pw_history_reset(&cross_check->wave);
            } else {
                pw_history_push(&cross_check->wave, cross_check->kind == PW_CROSS_CHECK_LIGHT
                                                        ? -resampled[i]
                                                        : resampled[i]);
            }
        }
    }
    if (cross_check->kind != PW_CROSS_CHECK_PRESSURE &&
        cross_check->samples >= cross_check->searched_at + LOOK_SAMPLES) {
        pw_cross_check_pulses(cross_check);
    }
}

static bool is_credible(pw_cross_check *cross_check, const pw_pulse_train *train)
{
    if (cross_check->kind == PW_CROSS_CHECK_PRESSURE) {
        return true;
    }
    double now_s = time_of(cross_check, (double)cross_check->samples);
    pw_run run;
    if (pw_run_find_latest(train, &run) && pw_run_proves_pulse(&run, PW_DOUBT_NONE)) {
        cross_check->proven.time_s = now_s;
        cross_check->proven.height = pw_pulse_height(train);
        cross_check->proven.period = train->period;
    }
    return now_s - cross_check->proven.time_s < PROOF_LASTS_S &&
           pw_pulse_height(train) > LEAST_HEIGHT_SHARE * cross_check->proven.height &&
           train->period > LEAST_PERIOD_SHARE * cross_check->proven.period;
}

const pw_clear_pulses *pw_cross_check_pulses(pw_cross_check *cross_check)
{
    pw_clear_pulses *pulses = &cross_check->pulses;
    if (cross_check->searched_at == cross_check->samples) {
        return pulses;
    }
    cross_check->searched_at = cross_check->samples;
    size_t length = pw_history_count(&cross_check->wave);
    pw_pulse_train train;
    pw_pulse_train_find(&train, pw_history_last(&cross_check->wave, length), length,
                        cross_check->kind == PW_CROSS_CHECK_PRESSURE ? LEAST_PULSE_MMHG : 0);
    pulses->count = 0;
    pulses->period_s = train.period / PW_PULSE_HZ;
    if (!is_credible(cross_check, &train)) {
        return pulses;
    }
    for (const pw_pulse *pulse = train.pulses; pulse < train.pulses + train.count; pulse++) {
        if (pulse->acceptable) {
            pulses->heights[pulses->count] = pulse->height;
            pulses->upstrokes_s[pulses->count++] =
                time_of(cross_check, (double)(cross_check->samples - length) + pulse->upstroke);
        }
    }
    return pulses;
}

double pw_cross_check_collapse_s(const pw_cross_check *cross_check)
{
    bool collapsed = cross_check->lowest_mmhg > LOWEST_STANDSTILL_MMHG &&
                     cross_check->lowest_mmhg < HIGHEST_STANDSTILL_MMHG &&
                     cross_check->rose_to_mmhg > cross_check->lowest_mmhg + LEAST_COLLAPSE_MMHG;
    return collapsed ? time_of(cross_check, (double)cross_check->samples) - cross_check->rose_s : 0;
}
