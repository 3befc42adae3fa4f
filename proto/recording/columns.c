#include "proto/recording/columns.h"

#include <math.h>
#include <string.h>

enum {
    MOST_ROWS_OF_WORDS = 3, /* Shimmer puts a row of CAL and RAW above its units */
    ROWS_TO_COMPARE = 3,
    ROWS_TO_SURVEY = 200,
};

bool pw_columns_are_units(pw_text_span line, char delimiter)
{
    size_t units = 0;
    size_t others = 0;
    pw_text_span cell;
    while (pw_cell_next(&line, delimiter, &cell)) {
        double value;
        pw_cell_kind kind = pw_cell_read(cell, 0, &value);
        if (kind == PW_CELL_NUMBER) {
            return false;
        }
        char text[PW_UNIT_SIZE];
        pw_text_span_to_utf8(cell, text, sizeof text);
        bool is_unit = pw_unit_parse(text).dimension != PW_DIMENSION_UNKNOWN;
        units += is_unit;
        others += !is_unit && kind == PW_CELL_TEXT;
    }
    return units > 0 && others <= units;
}

bool pw_columns_have_row_names(const pw_text_span *rows, size_t count, char delimiter)
{
    double last = NAN;
    for (size_t i = 0; i < count && i < ROWS_TO_COMPARE; i++) {
        pw_text_span rest = rows[i];
        pw_text_span cell;
        double number = NAN;
        if (!pw_cell_next(&rest, delimiter, &cell) ||
            pw_cell_read(cell, 0, &number) != PW_CELL_NUMBER || (i > 0 && number != last + 1)) {
            return false;
        }
        last = number;
    }
    return count >= ROWS_TO_COMPARE;
}

static bool has_number(pw_text_span line, char delimiter)
{
    pw_text_span cell;
    double value;
    while (pw_cell_next(&line, delimiter, &cell)) {
        if (pw_cell_read(cell, 0, &value) == PW_CELL_NUMBER) {
            return true;
        }
    }
    return false;
}

/* False if no cell is a unit. */
static bool take_units(pw_text_span line, pw_table *table)
{
    bool found = false;
    pw_text_span cell;
    for (size_t i = 0;
         i < table->columns.count && pw_cell_next(&line, table->dialect.delimiter, &cell); i++) {
        char text[PW_UNIT_SIZE];
        pw_text_span_to_utf8(cell, text, sizeof text);
        if (pw_unit_parse(text).dimension != PW_DIMENSION_UNKNOWN) {
            memcpy(table->columns.units[i], text, sizeof text);
            found = true;
        }
    }
    return found;
}

static void find_units(const pw_text_span *lines, size_t count, pw_table *table)
{
    size_t end = table->first_row + MOST_ROWS_OF_WORDS;
    for (size_t i = table->first_row;
         i < count && i < end && !has_number(lines[i], table->dialect.delimiter); i++) {
        if (take_units(lines[i], table)) {
            table->first_row = i + 1;
        }
    }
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

static void choose_marks(const pw_text_span *lines, size_t count, pw_table *table)
{
    mark_evidence comma = {.mark = ','};
    mark_evidence point = {.mark = '.'};
    for (size_t i = table->first_row; i < count; i++) {
        pw_text_span rest = lines[i];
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

/* A wave both rises and falls, and not by one nearly every time, as a count that wraps does. */
static void find_waves(const pw_text_span *lines, size_t count, pw_table *table)
{
    struct {
        double last;
        size_t rises, falls, ones;
    } trends[PW_MAX_SIGNALS] = {0};
    size_t rows = 0;
    for (; table->first_row + rows < count && rows < ROWS_TO_SURVEY; rows++) {
        pw_text_span rest = lines[table->first_row + rows];
        pw_text_span cell;
        for (size_t c = 0;
             c < table->columns.count && pw_cell_next(&rest, table->dialect.delimiter, &cell);
             c++) {
            double value;
            pw_cell_read(cell, table->dialect.thousands, &value);
            double step = rows > 0 ? value - trends[c].last : 0;
            trends[c].rises += step > 0;
            trends[c].falls += step < 0;
            trends[c].ones += step == 1;
            trends[c].last = value;
        }
    }
    for (size_t c = 0; c < table->columns.count; c++) {
        bool varies = trends[c].rises > 0 && trends[c].falls > 0 && trends[c].ones * 4 < rows * 3;
        table->columns.is_no_wave[c] = rows == ROWS_TO_SURVEY ? !varies : isnan(trends[c].last);
    }
}

void pw_columns_survey(const pw_text_span *lines, size_t count, pw_table *table)
{
    find_units(lines, count, table);
    choose_marks(lines, count, table);
    find_waves(lines, count, table);
}
