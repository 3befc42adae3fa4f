/* What the name of a signal or a column says about it, whatever its case, spacing and unit. */
#ifndef PW_PROTO_RECORDING_NAMES_H
#define PW_PROTO_RECORDING_NAMES_H

#include <stdbool.h>

#include "algorithms/catalog/metric.h"
#include "proto/role_text.h"
#include "support/error.h"

enum {
    PW_NAME_SIZE = 96
};

/* Whether a user who types `typed` means `name`: "red adc" means "RED_ADC [counts]". */
bool pw_name_matches(const char *name, const char *typed);

/*
 * The role of an ordinary name, such as "Lead II (mV)" or "light@940". A name with any word that
 * is not understood has none, so that RESP_RATE or ABP_MEAN is never taken for a wave.
 */
bool pw_name_role(const char *name, pw_role *role, float *qualifier);

/* Whether it names a time column. `unit_s` is 0 if the name does not give the unit. */
bool pw_name_is_time(const char *name, double *unit_s);

/* The role that one word of a name hints at, though the name as a whole has none. */
bool pw_name_suggests_role(const char *name, pw_role *role);

/* The metric of a column of a monitor's own numbers, such as "Pulse Rate(bpm)". */
bool pw_name_metric(const char *name, pw_metric *metric);

/* Removes the spaces with which fixed fields are filled. */
void pw_name_trim(char *name);

#endif
