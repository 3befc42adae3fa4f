/*
 * A simulated patient: heart, breathing, blood and movement. It knows nothing of sensors, which
 * read its public fields. Plain data, owned by the simulator.
 */
#ifndef PW_GATEWAY_SIMULATOR_PATIENT_H
#define PW_GATEWAY_SIMULATOR_PATIENT_H

#include "gateway/simulator/arterial_line.h"
#include "gateway/simulator/random_source.h"
#include "gateway/simulator/shape.h"

typedef struct {
    float arterial_so2_pct;
    float pulse_per_min;
    float perfusion_pct; /* the pulse's height in infrared light */
    float breaths_per_min;
    float mean_pressure_mmhg;
    float pulse_pressure_mmhg;
    float hand_height_cm; /* above the heart */
    float output;         /* 1 while the heart pumps, 0 once it does not */
    float movement;       /* of venous blood: its RMS over that of the pulse */
} pw_physiology;

typedef struct {
    float phase;    /* 0 at the pulse's foot, 1 at the next */
    float period_s; /* of this beat */
    float strength; /* of this beat, about 1 */
    pw_random_source rng;
} pw_heartbeat;

/* How much breathing shows in the pulse, as shares of the undisturbed value. */
typedef struct {
    float baseline;
    float amplitude;
    float interval;
} pw_breath_effects;

/* Restlessness: random jerks over a rubbing or tapping that changes its pace. */
typedef struct {
    pw_wander jerks;
    pw_wander pace;
    float rhythm_hz;
    float phase;
} pw_fidget;

typedef struct {
    pw_physiology usual;   /* what the patient recovers to */
    pw_physiology aim;     /* events set this, and the patient gets there in some seconds */
    pw_arterial_line line; /* gives the pressure, unless it is empty */

    /* The truth at this instant. */
    pw_physiology now;
    float venous_so2_pct;
    pw_heartbeat beat;
    float breath;          /* −1 with the lungs empty, 1 with them full */
    float pressure_mmhg;   /* in the arteries, at the height of the heart */
    float arterial_volume; /* in the finger, in pulse heights */
    float venous_volume;   /* likewise, about its mean */

    /* Private. */
    pw_physiology course; /* on its way to `aim`; `now` wanders about it */
    pw_pulse_shape shape;
    float shape_mean;
    pw_breath_effects breath_effects;
    float breath_phase;
    float extraction_pct;
    pw_fidget fidget;
    pw_wander so2_wander;
    pw_wander pulse_wander;
    pw_wander perfusion_wander;
    pw_wander breath_wander;
} pw_patient;

/* A resting adult, well inside the alarm limits. */
pw_physiology pw_physiology_invent(pw_random_source *rng);

/* Where `usual` or `shape` is NULL it is left to chance. Both are copied. */
void pw_patient_init(pw_patient *patient, pw_random_source *rng, const pw_physiology *usual,
                     const pw_pulse_shape *shape);

void pw_patient_step(pw_patient *patient, float step_s);

#endif
