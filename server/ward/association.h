/*
 * Which patient a device was on, and from when: the only answer to "whose sample is this?".
 *
 * An association lasts until the next one begins. It begins at a frame of the device's own stream,
 * so that no step of any clock can move a sample to another patient. The wall clock decides only
 * for the frames of another stream.
 */
#ifndef PW_SERVER_WARD_ASSOCIATION_H
#define PW_SERVER_WARD_ASSOCIATION_H

#include <stddef.h>
#include <stdint.h>

#include "algorithms/catalog/metric.h"

enum {
    /* Sixteen patients and the gaps between them: more than a day that a gateway is away brings. */
    PW_MAX_ASSOCIATIONS = 32
};

/* A place in a device's samples. */
typedef struct {
    int64_t wall_ms;
    uint64_t boot_id; /* 0 if the stream is not known */
    uint64_t sequence;
} pw_frame_position;

typedef struct {
    int64_t id;
    int64_t admission_id; /* 0 for nobody */
    pw_profile profile;
    pw_frame_position from;
} pw_association;

/* Oldest first. All zeros is none. */
typedef struct {
    pw_association items[PW_MAX_ASSOCIATIONS];
    size_t count;
} pw_associations;

/* Forgets those that no gateway's spool reaches back to, and the oldest if there is no room. */
void pw_associations_add(pw_associations *history, pw_association association);

/* Nobody's if there is none. */
pw_association pw_associations_latest(const pw_associations *history);

/* Whose a frame of backlog is. Nobody's if that is not known. */
pw_association pw_associations_find(const pw_associations *history, pw_frame_position frame);

/* Whose a live frame is: the latest patient's, unless it was on its way when they changed. */
pw_association pw_associations_find_live(const pw_associations *history, pw_frame_position frame);

/* Follows a step of the wall clock. */
void pw_associations_shift(pw_associations *history, int64_t step_ms);

#endif
