/* Units as devices name them. A unit is its usual symbol, and "" is none or not stated. */
#ifndef PW_PROTO_DEVICES_UNITS_H
#define PW_PROTO_DEVICES_UNITS_H

#include <stdbool.h>
#include <stdint.h>

/* By its term in IEEE 11073's partition of dimensions. NULL if it is not known. */
const char *pw_device_unit_from_term(uint16_t term);

/* By any of its spellings, such as "mm[Hg]". One that is not known is returned as it is. */
const char *pw_device_unit_from_text(const char *text);

/* A value in one unit is value · factor + offset in the other. */
typedef struct {
    double factor;
    double offset;
} pw_device_unit_conversion;

/* False if the units measure different things, or if `from` is not stated and could be several. */
bool pw_device_unit_convert(const char *from, const char *to,
                            pw_device_unit_conversion *conversion);

#endif
