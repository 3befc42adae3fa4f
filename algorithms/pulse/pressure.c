#include "algorithms/pulse/pressure.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    UPSTROKE_SAMPLES = PW_PRESSURE_HZ * 16 / 100,
    RISE_SAMPLES = UPSTROKE_SAMPLES / 2, /* short, so that only a steep rise is a large one */
    SHORTEST_SAMPLES = PW_PRESSURE_HZ / 5,
    STEP_SAMPLES = PW_PRESSURE_HZ * 36 / 100,
    LONGEST_SAMPLES = PW_PRESSURE_HZ * 3,
};

static const double BAND_HZ = 20;
static const float AVERAGED_S = 5;
static const double OLDEST_S = 10;
/* A call's samples, and the time that a gap takes to leave the filter. */
static const float EXCUSED_S = 0.6f;
/* After a gap, the first foot of the slowest heart has come by then. */
static const float FIRST_FOOT_S = 2;
static const float LEAST_COVERED_S = 2.5f;

/*
 * An upstroke rises by half as much as the recent ones did, which no dicrotic wave does. Once the
 * time for that wave has passed, the much smaller rise of a premature beat will do.
 */
static const float EARLY_SHARE = 0.5f;
static const float LATE_SHARE = 0.22f;
static const float EARLY_S = 0.4f;
static const float LATE_S = 0.7f;
static const float LEAST_RISE_MMHG = 3;
static const float RISE_MEMORY_S = 4;

/*
 * An artery's pressure never rests above its beat's foot, as a cuff does for a beat at a time with
 * its loop open. What rises soon after such a step is the next step, or the loop closing.
 */
static const float FLAT_MMHG = 1;
static const float STEP_ABOVE_FOOT_MMHG = 4;
static const float NEXT_STEP_S = 0.7f;
static const float CLOSING_S = 0.3f;

static const pw_pressures NO_PRESSURES = {NAN, NAN, NAN};

void pw_pressure_meter_init(pw_pressure_meter *meter, double rate_hz)
{
    *meter = (pw_pressure_meter){.average = NO_PRESSURES};
    pw_resampler_init(&meter->resampler, rate_hz >= PW_PRESSURE_MIN_RATE_HZ ? rate_hz : NAN,
                      PW_PRESSURE_HZ, BAND_HZ);
}

static double time_s(const pw_pressure_meter *meter, size_t samples_ago)
{
    return (double)(meter->samples - samples_ago) / PW_PRESSURE_HZ - meter->resampler.delay_s;
}

static void forget_oldest(pw_pressure_meter *meter)
{
    memmove(meter->beats, meter->beats + 1, --meter->beat_count * sizeof meter->beats[0]);
    memmove(meter->ages_s, meter->ages_s + 1, meter->beat_count * sizeof meter->ages_s[0]);
}

static void add_beat(pw_pressure_meter *meter, size_t length)
{
    if (meter->beat_count == PW_PRESSURE_MAX_BEATS) {
        forget_oldest(meter);
    }
    const float *wave = pw_history_last(&meter->wave, meter->since_foot);
    meter->ages_s[meter->beat_count] = (float)(meter->since_foot - length) / PW_PRESSURE_HZ;
    meter->beats[meter->beat_count++] = (pw_pressure_beat){
        .pressures = {pw_highest(wave, length), wave[0], pw_mean(wave, length)},
        .foot_s = time_s(meter, meter->since_foot),
        .period_s = (float)length / PW_PRESSURE_HZ,
    };
    meter->new_beats++;
}

/* `since_foot` counts the samples from the new upstroke's foot up to and with the latest. */
static void mark_upstroke(pw_pressure_meter *meter, size_t since_foot)
{
    if (meter->since_foot > 0) {
        if (meter->since_foot < since_foot + SHORTEST_SAMPLES) {
            return;
        }
        if (meter->since_foot - since_foot <= LONGEST_SAMPLES) {
            add_beat(meter, meter->since_foot - since_foot);
        }
    }
    meter->since_foot = since_foot;
    meter->pulseless_s = 0;
}

static size_t foot_of(const float recent[UPSTROKE_SAMPLES])
{
    size_t foot = 0;
    for (size_t i = 1; i < UPSTROKE_SAMPLES; i++) {
        foot = recent[i] <= recent[foot] ? i : foot;
    }
    return foot;
}

static void look_for_upstroke(pw_pressure_meter *meter)
{
    const float *recent = pw_history_last(&meter->wave, UPSTROKE_SAMPLES);
    float rise_mmhg = recent[UPSTROKE_SAMPLES - 1] -
                      pw_lowest(recent + UPSTROKE_SAMPLES - RISE_SAMPLES, RISE_SAMPLES);
    float faded_mmhg = meter->usual_rise_mmhg * (1 - 1 / (RISE_MEMORY_S * PW_PRESSURE_HZ));
    meter->usual_rise_mmhg = fmaxf(faded_mmhg, rise_mmhg);
    float since_foot_s = (float)meter->since_foot / PW_PRESSURE_HZ;
    float lateness = fminf(fmaxf((since_foot_s - EARLY_S) / (LATE_S - EARLY_S), 0), 1);
    float share = EARLY_SHARE + lateness * (LATE_SHARE - EARLY_SHARE);
    float threshold_mmhg = fmaxf(share * meter->usual_rise_mmhg, LEAST_RISE_MMHG);
    if (!meter->in_upstroke && rise_mmhg > threshold_mmhg) {
        meter->in_upstroke = true;
        size_t foot = foot_of(recent);
        /* A wave that begins on an upstroke has not shown that upstroke's foot. */
        bool closing = meter->stepping_s > NEXT_STEP_S - CLOSING_S;
        if (!closing && (foot > 0 || meter->since_foot > 0)) {
            mark_upstroke(meter, UPSTROKE_SAMPLES - foot);
        }
    } else if (rise_mmhg < threshold_mmhg / 2) {
        meter->in_upstroke = false;
    }
}

