/*
 * The real-time printout of Nellcor's N-560 and N-595. Every 2 s a line has the date, the time,
 * SpO2, the pulse, its amplitude and any number of status codes. Headings come between them.
 */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/oximeter.h"
#include "proto/devices/text_lines.h"

enum {
    DATE_WORD,
    TIME_WORD,
    FIRST_NUMBER_WORD,
    NUMBERS = 3,
};

/* The codes that spoil the numbers, the gravest first. */
static const struct {
    const char *code;
    pw_reason reason;
} SPOILERS[] = {
    {"SD", PW_REASON_NO_SENSOR},   {"SO", PW_REASON_PROBE_OFF}, {"LP", PW_REASON_NO_PULSE},
    {"LM", PW_REASON_POOR_SIGNAL}, {"PS", PW_REASON_SEARCHING}, /* the display holds meanwhile */
};

/* The line gives no priority. These are the ones that the oximeter itself uses. */
static const struct {
    const char *code;
    const char *text;
    pw_priority priority;
    bool technical;
    pw_alarm_kind kind;
} ALARMS[] = {
    {"LP", "Loss of pulse", PW_PRIORITY_HIGH, false, PW_ALARM_PULSE_LOST},
    {"LM", "Loss of pulse with motion", PW_PRIORITY_MEDIUM, true, PW_ALARM_POOR_SIGNAL},
    {"SL", "SpO2 low", PW_PRIORITY_MEDIUM, false, PW_NO_ALARM_KIND},
    {"SH", "SpO2 high", PW_PRIORITY_MEDIUM, false, PW_NO_ALARM_KIND},
    {"PL", "Pulse low", PW_PRIORITY_MEDIUM, false, PW_NO_ALARM_KIND},
    {"PH", "Pulse high", PW_PRIORITY_MEDIUM, false, PW_NO_ALARM_KIND},
    {"LB", "Low battery", PW_PRIORITY_LOW, true, PW_NO_ALARM_KIND},
};

static bool has_code(char **words, size_t count, const char *code)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(words[i], code) == 0) {
            return true;
        }
    }
    return false;
}

/* Rubbish may come just before the date. The month is 0 if there is none. */
static pw_device_date read_day(const char *word)
{
    static const char MONTHS[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    pw_device_date day = {0};
    if (strlen(word) < strlen("DD-Mon-YY")) {
        return day;
    }
    const char *date = word + strlen(word) - strlen("DD-Mon-YY");
    day.day = pw_device_digits(date, 2);
    day.year = 2000 + pw_device_digits(date + 7, 2);
    for (size_t month = 0; month < 12 && date[2] == '-' && date[6] == '-'; month++) {
        if (strncasecmp(date + 3, MONTHS + 3 * month, 3) == 0) {
            day.month = (int)month + 1;
        }
    }
    return day;
}

static void add_alarms(pw_decoder *decoder, char **words, size_t count)
{
    bool silenced = has_code(words, count, "AS") || has_code(words, count, "AO");
    for (size_t i = 0; i < PW_COUNT_OF(ALARMS); i++) {
        if (has_code(words, count, ALARMS[i].code)) {
            pw_device_alarm alarm = pw_device_alarm_make(ALARMS[i].code, ALARMS[i].text,
                                                         ALARMS[i].priority, ALARMS[i].kind);
            alarm.technical = ALARMS[i].technical;
            alarm.state = silenced ? PW_DEVICE_ALARM_SILENCED : PW_DEVICE_ALARM_ACTIVE;
            pw_alarm_list_add(decoder, PW_OXIMETER_ALARMS, &alarm);
        }
    }
}

static void read_line(pw_decoder *decoder, char **words, size_t count)
{
    static const pw_device_parameter AMPLITUDE = {"PA", "Pulse amplitude", "", PW_NO_METRIC};
    pw_device_date day = read_day(words[DATE_WORD]);
    if (day.month == 0) {
        return; /* a heading */
    }
    double values[NUMBERS];
    size_t found = 0;
    for (size_t i = FIRST_NUMBER_WORD; i < count && found < NUMBERS; i++) {
        if (pw_text_line_number(words[i], "*", &values[found])) {
            found++;
        } else if (strcmp(words[i], "*") != 0) { /* which marks a value in alarm */
            break;
        }
    }
    if (found < NUMBERS || !pw_text_line_begin(decoder, day, words[TIME_WORD])) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                         "a line lacks its time or its three numbers");
        return;
    }
    pw_oximeter_numbers numbers = {.spo2 = values[0], .pulse_rate = values[1]};
    for (size_t i = 0; i < PW_COUNT_OF(SPOILERS); i++) {
        if (has_code(words, count, SPOILERS[i].code)) {
            pw_oximeter_withhold(&numbers, SPOILERS[i].reason);
        }
    }
    add_alarms(decoder, words, count);
    pw_oximeter_report(decoder, &numbers);
    pw_decoder_observe(
        decoder, &AMPLITUDE,
        (pw_device_value){.value = numbers.withheld || values[2] == 0 ? NAN : values[2],
                          .reason = PW_REASON_NOT_MEASURED});
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    pw_text_lines_feed(decoder, decoder->state, bytes, size, read_line);
}

const pw_protocol pw_nellcor_protocol = {
    .state_size = sizeof(pw_text_line),
    .longest_message = PW_TEXT_LINE_SIZE,
    .feed = feed,
};
