/* HL7 v2 from monitors and their gateways: takes messages apart by bed, and acknowledges them. */
#include <stdio.h>
#include <string.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/hl7/rows.h"

enum {
    UNDATED_STEP_MS = 1000, /* between a capture's messages, if they have no times */
};

typedef struct {
    pw_mllp_reader reader;
    bool alerts_come_apart; /* Philips's Efficia lists them in messages of their own */
    int64_t undated_ms;
} hl7_link;

static void append_field(pw_buffer *text, const pw_hl7_message *message, int field)
{
    pw_hl7_span value = pw_hl7_raw_field(message, pw_hl7_find_segment(message, "MSH"), field);
    pw_buffer_append(text, &message->delimiters[PW_HL7_FIELD], 1);
    pw_buffer_append(text, value.at, value.length);
}

/* In the sender's own delimiters, so that its fields can be returned just as they came. */
static void acknowledge(pw_decoder *decoder, const pw_hl7_message *message)
{
    static const int BEFORE_TYPE[] = {2, 5, 6, 3, 4, 7}; /* sender and receiver change places */
    char bar = message->delimiters[PW_HL7_FIELD];
    pw_buffer text = {0};
    pw_buffer_append_text(&text, PW_MLLP_START "MSH");
    for (size_t i = 0; i < PW_COUNT_OF(BEFORE_TYPE); i++) {
        append_field(&text, message, BEFORE_TYPE[i]);
    }
    pw_buffer_printf(&text, "%c%cACK", bar, bar);
    pw_hl7_value event = pw_hl7_get(message, "MSH", 9, 2);
    if (strcmp(event.text, "R01") == 0 || strcmp(event.text, "R40") == 0) {
        char caret = message->delimiters[PW_HL7_COMPONENT];
        pw_buffer_printf(&text, "%c%s%cACK", caret, event.text, caret);
    }
    for (int field = 10; field <= 12; field++) {
        append_field(&text, message, field);
    }
    pw_buffer_printf(&text, "\rMSA%cAA", bar);
    append_field(&text, message, 10);
    pw_buffer_append_text(&text, "\r" PW_MLLP_END);
    pw_decoder_send(decoder, text.data, text.size);
    pw_buffer_free(&text);
}

bool pw_hl7_next_row(const pw_hl7_cursor *cursor, pw_hl7_span *row)
{
    const pw_hl7_message *message = cursor->message;
    while (pw_hl7_next_segment(message, row) && !pw_hl7_segment_is(message, *row, "OBR") &&
           !pw_hl7_segment_is(message, *row, "PV1")) {
        if (pw_hl7_segment_is(message, *row, "OBX")) {
            return true;
        }
    }
    return false;
}

static bool component_is(const pw_hl7_cursor *cursor, pw_hl7_span segment, int field, int component,
                         const char *text)
{
    return strcmp(pw_hl7_component(cursor->message, segment, field, component).text, text) == 0;
}

static bool choose_bed(const pw_hl7_cursor *cursor, pw_hl7_span visit)
{
    pw_hl7_value unit = pw_hl7_component(cursor->message, visit, 3, 1);
    pw_hl7_value room = pw_hl7_component(cursor->message, visit, 3, 2);
    pw_hl7_value bed = pw_hl7_component(cursor->message, visit, 3, 3);
    pw_hl7_value second = pw_hl7_subcomponent(cursor->message, visit, 3, 3, 2);
    if (*unit.text == '\0' && *second.text != '\0' && strcmp(second.text, "0") != 0) {
        unit = bed; /* older Mindray systems write "^^unit&bed" */
        bed = second;
    }
    if (unit.garbled || room.garbled || bed.garbled) {
        pw_decoder_fault(cursor->decoder, PW_DEVICE_FAULT_MALFORMED,
                         "the bed in PV1-3 is not text in the message's character set");
        return false;
    }
    char name[3 * sizeof bed.text] = "";
    if (*unit.text != '\0' || *room.text != '\0' || *bed.text != '\0') {
        snprintf(name, sizeof name, "%s^%s^%s", unit.text, room.text, bed.text);
    }
    return pw_decoder_choose_bed(cursor->decoder, name);
}

/* Moves to the next segment that is about the same bed. */
static bool next_of_visit(const pw_hl7_cursor *cursor, pw_hl7_span *segment)
{
    return pw_hl7_next_segment(cursor->message, segment) &&
           !pw_hl7_segment_is(cursor->message, *segment, "PV1");
}

/* Waves may lack the mark, so it stands until numbers come without it. */
static void notice_demo(const pw_hl7_cursor *cursor, pw_hl7_span visit)
{
    bool marked = false;
    bool has_numbers = false;
    bool has_waves = false;
    for (pw_hl7_span row = visit; next_of_visit(cursor, &row);) {
        if (pw_hl7_segment_is(cursor->message, row, "OBX")) {
            has_numbers |= component_is(cursor, row, PW_OBX_TYPE, 1, "NM");
            has_waves |= component_is(cursor, row, PW_OBX_TYPE, 1, "NA");
            marked |= pw_hl7_repeats(cursor->message, row, PW_OBX_FLAGS, "DEMO") ||
                      (component_is(cursor, row, PW_OBX_IDENTIFIER, 2, "sMode") &&
                       component_is(cursor, row, PW_OBX_VALUE, 1, "DEMO"));
        }
    }
    bool is_alarm = strcmp(pw_hl7_get(cursor->message, "MSH", 9, 2).text, "R40") == 0;
    if (marked || (has_numbers && !has_waves && !is_alarm)) {
        cursor->decoder->bed->demo = marked;
    }
}

