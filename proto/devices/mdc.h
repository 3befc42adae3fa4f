/*
 * IEEE 11073's nomenclature (MDC), which both HL7 monitors and Philips's own protocol use.
 * A whole code is 65536 · partition + term.
 */
#ifndef PW_PROTO_DEVICES_MDC_H
#define PW_PROTO_DEVICES_MDC_H

#include "proto/devices/observe.h"

enum {
    PW_MDC_OBJECTS = 1,
    PW_MDC_MEASUREMENTS = 2,
    PW_MDC_EVENTS = 3,
    PW_MDC_DIMENSIONS = 4,
};

typedef struct {
    uint16_t term;
    const char *label;
    pw_metric metric; /* or PW_NO_METRIC */
    bool intermittent;
} pw_mdc_numeric;

typedef struct {
    uint16_t term;
    const char *name;
    pw_role role; /* or PW_WAVE_NO_ROLE */
} pw_mdc_wave;

/* NULL for a term that is not known. */
const pw_mdc_numeric *pw_mdc_find_numeric(uint16_t term);
const pw_mdc_wave *pw_mdc_find_wave(uint16_t term);

/* Our alarm for an event whose source is this measurement (or 0); else PW_NO_ALARM_KIND. */
pw_alarm_kind pw_mdc_alarm_kind(uint16_t event, uint16_t source);

#endif
