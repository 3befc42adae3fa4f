#include "proto/recording/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/recording/columns.h"
#include "proto/recording/labels.h"
#include "proto/recording/preamble.h"
#include "proto/recording/stamp.h"

enum {
    SAMPLE_LINES = 2000,
    MOST_TITLE_LINES = 200,
    ROWS_TO_CONFIRM = 8, /* a units row or two among them does no harm */
};

/* By preference. A comma may be a decimal mark, and a space may be anywhere, so they come last. */
static const char DELIMITERS[] = "\t;|, ";

typedef struct {
    pw_text_span lines[SAMPLE_LINES];
    size_t count;
    const pw_recording_options *options;
} sample;

typedef struct {
    size_t cells;
    size_t extent; /* up to the last cell that is not empty */
    size_t values; /* numbers, times and the marks for a missing value */
    size_t words;
} row_shape;

typedef struct {
    size_t line;
    char delimiter;
    size_t known; /* names that mean something */
    row_shape shape;
    bool lacks_first_name; /* R gives its column of row numbers none, not even an empty one */
} header;

static row_shape shape_of(pw_text_span line, char delimiter)
{
    row_shape found = {0};
    pw_text_span cell;
    while (pw_cell_next(&line, delimiter, &cell)) {
        double value;
        pw_stamp_reader reader = {0};
        pw_cell_kind kind = pw_cell_read(cell, ',', &value);
        bool is_word = kind == PW_CELL_TEXT && pw_cell_read(cell, '.', &value) == PW_CELL_TEXT &&
                       pw_cell_read(cell, 0, &value) == PW_CELL_TEXT &&
                       !pw_stamp_read(&reader, cell, &value);
        found.cells++;
        found.extent = kind != PW_CELL_EMPTY ? found.cells : found.extent;
        found.values += kind != PW_CELL_EMPTY && !is_word;
        found.words += is_word;
    }
    return found;
}

static size_t count_known(pw_text_span line, char delimiter, const pw_recording_options *options)
{
    size_t known = 0;
    pw_text_span cell;
    while (pw_cell_next(&line, delimiter, &cell)) {
        char name[PW_NAME_SIZE];
        pw_text_span_to_utf8(cell, name, sizeof name);
        known += pw_name_is_known(name, options);
    }
    return known;
}

static bool fits_under(const header *head, row_shape row)
{
    /* Between spaces no cell can be empty, so a short row would put values under wrong names. */
    bool lines_up = head->delimiter == ' '
                        ? row.extent == head->shape.extent
                        : row.extent <= head->shape.cells && row.cells * 2 > head->shape.extent;
    return lines_up && row.values > 0 && (row.words < head->shape.words || row.words < head->known);
}

/* Whether most of the next lines are rows of values that fit under the header. */
static bool heads_rows(const sample *text, const header *head)
{
    size_t seen = 0;
    size_t fitting = 0;
    for (size_t i = head->line + 1; i < text->count && seen < ROWS_TO_CONFIRM; i++) {
        row_shape row = shape_of(text->lines[i], head->delimiter);
        seen += row.extent > 0;
        fitting += fits_under(head, row);
    }
    return fitting > 0 && fitting * 2 >= seen;
}

static bool is_better(const header *candidate, const header *best)
{
    /* Spaces cut any line into more names, so they count only where nothing else cuts it. */
    if (candidate->delimiter == ' ' && best->delimiter != ' ' && best->shape.extent > 1) {
        return false;
    }
    return candidate->known != best->known ? candidate->known > best->known
                                           : candidate->shape.words > best->shape.words;
}

/* A board's status line such as "HR=72 SpO2=98" is no header, nor are the units under one. */
static bool is_aside(const sample *text, const header *candidate)
{
    pw_text_span line = text->lines[candidate->line];
    pw_labelled_value values[PW_MOST_LABELS];
    size_t labelled = pw_labels_read(line, values);
    if (labelled > 0 && values[0].label.end[0] != ' ') {
        return true;
    }
    if (candidate->line == 0 || !pw_columns_are_units(line, candidate->delimiter)) {
        return false;
    }
    row_shape above = shape_of(text->lines[candidate->line - 1], candidate->delimiter);
    return above.words >= candidate->shape.words && above.cells == candidate->shape.cells &&
           above.values == 0;
}

static void allow_for_row_names(const sample *text, header *candidate)
{
    size_t first = candidate->line + 1;
    candidate->lacks_first_name =
        pw_columns_have_row_names(text->lines + first, text->count - first, candidate->delimiter) &&
        shape_of(text->lines[first], candidate->delimiter).extent == candidate->shape.cells + 1;
    candidate->shape.cells += candidate->lacks_first_name;
    candidate->shape.extent += candidate->lacks_first_name;
}

/* Finds the likeliest header over rows that fit it, and the likeliest one regardless. */
static void weigh_headers(const sample *text, char delimiter, header *best, header *unfitting)
{
    size_t rows_above = 0;
    for (size_t i = 0; i < text->count && i < MOST_TITLE_LINES; i++) {
        header candidate = {i, delimiter, 0, shape_of(text->lines[i], delimiter), false};
        if (candidate.shape.words == 0 || is_aside(text, &candidate)) {
            rows_above += candidate.shape.words == 0 && candidate.shape.values > 0;
            continue;
        }
        candidate.known = count_known(text->lines[i], delimiter, text->options);
        if (candidate.known == 0 && rows_above >= ROWS_TO_CONFIRM) {
            continue; /* a remark among the samples */
        }
        allow_for_row_names(text, &candidate);
        bool has_names = candidate.shape.words >= candidate.shape.values || candidate.known > 0;
        if (has_names && is_better(&candidate, best) && heads_rows(text, &candidate)) {
            *best = candidate;
        }
        if (is_better(&candidate, unfitting) && candidate.known > 0) {
            *unfitting = candidate;
        }
    }
}

