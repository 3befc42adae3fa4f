#include "gateway/simulator/detector_set.h"

#include <math.h>

#include "gateway/simulator/simulator.h"

enum {
    RATE_HZ = 125,
    FIRST_NODE = 2,
};

static const float USUAL_PRESSURE_MMHG = 90;
static const float NOISE_MMHG = 0.1f; /* about 0.2 % of the pulse, in each sample */

static void fit(pw_simulator *simulator, size_t count, size_t segments_apart)
{
    static const pw_channel CHANNELS[] = {
        {.name = "proximal"}, {.name = "next"}, {.name = "distal"}};
    pw_detector_set *set = &simulator->detectors;
    pw_layout *layout = &simulator->board.layout;
    pw_sim_probe_init(&simulator->probe, &simulator->rng, RATE_HZ, layout);
    *set = (pw_detector_set){.count = count, .first_channel = layout->count};
    set->rng = pw_random_split(&simulator->rng);
    for (size_t d = 0; d < count; d++) {
        pw_sim_detector *detector = &set->detectors[d];
        detector->node = FIRST_NODE + d * segments_apart;
        detector->counts_per_mmhg = pw_random_scale(&set->rng, 100, 400);
        detector->venous_mmhg = pw_random_between(&set->rng, 20, 50);
        pw_channel *channel = &layout->channels[layout->count++];
        *channel = CHANNELS[d];
        channel->role = PW_ROLE_PLETH;
        channel->qualifier = (float)(d * segments_apart) * PW_TUBE_SEGMENT_CM;
        channel->rate_hz = RATE_HZ;
        channel->scale = 1;
    }
    /* The ranges of the subjects of WO 01/49168, with the bed 2 to 8 cm past the last detector. */
    set->usual_velocity_cm_s = pw_random_between(&set->rng, 132, 196);
    set->tube.radius_cm = pw_random_between(&set->rng, 0.2f, 0.28f);
    float reflection = pw_random_between(&set->rng, 0.3f, 0.7f);
    set->tube.mismatch = (1 + reflection) / (1 - reflection);
    set->tube.segment_count = set->detectors[count - 1].node + 4 + pw_random_pick(&set->rng, 13);
}

void pw_two_detectors_fit(pw_simulator *simulator, double rate_hz)
{
    (void)rate_hz;
    fit(simulator, 2, 6);
}

void pw_three_detectors_fit(pw_simulator *simulator, double rate_hz)
{
    (void)rate_hz;
    fit(simulator, 3, 5);
}

void pw_detector_set_step(pw_simulator *simulator, float step_s)
{
    pw_detector_set *set = &simulator->detectors;
    pw_patient *patient = &simulator->patient;
    pw_sim_probe_step(&simulator->probe, patient, step_s);
    /* The wall stiffens as it is stretched: velocity² goes with the mean pressure. */
    float stretch = fminf(fmaxf(patient->now.mean_pressure_mmhg / USUAL_PRESSURE_MMHG, 0.2f), 2.5f);
    set->tube.velocity_cm_s = set->usual_velocity_cm_s * sqrtf(stretch);
    /* So the probe's pulse grows with the pulse pressure, and shrinks with the stiffness. */
    patient->arterial_volume *= patient->now.pulse_pressure_mmhg /
                                patient->usual.pulse_pressure_mmhg *
                                patient->usual.mean_pressure_mmhg / patient->now.mean_pressure_mmhg;
    pw_tube_step(&set->tube, patient->pressure_mmhg - patient->now.mean_pressure_mmhg, step_s);
}

int32_t pw_detector_set_read(pw_simulator *simulator, size_t channel)
{
    pw_detector_set *set = &simulator->detectors;
    if (channel < set->first_channel) {
        return pw_sim_probe_read(&simulator->probe, &simulator->patient, (pw_probe_lamp)channel);
    }
    const pw_sim_detector *detector = &set->detectors[channel - set->first_channel];
    float blood_mmhg = set->tube.pressure_mmhg[detector->node] +
                       detector->venous_mmhg * simulator->patient.venous_volume;
    float seen_mmhg = simulator->probe.on_finger ? blood_mmhg : 0;
    return (int32_t)lrintf(detector->counts_per_mmhg *
                           (seen_mmhg + NOISE_MMHG * pw_random_normal(&set->rng)));
}
