/*
 * The wall of a finger's artery: a spring that is softest when it bears no load, with a dashpot,
 * creep and friction beside it. The forms are from the literature, and the ranges are guesses.
 * Plain data.
 */
#ifndef PW_GATEWAY_SIMULATOR_WALL_H
#define PW_GATEWAY_SIMULATOR_WALL_H

#include "gateway/simulator/random_source.h"

typedef enum {
    PW_SPRING_ARCTANGENT,  /* Langewouters: the same on both sides */
    PW_SPRING_LOPSIDED,    /* wider under load, where it never quite stops stretching */
    PW_SPRING_EXPONENTIAL, /* one exponential for collapse, and a wider one for stretch */
    PW_SPRING_LAW_COUNT
} pw_spring_law;

typedef struct {
    pw_spring_law law;
    float collapse_width_mmhg;
    float stretch_width_mmhg;
    float viscous_lag_s; /* at the greatest compliance */
    float friction_mmhg;
    float creep_share;
    float creep_lag_s;

    float sliding_mmhg; /* the load that friction lets through */
    float spring_mmhg;  /* the part of that which the spring bears */
    float crept_mmhg;
} pw_wall;

void pw_wall_init(pw_wall *wall, pw_random_source *rng);

/* Returns the artery's volume over its greatest compliance, in mmHg. */
float pw_wall_step(pw_wall *wall, float load_mmhg, float step_s);

#endif