static void begin(pw_hl7_cursor *cursor)
{
    pw_decoder *decoder = cursor->decoder;
    hl7_link *link = decoder->state;
    pw_hl7_span header = pw_hl7_find_segment(cursor->message, "MSH");
    pw_hl7_span request = pw_hl7_find_segment(cursor->message, "OBR");
    int64_t time_ms = 0;
    bool dated = pw_hl7_read_time(cursor, header, 7, &time_ms, &cursor->zone_ms) ||
                 pw_hl7_read_time(cursor, request, 7, &time_ms, &cursor->zone_ms);
    if (!dated) {
        time_ms = decoder->transport == PW_TRANSPORT_CAPTURE ? link->undated_ms : decoder->now_ms;
        link->undated_ms += UNDATED_STEP_MS;
    }
    pw_decoder_begin(decoder, time_ms, dated);
}

static void read_results(pw_hl7_cursor *cursor, pw_hl7_span visit)
{
    hl7_link *link = cursor->decoder->state;
    bool is_alert_message = false;
    bool is_philips = false;
    for (pw_hl7_span row = visit; next_of_visit(cursor, &row);) {
        if (pw_hl7_segment_is(cursor->message, row, "OBR")) {
            cursor->request = row;
            is_alert_message |= component_is(cursor, row, 4, 1, "ALARM");
        } else if (!pw_hl7_segment_is(cursor->message, row, "OBX")) {
            continue;
        } else if (component_is(cursor, row, PW_OBX_IDENTIFIER, 3, "MDIL-ALERT")) {
            pw_device_alarm alarm = pw_hl7_read_philips_alert(cursor, row);
            pw_alarm_list_add(cursor->decoder, PW_HL7_PHILIPS_ALERTS, &alarm);
            is_philips = true;
        } else if (component_is(cursor, row, PW_OBX_TYPE, 1, "NA")) {
            pw_hl7_read_wave(cursor, row);
        } else if (component_is(cursor, row, PW_OBX_TYPE, 1, "NM")) {
            pw_hl7_read_numeric(cursor, row);
            /* A cuff's reading may come in a message of its own, which lists no alarms. */
            is_philips |= component_is(cursor, row, PW_OBX_IDENTIFIER, 3, "MDIL") &&
                          !component_is(cursor, row, PW_OBX_ACCESS, 1, "APERIODIC");
        }
    }
    link->alerts_come_apart |= is_alert_message;
    if (link->alerts_come_apart ? is_alert_message : is_philips) {
        pw_alarm_list_close(cursor->decoder, PW_HL7_PHILIPS_ALERTS);
    }
}

static void read_alarm_reports(pw_hl7_cursor *cursor, pw_hl7_span visit)
{
    pw_hl7_read_alarm_report(cursor); /* rows that have no OBR */
    for (pw_hl7_span segment = visit; next_of_visit(cursor, &segment);) {
        if (pw_hl7_segment_is(cursor->message, segment, "OBR")) {
            cursor->request = segment;
            pw_hl7_read_alarm_report(cursor);
        }
    }
}

/* `visit` is a PV1, or the header of a message that has none. */
static void read_visit(pw_decoder *decoder, const pw_hl7_message *message, pw_hl7_span visit)
{
    pw_hl7_cursor cursor = {
        .decoder = decoder, .message = message, .request = {visit.at + visit.length, 0}};
    if (!choose_bed(&cursor, pw_hl7_segment_is(message, visit, "PV1") ? visit : cursor.request)) {
        return;
    }
    notice_demo(&cursor, visit);
    begin(&cursor);
    if (strcmp(pw_hl7_get(message, "MSH", 9, 2).text, "R40") == 0) {
        read_alarm_reports(&cursor, visit);
    } else if (strcmp(pw_hl7_get(message, "MSH", 9, 1).text, "ORU") == 0) {
        read_results(&cursor, visit);
        pw_alarm_lists_repeat(decoder);
    }
}

static void read_message(pw_decoder *decoder, pw_hl7_message *message)
{
    if (strcmp(pw_hl7_get(message, "MSH", 9, 1).text, "ACK") == 0) {
        return;
    }
    bool has_visit = false;
    for (pw_hl7_span segment = {0}; pw_hl7_next_segment(message, &segment);) {
        if (pw_hl7_segment_is(message, segment, "PV1")) {
            read_visit(decoder, message, segment);
            has_visit = true;
        }
    }
    if (!has_visit) {
        read_visit(decoder, message, pw_hl7_find_segment(message, "MSH"));
    }
    acknowledge(decoder, message);
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    hl7_link *link = decoder->state;
    pw_hl7_feed(decoder, &link->reader, bytes, size, read_message);
}

static void release(pw_decoder *decoder)
{
    hl7_link *link = decoder->state;
    pw_buffer_free(&link->reader.message);
}

const pw_protocol pw_hl7_protocol = {
    .state_size = sizeof(hl7_link),
    .longest_message = PW_MLLP_MAX_MESSAGE,
    .feed = feed,
    .release = release,
};
