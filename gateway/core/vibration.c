#include "gateway/core/vibration.h"

#include <math.h>
#include <string.h>

_Static_assert(PW_CYCLE_TICKS == 12, "the table of cosines is for twelve ticks");

enum {
    TRIAL_CYCLES = 30
};

static const float COSINES[PW_CYCLE_TICKS] = {1,  0.8660254f,  0.5f,  0, -0.5f, -0.8660254f,
                                              -1, -0.8660254f, -0.5f, 0, 0.5f,  0.8660254f};

/* Enough to overcome a wall's friction, and little of a valve's flow. */
static const float AMPLITUDE_MMHG = 2.5f;
static const float LEAST_AMPLITUDE_MMHG = 1.5f;
/* The valve is slow at this frequency, so it is asked for more. */
static const float FIRST_DRIVE_MMHG = 7;
static const float MOST_DRIVE_MMHG = 12;
static const float DRIVE_SHARE = 0.1f;

/* Of each cycle in the smoothed answer. */
static const float ANSWER_SHARE = 0.5f;

/* The sums are of changes, which a steady slope does not disturb. This undoes the differencing. */
static const float SUM_PER_AMPLITUDE = 3.106f; /* 12 sin(π / 12) */

static void end_cycle(pw_vibration *vibration)
{
    float amplitude_mmhg = pw_phasor_size(vibration->sums.pressure_at) / SUM_PER_AMPLITUDE;
    if (amplitude_mmhg > AMPLITUDE_MMHG / 4) {
        pw_phasor answer = pw_phasor_over(vibration->sums.volume_at, vibration->sums.pressure_at);
        pw_phasor_add(&vibration->answer, vibration->answer, -ANSWER_SHARE);
        pw_phasor_add(&vibration->answer, answer, ANSWER_SHARE);
    }
    if (vibration->cycles < TRIAL_CYCLES && ++vibration->cycles == TRIAL_CYCLES) {
        vibration->given_up = amplitude_mmhg < LEAST_AMPLITUDE_MMHG;
    }
    bool vibrating = !vibration->given_up && !vibration->paused;
    vibration->cycle = (pw_cycle){
        .pressure_mmhg = vibration->sums.pressure_mmhg / PW_CYCLE_TICKS,
        .volume = vibration->sums.volume / PW_CYCLE_TICKS,
        .vibrating = vibrating,
        .amplitude_mmhg = amplitude_mmhg,
        /* Pressure on the artery squeezes blood out: an answer of the other sign is noise. */
        .compliance = vibration->answer.re < 0 ? pw_phasor_size(vibration->answer) : 0,
    };
    if (vibrating) {
        float drive_mmhg = vibration->drive_mmhg + DRIVE_SHARE * (AMPLITUDE_MMHG - amplitude_mmhg);
        vibration->drive_mmhg = fminf(fmaxf(drive_mmhg, AMPLITUDE_MMHG), MOST_DRIVE_MMHG);
    }
    memset(&vibration->sums, 0, sizeof vibration->sums);
}

void pw_vibration_init(pw_vibration *vibration, float pressure_mmhg)
{
    *vibration = (pw_vibration){.drive_mmhg = FIRST_DRIVE_MMHG, .pressure_mmhg = pressure_mmhg};
}

bool pw_vibration_push(pw_vibration *vibration, float volume_change, float pressure_mmhg)
{
    pw_phasor turn = {COSINES[vibration->tick],
                      COSINES[(vibration->tick + PW_CYCLE_TICKS / 4) % PW_CYCLE_TICKS]};
    pw_phasor_add(&vibration->sums.volume_at, turn, volume_change);
    pw_phasor_add(&vibration->sums.pressure_at, turn, pressure_mmhg - vibration->pressure_mmhg);
    vibration->volume += volume_change;
    vibration->pressure_mmhg = pressure_mmhg;
    vibration->sums.volume += vibration->volume;
    vibration->sums.pressure_mmhg += pressure_mmhg;
    if (++vibration->tick < PW_CYCLE_TICKS) {
        return false;
    }
    vibration->tick = 0;
    end_cycle(vibration);
    return true;
}

float pw_vibration_drive_mmhg(const pw_vibration *vibration)
{
    bool still = vibration->given_up || vibration->paused;
    return still ? 0 : vibration->drive_mmhg * COSINES[vibration->tick];
}
