/*
 * Up to a minute of one stream's frames: one file of a spool.
 *
 * Its bytes are in memory while it is being filled, for as long as the disk will not take them, and
 * while it is being read. Functions that touch the disk return 0 or an errno.
 */
#ifndef PW_GATEWAY_SPOOL_SEGMENT_H
#define PW_GATEWAY_SPOOL_SEGMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/spool/record.h"
#include "proto/frame.h"
#include "proto/wire/control.h"
#include "proto/wire/descriptor.h"

enum {
    PW_SEGMENT_FRAMES = 60 * PW_FRAMES_PER_S
};

typedef struct {
    uint64_t serial; /* names the file, and rises with time */
    uint64_t boot_id;
    uint64_t first;
    uint64_t end;
    pw_ack receipt; /* the latest that it holds */

    uint8_t *bytes; /* or NULL */
    size_t size;
    size_t capacity;
    size_t written;
    size_t synced;
} pw_segment;

typedef struct {
    char text[24];
} pw_segment_name;

pw_segment_name pw_segment_name_of(uint64_t serial);

/* False if the name is not a segment's. */
bool pw_segment_serial_of(const char *name, uint64_t *serial);

/* These three work in memory. */
void pw_segment_begin(pw_segment *segment, uint64_t serial, const pw_descriptor *descriptor,
                      uint64_t first);
void pw_segment_add_frame(pw_segment *segment, pw_bytes frame);
void pw_segment_add_receipt(pw_segment *segment, const pw_ack *receipt);

/* Writes what the file does not have yet. */
int pw_segment_write(pw_segment *segment, int folder);

/* Reads the file into memory, unless it is there. */
int pw_segment_load(pw_segment *segment, int folder);
void pw_segment_unload(pw_segment *segment);

typedef enum {
    PW_SEGMENT_WHOLE, /* or cut short, as by a kill */
    PW_SEGMENT_DAMAGED,
    PW_SEGMENT_OTHER_VERSION,
} pw_segment_state;

/* Sets the fields from the loaded bytes, which may be anything. It may turn out to be empty. */
pw_segment_state pw_segment_survey(pw_segment *segment);

/* Both need it loaded, and are false if what they seek is not there undamaged. */
bool pw_segment_descriptor(const pw_segment *segment, pw_descriptor *descriptor);
bool pw_segment_frame(const pw_segment *segment, uint64_t sequence, pw_bytes *frame);

#endif
