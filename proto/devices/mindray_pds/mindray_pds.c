/*
 * Mindray's Patient Data Share, on a monitor's real-time port. It is HL7 2.3.1 with private codes
 * and no units or times. MSH-10 is the kind of message, and nothing is acknowledged.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/device_text.h"
#include "proto/devices/hl7/fields.h"
#include "proto/devices/observe.h"

enum {
    PATIENT_ALARMS = 54,
    TECHNICAL_ALARMS = 56,
    ECHO = 106,
    PERIODIC_VALUES = 204,
    CUFF_VALUES = 503,

    NO_VALUE = -100,
    PERIOD_MS = 1000,
    QUERY_AGAIN_MS = 5000,
    MOST_A_PERIOD = 64, /* messages: one for each module, and a few more */
};

#define ECHO_TEXT PW_MLLP_START "MSH|^~\\&|||||||ORU^R01|106|P|2.3.1|\r" PW_MLLP_END

/* Values, patient alarms and technical alarms, each second. The monitor ignores the date. */
#define QUERY_TEXT(values)                                                                         \
    PW_MLLP_START "MSH|^~\\&|||||||QRY^R02|1203|P|2.3.1\r"                                         \
                  "QRD|20000101000000|R|I|Pulseward|||||RES\r" values "QRF|MON||||0&0^3^1^1^\r"    \
                  "QRF|MON||||0&0^4^1^1^\r" PW_MLLP_END

static const char QUERY_ALL[] = QUERY_TEXT("QRF|MON||||0&0^1^1^1^\r");

/* Some monitors ignore "all", and want lists of at most four. */
static const char QUERY_LISTED[] = QUERY_TEXT("QRF|MON||||0&0^1^1^0^101&151&160&161\r"
                                              "QRF|MON||||0&0^1^1^0^102&162&200&201\r"
                                              "QRF|MON||||0&0^1^1^0^220&500&501&502\r");

/* A row with no code is matched by the monitor's label. */
static const pw_device_parameter PARAMETERS[] = {
    {"101", "HR", "/min", PW_METRIC_HEART_RATE},
    {"102", "PVCs", "/min", PW_NO_METRIC},
    {"105", "ST-I", "mV", PW_NO_METRIC},
    {"106", "ST-II", "mV", PW_NO_METRIC},
    {"107", "ST-III", "mV", PW_NO_METRIC},
    {"108", "ST-aVR", "mV", PW_NO_METRIC},
    {"109", "ST-aVL", "mV", PW_NO_METRIC},
    {"110", "ST-aVF", "mV", PW_NO_METRIC},
    {"151", "RR", "/min", PW_METRIC_IMPEDANCE_RESP_RATE},
    {"160", "SpO2", "%", PW_METRIC_SPO2},
    {"161", "PR", "/min", PW_METRIC_PULSE_RATE},
    {"162", "PI", "%", PW_METRIC_PERFUSION_INDEX},
    {"170", "NIBP systolic", "mmHg", PW_METRIC_NIBP_SYS},
    {"171", "NIBP diastolic", "mmHg", PW_METRIC_NIBP_DIA},
    {"172", "NIBP mean", "mmHg", PW_METRIC_NIBP_MEAN},
    {"173", "NIBP pulse", "/min", PW_NO_METRIC},
    {"200", "T1", "°C", PW_METRIC_TEMPERATURE},
    {"201", "T2", "°C", PW_METRIC_TEMPERATURE},
    {"220", "EtCO2", "mmHg", PW_METRIC_ETCO2},
    {"", "AWRR", "/min", PW_METRIC_CO2_RESP_RATE},
    {"", "ART-Sys", "mmHg", PW_METRIC_ART_SYS},
    {"", "ART-Dia", "mmHg", PW_METRIC_ART_DIA},
    {"", "ART-Mean", "mmHg", PW_METRIC_ART_MEAN},
    {"", "CVP-Mean", "mmHg", PW_METRIC_CVP},
};

typedef struct {
    pw_mllp_reader reader;
    pw_repeat echo;
    pw_repeat query;
    unsigned unanswered_queries;
    bool heard_echo;
    pw_repeated_reading cuff;
    int64_t cuff_stamp_ms; /* on a clock whose present time the monitor never tells */
    /* A capture's clock, and the messages that have come since it last moved. */
    int64_t counted_ms;
    long periodic[MOST_A_PERIOD];
    size_t periodic_count;
} pds_link;

/* Each periodic message comes once a second, so a second has passed when one comes again. */
static int64_t count_time(pds_link *link, const pw_hl7_message *message, long kind)
{
    if (kind != PERIODIC_VALUES && kind != ECHO) {
        return link->counted_ms;
    }
    long first_code = strtol(pw_hl7_get(message, "OBX", PW_OBX_IDENTIFIER, 1).text, NULL, 10);
    long key = kind == ECHO ? -1 : first_code;
    bool again = link->periodic_count == MOST_A_PERIOD;
    for (size_t i = 0; i < link->periodic_count; i++) {
        again |= link->periodic[i] == key;
    }
    if (again) {
        link->counted_ms += PERIOD_MS;
        link->periodic_count = 0;
    }
    link->periodic[link->periodic_count++] = key;
    return link->counted_ms;
}

