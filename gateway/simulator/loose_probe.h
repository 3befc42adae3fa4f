/*
 * What a probe sees once it is off the finger. Several of these signals can pass for a pulse,
 * which is the danger. Plain data, owned by the probe.
 */
#ifndef PW_GATEWAY_SIMULATOR_LOOSE_PROBE_H
#define PW_GATEWAY_SIMULATOR_LOOSE_PROBE_H

#include "gateway/simulator/optics.h"
#include "gateway/simulator/random_source.h"

typedef enum {
    PW_LOSS_CREEP,      /* the clip goes on slowly unfolding, by fits and starts */
    PW_LOSS_SWAY,       /* it lies on the chest, and moves with each breath */
    PW_LOSS_JOLTS,      /* it dangles, and swings when it is knocked */
    PW_LOSS_DARKNESS,   /* the lamps no longer face the detector */
    PW_LOSS_SATURATION, /* they face it with nothing between */
    PW_LOSS_FLICKER,    /* room lighting, which sampling folds down to a few hertz */
    PW_LOSS_COUNT
} pw_probe_loss;

extern const char *const pw_probe_loss_names[PW_LOSS_COUNT];

typedef struct {
    pw_probe_loss loss;
    pw_random_source rng;
    float levels[PW_LAMP_COUNT]; /* over those through the finger */
    float depths[PW_LAMP_COUNT]; /* of the disturbance in each light, as a share of its level */
    float disturbance;           /* at this instant, about 1 at its largest */

    pw_wander wander;
    float frequency_hz; /* of a swing or a flicker */
    float phase;
    float swing;
    float unfolded; /* 0 to 1 */
    float until_knock_s;
} pw_loose_probe;

void pw_loose_probe_init(pw_loose_probe *loose, pw_random_source *rng, pw_probe_loss loss);

/* `breath` is the patient's, from −1 to 1. */
void pw_loose_probe_step(pw_loose_probe *loose, float breath, float step_s);

/* The light at the detector, over that which came through the finger. */
float pw_loose_probe_light(const pw_loose_probe *loose, pw_probe_lamp light);

#endif
