/* Masimo's ASCII 1: each second a date, a time and KEY=value words, with no checksum. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/oximeter.h"
#include "proto/devices/text_lines.h"

enum {
    ALARM_SILENCED = 0x20
};

/* The bits of EXC that spoil the numbers, the gravest first. Low signal quality does not. */
static const struct {
    unsigned long bits;
    pw_reason reason;
} EXCEPTIONS[] = {
    {0x001 | 0x002 | 0x080, PW_REASON_NO_SENSOR}, /* none, faulty or not recognised */
    {0x020, PW_REASON_PROBE_OFF},
    {0x008, PW_REASON_SEARCHING},
};

/* The line gives no priority. These are the ones that the oximeter itself uses. */
static const struct {
    unsigned long bit;
    const char *text;
    pw_priority priority;
    bool technical;
} ALARMS[] = {
    {0x01, "SpO2 high", PW_PRIORITY_MEDIUM, false}, {0x02, "SpO2 low", PW_PRIORITY_HIGH, false},
    {0x04, "Pulse high", PW_PRIORITY_HIGH, false},  {0x08, "Pulse low", PW_PRIORITY_HIGH, false},
    {0x40, "Low battery", PW_PRIORITY_LOW, true},
};

static const pw_device_parameter OPTIONS[] = {
    {"SPCO", "SpCO", "%", PW_NO_METRIC},    {"SPMET", "SpMet", "%", PW_NO_METRIC},
    {"SPHB", "SpHb", "g/dL", PW_NO_METRIC}, {"SPOC", "SpOC", "mL/dL", PW_NO_METRIC},
    {"PVI", "PVI", "%", PW_NO_METRIC},
};

/* NULL if the line has no such key. */
static const char *find_value(char **words, size_t count, const char *key)
{
    size_t length = strlen(key);
    for (size_t i = 0; i < count; i++) {
        if (strncmp(words[i], key, length) == 0 && words[i][length] == '=') {
            return words[i] + length + 1;
        }
    }
    return NULL;
}

static bool find_number(char **words, size_t count, const char *key, double *number)
{
    const char *value = find_value(words, count, key);
    return value != NULL && pw_text_line_number(value, "%", number);
}

static bool find_bits(char **words, size_t count, const char *key, unsigned long *bits)
{
    const char *value = find_value(words, count, key);
    if (value == NULL || *value == '\0' || value[strspn(value, "0123456789ABCDEFabcdef")] != '\0') {
        return false;
    }
    *bits = strtoul(value, NULL, 16);
    return true;
}

/* Rubbish may come just before the date. */
static bool begin(pw_decoder *decoder, const char *first, const char *time)
{
    if (strlen(first) < strlen("MM/DD/YY")) {
        return false;
    }
    const char *date = first + strlen(first) - strlen("MM/DD/YY");
    pw_device_date day = {.year = 2000 + pw_device_digits(date + 6, 2),
                          .month = pw_device_digits(date, 2),
                          .day = pw_device_digits(date + 3, 2)};
    if (day.month > 12) { /* the oximeter can be set to put the day first */
        day = (pw_device_date){.year = day.year, .month = day.day, .day = day.month};
    }
    return date[2] == '/' && date[5] == '/' && pw_text_line_begin(decoder, day, time);
}

static void add_alarms(pw_decoder *decoder, unsigned long bits)
{
    for (size_t i = 0; i < PW_COUNT_OF(ALARMS); i++) {
        if (bits & ALARMS[i].bit) {
            pw_device_alarm alarm = pw_device_alarm_make(ALARMS[i].text, ALARMS[i].text,
                                                         ALARMS[i].priority, PW_NO_ALARM_KIND);
            alarm.technical = ALARMS[i].technical;
            alarm.state = bits & ALARM_SILENCED ? PW_DEVICE_ALARM_SILENCED : PW_DEVICE_ALARM_ACTIVE;
            pw_alarm_list_add(decoder, PW_OXIMETER_ALARMS, &alarm);
        }
    }
}

static void read_line(pw_decoder *decoder, char **words, size_t count)
{
    pw_oximeter_numbers numbers = {0};
    unsigned long alarms = 0;
    unsigned long exceptions = 0;
    if (!find_number(words, count, "SPO2", &numbers.spo2) ||
        !find_number(words, count, "BPM", &numbers.pulse_rate) ||
        !find_bits(words, count, "ALARM", &alarms) ||
        !find_bits(words, count, "EXC", &exceptions) || !begin(decoder, words[0], words[1])) {
        if (count > 2) {
            pw_decoder_fault(
                decoder, PW_DEVICE_FAULT_MALFORMED,
                "a line is not in Masimo's ASCII 1; check the oximeter's serial output setting");
        }
        return;
    }
    numbers.has_perfusion_index = find_number(words, count, "PI", &numbers.perfusion_index);
    for (size_t i = 0; i < PW_COUNT_OF(EXCEPTIONS); i++) {
        if (exceptions & EXCEPTIONS[i].bits) {
            pw_oximeter_withhold(&numbers, EXCEPTIONS[i].reason);
        }
    }
    add_alarms(decoder, alarms);
    pw_oximeter_report(decoder, &numbers);
    for (size_t i = 0; i < PW_COUNT_OF(OPTIONS); i++) {
        pw_device_value value = {.reason = PW_REASON_NO_SENSOR};
        if (find_number(words, count, OPTIONS[i].code, &value.value)) {
            value.value = numbers.withheld ? NAN : value.value;
            pw_decoder_observe(decoder, &OPTIONS[i], value);
        }
    }
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    pw_text_lines_feed(decoder, decoder->state, bytes, size, read_line);
}

const pw_protocol pw_masimo_protocol = {
    .state_size = sizeof(pw_text_line),
    .longest_message = PW_TEXT_LINE_SIZE,
    .feed = feed,
};
