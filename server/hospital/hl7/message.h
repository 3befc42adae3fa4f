/* Reading an HL7 v2 message. It does no I/O, and borrows the text. */
#ifndef PW_SERVER_HOSPITAL_HL7_MESSAGE_H
#define PW_SERVER_HOSPITAL_HL7_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>

#include "support/error.h"

typedef struct {
    const char *text;
    char delimiters[5]; /* in the order of MSH-1 and MSH-2: usually |^~\& */
    bool latin_1;
} pw_hl7_message;

typedef struct {
    char text[256];
    bool garbled; /* too long, not text, or with a bad escape; `text` is then empty */
} pw_hl7_value;

/* Checks the header. After a failure, the message reads as empty or as far as it can be read. */
bool pw_hl7_parse(const char *text, size_t size, pw_hl7_message *message, pw_error *error);

/* Fields, components and subcomponents count from 1, as HL7 does; 0 means the first too. */
typedef struct {
    const char *segment;
    int occurrence; /* of that segment, from 0 */
    int field;
    int repetition; /* from 0 */
    int component;
    int subcomponent;
} pw_hl7_path;

/* As UTF-8, with the escapes undone. One that is absent is empty. */
pw_hl7_value pw_hl7_get_at(const pw_hl7_message *message, pw_hl7_path path);

/*
 * A component, counted from 1, of a field's first repetition in the first such segment.
 */
pw_hl7_value pw_hl7_get(const pw_hl7_message *message, const char *segment, int field,
                        int component);

#endif
