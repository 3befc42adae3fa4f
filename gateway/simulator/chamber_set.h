/*
 * The sensor set "pneumatic": a finger in a closed air space, and a plain probe on the other hand.
 * The gas warms when it is squeezed and cools to the walls, and the finger gives a little.
 */
#ifndef PW_GATEWAY_SIMULATOR_CHAMBER_SET_H
#define PW_GATEWAY_SIMULATOR_CHAMBER_SET_H

#include <stdbool.h>

#include "gateway/core/board.h"
#include "gateway/simulator/phantom.h"
#include "gateway/simulator/random_source.h"

typedef struct pw_simulator pw_simulator;

typedef enum {
    PW_CONTENT_FINGER,
    PW_CONTENT_NOTHING,
    PW_CONTENT_PHANTOM,
} pw_chamber_content;

typedef struct {
    pw_chamber_content content;
    float tissue_ml;
    float pulse_ml;   /* the height of an average beat, now */
    float leak_per_s; /* the share of the excess air that is lost */
    bool occluded;    /* by a cuff on the arm */
    float hyperaemia; /* how much the pulse would grow after a long occlusion, at most */
    float constricted_for_s;

    pw_board_chamber hardware;
    pw_chamber_outputs outputs;
    pw_phantom phantom;
    pw_random_source noise;
    float room_mmhg;
    float cooling_s;
    float excess; /* the gas, in mmHg·mL, over what the empty chamber holds when it is open */
    float warmth; /* over the walls', as a share of the absolute temperature */
    float gas_ml;
    float pressure_mmhg;
    float piston_ml;
    float vessel_ml;
    float yield; /* the share of the finger's volume that pressure has squeezed out */
    float tone;  /* scales the pulse */
    float oxygen_debt;
} pw_chamber_set;

/* For its row in the table of sensor sets. The rate is its own, whatever is asked. */
void pw_chamber_set_fit(pw_simulator *simulator, double rate_hz);
void pw_chamber_set_step(pw_simulator *simulator, float step_s);

#endif
