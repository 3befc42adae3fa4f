/* Finds the sample rate from timestamps that may be rounded, repeated, jittery or interrupted. */
#ifndef PW_PROTO_RECORDING_CADENCE_H
#define PW_PROTO_RECORDING_CADENCE_H

#include <stdbool.h>
#include <stddef.h>

/* Periods that differ by more than this fraction are two rates, and not one clock's wander. */
#define PW_CADENCE_CHANGE 0.04

/* In the stamps' own unit, whatever that is. */
typedef struct {
    double period;      /* from one sample to the next; 0 if the stamps do not show it */
    double uncertainty; /* the period's standard error, as a fraction of it */
    double tick;        /* the usual step from one stamp to the next that differs */
    size_t change_row;  /* the first at another rate, from which on none is measured; 0 if none */
} pw_cadence;

/* Sample i has the stamp `stamps[i * stride]`, which may be NAN. */
pw_cadence pw_cadence_measure(const double *stamps, size_t stride, size_t count);

/* The roundest rate that the stamps allow: 125, not 124.9998. */
double pw_cadence_rate_hz(const pw_cadence *cadence, double unit_s);

/* 0 of none. Sorts the values. */
double pw_lower_median(double *values, size_t count);

#endif
