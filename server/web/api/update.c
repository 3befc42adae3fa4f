#include "server/web/api/update.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#define NO_WAVES_END "]}"

enum {
    MAX_DECIMALS = 9,
    /* A wave's largest point keeps at least this many steps: finer than any screen. */
    WAVE_STEPS = 4000,
    PLOT_DECIMALS = 3,
    NUMBER_SIZE = 24, /* a sign, 19 digits, a point and a comma fit */
    MAX_NUMBERS = PW_MAX_PLOT_POINTS,
};

_Static_assert((int)PW_MAX_WAVE_POINTS <= MAX_NUMBERS, "a wave's points are spelled at once");

/* A number beyond this is no measurement, and would not fit an integer once scaled. */
static const double LARGEST = 1e9;

static const double POWERS_OF_TEN[MAX_DECIMALS + 1] = {1,   1e1, 1e2, 1e3, 1e4,
                                                       1e5, 1e6, 1e7, 1e8, 1e9};

/* Inline, so that the compiler measures each literal. */
static inline void put(pw_buffer *text, const char *piece)
{
    pw_buffer_append(text, piece, strlen(piece));
}

/* Spells scaled / 10^decimals so that it ends at `end`, and returns where it begins. */
static char *spell_fixed(char *end, int64_t scaled, int decimals)
{
    char *at = end;
    uint64_t rest = scaled < 0 ? -(uint64_t)scaled : (uint64_t)scaled;
    for (int place = 0; place < decimals; place++, rest /= 10) {
        *--at = (char)('0' + rest % 10);
    }
    if (decimals > 0) {
        *--at = '.';
    }
    do {
        *--at = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (scaled < 0) {
        *--at = '-';
    }
    return at;
}

static char *spell_number(char *end, float value, int decimals)
{
    if (fabsf(value) < LARGEST) {
        return spell_fixed(end, llrint(value * POWERS_OF_TEN[decimals]), decimals);
    }
    static const char NONE[] = {'n', 'u', 'l', 'l'};
    return memcpy(end - sizeof NONE, NONE, sizeof NONE);
}

static void put_integer(pw_buffer *text, int64_t value)
{
    char room[NUMBER_SIZE];
    const char *start = spell_fixed(room + sizeof room, value, 0);
    pw_buffer_append(text, start, (size_t)(room + sizeof room - start));
}

/* With commas between. There are at most MAX_NUMBERS, which are spelled from the last. */
static void put_numbers(pw_buffer *text, const float *values, size_t count, int decimals)
{
    char room[MAX_NUMBERS * NUMBER_SIZE];
    char *start = room + sizeof room;
    for (size_t left = count; left > 0; left--) {
        start = spell_number(start, values[left - 1], decimals);
        if (left > 1) {
            *--start = ',';
        }
    }
    pw_buffer_append(text, start, (size_t)(room + sizeof room - start));
}

static void put_number(pw_buffer *text, float value, int decimals)
{
    put_numbers(text, &value, 1, decimals);
}

static void put_comma_unless_first(pw_buffer *text)
{
    char last = text->data[text->size - 1];
    if (last != '{' && last != '[') {
        put(text, ",");
    }
}

static void put_key(pw_buffer *text, const char *key)
{
    put_comma_unless_first(text);
    put(text, "\"");
    put(text, key);
    put(text, "\":");
}

static void put_text_field(pw_buffer *text, const char *key, const char *value)
{
    put_key(text, key);
    put(text, "\"");
    put(text, value);
    put(text, "\"");
}

static void put_readings(pw_buffer *text, const pw_reading readings[PW_METRIC_COUNT])
{
    put(text, ",\"vitals\":{");
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_reading *reading = &readings[metric];
        if (reading->shown || reading->reason != PW_REASON_NO_SENSOR) {
            put_key(text, pw_metrics[metric].name);
            put_number(text, reading->shown ? pw_metric_round(metric, reading->value) : NAN,
                       pw_metrics[metric].decimals);
        }
    }
    put(text, "},\"reasons\":{");
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_reading *reading = &readings[metric];
        if (!reading->shown && reading->reason != PW_REASON_NO_SENSOR) {
            put_text_field(text, pw_metrics[metric].name, pw_reasons[reading->reason].name);
        }
    }
    put(text, "}");
}

/* For printable UTF-8 from outside, which needs no other escapes. */
static void put_escaped_field(pw_buffer *text, const char *key, const char *value)
{
    put_key(text, key);
    put(text, "\"");
    for (const char *at = value; *at != '\0'; at++) {
        put(text, *at == '"' || *at == '\\' ? "\\" : "");
        pw_buffer_append(text, at, 1);
    }
    put(text, "\"");
}

