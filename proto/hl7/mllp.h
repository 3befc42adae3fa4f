/* MLLP, which marks where each HL7 message begins and ends in a stream of bytes. */
#ifndef PW_PROTO_HL7_MLLP_H
#define PW_PROTO_HL7_MLLP_H

#include <stdbool.h>
#include <stddef.h>

#include "support/buffer.h"

#define PW_MLLP_START "\x0b"
#define PW_MLLP_END "\x1c\r"

enum {
    PW_MLLP_MAX_MESSAGE = 64 * 1024
};

/* All zeros is ready. Free `message` when done. */
typedef struct {
    pw_buffer message;
    bool inside;
    bool too_long; /* `message` is only its start */
} pw_mllp_reader;

/*
 * Takes bytes up to the end of a message, and moves *bytes and *size past them. If it returns
 * true, `message` is good until the next call. Bytes outside a message are passed over.
 */
bool pw_mllp_read(pw_mllp_reader *reader, const char **bytes, size_t *size);

#endif
