#include "gateway/simulator/finger.h"

#include <math.h>

/* The unloaded artery's compliance is the probe's pulse height over this. */
static const float PULSE_EQUIVALENT_MMHG = 20;
static const float TONE_DRIFT = 0.2f;

/* With the cuff vented the light's pulse is about this share of that at the mean pressure. */
static const float VENTED_PULSE = 0.2f;

static const float VEINS_CLOSE_MMHG = 8;
static const float POOLING_LAG_S = 40;
static const float DRAINING_LAG_S = 3;

static const float CONGESTED_PCT = 35;
static const float CONGESTION_LAG_S = 20;

static const float STARVING_LAG_S = 1.5f;
static const float STARVED_MMHG = 20; /* what collaterals keep up, without a pulse */

static const float BLOOD_MMHG_PER_CM = 0.776f;

void pw_finger_init(pw_finger *finger, pw_random_source *rng)
{
    *finger = (pw_finger){0};
    pw_wall_init(&finger->wall, rng);
    finger->tissue_share = pw_random_between(rng, 0.003f, 0.02f);
    finger->resting_veins = pw_random_between(rng, 0.025f, 0.08f);
    finger->pooling_share = pw_random_between(rng, 0.2f, 0.6f);
    finger->congestion_share = pw_random_between(rng, 0.8f, 1.4f);
    finger->pooling_pct = pw_random_between(rng, 5, 14);
    pw_wander_init(&finger->tone, rng, 45);
}

static void follow_cuff(pw_finger *finger, float cuff_mmhg, float step_s)
{
    pw_approach(&finger->squeezed, cuff_mmhg > VEINS_CLOSE_MMHG, 0.5f, step_s);
    bool dammed = finger->squeezed > 0.5f;
    bool stagnant = dammed && (finger->congests || finger->loses_supply);
    pw_approach(&finger->pooled, dammed, dammed ? POOLING_LAG_S : DRAINING_LAG_S, step_s);
    pw_approach(&finger->congested, stagnant, stagnant ? CONGESTION_LAG_S : DRAINING_LAG_S, step_s);
    pw_approach(&finger->starved, dammed && finger->loses_supply, STARVING_LAG_S, step_s);
}

void pw_finger_step(pw_finger *finger, const pw_patient *patient, float cuff_mmhg, float step_s)
{
    follow_cuff(finger, cuff_mmhg, step_s);
    float supplied_mmhg = patient->pressure_mmhg - BLOOD_MMHG_PER_CM * patient->now.hand_height_cm;
    finger->artery_mmhg = supplied_mmhg + finger->starved * (STARVED_MMHG - supplied_mmhg);

    float compliance = patient->now.perfusion_pct / 100 / PULSE_EQUIVALENT_MMHG *
                       (1 + TONE_DRIFT * pw_wander_step(&finger->tone, step_s));
    finger->arterial_volume =
        compliance * pw_wall_step(&finger->wall, finger->artery_mmhg - cuff_mmhg, step_s);
    finger->tissue_volume = -finger->tissue_share * compliance * cuff_mmhg;

    float span_mmhg = 2 * finger->wall.collapse_width_mmhg;
    float pulse = compliance * span_mmhg * atanf(patient->now.pulse_pressure_mmhg / span_mmhg) *
                  (VENTED_PULSE + finger->squeezed * (1 - VENTED_PULSE));
    float swelling = finger->pooled * finger->pooling_share +
                     finger->congested * (1 - finger->starved) * finger->congestion_share;
    finger->venous_volume = finger->resting_veins * (1 + swelling) + pulse * patient->venous_volume;
    finger->venous_so2_pct = patient->venous_so2_pct - finger->pooled * finger->pooling_pct -
                             finger->congested * CONGESTED_PCT;
}

float pw_finger_transmission(const pw_finger *finger, const pw_patient *patient,
                             pw_probe_lamp light)
{
    return expf(
        -finger->arterial_volume * pw_optics_absorption(light, patient->now.arterial_so2_pct) -
        finger->venous_volume * pw_optics_absorption(light, fmaxf(finger->venous_so2_pct, 0)) -
        finger->tissue_volume);
}