static void put_parameter(pw_buffer *text, const pw_monitor_value *value, int64_t frame_ms)
{
    put_comma_unless_first(text);
    put(text, "{");
    put_escaped_field(text, "code", value->code);
    put_escaped_field(text, "label", value->label);
    put_escaped_field(text, "unit", value->unit);
    if (value->has_value) {
        pw_buffer_printf(text, ",\"value\":%.7g,\"measured_ms\":", value->value);
        put_integer(text, frame_ms - value->age_ms);
    } else {
        put(text, ",\"value\":null");
        put_text_field(text, "reason", pw_reasons[value->reason].name);
    }
    put(text, "}");
}

/* What only a bed with a bedside monitor has: readings of some age, and values with no metric. */
static void put_monitors(pw_buffer *text, const pw_bed *bed)
{
    if (!pw_bed_has_monitor(bed)) {
        return;
    }
    put(text, ",\"measured_ms\":{");
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (bed->readings[metric].shown) {
            put_key(text, pw_metrics[metric].name);
            put_integer(text, bed->readings[metric].measured_ms);
        }
    }
    put(text, "},\"parameters\":[");
    for (size_t d = 0; d < bed->device_count; d++) {
        const pw_monitor_report *report = bed->devices[d].status->report;
        for (size_t i = 0; report != NULL && i < report->value_count; i++) {
            if (pw_monitor_value_is_parameter(&report->values[i])) {
                put_parameter(text, &report->values[i], bed->measured_ms);
            }
        }
    }
    put(text, "]");
}

void pw_update_write(pw_buffer *text, const pw_bed *bed, const char *device_id,
                     const pw_findings *findings)
{
    pw_buffer_clear(text);
    put(text, "{\"type\":\"update\"");
    put_text_field(text, "bed", bed->id);
    put_key(text, "time_ms");
    put_integer(text, bed->measured_ms);
    put_key(text, "sequence");
    put_integer(text, (int64_t)findings->sequence);
    if (bed->device_count > 1) {
        put_text_field(text, "device", device_id);
    }
    put_readings(text, bed->readings);
    put_monitors(text, bed);
    put(text, ",\"waves\":[" NO_WAVES_END);
}

static int decimals_for(const pw_wave *wave)
{
    float peak = 0;
    for (size_t i = 0; i < wave->count; i++) {
        float size = fabsf(wave->points[i]);
        peak = size > peak && size < LARGEST ? size : peak;
    }
    int decimals = 0;
    while (peak > 0 && decimals < MAX_DECIMALS && peak * POWERS_OF_TEN[decimals] < WAVE_STEPS) {
        decimals++;
    }
    return decimals;
}

static void put_wave(pw_buffer *text, const pw_wave *wave)
{
    put_comma_unless_first(text);
    put(text, "{");
    put_text_field(text, "name", wave->info->name);
    put_text_field(text, "label", wave->info->label);
    put_text_field(text, "unit", wave->info->unit);
    put(text, ",\"points\":[");
    put_numbers(text, wave->points, wave->count, decimals_for(wave));
    put(text, "]}");
}

static void put_plot(pw_buffer *text, const pw_plot *plot)
{
    const pw_plot_info *info = plot->info;
    put(text, "{");
    put_text_field(text, "name", info->name);
    put_text_field(text, "label", info->label);
    put_text_field(text, "x_label", info->x_label);
    put_text_field(text, "y_label", info->y_label);
    put_key(text, "x_from");
    put_number(text, info->x_from, PLOT_DECIMALS);
    put_key(text, "x_to");
    put_number(text, info->x_to, PLOT_DECIMALS);
    put(text, ",\"points\":[");
    put_numbers(text, plot->points, info->count, PLOT_DECIMALS);
    put(text, "],\"marks\":[");
    for (size_t i = 0; i < PW_MAX_PLOT_MARKS; i++) {
        if (info->marks[i] != NULL && !isnan(plot->marks[i])) {
            put_comma_unless_first(text);
            put(text, "{");
            put_text_field(text, "label", info->marks[i]);
            put_key(text, "x");
            put_number(text, plot->marks[i], PLOT_DECIMALS);
            put(text, "}");
        }
    }
    put(text, "]}");
}

void pw_update_add_waves(pw_buffer *text, const pw_buffer *update, const pw_findings *findings)
{
    pw_buffer_clear(text);
    pw_buffer_append(text, update->data, update->size - (sizeof NO_WAVES_END - 1));
    for (size_t i = 0; i < findings->wave_count; i++) {
        put_wave(text, &findings->waves[i]);
    }
    if (findings->has_plot) {
        put(text, "],\"plots\":[");
        put_plot(text, &findings->plot);
    }
    put(text, NO_WAVES_END);
}
