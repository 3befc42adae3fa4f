/* A bed's place as the hospital names it: the parts of HL7's PL. Any part may be empty. */
#ifndef PW_SERVER_WARD_LOCATION_H
#define PW_SERVER_WARD_LOCATION_H

enum {
    PW_LOCATION_PART_SIZE = 41
};

typedef struct {
    char unit[PW_LOCATION_PART_SIZE];
    char room[PW_LOCATION_PART_SIZE];
    char bed[PW_LOCATION_PART_SIZE];
    char facility[PW_LOCATION_PART_SIZE];
} pw_location;

#endif
