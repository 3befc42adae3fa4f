/* Units as recordings spell them, and the factors between them. */
#ifndef PW_PROTO_RECORDING_UNITS_H
#define PW_PROTO_RECORDING_UNITS_H

#include <stdbool.h>

enum {
    PW_UNIT_SIZE = 24
};

typedef enum {
    PW_DIMENSION_UNKNOWN, /* the text is no unit that is known */
    PW_DIMENSION_NONE,    /* counts, or arbitrary units */
    PW_DIMENSION_VOLTAGE,
    PW_DIMENSION_PRESSURE,
    PW_DIMENSION_LENGTH,
    PW_DIMENSION_VOLUME,
    PW_DIMENSION_TIME,
    PW_DIMENSION_RATE,
    PW_DIMENSION_PERCENT,
    PW_DIMENSION_OTHER, /* known, and of something that is never converted */
} pw_dimension;

typedef struct {
    pw_dimension dimension;
    double size; /* in the dimension's usual unit: mV, mmHg, cm, mL, s, a minute or per cent */
} pw_unit;

/* Reads a unit such as "(mm Hg)", whatever its case and brackets, or a multiple: "0.004 sec". */
pw_unit pw_unit_parse(const char *text);

/* Copies the unit that ends a name, as in "II (uV)" or "abp_kPa". Empty if there is none. */
void pw_unit_of_name(const char *name, char unit[PW_UNIT_SIZE]);

/*
 * What turns a value in the `stated` unit into the `wanted` one: 1 if either is not known or has
 * no size, and 0 if no signal that is wanted in the one can be written in the other.
 */
double pw_unit_factor(const char *stated, const char *wanted);

#endif
