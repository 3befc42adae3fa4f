#include "gateway/simulator/patient.h"

#include <math.h>

/* Time constants of a change of state. */
static const float SATURATION_LAG_S = 6;
static const float HEART_LAG_S = 3;
static const float PERFUSION_LAG_S = 4;
static const float PRESSURE_LAG_S = 6;
static const float ARM_LAG_S = 1;
static const float SUDDEN_LAG_S = 0.4f;

/* The furthest that a stable patient strays, over about half a minute. */
static const float SO2_WANDER_PCT = 0.6f;
static const float PULSE_WANDER_PER_MIN = 2;
static const float PERFUSION_WANDER = 0.08f;
static const float BREATH_WANDER = 0.1f;

/* SDs from one beat to the next. */
static const float INTERVAL_JITTER = 0.012f;
static const float STRENGTH_JITTER = 0.02f;

/* Above this rate the vagus has let go, and the intervals grow regular. */
static const float RESTING_PULSE_PER_MIN = 70;

/* The RMS about its mean of a pulse 1 high. */
static const float PULSE_RMS = 0.3f;

/* What the arteries hold once the heart has stopped. */
static const float FILLING_PRESSURE_MMHG = 15;
static const float BREATH_SWING_MMHG = 1.5f;

pw_physiology pw_physiology_invent(pw_random_source *rng)
{
    pw_physiology physiology = {.output = 1};
    physiology.arterial_so2_pct = pw_random_between(rng, 95.5f, 98.8f);
    physiology.pulse_per_min = pw_random_between(rng, 62, 92);
    physiology.perfusion_pct = pw_random_scale(rng, 1.2f, 6);
    physiology.breaths_per_min = pw_random_between(rng, 12, 18);
    pw_random_source vessels = pw_random_branch(rng, 0);
    physiology.mean_pressure_mmhg = pw_random_between(&vessels, 82, 98);
    physiology.pulse_pressure_mmhg = pw_random_between(&vessels, 40, 54);
    return physiology;
}

static void begin_beat(pw_patient *patient)
{
    pw_heartbeat *beat = &patient->beat;
    const pw_breath_effects *effects = &patient->breath_effects;
    float calm = fminf(RESTING_PULSE_PER_MIN / patient->now.pulse_per_min, 1);
    float variation =
        INTERVAL_JITTER * pw_random_normal(&beat->rng) - effects->interval * patient->breath;
    beat->period_s = 60 / patient->now.pulse_per_min * (1 + calm * calm * variation);
    beat->strength =
        1 + STRENGTH_JITTER * pw_random_normal(&beat->rng) - effects->amplitude * patient->breath;
}

void pw_patient_init(pw_patient *patient, pw_random_source *rng, const pw_physiology *usual,
                     const pw_pulse_shape *shape)
{
    *patient = (pw_patient){.usual = pw_physiology_invent(rng)};
    pw_pulse_shape_invent(&patient->shape, rng);
    if (usual) {
        patient->usual = *usual;
    }
    if (shape) {
        patient->shape = *shape;
    }
    for (size_t i = 0; i < PW_SHAPE_POINTS; i++) {
        patient->shape_mean += patient->shape.points[i] / PW_SHAPE_POINTS;
    }
    patient->aim = patient->usual;
    patient->course = patient->usual;
    patient->now = patient->usual;

    patient->breath_effects.baseline = pw_random_between(rng, 0.05f, 0.2f);
    patient->breath_effects.amplitude = pw_random_between(rng, 0.03f, 0.1f);
    patient->breath_effects.interval = pw_random_between(rng, 0.015f, 0.04f);
    patient->breath_phase = pw_random_between(rng, 0, 1);
    patient->extraction_pct = pw_random_between(rng, 15, 28);
    patient->fidget.rhythm_hz = pw_random_between(rng, 0.8f, 3);
    pw_wander_init(&patient->fidget.jerks, rng, 0.25f);
    pw_wander_init(&patient->fidget.pace, rng, 2);
    pw_wander_init(&patient->so2_wander, rng, 40);
    pw_wander_init(&patient->pulse_wander, rng, 30);
    pw_wander_init(&patient->perfusion_wander, rng, 25);
    pw_wander_init(&patient->breath_wander, rng, 15);

    patient->beat.phase = pw_random_between(rng, 0, 1);
    patient->beat.rng = pw_random_split(rng);
    begin_beat(patient);
    pw_patient_step(patient, 0);
}

