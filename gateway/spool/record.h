/*
 * The format of a spool's file: a signature, a head, and then frames and receipts as they came.
 *
 * Each record is a length, a CRC-32 and that many bytes, and a file is only ever added to. So
 * whenever the writing stops, all up to the last whole record is good. docs/gateway.md has the
 * rest.
 */
#ifndef PW_GATEWAY_SPOOL_RECORD_H
#define PW_GATEWAY_SPOOL_RECORD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/wire/message.h"

/* The last character is the format's version. */
#define PW_SPOOL_SIGNATURE "PWSPOOL1"

enum {
    PW_SPOOL_SIGNATURE_BYTES = sizeof PW_SPOOL_SIGNATURE - 1,
    PW_SPOOL_RECORD_OVERHEAD = 17,
};

typedef enum {
    PW_SPOOL_RECORD_HEAD = 1,    /* the first frame's sequence, and the stream's descriptor */
    PW_SPOOL_RECORD_FRAME = 2,   /* its sequence, and the frame */
    PW_SPOOL_RECORD_RECEIPT = 3, /* nothing, and the server's latest ack */
} pw_spool_record_kind;

typedef struct {
    pw_spool_record_kind kind;
    uint64_t sequence;
    pw_bytes message;
} pw_spool_record;

/* Fills PW_SPOOL_RECORD_OVERHEAD bytes more than the message has. */
void pw_spool_record_write(const pw_spool_record *record, uint8_t *bytes);

/* Takes a record from the front of `rest`. False at the end, or if it is cut short or damaged. */
bool pw_spool_record_read(pw_bytes *rest, pw_spool_record *record);

#endif
