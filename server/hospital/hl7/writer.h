/* Writing an HL7 v2.6 message in UTF-8, field by field. It does no I/O. */
#ifndef PW_SERVER_HOSPITAL_HL7_WRITER_H
#define PW_SERVER_HOSPITAL_HL7_WRITER_H

#include <stdbool.h>
#include <stdint.h>

#include "support/buffer.h"

#define PW_HL7_APPLICATION "PULSEWARD"

/* All zeros is ready. The caller frees `text`. */
typedef struct {
    pw_buffer text;
    int field;
    bool training; /* set before it begins, for a message that is not production data */
} pw_hl7_writer;

typedef struct {
    const char *facility;
    const char *receiving_application;
    const char *receiving_facility;
    int64_t id;
    int64_t time_ms;
} pw_hl7_header;

/* Writes MSH. `type` and `profile`, which may be empty, are our own text with its delimiters. */
void pw_hl7_begin(pw_hl7_writer *writer, const pw_hl7_header *header, const char *type,
                  const char *profile);

void pw_hl7_segment(pw_hl7_writer *writer, const char *name);

/* Each of these appends to a field of the segment: the one last written to, or a later one. */

/* Our own codes and numbers, delimiters and all. */
void pw_hl7_code(pw_hl7_writer *writer, int field, const char *format, ...) PW_PRINTF(3, 4);

/* Anyone's text, with every delimiter and control character escaped. */
void pw_hl7_text(pw_hl7_writer *writer, int field, const char *text);

void pw_hl7_time(pw_hl7_writer *writer, int field, int64_t wall_ms);

/* Ends the last segment. */
void pw_hl7_end(pw_hl7_writer *writer);

#endif
