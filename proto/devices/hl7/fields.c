#include "proto/devices/hl7/fields.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/devices/device_text.h"
#include "proto/devices/mdc.h"
#include "proto/devices/units.h"
#include "support/text.h"

static const char DIGITS[] = "0123456789";

void pw_hl7_feed(pw_decoder *decoder, pw_mllp_reader *reader, const uint8_t *bytes, size_t size,
                 void (*read)(pw_decoder *decoder, pw_hl7_message *message))
{
    const char *rest = (const char *)bytes;
    while (pw_mllp_read(reader, &rest, &size)) {
        pw_hl7_message message;
        pw_error error;
        /* Codes and numbers are ASCII, so an odd character set or a missing id does no harm. */
        bool is_readable =
            pw_hl7_parse(reader->message.data, reader->message.size, &message, &error) ||
            strlen(message.text) == reader->message.size;
        if (reader->too_long) {
            pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                             "a message is longer than %d bytes; send fewer waves",
                             PW_MLLP_MAX_MESSAGE);
        } else if (!is_readable || reader->message.size == 0) {
            pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED, "%s", error.message);
        } else {
            read(decoder, &message);
        }
    }
}

uint32_t pw_hl7_mdc_code(const pw_hl7_cursor *cursor, pw_hl7_span segment, int field)
{
    static const char HEX[] = "0123456789abcdefABCDEF";
    pw_hl7_value code = pw_hl7_component(cursor->message, segment, field, 1);
    pw_hl7_value name = pw_hl7_component(cursor->message, segment, field, 2);
    pw_hl7_value system = pw_hl7_component(cursor->message, segment, field, 3);
    const char *text = code.text;
    if (strspn(text, HEX) == 4 && text[4] == '-' && strspn(text + 5, HEX) == 4 && text[9] == '\0') {
        return (uint32_t)(strtoul(text, NULL, 16) << 16 | strtoul(text + 5, NULL, 16));
    }
    int64_t number = 0;
    bool is_mdc = strcmp(system.text, "MDC") == 0 ||
                  (*system.text == '\0' && strncmp(name.text, "MDC_", 4) == 0);
    return is_mdc && pw_text_to_integer(text, 0, UINT32_MAX, &number) ? (uint32_t)number : 0;
}

uint16_t pw_hl7_mdc_term(uint32_t code, unsigned partition)
{
    return code >> 16 == partition ? (uint16_t)code : 0;
}

pw_hl7_value pw_hl7_coded_name(const pw_hl7_cursor *cursor, pw_hl7_span segment, int field)
{
    static const char *const PREFIXES[] = {"MDC_DIM_", "MDC_EVT_", "MDC_", "VITAL "};
    pw_hl7_value name = pw_hl7_component(cursor->message, segment, field, 2);
    for (size_t i = 0; i < PW_COUNT_OF(PREFIXES); i++) {
        size_t length = strlen(PREFIXES[i]);
        if (strncmp(name.text, PREFIXES[i], length) == 0) {
            memmove(name.text, name.text + length, sizeof name.text - length);
        }
    }
    return *name.text != '\0' ? name : pw_hl7_component(cursor->message, segment, field, 1);
}

void pw_hl7_row_code(const pw_hl7_cursor *cursor, pw_hl7_span row, char code[PW_DEVICE_CODE_SIZE])
{
    pw_hl7_value id = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 1);
    pw_hl7_value sub_id = pw_hl7_component(cursor->message, row, PW_OBX_SUB_ID, 1);
    if (*id.text == '\0' || strcmp(id.text, "0") == 0) { /* a term that has no number yet */
        id = pw_hl7_coded_name(cursor, row, PW_OBX_IDENTIFIER);
    }
    char whole[2 * sizeof id.text];
    snprintf(whole, sizeof whole, "%s%s%s", id.text, *sub_id.text ? "/" : "", sub_id.text);
    if (!pw_text_copy(code, PW_DEVICE_CODE_SIZE, whole)) {
        pw_device_text_digest(code, PW_DEVICE_CODE_SIZE, whole);
    }
}

pw_hl7_value pw_hl7_row_unit(const pw_hl7_cursor *cursor, pw_hl7_span row)
{
    uint32_t code = pw_hl7_mdc_code(cursor, row, PW_OBX_UNIT);
    const char *known = pw_device_unit_from_term(pw_hl7_mdc_term(code, PW_MDC_DIMENSIONS));
    pw_hl7_value written = code != 0 ? pw_hl7_coded_name(cursor, row, PW_OBX_UNIT)
                                     : pw_hl7_component(cursor->message, row, PW_OBX_UNIT, 1);
    if (*written.text == '\0') {
        written = pw_hl7_coded_name(cursor, row, PW_OBX_UNIT);
    }
    pw_hl7_value unit = {0};
    pw_text_copy(unit.text, sizeof unit.text,
                 known != NULL ? known
                               : pw_device_unit_from_text(written.garbled ? "?" : written.text));
    return unit;
}

double pw_hl7_row_number(const pw_hl7_cursor *cursor, pw_hl7_span row)
{
    pw_hl7_value value = pw_hl7_component(cursor->message, row, PW_OBX_VALUE, 1);
    pw_device_text_trim(value.text);
    double number = 0;
    bool is_decimal = value.text[strspn(value.text, "+-.0123456789eE")] == '\0';
    return is_decimal && pw_text_to_number(value.text, &number) ? number : NAN;
}

bool pw_hl7_read_time(const pw_hl7_cursor *cursor, pw_hl7_span segment, int field, int64_t *time_ms,
                      int32_t *zone_ms)
{
    pw_hl7_value value = pw_hl7_component(cursor->message, segment, field, 1);
    const char *at = value.text;
    size_t digits = strspn(at, DIGITS);
    if (digits != 12 && digits < 14) {
        return false;
    }
    pw_device_date date = {
        pw_device_digits(at, 4),      pw_device_digits(at + 4, 2),
        pw_device_digits(at + 6, 2),  pw_device_digits(at + 8, 2),
        pw_device_digits(at + 10, 2), digits > 12 ? pw_device_digits(at + 12, 2) : 0};
    if (!pw_device_date_to_ms(date, time_ms)) {
        return false;
    }
    /* Mindray leaves the dot out before the fraction. */
    at += digits == 12 ? 12 : 14;
    at += *at == '.';
    for (int weight_ms = 100; pw_device_digits(at, 1) >= 0; at++, weight_ms /= 10) {
        *time_ms += (int64_t)weight_ms * pw_device_digits(at, 1);
    }
    int32_t ahead_ms = cursor->zone_ms;
    if ((*at == '+' || *at == '-') && strspn(at + 1, DIGITS) == 4) {
        int minutes = pw_device_digits(at + 1, 2) * 60 + pw_device_digits(at + 3, 2);
        ahead_ms = (*at == '+' ? minutes : -minutes) * 60 * 1000;
    }
    if (zone_ms != NULL) {
        *zone_ms = ahead_ms;
    }
    *time_ms -= ahead_ms;
    return true;
}

pw_priority pw_hl7_marked_priority(const char *text, pw_priority otherwise)
{
    size_t marks = strspn(text + strspn(text, " "), "*!");
    if (marks >= 3) {
        return PW_PRIORITY_HIGH;
    }
    return marks == 2 && otherwise < PW_PRIORITY_MEDIUM ? PW_PRIORITY_MEDIUM : otherwise;
}
