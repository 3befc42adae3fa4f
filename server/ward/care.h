/* What a worker must know of a bed's patients. Plain data, which the loop hands it whole. */
#ifndef PW_SERVER_WARD_CARE_H
#define PW_SERVER_WARD_CARE_H

#include <stddef.h>
#include <stdint.h>

#include "algorithms/pipeline/pipeline.h"

enum {
    /* More patients than one bed sees in the day that a gateway can be away. */
    PW_MAX_STAYS = 16
};

/* One patient's time in one bed, on the wall clock. */
typedef struct {
    int64_t admission_id; /* 0 for nobody */
    int64_t from_ms;
    int64_t to_ms;
    pw_profile profile;
} pw_stay;

/* Oldest first. */
typedef struct {
    pw_stay items[PW_MAX_STAYS];
    size_t count;
} pw_stays;

typedef struct {
    pw_stay stay; /* the present one, which the settings below are for */
    pw_limits limits[PW_METRIC_COUNT];
    bool high_sensitivity;
    int64_t arm_cuff_ms;          /* 0 if there has been no reading */
    pw_arm_cuff_reading arm_cuff; /* but for its time, which depends on the stream */
    pw_stays earlier;
    int64_t gateway_moved_ms; /* frames from before this were taken in another bed */
} pw_care;

/* Leaves out a stay of nobody. Forgets the oldest if there is no room. */
void pw_stays_add(pw_stays *stays, pw_stay stay);

/* Whose frame the gateway took at that time, if that is known. */
pw_stay pw_care_stay_at(const pw_care *care, int64_t wall_ms);

#endif
