#include "gateway/core/tuner.h"

#include <math.h>

enum {
    RINGING_TICKS = 20 * PW_CYCLE_TICKS, /* about half a second */
    TRIAL_TICKS = 5 * RINGING_TICKS,
    /* In that half second. The fastest pulse, with its notch, makes 7. */
    RINGING_REVERSALS = 9,
    /* A slower oscillation is told from a pulse by how far it throws the artery. */
    THROWN_REVERSALS = 3,
};

/* Gain times delay. An integrating loop is critically damped at 0.37, and unstable from 1.57. */
static const float USUAL_GAIN_DELAY = 0.55f;
static const float MOST_GAIN_PER_S = 110;
static const float LEAST_SHARE = 0.5f;
static const float MOST_SHARE = 1.2f;

static const float STEP = 1.08f;
static const float BACK_OFF = 0.7f;
static const float CEILING_RECOVERY = 1.02f; /* each trial: back in about a minute */
static const float REVERSAL_MMHG = 4;
static const float THROWN_MMHG = 18;

/* Past this, much of the light is colourless: the cuff shakes tissue that it should not. */
static const float MOST_UNITY_PEAK = 0.5f;

static void set_share(pw_tuner *tuner, float share)
{
    tuner->share = fmaxf(fminf(share, tuner->ceiling_share), LEAST_SHARE);
    tuner->gain_per_s = tuner->share * tuner->usual_per_s;
}

void pw_tuner_resume(pw_tuner *tuner, float delay_s, float pressure_mmhg)
{
    bool is_first = tuner->share == 0;
    float share = is_first ? 1 : tuner->share;
    *tuner = (pw_tuner){.usual_per_s = fminf(USUAL_GAIN_DELAY / delay_s, MOST_GAIN_PER_S),
                        .ceiling_share = is_first ? MOST_SHARE : tuner->ceiling_share,
                        .ringing_s = tuner->ringing_s,
                        .rising = is_first || tuner->rising,
                        .last_remainder = INFINITY};
    set_share(tuner, share);
    for (unsigned i = 0; i < PW_CYCLE_TICKS; i++) {
        tuner->pressures_mmhg[i] = pressure_mmhg;
    }
}

static void check_ringing(pw_tuner *tuner)
{
    bool thrown = tuner->thrown_ticks > RINGING_TICKS / 2 && tuner->reversals >= THROWN_REVERSALS;
    if (tuner->reversals >= RINGING_REVERSALS || thrown) {
        tuner->ringing_s += (float)RINGING_TICKS / PW_CUFF_LOOP_HZ;
        tuner->ceiling_share = fmaxf(BACK_OFF * tuner->share, LEAST_SHARE);
        set_share(tuner, tuner->ceiling_share);
    } else {
        tuner->ringing_s = 0;
    }
    tuner->reversals = 0;
    tuner->thrown_ticks = 0;
}

/* The remainder is taken against the pressure's own power, since trials differ in their beats. */
static void end_trial(pw_tuner *tuner, float unity_peak)
{
    float remainder = tuner->error_power / (tuner->pressure_power + 1);
    if (remainder > tuner->last_remainder) {
        tuner->rising = !tuner->rising;
    }
    if (unity_peak > MOST_UNITY_PEAK) {
        tuner->rising = tuner->share < 1;
    }
    tuner->ceiling_share = fminf(tuner->ceiling_share * CEILING_RECOVERY, MOST_SHARE);
    set_share(tuner, tuner->rising ? tuner->share * STEP : tuner->share / STEP);
    tuner->last_remainder = remainder;
    tuner->error_power = 0;
    tuner->pressure_power = 0;
    tuner->ticks = 0;
}

void pw_tuner_push(pw_tuner *tuner, float error_mmhg, float pressure_mmhg, float unity_peak)
{
    unsigned slot = tuner->ticks % PW_CYCLE_TICKS;
    float error_change = error_mmhg - tuner->errors_mmhg[slot];
    float pressure_change = pressure_mmhg - tuner->pressures_mmhg[slot];
    tuner->errors_mmhg[slot] = error_mmhg;
    tuner->pressures_mmhg[slot] = pressure_mmhg;
    tuner->thrown_ticks += fabsf(error_mmhg) > THROWN_MMHG;
    tuner->error_power += error_change * error_change;
    tuner->pressure_power += pressure_change * pressure_change;
    if (tuner->swinging_up ? pressure_change < -REVERSAL_MMHG : pressure_change > REVERSAL_MMHG) {
        tuner->swinging_up = !tuner->swinging_up;
        tuner->reversals++;
    }
    if (++tuner->ticks % RINGING_TICKS == 0) {
        check_ringing(tuner);
    }
    if (tuner->ticks == TRIAL_TICKS) {
        end_trial(tuner, unity_peak);
    }
}
