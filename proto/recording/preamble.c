#include "proto/recording/preamble.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "proto/recording/stamp.h"
#include "proto/recording/words.h"
#include "support/text.h"

enum {
    TITLE_SIZE = 128,
    EMPATICA_PULSE_WAVE_HZ = 64,
};

/* Reads the number that starts the text, whose decimal mark may be a comma. */
static double take_number(char *text, char **rest)
{
    char *mark = text + strspn(text, "0123456789");
    if (*mark == ',' && pw_is_digit(mark[1])) {
        *mark = '.';
    }
    return strtod(text, rest);
}

double pw_preamble_rate_hz(pw_text_span line)
{
    static const char RATE_NAMES[] = "samplerate samplingrate samplefrequency samplingfrequency fs "
                                     "sampleratehz samplingratehz samplingfrequencyhz fshz";
    static const char PERIOD_NAMES[] = "interval sampleinterval samplinginterval samplingperiod";
    char text[TITLE_SIZE];
    pw_text_span_to_utf8(line, text, sizeof text);
    char *digits = text + strcspn(text, "0123456789");
    char *rest = NULL;
    double number = take_number(digits, &rest);
    bool per_sample = strstr(rest, "/sample") != NULL;
    pw_word_list after = pw_words_split(rest, false);
    pw_unit unit = pw_unit_parse(after.words[0]);
    *digits = '\0';
    pw_word_list before = pw_words_split(text, false);
    pw_joined_words name = pw_words_join(&before, 0, before.count, "");
    if (!(number > 0)) {
        return 0;
    }
    if (pw_word_is_listed(RATE_NAMES, name.text)) {
        return strcmp(after.words[0], "khz") == 0 ? 1000 * number : number;
    }
    bool is_period = per_sample || pw_word_is_listed(PERIOD_NAMES, name.text);
    return is_period && unit.dimension == PW_DIMENSION_TIME ? 1 / (number * unit.size) : 0;
}

/* Whether the line's first cell is a key such as "Range=". */
static bool has_key(pw_text_span line, char delimiter, const char *key)
{
    pw_text_span cell;
    if (!pw_cell_next(&line, delimiter, &cell) || cell.start == cell.end || cell.end[-1] != '=') {
        return false;
    }
    return key == NULL ||
           (pw_text_span_length(cell) == strlen(key) && memcmp(cell.start, key, strlen(key)) == 0);
}

/* "Range=" gives the amplifier's units, and "UnitName=" those of a channel that was calibrated. */
static void take_labchart_units(pw_text_span line, bool is_range, size_t first, pw_table *table)
{
    pw_text_span cell;
    pw_cell_next(&line, table->dialect.delimiter, &cell);
    for (size_t i = first;
         i < table->columns.count && pw_cell_next(&line, table->dialect.delimiter, &cell); i++) {
        char text[TITLE_SIZE];
        pw_text_span_to_utf8(cell, text, sizeof text);
        const char *unit = text + (is_range ? strspn(text, "0123456789., ") : 0);
        if (unit[0] != '\0' && unit[0] != '*') {
            pw_text_copy(table->columns.units[i], PW_UNIT_SIZE, unit);
        }
    }
}

/* The cells before any comment. */
static size_t count_cells(pw_text_span line, char delimiter)
{
    size_t count = 0;
    size_t extent = 0;
    pw_text_span cell;
    while (pw_cell_next(&line, delimiter, &cell) && !pw_cell_is_comment(cell)) {
        count++;
        extent = cell.start != cell.end ? count : extent;
    }
    return extent;
}

/* The time and the date are exported or not, as the user likes, and neither has a title. */
static size_t name_labchart_columns(pw_text_span titles, pw_text_span row, pw_table *table)
{
    char delimiter = table->dialect.delimiter;
    size_t channels = count_cells(titles, delimiter) - 1;
    size_t cells = count_cells(row, delimiter);
    size_t untitled = cells > channels ? (size_t)fmin(2, (double)(cells - channels)) : 0;
    pw_signal_list *columns = &table->columns;
    pw_text_span key;
    pw_text_span cell;
    pw_cell_next(&titles, delimiter, &key);
    while (columns->count < untitled && pw_cell_next(&row, delimiter, &cell)) {
        if (memchr(cell.start, '/', pw_text_span_length(cell)) == NULL || untitled == 1) {
            pw_text_span_to_utf8(key, columns->names[columns->count], PW_NAME_SIZE);
            pw_text_copy(columns->units[columns->count], PW_UNIT_SIZE, "s");
        }
        columns->count++;
    }
    while (columns->count < untitled + channels && columns->count < PW_MAX_SIGNALS &&
           pw_cell_next(&titles, delimiter, &cell)) {
        pw_text_span_to_utf8(cell, columns->names[columns->count++], PW_NAME_SIZE);
    }
    return untitled;
}

