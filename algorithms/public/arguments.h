/* Checks what a user of the library hands in, and puts it in the pipeline's terms. */
#ifndef PW_ALGORITHMS_PUBLIC_ARGUMENTS_H
#define PW_ALGORITHMS_PUBLIC_ARGUMENTS_H

#include "algorithms/pipeline/pipeline.h"
#include "algorithms/public/pulseward.h"
#include "support/error.h"

bool pw_take_channels(const pulseward_channel *channels, size_t count, pw_layout *layout,
                      pw_error *error);

/* In these two, NULL gives the default. */
bool pw_take_profile(const char *name, pw_profile *profile, pw_error *error);
bool pw_take_curve(const double *terms, pw_spo2_curve *curve, pw_error *error);

bool pw_take_limits(const char *name, double low, double high, pw_limits limits[PW_METRIC_COUNT],
                    pw_error *error);

bool pw_take_arm_cuff(double time_s, double systolic_mmhg, double diastolic_mmhg,
                      pw_arm_cuff_reading *reading, pw_error *error);

#endif
