/*
 * A simulated arm that can be raised: arteries whose wall stiffens as it stretches, and veins that
 * drain and collapse. Plain data, owned by the simulator.
 */
#ifndef PW_GATEWAY_SIMULATOR_ARM_H
#define PW_GATEWAY_SIMULATOR_ARM_H

#include "gateway/simulator/patient.h"
#include "gateway/simulator/random_source.h"

typedef enum {
    PW_WALL_EXPONENTIAL, /* Hayashi: pressure grows exponentially with the diameter */
    PW_WALL_ARCTANGENT,  /* Langewouters: the area tends to a ceiling */
    PW_WALL_HUGHES,      /* the stiffness grows exponentially with the pressure */
} pw_wall_law;

typedef enum {
    PW_POSE_LEVEL,
    PW_POSE_LOWERED,
    PW_POSE_RISING, /* slowly */
} pw_pose;

typedef struct {
    pw_pose pose;
    pw_wall_law wall;
    float reach_up_cm;
    float reach_down_cm;
    float central_venous_mmhg;
    float transit_s; /* from the R wave to the foot of the finger's pulse, at this instant */

    /* Private. */
    float stiffness; /* Hayashi's β */
    float half_width_mmhg;
    float pre_ejection_s;
    float vein_capacity; /* in pulse heights */
    float vein_half_full_mmhg;
    float vein_filling; /* 0 to 1 */
    float level_filling;
    float draining_s;
    float hand_cm;
    float until_timing_s;
    pw_wander contractility;
} pw_arm;

void pw_arm_init(pw_arm *arm, pw_random_source *rng);

/* Moves the patient's hand, and sets `transit_s`. */
void pw_arm_step(pw_arm *arm, pw_patient *patient, float step_s);

/* Gives the patient's finger the blood that it holds at this height. Once after each step. */
void pw_arm_fill_finger(pw_arm *arm, pw_patient *patient, float step_s);

#endif
