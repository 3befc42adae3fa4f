#include "gateway/simulator/arm.h"

#include <math.h>

#include "support/macros.h"

static const float BLOOD_MMHG_PER_CM = 0.776f;
static const float BLOOD_KG_M3 = 1055;
static const float PA_PER_MMHG = 133.3f;
static const float REFERENCE_MMHG = 100;
static const float SLACK_MMHG = 5; /* below this an artery holds no less */
/* Hughes found an e-fold stiffening in about 60 mmHg. */
static const float HUGHES_WIDTHS = 1.35f;
static const float HUGHES_SWELLING = 0.5f;

static const float BRISK_CM_S = 70;
static const float SLOW_CM_S = 2.7f;

/* Veins empty by their own weight, but must wait for the arteries to fill them. */
static const float FILLING_S = 2;
/* The hand's veins lie at different heights, so they do not all collapse at once. */
static const float COLLAPSE_SPREAD_MMHG = 0.8f;

static const float PRE_EJECTION_WANDER_S = 0.006f;
static const float TIMING_STEP_S = 0.05f;

/* The pulse's path. Each stretch rises by a share of the hand's height. */
static const struct {
    float length_m;
    float rise;
    float pace; /* against a large artery's */
} PATH[] = {{0.25f, 0, 1}, {0.3f, 0.25f, 1}, {0.3f, 0.7f, 1}, {0.15f, 1, 0.25f}};

static float vein_filling_at(const pw_arm *arm, float hand_cm)
{
    float mmhg = arm->central_venous_mmhg - BLOOD_MMHG_PER_CM * hand_cm;
    float distending = COLLAPSE_SPREAD_MMHG * log1pf(expf(mmhg / COLLAPSE_SPREAD_MMHG));
    return distending / (distending + arm->vein_half_full_mmhg);
}

void pw_arm_init(pw_arm *arm, pw_random_source *rng)
{
    *arm = (pw_arm){0};
    arm->reach_up_cm = pw_random_between(rng, 38, 50);
    arm->reach_down_cm = pw_random_between(rng, 28, 40);
    arm->central_venous_mmhg = pw_random_between(rng, 2, 15);
    arm->stiffness = pw_random_scale(rng, 10, 30);
    arm->half_width_mmhg = pw_random_between(rng, 30, 60);
    arm->pre_ejection_s = pw_random_between(rng, 0.05f, 0.09f);
    arm->vein_capacity = pw_random_between(rng, 2, 4);
    arm->vein_half_full_mmhg = pw_random_between(rng, 10, 20);
    arm->draining_s = pw_random_between(rng, 0.5f, 1.1f);
    arm->level_filling = vein_filling_at(arm, 0);
    arm->vein_filling = arm->level_filling;
    pw_wander_init(&arm->contractility, rng, 30);
}

/* The artery's cross-section, in any unit. */
static float area_at(const pw_arm *arm, float mmhg)
{
    mmhg = fmaxf(mmhg, SLACK_MMHG);
    if (arm->wall == PW_WALL_ARCTANGENT) {
        return 0.5f + atanf(mmhg / arm->half_width_mmhg) / (PW_TURN_RAD / 2);
    }
    if (arm->wall == PW_WALL_HUGHES) {
        return 1 - HUGHES_SWELLING * expf(-mmhg / (HUGHES_WIDTHS * arm->half_width_mmhg));
    }
    float diameter = 1 + logf(mmhg / REFERENCE_MMHG) / arm->stiffness;
    return diameter * diameter;
}

/* Bramwell and Hill: c² = A / ρ · dP / dA. */
static float velocity_m_s(const pw_arm *arm, float mmhg)
{
    mmhg = fmaxf(mmhg, 2 * SLACK_MMHG);
    float area_per_pa = (area_at(arm, mmhg + 1) - area_at(arm, mmhg - 1)) / (2 * PA_PER_MMHG);
    return sqrtf(area_at(arm, mmhg) / (BLOOD_KG_M3 * area_per_pa));
}

static float time_the_pulse(pw_arm *arm, const pw_physiology *now)
{
    float time_s = arm->pre_ejection_s +
                   PRE_EJECTION_WANDER_S * pw_wander_step(&arm->contractility, TIMING_STEP_S);
    for (size_t i = 0; i < PW_COUNT_OF(PATH); i++) {
        float mmhg =
            now->mean_pressure_mmhg - BLOOD_MMHG_PER_CM * PATH[i].rise * now->hand_height_cm;
        time_s += PATH[i].length_m / (PATH[i].pace * velocity_m_s(arm, mmhg));
    }
    return time_s;
}

void pw_arm_step(pw_arm *arm, pw_patient *patient, float step_s)
{
    float goal_cm = arm->pose == PW_POSE_LEVEL     ? 0
                    : arm->pose == PW_POSE_LOWERED ? -arm->reach_down_cm
                                                   : arm->reach_up_cm;
    float stride_cm = step_s * (arm->pose == PW_POSE_RISING ? SLOW_CM_S : BRISK_CM_S);
    arm->hand_cm += fminf(fmaxf(goal_cm - arm->hand_cm, -stride_cm), stride_cm);
    patient->aim.hand_height_cm = arm->hand_cm;

    arm->until_timing_s -= step_s;
    if (arm->until_timing_s <= 0) {
        arm->until_timing_s += TIMING_STEP_S;
        arm->transit_s = time_the_pulse(arm, &patient->now);
    }
}

void pw_arm_fill_finger(pw_arm *arm, pw_patient *patient, float step_s)
{
    const pw_physiology *usual = &patient->usual;
    float foot_mmhg = usual->mean_pressure_mmhg - patient->shape_mean * usual->pulse_pressure_mmhg;
    float foot = area_at(arm, foot_mmhg);
    float crest = area_at(arm, foot_mmhg + usual->pulse_pressure_mmhg);
    float hand_cm = patient->now.hand_height_cm;
    float area = area_at(arm, patient->pressure_mmhg - BLOOD_MMHG_PER_CM * hand_cm);
    patient->arterial_volume = (area - foot) / (crest - foot);

    float filling = vein_filling_at(arm, hand_cm);
    pw_approach(&arm->vein_filling, filling,
                filling < arm->vein_filling ? arm->draining_s : FILLING_S, step_s);
    /* Breathing and movement cannot stir an empty vein. */
    float stirred = fminf(arm->vein_filling / arm->level_filling, 1) * patient->venous_volume;
    patient->venous_volume =
        stirred + arm->vein_capacity * (arm->vein_filling - arm->level_filling);
}