static void follow_aim(pw_physiology *course, const pw_physiology *aim, float step_s)
{
    pw_approach(&course->arterial_so2_pct, aim->arterial_so2_pct, SATURATION_LAG_S, step_s);
    pw_approach(&course->pulse_per_min, aim->pulse_per_min, HEART_LAG_S, step_s);
    pw_approach(&course->perfusion_pct, aim->perfusion_pct, PERFUSION_LAG_S, step_s);
    pw_approach(&course->breaths_per_min, aim->breaths_per_min, HEART_LAG_S, step_s);
    pw_approach(&course->mean_pressure_mmhg, aim->mean_pressure_mmhg, PRESSURE_LAG_S, step_s);
    pw_approach(&course->pulse_pressure_mmhg, aim->pulse_pressure_mmhg, PRESSURE_LAG_S, step_s);
    pw_approach(&course->hand_height_cm, aim->hand_height_cm, ARM_LAG_S, step_s);
    pw_approach(&course->output, aim->output, SUDDEN_LAG_S, step_s);
    pw_approach(&course->movement, aim->movement, SUDDEN_LAG_S, step_s);
}

static void stray(pw_patient *patient, float step_s)
{
    pw_physiology *now = &patient->now;
    *now = patient->course;
    now->arterial_so2_pct += SO2_WANDER_PCT * pw_wander_step(&patient->so2_wander, step_s);
    now->arterial_so2_pct = now->arterial_so2_pct > 100 ? 100 : now->arterial_so2_pct;
    now->pulse_per_min += PULSE_WANDER_PER_MIN * pw_wander_step(&patient->pulse_wander, step_s);
    now->perfusion_pct *= 1 + PERFUSION_WANDER * pw_wander_step(&patient->perfusion_wander, step_s);
    now->breaths_per_min *= 1 + BREATH_WANDER * pw_wander_step(&patient->breath_wander, step_s);
    patient->venous_so2_pct = now->arterial_so2_pct - patient->extraction_pct;
}

/* Breathing in takes two fifths of a breath. */
static void breathe(pw_patient *patient, float step_s)
{
    const float in = 0.4f;
    float phase =
        pw_phase_advance(patient->breath_phase, patient->now.breaths_per_min / 60 * step_s);
    patient->breath_phase = phase;
    patient->breath = 2 * pw_smooth_step(phase < in ? phase / in : (1 - phase) / (1 - in)) - 1;
}

static void pump(pw_patient *patient, float step_s)
{
    pw_heartbeat *beat = &patient->beat;
    beat->phase += step_s / beat->period_s;
    if (beat->phase >= 1) {
        float over_s = (beat->phase - 1) * beat->period_s;
        begin_beat(patient);
        beat->phase = pw_phase_advance(0, over_s / beat->period_s);
    }
    patient->arterial_volume = patient->now.output * beat->strength *
                               pw_pulse_shape_at(&patient->shape, beat->phase, beat->period_s);
}

static float invented_pressure_mmhg(const pw_patient *patient)
{
    const pw_physiology *now = &patient->now;
    float foot_mmhg = now->mean_pressure_mmhg - now->pulse_pressure_mmhg * patient->shape_mean -
                      BREATH_SWING_MMHG * patient->breath;
    return FILLING_PRESSURE_MMHG + now->output * (foot_mmhg - FILLING_PRESSURE_MMHG) +
           now->pulse_pressure_mmhg * patient->arterial_volume;
}

/* Its RMS is 1, with the power shared evenly between jerks and rhythm. */
static float fidget_step(pw_fidget *fidget, float step_s)
{
    float rhythm_hz = fidget->rhythm_hz * (1 + 0.3f * pw_wander_step(&fidget->pace, step_s));
    fidget->phase = pw_phase_advance(fidget->phase, rhythm_hz * step_s);
    return 1.414f * pw_wander_step(&fidget->jerks, step_s) + sinf(PW_TURN_RAD * fidget->phase);
}

void pw_patient_step(pw_patient *patient, float step_s)
{
    follow_aim(&patient->course, &patient->aim, step_s);
    stray(patient, step_s);
    breathe(patient, step_s);
    pump(patient, step_s);
    patient->pressure_mmhg = patient->line.count > 0 ? pw_arterial_line_step(&patient->line, step_s)
                                                     : invented_pressure_mmhg(patient);

    /* Breathing in draws venous blood towards the chest. */
    patient->venous_volume =
        -patient->breath_effects.baseline * patient->breath * patient->now.output;
    if (patient->now.movement > 0) {
        patient->venous_volume +=
            patient->now.movement * PULSE_RMS * fidget_step(&patient->fidget, step_s);
    }
}
