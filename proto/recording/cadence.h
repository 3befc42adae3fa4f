/* Finds the sample rate from timestamps that may be rounded, repeated, jittery or interrupted. */
#ifndef PW_PROTO_RECORDING_CADENCE_H
#define PW_PROTO_RECORDING_CADENCE_H

#include <stdbool.h>
#include <stddef.h>

/* In the stamps' own unit, whatever that is. */
typedef struct {
    double period;      /* from one sample to the next; 0 if the stamps do not show it */
    double uncertainty; /* the period's standard error, as a fraction of it */
    double tick;        /* the usual step from one stamp to the next that differs */
} pw_cadence;

/* Sample i has the stamp `stamps[i * stride]`, which may be NAN. */
pw_cadence pw_cadence_measure(const double *stamps, size_t stride, size_t count);

/* The roundest rate that the stamps allow: 125, not 124.9998. */
double pw_cadence_rate_hz(const pw_cadence *cadence, double unit_s);

#endif
