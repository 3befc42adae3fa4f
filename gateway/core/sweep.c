#include "gateway/core/sweep.h"

#include <math.h>

enum {
    BLOCK_CYCLES = 11,
    WINDOW_CYCLES = PW_SWEEP_BLOCKS * BLOCK_CYCLES,
};

static const float FIRST_MMHG = 15;
static const float LAST_MMHG = 220;
static const float CLIMB_MMHG_PER_S = 20;

/* The peak is behind once the score has fallen this far, at least this far above it. */
static const float PAST_PEAK_SHARE = 0.3f;
static const float PAST_PEAK_MMHG = 20;

/* As infrared absorbance: a perfusion index of about 0.05 %. */
static const float LEAST_PULSATION = 5e-4f;

void pw_sweep_init(pw_sweep *sweep)
{
    *sweep = (pw_sweep){.drive_mmhg = FIRST_MMHG};
}

/* Movement can swell the pulsation but not the compliance, so the score is their product. */
static bool judge_window(pw_sweep *sweep, bool vibrating)
{
    float pulsation = 0;
    float compliance = 0;
    for (unsigned i = 0; i < PW_SWEEP_BLOCKS; i++) {
        pulsation = fmaxf(pulsation, sweep->blocks[i].rise);
        compliance += sweep->blocks[i].compliance / WINDOW_CYCLES;
    }
    float score = pulsation * (vibrating ? compliance : pulsation);
    float middle_mmhg = sweep->drive_mmhg - CLIMB_MMHG_PER_S * PW_CYCLE_S * WINDOW_CYCLES / 2;
    if (score > sweep->best_score) {
        sweep->best_score = score;
        sweep->has_pulse = pulsation >= LEAST_PULSATION;
        sweep->mean_mmhg = middle_mmhg;
    }
    bool past_peak = sweep->has_pulse && score < PAST_PEAK_SHARE * sweep->best_score &&
                     middle_mmhg > sweep->mean_mmhg + PAST_PEAK_MMHG;
    return past_peak || sweep->drive_mmhg >= LAST_MMHG;
}

bool pw_sweep_push(pw_sweep *sweep, const pw_cycle *cycle)
{
    unsigned block = sweep->cycles / BLOCK_CYCLES % PW_SWEEP_BLOCKS;
    if (sweep->cycles % BLOCK_CYCLES == 0) {
        sweep->blocks[block].rise = 0;
        sweep->blocks[block].compliance = 0;
    }
    float *earlier = &sweep->volumes[sweep->cycles % PW_SWEEP_RISE_CYCLES];
    if (sweep->cycles >= PW_SWEEP_RISE_CYCLES) {
        sweep->blocks[block].rise = fmaxf(sweep->blocks[block].rise, cycle->volume - *earlier);
    }
    *earlier = cycle->volume;
    sweep->blocks[block].compliance += cycle->compliance;
    sweep->drive_mmhg += CLIMB_MMHG_PER_S * PW_CYCLE_S;
    return ++sweep->cycles % BLOCK_CYCLES == 0 && sweep->cycles >= WINDOW_CYCLES &&
           judge_window(sweep, cycle->vibrating);
}
