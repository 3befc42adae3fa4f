/*
 * Writes rows in the binary format of PostgreSQL's COPY.
 *
 * Each function writes at `at`, where the caller has made room, and returns the end of what it
 * wrote. The sizes below say how much room.
 */
#ifndef PW_SERVER_RECORD_STORE_COPY_H
#define PW_SERVER_RECORD_STORE_COPY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PW_COPY_ROW_BYTES = 2,
    PW_COPY_FIELD_BYTES = 12,  /* any number or time; for bytes, what comes on top of them */
    PW_COPY_ARRAY_BYTES = 24,  /* an array before its elements */
    PW_COPY_ELEMENT_BYTES = 8, /* each of them */
};

uint8_t *pw_copy_row(uint8_t *at, int field_count);

uint8_t *pw_copy_flag(uint8_t *at, bool value);
uint8_t *pw_copy_bigint(uint8_t *at, int64_t value);
uint8_t *pw_copy_time(uint8_t *at, int64_t wall_ms);
uint8_t *pw_copy_bytes(uint8_t *at, const void *bytes, size_t size);    /* text or bytea */
uint8_t *pw_copy_reals(uint8_t *at, const float *values, size_t count); /* NAN is NULL */

#endif
