/*
 * The header of an OpenSignals text file: a comment that holds an object for each device. Old
 * versions write it as Python prints it, which no JSON parser takes, so keys are just looked for.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/recording/preamble.h"
#include "support/text.h"

enum {
    MOST_HEADER_LINES = 4,
    MOST_DEVICES = 8,
};

/* The span of the converter at the electrodes, from the data sheets: supply over gain. */
static const double BITALINO_ECG_SPAN_MV = 3300.0 / 1100;
static const double BIOSIGNALSPLUX_ECG_SPAN_MV = 3000.0 / 1019;

/* A key's value, or the items of its list. All zeros if the key is not there. */
static pw_text_span find_value(pw_text_span object, const char *key)
{
    size_t length = strlen(key);
    for (const char *at = object.start + 1; at + length + 2 < object.end; at++) {
        if ((at[-1] != '"' && at[-1] != '\'') || memcmp(at, key, length) != 0 ||
            at[length] != at[-1] || at[length + 1] != ':') {
            continue;
        }
        const char *start = at + length + 2;
        start += *start == ' ';
        bool is_list = start < object.end && *start == '[';
        const char *end = start;
        while (end < object.end && (is_list ? *end != ']' : *end != ',' && *end != '}')) {
            end++;
        }
        return (pw_text_span){start + is_list, end};
    }
    return (pw_text_span){0};
}

static size_t count_items(pw_text_span list)
{
    size_t count = 0;
    pw_text_span item;
    while (pw_cell_next(&list, ',', &item)) {
        count++;
    }
    return count;
}

/* Counts back from the last item, at 0, since the lists end together. Empty if there is none. */
static void copy_item(pw_text_span list, size_t from_last, char text[PW_NAME_SIZE])
{
    text[0] = '\0';
    pw_text_span item;
    for (size_t left = count_items(list); pw_cell_next(&list, ',', &item); left--) {
        if (left == from_last + 1) {
            pw_text_span_to_utf8(item, text, PW_NAME_SIZE);
        }
    }
}

static double number_of(pw_text_span device, const char *key, size_t from_last)
{
    char text[PW_NAME_SIZE];
    copy_item(find_value(device, key), from_last, text);
    return strtod(text, NULL);
}

static void scale_ecg(pw_text_span device, size_t from_last, size_t column, pw_signal_list *columns)
{
    char model[PW_NAME_SIZE];
    copy_item(find_value(device, "device"), 0, model);
    double bits = number_of(device, "resolution", from_last);
    if (number_of(device, "convertedValues", 0) != 0) {
        pw_text_copy(columns->units[column], PW_UNIT_SIZE, "mV");
    } else if (bits >= 1 && bits <= 32) {
        double span_mv =
            strstr(model, "bitalino") != NULL ? BITALINO_ECG_SPAN_MV : BIOSIGNALSPLUX_ECG_SPAN_MV;
        snprintf(columns->units[column], PW_UNIT_SIZE, "%.9g mV", span_mv / exp2(bits));
        columns->zeros[column] = exp2(bits - 1);
    }
}

/* A column is called by its sensor, else by its label, else by its port. */
static void add_device(pw_text_span device, pw_table *table)
{
    pw_signal_list *columns = &table->columns;
    pw_text_span ports = find_value(device, "column");
    size_t inputs = count_items(find_value(device, "label"));
    inputs = inputs > 0 ? inputs : count_items(find_value(device, "sensor"));
    for (size_t left = count_items(ports); left-- > 0 && columns->count < PW_MAX_SIGNALS;) {
        size_t column = columns->count++;
        char *name = columns->names[column];
        if (left >= inputs) {
            continue; /* the sequence number and the digital lines, whose I1 is no lead */
        }
        copy_item(find_value(device, "sensor"), left, name);
        size_t length = strlen(name);
        if (length > strlen("BIT") && strstr(name, "BIT") != NULL) {
            *strstr(name, "BIT") = '\0'; /* ECGBIT and ECGBITREV are BITalino's ECG */
        }
        if (name[0] == '\0' || strcmp(name, "RAW") == 0 || strncmp(name, "CUSTOM", 6) == 0) {
            copy_item(find_value(device, "label"), left, name);
        }
        if (name[0] == '\0') {
            copy_item(ports, left, name);
        }
        if (strcmp(name, "PZT") == 0 || strcmp(name, "RIP") == 0) {
            pw_text_copy(name, PW_NAME_SIZE, "RESP"); /* the two kinds of chest belt */
        }
        if (strcmp(name, "ECG") == 0) {
            scale_ecg(device, left, column, columns);
        }
    }
    table->rate_hz = number_of(device, "sampling rate", 0);
}

/* The objects inside the outermost one. */
static size_t find_devices(pw_text_span line, pw_text_span devices[MOST_DEVICES])
{
    size_t count = 0;
    int depth = 0;
    for (const char *at = line.start; at < line.end && count < MOST_DEVICES; at++) {
        if (*at == '{' && ++depth == 2) {
            devices[count].start = at;
        } else if (*at == '}' && depth > 0 && --depth == 1) {
            devices[count++].end = at + 1;
        }
    }
    return count;
}

/* The program writes tabs, but a spreadsheet may have saved the file again. */
static void find_rows(const pw_text_span *lines, size_t count, size_t from, pw_table *table)
{
    size_t first = from;
    while (first < count &&
           (lines[first].start == lines[first].end ||
            memchr(lines[first].start, '#', pw_text_span_length(lines[first])) != NULL)) {
        first++;
    }
    table->first_row = first;
    const char *delimiter = "\t;, ";
    while (first < count && *delimiter != ' ' &&
           memchr(lines[first].start, *delimiter, pw_text_span_length(lines[first])) == NULL) {
        delimiter++;
    }
    table->dialect.delimiter = *delimiter;
}

bool pw_opensignals_describe(const pw_text_span *lines, size_t count, pw_table *table)
{
    for (size_t i = 0; i < count && i < MOST_HEADER_LINES; i++) {
        pw_text_span devices[MOST_DEVICES];
        size_t device_count = find_devices(lines[i], devices);
        if (device_count == 0 || find_value(devices[0], "column").start == NULL) {
            continue;
        }
        for (size_t position = 0; position < MOST_DEVICES; position++) {
            for (size_t d = 0; d < device_count; d++) {
                if (number_of(devices[d], "position", 0) == (double)position) {
                    add_device(devices[d], table);
                }
            }
        }
        find_rows(lines, count, i + 1, table);
        return table->columns.count > 0;
    }
    return false;
}
