/* The kinds of field that monitors' HL7 messages share, whatever their dialect. */
#ifndef PW_PROTO_DEVICES_HL7_FIELDS_H
#define PW_PROTO_DEVICES_HL7_FIELDS_H

#include "proto/devices/protocol.h"
#include "proto/hl7/message.h"
#include "proto/hl7/mllp.h"

enum {
    PW_OBX_TYPE = 2,
    PW_OBX_IDENTIFIER = 3,
    PW_OBX_SUB_ID = 4,
    PW_OBX_VALUE = 5,
    PW_OBX_UNIT = 6,
    PW_OBX_FLAGS = 8,
    PW_OBX_STATUS = 11,
    PW_OBX_ACCESS = 13,
    PW_OBX_TIME = 14,
};

/* A message, as far as it has been read. */
typedef struct {
    pw_decoder *decoder;
    const pw_hl7_message *message;
    int32_t zone_ms;     /* of MSH-7, for times that name none */
    pw_hl7_span request; /* the OBR that the rows belong to */
} pw_hl7_cursor;

/* Calls `read` for each MLLP frame that is a message, and names the fault in any other. */
void pw_hl7_feed(pw_decoder *decoder, pw_mllp_reader *reader, const uint8_t *bytes, size_t size,
                 void (*read)(pw_decoder *decoder, pw_hl7_message *message));

/* The whole MDC code in a coded field, which Philips writes as "0002-4182"; 0 if it has none. */
uint32_t pw_hl7_mdc_code(const pw_hl7_cursor *cursor, pw_hl7_span segment, int field);

/* The term of a whole code if it is from this partition; else 0. */
uint16_t pw_hl7_mdc_term(uint32_t code, unsigned partition);

/* A coded field's name, without the "MDC_" that every standard one has; else its code. */
pw_hl7_value pw_hl7_coded_name(const pw_hl7_cursor *cursor, pw_hl7_span segment, int field);

/* What tells a row from every other of its monitor: its identifier and its sub-id. */
void pw_hl7_row_code(const pw_hl7_cursor *cursor, pw_hl7_span row, char code[PW_DEVICE_CODE_SIZE]);

/* A row's unit, as units.h spells it if it is known there. */
pw_hl7_value pw_hl7_row_unit(const pw_hl7_cursor *cursor, pw_hl7_span row);

/* NAN unless the row's value is a number. */
double pw_hl7_row_number(const pw_hl7_cursor *cursor, pw_hl7_span row);

/* False unless the field gives at least the minute. A zone that it names is put in *zone_ms. */
bool pw_hl7_read_time(const pw_hl7_cursor *cursor, pw_hl7_span segment, int field, int64_t *time_ms,
                      int32_t *zone_ms);

/* Several makes put "***" or "!!!" before a high alarm's words, and two before a medium one's. */
pw_priority pw_hl7_marked_priority(const char *text, pw_priority otherwise);

#endif
