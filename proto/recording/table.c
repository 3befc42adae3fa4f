#include "proto/recording/table.h"

#include <stdio.h>
#include <string.h>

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

/* Finds the likeliest header over rows that fit it, and the likeliest one regardless. */
static void weigh_headers(const sample *text, char delimiter, header *best, header *unfitting)
{
    for (size_t i = 0; i < text->count && i < MOST_TITLE_LINES; i++) {
        header candidate = {i, delimiter, 0, shape_of(text->lines[i], delimiter)};
        if (candidate.shape.words == 0) {
            continue;
        }
        candidate.known = count_known(text->lines[i], delimiter, text->options);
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

static bool name_by_position(const sample *text, pw_table *table, pw_error *error)
{
    pw_text_span middle = text->lines[text->count / 2];
    row_shape best = {0};
    for (const char *delimiter = DELIMITERS; *delimiter != '\0'; delimiter++) {
        row_shape row = shape_of(middle, *delimiter);
        if (row.values > best.values && row.values > row.words && best.cells <= 1) {
            best = row;
            table->dialect.delimiter = *delimiter;
        }
    }
    if (best.values == 0) {
        return PW_FAIL(error, "has no table of numbers; a recording is a line of column names, "
                              "then a line for each sample");
    }
    table->columns.count = best.cells < PW_MAX_SIGNALS ? best.cells : PW_MAX_SIGNALS;
    for (size_t i = 0; i < table->columns.count; i++) {
        snprintf(table->columns.names[i], PW_NAME_SIZE, "column%zu", i + 1);
    }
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

/* What the numbers in a file show about one mark. */
typedef struct {
    char mark;
    bool is_decimal;
    pw_text_span grouped; /* a number in which it may group thousands; else all zeros */
} mark_evidence;

static void weigh_mark(pw_text_span cell, mark_evidence *evidence)
{
    double value;
    char other = evidence->mark == ',' ? '.' : ',';
    if (memchr(cell.start, evidence->mark, pw_text_span_length(cell)) == NULL) {
        return;
    }
    if (pw_cell_could_group(cell, evidence->mark) &&
        pw_cell_read(cell, evidence->mark, &value) == PW_CELL_NUMBER) {
        evidence->grouped = cell;
    } else if (pw_cell_read(cell, other, &value) == PW_CELL_NUMBER) {
        evidence->is_decimal = true;
    }
}

static void choose_marks(const sample *text, size_t first_row, pw_table *table)
{
    mark_evidence comma = {.mark = ','};
    mark_evidence point = {.mark = '.'};
    for (size_t i = first_row; i < text->count; i++) {
        pw_text_span rest = text->lines[i];
        pw_text_span cell;
        while (pw_cell_next(&rest, table->dialect.delimiter, &cell)) {
            weigh_mark(cell, &comma);
            weigh_mark(cell, &point);
        }
    }
    bool undecided = !comma.is_decimal && !point.is_decimal;
    /* Semicolons are used where the comma is the decimal mark. */
    bool comma_is_decimal = undecided ? table->dialect.delimiter == ';' : comma.is_decimal;
    const mark_evidence *other = comma_is_decimal ? &point : &comma;
    if (!other->is_decimal && other->grouped.start != NULL) {
        table->dialect.thousands = other->mark;
        if (undecided) {
            pw_text_span_to_utf8(other->grouped, table->doubtful, sizeof table->doubtful);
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
    for (size_t i = 0; i < text.count; i++) {
        /* NumPy and Octave write the header as a comment. */
        pw_text_span *line = &text.lines[i];
        if (pw_text_span_length(*line) > 2 && strchr("#%", *line->start) && line->start[1] == ' ') {
            line->start += 2;
        }
    }
    header best = {0};
    header unfitting = {0};
    for (const char *delimiter = DELIMITERS; *delimiter != '\0'; delimiter++) {
        weigh_headers(&text, *delimiter, &best, &unfitting);
    }

    size_t first_row = 0;
    if (best.known == 0 && unfitting.known > (best.shape.words > 0 ? 1 : 0)) {
        return fail_unfitting(&text, &unfitting, error);
    }
    if (best.shape.words > 0) {
        table->dialect.delimiter = best.delimiter;
        first_row = best.line + 1;
    }
    if (first_row > 0 ? !read_names(text.lines[best.line], table, error)
                      : !name_by_position(&text, table, error)) {
        return false;
    }
    choose_marks(&text, first_row, table);

    pw_text_span skipped;
    while (lines->number < first_row) {
        pw_lines_next(lines, &skipped, error); /* cannot fail: the line was peeked at */
    }
    return true;
}
