#include "gateway/simulator/cuffless_set.h"

#include <math.h>

#include "gateway/simulator/simulator.h"

enum {
    PROBE_HZ = 125,
    HEIGHT_HZ = 25,
};

static const float HEIGHT_NOISE_CM = 0.2f;
static const float CM_PER_STEP = 0.1f;

static void fit_arm(pw_simulator *simulator)
{
    pw_cardiac_leads_fit(simulator);
    pw_arm_init(&simulator->arm, &simulator->rng);
}

static void step_arm(pw_simulator *simulator, float step_s)
{
    pw_arm_step(&simulator->arm, &simulator->patient, step_s);
    simulator->cardiac.transit_s = simulator->arm.transit_s;
    pw_cardiac_leads_step(&simulator->cardiac, step_s);
}

void pw_cuffless_set_fit(pw_simulator *simulator, double rate_hz)
{
    (void)rate_hz;
    pw_layout *layout = &simulator->board.layout;
    pw_sim_probe_init(&simulator->probe, &simulator->rng, PROBE_HZ, layout);
    fit_arm(simulator);
    layout->channels[layout->count++] =
        (pw_channel){"height", "", PW_ROLE_HEIGHT, NAN, HEIGHT_HZ, .scale = CM_PER_STEP};
}

void pw_cuffless_set_step(pw_simulator *simulator, float step_s)
{
    step_arm(simulator, step_s);
    pw_arm_fill_finger(&simulator->arm, &simulator->patient, step_s);
    pw_sim_probe_step(&simulator->probe, &simulator->patient, step_s);
}

int32_t pw_cuffless_set_read(pw_simulator *simulator, size_t channel)
{
    if (simulator->board.layout.channels[channel].role != PW_ROLE_HEIGHT) {
        return pw_cardiac_set_read(simulator, channel);
    }
    float noise_cm = HEIGHT_NOISE_CM * pw_random_normal(&simulator->rng);
    return (int32_t)lrintf((simulator->patient.now.hand_height_cm + noise_cm) / CM_PER_STEP);
}

void pw_cuff_and_ecg_fit(pw_simulator *simulator, double rate_hz)
{
    pw_cuff_set_fit(simulator, rate_hz);
    fit_arm(simulator);
}

void pw_cuff_and_ecg_step(pw_simulator *simulator, float step_s)
{
    step_arm(simulator, step_s);
    pw_cuff_set_step(simulator, step_s);
}

int32_t pw_cuff_and_ecg_read(pw_simulator *simulator, size_t channel)
{
    return channel < simulator->cardiac.first_channel ? pw_cuff_set_read(simulator, channel)
                                                      : pw_cardiac_set_read(simulator, channel);
}