static void read_value(const pw_hl7_cursor *cursor, pw_hl7_span row, const pw_device_dating *dating)
{
    pw_hl7_value code = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 1);
    pw_hl7_value label = pw_hl7_coded_name(cursor, row, PW_OBX_IDENTIFIER);
    if (*code.text == '\0' || !pw_hl7_repeats(cursor->message, row, PW_OBX_TYPE, "NM")) {
        return;
    }
    pw_device_parameter parameter = {code.text, label.text, "", PW_NO_METRIC};
    for (size_t i = 0; i < PW_COUNT_OF(PARAMETERS); i++) {
        const pw_device_parameter *known = &PARAMETERS[i];
        if (*known->code != '\0' ? strcmp(known->code, code.text) == 0
                                 : strcasecmp(known->label, label.text) == 0) {
            parameter = (pw_device_parameter){code.text, known->label, known->unit, known->metric};
        }
    }
    double value = pw_hl7_row_number(cursor, row);
    pw_decoder_observe(cursor->decoder, &parameter,
                       (pw_device_value){.value = value == NO_VALUE ? NAN : value,
                                         .reason = PW_REASON_NOT_MEASURED,
                                         .dating = dating});
}

static void date_cuff(const pw_hl7_cursor *cursor, pds_link *link)
{
    int64_t stamp_ms = 0;
    int64_t now_ms = cursor->decoder->message.time_ms;
    pw_hl7_span first = pw_hl7_find_segment(cursor->message, "OBX");
    if (!pw_hl7_read_time(cursor, first, PW_OBX_TIME, &stamp_ms, NULL)) {
        stamp_ms = 0;
    }
    /* A reading is sent as it is taken, and the last one is sent to each new connection. */
    link->cuff.seen_ms = now_ms;
    pw_repeated_reading_see(&link->cuff, now_ms, stamp_ms != link->cuff_stamp_ms);
    link->cuff_stamp_ms = stamp_ms;
}

static void read_alarm(const pw_hl7_cursor *cursor, pw_hl7_span row, int list)
{
    static const pw_priority LEVELS[] = {PW_PRIORITY_HIGH, PW_PRIORITY_MEDIUM, PW_PRIORITY_LOW,
                                         PW_PRIORITY_LOW};
    pw_hl7_value level = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 1);
    pw_hl7_value code = pw_hl7_component(cursor->message, row, PW_OBX_VALUE, 1);
    pw_hl7_value text = pw_hl7_component(cursor->message, row, PW_OBX_VALUE, 2);
    int number = strlen(level.text) == 1 ? pw_device_digits(level.text, 1) : 0;
    if (number < 1 || number > (int)PW_COUNT_OF(LEVELS) || *code.text == '\0') {
        return; /* settings come in the same message */
    }
    pw_device_alarm alarm = pw_device_alarm_make(
        code.text, text.text, pw_hl7_marked_priority(text.text, LEVELS[number - 1]),
        PW_NO_ALARM_KIND);
    alarm.technical = list == TECHNICAL_ALARMS;
    pw_alarm_list_add(cursor->decoder, list, &alarm);
}

static void read_message(pw_decoder *decoder, pw_hl7_message *message)
{
    pds_link *link = decoder->state;
    message->latin_1 = true;
    pw_hl7_cursor cursor = {.decoder = decoder, .message = message};
    long kind = strtol(pw_hl7_get(message, "MSH", 10, 1).text, NULL, 10);
    bool is_capture = decoder->transport == PW_TRANSPORT_CAPTURE;
    pw_decoder_begin(decoder, is_capture ? count_time(link, message, kind) : decoder->now_ms,
                     false);

    if (kind == ECHO && !link->heard_echo) {
        /* A query that came during the opening burst of settings was ignored. */
        link->heard_echo = true;
        link->query = (pw_repeat){0};
        link->unanswered_queries = 0;
    } else if (kind == PERIODIC_VALUES) {
        pw_repeat_postpone(&link->query, decoder);
    } else if (kind == CUFF_VALUES) {
        date_cuff(&cursor, link);
    }
    bool is_alarm_list = kind == PATIENT_ALARMS || kind == TECHNICAL_ALARMS;
    for (pw_hl7_span row = {0}; pw_hl7_next_segment(message, &row);) {
        if (!pw_hl7_segment_is(message, row, "OBX")) {
            continue;
        }
        if (kind == PERIODIC_VALUES || kind == CUFF_VALUES) {
            read_value(&cursor, row, kind == CUFF_VALUES ? &link->cuff.dating : NULL);
        } else if (is_alarm_list) {
            read_alarm(&cursor, row, (int)kind);
        }
    }
    if (is_alarm_list) {
        pw_alarm_list_close(decoder, (int)kind);
    }
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    pds_link *link = decoder->state;
    pw_hl7_feed(decoder, &link->reader, bytes, size, read_message);
}

static void tick(pw_decoder *decoder)
{
    pds_link *link = decoder->state;
    if (pw_repeat_take(&link->query, decoder, QUERY_AGAIN_MS)) {
        const char *query = link->unanswered_queries++ % 2 == 0 ? QUERY_ALL : QUERY_LISTED;
        pw_decoder_send(decoder, query, strlen(query));
    }
    if (pw_repeat_take(&link->echo, decoder, PERIOD_MS)) {
        pw_decoder_send(decoder, ECHO_TEXT, strlen(ECHO_TEXT));
    }
}

static void release(pw_decoder *decoder)
{
    pds_link *link = decoder->state;
    pw_buffer_free(&link->reader.message);
}

const pw_protocol pw_mindray_pds_protocol = {
    .state_size = sizeof(pds_link),
    .longest_message = PW_MLLP_MAX_MESSAGE,
    .feed = feed,
    .tick = tick,
    .release = release,
};
