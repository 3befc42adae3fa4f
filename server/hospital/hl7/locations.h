/* Which of this server's beds a hospital's location means. Letters match in either case. */
#ifndef PW_SERVER_HOSPITAL_HL7_LOCATIONS_H
#define PW_SERVER_HOSPITAL_HL7_LOCATIONS_H

#include "server/ward/ward.h"

typedef enum {
    PW_PLACE_UNSTATED,
    PW_PLACE_ELSEWHERE,
    PW_PLACE_OUR_UNIT, /* but none of our beds */
    PW_PLACE_OUR_BED,
    PW_PLACE_AMBIGUOUS, /* several of our beds */
} pw_place_kind;

typedef struct {
    pw_place_kind kind;
    const pw_bed *bed; /* if it is ours; else NULL */
} pw_place;

/*
 * A bed that has a location is matched by that alone. One that has none is matched by its id,
 * unless the unit is known to be another: a ward's id, or the unit of another ward's bed.
 * `servers` is as pw_ward_servers gives it.
 */
pw_place pw_find_place(const pw_ward *ward, const json_t *servers, const pw_location *named);

#endif
