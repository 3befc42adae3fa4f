/*
 * Seeded chance, the same on every processor, and smooth random signals made from it.
 *
 * Each part of the simulator has a random source of its own, so that adding a sensor or changing
 * the sample rate leaves the patient as they were. The owner of the part owns them.
 */
#ifndef PW_GATEWAY_SIMULATOR_RANDOM_SOURCE_H
#define PW_GATEWAY_SIMULATOR_RANDOM_SOURCE_H

#include <stddef.h>
#include <stdint.h>

#include "gateway/simulator/ease.h"

typedef struct {
    uint64_t state;
} pw_random_source;

pw_random_source pw_random_seeded(uint64_t seed);

/* A new source, whose numbers are unrelated to these. */
pw_random_source pw_random_split(pw_random_source *rng);

/* Likewise, but these are not thrown, so what else they decide stays as it was. */
pw_random_source pw_random_branch(const pw_random_source *rng, uint64_t branch);

/* One of 0 to count − 1. */
size_t pw_random_pick(pw_random_source *rng, size_t count);

float pw_random_between(pw_random_source *rng, float low, float high);

/* Even on a logarithmic scale, for a quantity that spans decades. */
float pw_random_scale(pw_random_source *rng, float low, float high);

/* Bell-shaped with mean 0 and SD 1, and never beyond 3.5. */
float pw_random_normal(pw_random_source *rng);

/* Glides from one random level within ±1 to the next. Its SD is 0.5. */
typedef struct {
    pw_random_source rng;
    float glide_s; /* on average */
    float from;
    float to;
    float progress; /* 0 to 1 */
    float progress_per_s;
} pw_wander;

/* It starts at 0. */
void pw_wander_init(pw_wander *wander, pw_random_source *rng, float glide_s);
float pw_wander_step(pw_wander *wander, float step_s);

#endif