static void age_beats(pw_pressure_meter *meter, float by_s)
{
    for (size_t i = 0; i < meter->beat_count; i++) {
        meter->ages_s[i] += by_s;
    }
}

/* The beat that a gap cuts short is lost, so its time does not count against the others. */
static void abandon_beat(pw_pressure_meter *meter)
{
    age_beats(meter, -fminf((float)meter->since_foot / PW_PRESSURE_HZ, FIRST_FOOT_S));
    meter->since_foot = 0;
}

static void look_for_step(pw_pressure_meter *meter)
{
    meter->stepping_s = fmaxf(meter->stepping_s - 1.0f / PW_PRESSURE_HZ, 0);
    bool in_beat = meter->since_foot >= STEP_SAMPLES && meter->since_foot <= LONGEST_SAMPLES;
    if (!in_beat && (meter->stepping_s == 0 || pw_history_count(&meter->wave) < STEP_SAMPLES)) {
        return;
    }
    const float *recent = pw_history_last(&meter->wave, STEP_SAMPLES);
    if (fabsf(recent[STEP_SAMPLES - 1] - recent[0]) > FLAT_MMHG) {
        return;
    }
    float level_mmhg = pw_lowest(recent, STEP_SAMPLES);
    bool raised = !in_beat || level_mmhg > *pw_history_last(&meter->wave, meter->since_foot) +
                                               STEP_ABOVE_FOOT_MMHG;
    if (raised && pw_highest(recent, STEP_SAMPLES) - level_mmhg < FLAT_MMHG) {
        abandon_beat(meter);
        meter->stepping_s = NEXT_STEP_S;
    }
}

static void take_point(pw_pressure_meter *meter, float mmhg)
{
    meter->samples++;
    meter->excused_s = fmaxf(meter->excused_s - 1.0f / PW_PRESSURE_HZ, 0);
    if (isnan(mmhg)) {
        pw_history_reset(&meter->wave);
        abandon_beat(meter);
        if (meter->excused_s == 0) {
            meter->beat_count = 0;
            meter->new_beats = 0;
            meter->pulseless_s = 0;
        }
        return;
    }
    if (meter->since_foot > 0 || meter->pulseless_s > FIRST_FOOT_S) {
        age_beats(meter, 1.0f / PW_PRESSURE_HZ);
    }
    pw_history_push(&meter->wave, mmhg);
    meter->since_foot += meter->since_foot > 0;
    meter->pulseless_s += 1.0f / PW_PRESSURE_HZ;
    if (pw_history_count(&meter->wave) >= UPSTROKE_SAMPLES) {
        if (meter->leaves_out_steps) {
            look_for_step(meter);
        }
        look_for_upstroke(meter);
    }
}

static pw_pressures average(const pw_pressure_meter *meter)
{
    pw_pressures sum = {0};
    float covered_s = 0;
    for (size_t i = 0; i < meter->beat_count; i++) {
        const pw_pressure_beat *beat = &meter->beats[i];
        sum.systolic_mmhg += beat->pressures.systolic_mmhg;
        sum.diastolic_mmhg += beat->pressures.diastolic_mmhg;
        sum.mean_mmhg += beat->pressures.mean_mmhg * beat->period_s;
        covered_s += beat->period_s;
    }
    if (covered_s < LEAST_COVERED_S) {
        return NO_PRESSURES;
    }
    float count = (float)meter->beat_count;
    return (pw_pressures){sum.systolic_mmhg / count, sum.diastolic_mmhg / count,
                          sum.mean_mmhg / covered_s};
}

void pw_pressure_meter_excuse_gap(pw_pressure_meter *meter, bool excused)
{
    meter->excused_s = excused ? EXCUSED_S : 0;
}

/* The samples must make no more points than a call holds. */
static void push_part(pw_pressure_meter *meter, const float *mmhg, size_t count)
{
    meter->point_count = pw_resampler_push(&meter->resampler, mmhg, count, meter->points);
    for (size_t i = 0; i < meter->point_count; i++) {
        take_point(meter, meter->points[i]);
    }
    double oldest_s = time_s(meter, 0) - OLDEST_S;
    while (meter->beat_count > 0 &&
           (meter->ages_s[0] > AVERAGED_S ||
            meter->beats[0].foot_s + meter->beats[0].period_s < oldest_s)) {
        forget_oldest(meter);
    }
    meter->average = average(meter);
}

void pw_pressure_meter_push(pw_pressure_meter *meter, const float *mmhg, size_t count)
{
    meter->new_beats = 0;
    size_t done = 0;
    do {
        size_t part = pw_resampler_fitting(&meter->resampler, count - done, PW_PRESSURE_MAX_POINTS);
        push_part(meter, mmhg + done, part);
        done += part;
    } while (done < count);
    meter->new_beats = meter->new_beats < meter->beat_count ? meter->new_beats : meter->beat_count;
}