static bool fail_unfitting(const sample *text, const header *head, pw_error *error)
{
    for (size_t i = head->line + 1; i < text->count; i++) {
        row_shape row = shape_of(text->lines[i], head->delimiter);
        if (row.extent > 0 && row.cells != head->shape.cells) {
            return PW_FAIL(error,
                           "line %zu has %zu cells, but the header on line %zu has %zu; give "
                           "every column a name, and quote any number with a comma in it",
                           i + 1, row.cells, head->line + 1, head->shape.cells);
        }
    }
    return PW_FAIL(error, "has no rows of numbers under the header on line %zu", head->line + 1);
}

void pw_table_name_by_place(pw_table *table, size_t count)
{
    table->columns.count = count < PW_MAX_SIGNALS ? count : PW_MAX_SIGNALS;
    for (size_t i = 0; i < table->columns.count; i++) {
        snprintf(table->columns.names[i], PW_NAME_SIZE, "column%zu", i + 1);
    }
}

static bool name_by_position(const sample *text, pw_table *table, pw_error *error)
{
    row_shape best = {0};
    for (size_t i = text->count / 2; i < text->count && best.values == 0; i++) {
        for (const char *delimiter = DELIMITERS; *delimiter != '\0'; delimiter++) {
            row_shape row = shape_of(text->lines[i], *delimiter);
            if (row.values > best.values && row.values > row.words && best.cells <= 1) {
                best = row;
                table->dialect.delimiter = *delimiter;
            }
        }
    }
    if (best.values == 0) {
        return PW_FAIL(error, "has no table of numbers; a recording is a line of column names, "
                              "then a line for each sample");
    }
    pw_table_name_by_place(table, best.cells);
    return true;
}

static bool read_names(pw_text_span line, pw_table *table, pw_error *error)
{
    pw_text_span cell;
    while (pw_cell_next(&line, table->dialect.delimiter, &cell)) {
        if (table->columns.count == PW_MAX_SIGNALS) {
            return PW_FAIL(error, "has more than %d columns; remove some", PW_MAX_SIGNALS);
        }
        pw_text_span_to_utf8(cell, table->columns.names[table->columns.count++], PW_NAME_SIZE);
    }
    return true;
}

static bool find_header(sample *text, pw_table *table, pw_error *error)
{
    for (size_t i = 0; i < text->count; i++) {
        /* NumPy and Octave write the header as a comment. */
        pw_text_span *line = &text->lines[i];
        if (pw_text_span_length(*line) > 2 && strchr("#%", *line->start) && line->start[1] == ' ') {
            line->start += 2;
        }
    }
    header best = {0};
    header unfitting = {0};
    for (const char *delimiter = DELIMITERS; *delimiter != '\0'; delimiter++) {
        weigh_headers(text, *delimiter, &best, &unfitting);
    }
    if (best.known == 0 && unfitting.known > (best.shape.words > 0 ? 1 : 0)) {
        return fail_unfitting(text, &unfitting, error);
    }
    if (best.shape.words == 0) {
        return name_by_position(text, table, error);
    }
    table->dialect.delimiter = best.delimiter;
    table->first_row = best.line + 1;
    table->columns.count = best.lacks_first_name;
    return read_names(text->lines[best.line], table, error);
}

/* Only the lines above the first row of numbers are searched. */
static void find_stated_rate(const sample *text, pw_table *table)
{
    for (size_t i = 0; i < text->count && i < MOST_TITLE_LINES && table->rate_hz == 0; i++) {
        row_shape row = shape_of(text->lines[i], table->dialect.delimiter);
        if (i >= table->first_row && row.values > 0 && row.words == 0) {
            break;
        }
        table->rate_hz = pw_preamble_rate_hz(text->lines[i]);
        if (table->rate_hz > 0 && i >= table->first_row) {
            table->first_row = i + 1;
        }
    }
}

bool pw_table_find(pw_lines *lines, const pw_recording_options *options, pw_table *table,
                   pw_error *error)
{
    sample text = {.options = options};
    text.count = pw_lines_peek(lines, text.lines, SAMPLE_LINES);
    if (text.count == 0) {
        return PW_FAIL(error, "has no lines of samples; put one sample a line");
    }
    table->start_s = NAN;
    if (pw_labels_describe(text.lines, text.count, table)) {
        return true;
    }
    if (!pw_opensignals_describe(text.lines, text.count, table) &&
        !pw_labchart_describe(text.lines, text.count, table) &&
        !pw_empatica_describe(text.lines, text.count, table) && !find_header(&text, table, error)) {
        return false;
    }
    find_stated_rate(&text, table);
    pw_columns_survey(text.lines, text.count, table);

    pw_text_span skipped;
    while (lines->number < table->first_row) {
        pw_lines_next(lines, &skipped, error); /* cannot fail: the line was peeked at */
    }
    return true;
}
