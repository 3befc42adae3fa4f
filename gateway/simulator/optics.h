/* How blood absorbs the two lights of an oximeter, by the law of Beer and Lambert. */
#ifndef PW_GATEWAY_SIMULATOR_OPTICS_H
#define PW_GATEWAY_SIMULATOR_OPTICS_H

#include "algorithms/oximetry/curve.h"

typedef enum {
    PW_LAMP_RED, /* 660 nm */
    PW_LAMP_IR,  /* 940 nm */
    PW_LAMP_COUNT
} pw_probe_lamp;

/* What blood of this saturation absorbs, where fully saturated blood absorbs 1 of infrared. */
float pw_optics_absorption(pw_probe_lamp light, float so2_pct);

/* The calibration that a maker would find for these lights: within 0.1 from 60 to 100 %. */
pw_spo2_curve pw_optics_curve(void);

#endif