/* The keys whose lines say what the columns are, in the order of pw_table's `block_checks`. */
static const char *const BLOCK_KEYS[PW_BLOCK_CHECKS] = {"ChannelTitle=", "Range=", "UnitName="};

/* Of all but the numbers, since a range of 2 mV and one of 5 mV have the same unit. */
static unsigned long check_of(pw_text_span line)
{
    unsigned long check = 0;
    for (const char *at = line.start; at < line.end; at++) {
        check = strchr("0123456789., ", *at) == NULL ? crc32(check, (const Bytef *)at, 1) : check;
    }
    return check;
}

pw_block_line pw_labchart_judge(const pw_table *table, pw_text_span line)
{
    if (table->block_checks[0] == 0 || !has_key(line, table->dialect.delimiter, NULL)) {
        return PW_BLOCK_LINE_NONE;
    }
    for (size_t k = 0; k < PW_BLOCK_CHECKS; k++) {
        if (has_key(line, table->dialect.delimiter, BLOCK_KEYS[k]) &&
            check_of(line) != table->block_checks[k]) {
            return PW_BLOCK_LINE_UNLIKE;
        }
    }
    return PW_BLOCK_LINE_ALIKE;
}

bool pw_labchart_describe(const pw_text_span *lines, size_t count, pw_table *table)
{
    const char *equals = memchr(lines[0].start, '=', pw_text_span_length(lines[0]));
    char delimiter = equals != NULL && (equals[1] == ',' || equals[1] == ';') ? equals[1] : '\t';
    size_t titles = count;
    size_t end = 0;
    for (; end < count &&
           (has_key(lines[end], delimiter, NULL) || count_cells(lines[end], delimiter) == 0);
         end++) {
        titles = has_key(lines[end], delimiter, "ChannelTitle=") ? end : titles;
    }
    if (titles == count || end == count) {
        return false;
    }
    table->dialect.delimiter = delimiter;
    table->first_row = end;
    size_t first = name_labchart_columns(lines[titles], lines[end], table);
    for (size_t i = 0; i < end; i++) {
        for (size_t k = 0; k < PW_BLOCK_CHECKS; k++) {
            if (has_key(lines[i], delimiter, BLOCK_KEYS[k])) {
                table->block_checks[k] = check_of(lines[i]);
            }
        }
        bool is_range = has_key(lines[i], delimiter, "Range=");
        if (is_range || has_key(lines[i], delimiter, "UnitName=")) {
            take_labchart_units(lines[i], is_range, first, table);
        }
    }
    return true;
}

/* The first cell as a number, or as a date and time. NAN if it is neither. */
static double first_value(pw_text_span line)
{
    pw_text_span cell;
    double value = NAN;
    if (pw_cell_next(&line, ',', &cell) && !pw_stamp_read(&(pw_stamp_reader){0}, cell, &value)) {
        pw_cell_read(cell, 0, &value);
    }
    return value;
}

/* A file of the E4 has no names: its first row is the start, and its second the rate. */
bool pw_empatica_describe(const pw_text_span *lines, size_t count, pw_table *table)
{
    if (count < 3) {
        return false;
    }
    double start_s = first_value(lines[0]);
    double rate_hz = first_value(lines[1]);
    bool is_rate =
        rate_hz == 1 || rate_hz == 4 || rate_hz == 32 || rate_hz == EMPATICA_PULSE_WAVE_HZ;
    if (!pw_is_unix_time(start_s) || !is_rate || pw_is_unix_time(first_value(lines[2]))) {
        return false;
    }
    table->dialect.delimiter = ',';
    table->first_row = 2;
    table->rate_hz = rate_hz;
    table->start_s = start_s;
    pw_table_name_by_place(table, count_cells(lines[0], ','));
    if (table->columns.count == 1 && (rate_hz == EMPATICA_PULSE_WAVE_HZ || rate_hz == 1)) {
        pw_text_copy(table->columns.names[0], PW_NAME_SIZE, rate_hz == 1 ? "HR" : "BVP");
    }
    return true;
}
