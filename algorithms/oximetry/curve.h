/* A sensor's calibration: saturation from r, the ratio of red to infrared modulation. */
#ifndef PW_ALGORITHMS_OXIMETRY_CURVE_H
#define PW_ALGORITHMS_OXIMETRY_CURVE_H

#include <stdbool.h>

/* Saturation in percent is a + b·r + c·r². */
typedef struct {
    float a;
    float b;
    float c;
} pw_spo2_curve;

/* For a sensor that brings no curve of its own. */
extern const pw_spo2_curve pw_spo2_default_curve;

/* Whether the saturation falls as the ratio rises, as every real sensor's does. */
bool pw_spo2_curve_is_usable(const pw_spo2_curve *curve);

/* The saturation for a ratio, held within 0 to 100 %. NAN without a ratio or a usable curve. */
float pw_spo2_from_ratio(const pw_spo2_curve *curve, float ratio);

/* The ratio for a saturation, on the part of the curve that falls. */
float pw_ratio_from_spo2(const pw_spo2_curve *curve, float percent);

/* The error in points that an error in the ratio makes. */
float pw_spo2_error(const pw_spo2_curve *curve, float ratio, float ratio_error);

#endif
