/* Reading an HL7 v2 message. It does no I/O, and borrows the text. */
#ifndef PW_PROTO_HL7_MESSAGE_H
#define PW_PROTO_HL7_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>

#include "support/error.h"

/* The delimiters, in the order of MSH-1 and MSH-2: usually |^~\& */
enum {
    PW_HL7_FIELD,
    PW_HL7_COMPONENT,
    PW_HL7_REPETITION,
    PW_HL7_ESCAPE,
    PW_HL7_SUBCOMPONENT,
    PW_HL7_DELIMITER_COUNT
};

typedef struct {
    const char *text;
    char delimiters[PW_HL7_DELIMITER_COUNT];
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

/* A part of a message's text, as it was sent. */
typedef struct {
    const char *at;
    size_t length;
} pw_hl7_span;

/* Moves to the next segment, or from all zeros to the first. False, and empty, at the end. */
bool pw_hl7_next_segment(const pw_hl7_message *message, pw_hl7_span *segment);
bool pw_hl7_segment_is(const pw_hl7_message *message, pw_hl7_span segment, const char *name);

/* The first with this name; empty if there is none. */
pw_hl7_span pw_hl7_find_segment(const pw_hl7_message *message, const char *name);

pw_hl7_span pw_hl7_raw_field(const pw_hl7_message *message, pw_hl7_span segment, int field);

/* As pw_hl7_get, in this segment. */
pw_hl7_value pw_hl7_component(const pw_hl7_message *message, pw_hl7_span segment, int field,
                              int component);
pw_hl7_value pw_hl7_subcomponent(const pw_hl7_message *message, pw_hl7_span segment, int field,
                                 int component, int subcomponent);

/* Whether any repetition of the field has this code as its first component. */
bool pw_hl7_repeats(const pw_hl7_message *message, pw_hl7_span segment, int field,
                    const char *code);

#endif
