#include "proto/recording/rows.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "proto/recording/labels.h"
#include "proto/recording/preamble.h"

enum {
    /* With no time column, this many empty rows in a run are lost samples, not spacing. */
    SHORTEST_EMPTY_RUN = 3,
    EXCERPT_SIZE = 40,
};

typedef enum {
    LINE_ROW,
    LINE_BLANK,  /* or words alone */
    LINE_ASIDE,  /* a block's header, or a labelled line that ends no row */
    LINE_UNLIKE, /* the header of a block with other columns */
    LINE_SPOILT, /* values beside words: a lost sample if rows follow, else a line of totals */
    LINE_KIND_COUNT
} line_kind;

typedef struct {
    size_t cells;
    size_t values;     /* wanted cells with a number or a mark for a missing one */
    pw_text_span word; /* the first wanted cell with anything else; all zeros if there is none */
    size_t word_at;    /* its column */
    bool overflows;    /* it has something beyond the header's last column */
} row_summary;

static void clear_row(const pw_rows *rows, double *row)
{
    for (size_t i = 0; i < rows->size; i++) {
        row[i] = NAN;
    }
}

bool pw_rows_open(pw_rows *rows, const pw_recording_source *source, pw_layout *layout,
                  pw_error *error)
{
    const pw_recording_options *options = source->options;
    const pw_warner *warner = source->warner;
    pw_table *table = &rows->table;
    if (!pw_lines_open(&rows->lines, source->input, error) ||
        !pw_table_find(&rows->lines, options, table, error) ||
        !pw_select(&table->columns, options, warner, &rows->selection, layout, error)) {
        return false;
    }
    rows->warner = warner;
    rows->size = PW_ROW_FIRST_CHANNEL + layout->count;
    rows->point = table->dialect.thousands == '.' ? ',' : '.';
    if (rows->point == table->dialect.delimiter) {
        rows->point = '"'; /* such numbers are quoted, which the fast path never passes */
    }
    memset(rows->slots, -1, sizeof rows->slots);
    if (rows->selection.time_signal >= 0) {
        rows->slots[rows->selection.time_signal] = PW_ROW_TIME;
    }
    for (size_t c = 0; c < layout->count; c++) {
        rows->slots[rows->selection.signals[c]] = (int16_t)(PW_ROW_FIRST_CHANNEL + c);
    }
    clear_row(rows, rows->gathered);
    if (table->doubtful[0] != '\0') {
        pw_warn(warner, "\"%c\" is taken to separate thousands in numbers such as %s",
                table->dialect.thousands, table->doubtful);
    }
    return true;
}

void pw_rows_close(pw_rows *rows)
{
    pw_lines_close(&rows->lines);
}

/* The fast path: true if the line is a whole row, with a plain number in every wanted cell. */
static bool read_plain_row(const pw_rows *rows, pw_text_span line, double *row)
{
    const char delimiter = rows->table.dialect.delimiter;
    const size_t last = rows->table.columns.count - 1;
    const char *at = line.start;
    for (size_t column = 0;; column++, at++) {
        at += *at == ' ';
        if (rows->slots[column] >= 0) {
            at = pw_read_plain_number(at, rows->point, &row[rows->slots[column]]);
        } else if (delimiter == ' ') {
            return false;
        } else {
            while (at < line.end && *at != delimiter && *at != '"') {
                at++;
            }
        }
        if (column == last || at == NULL || at >= line.end || *at != delimiter) {
            return column == last && at == line.end;
        }
    }
}

static pw_cell_kind read_cell(pw_rows *rows, pw_text_span cell, int slot, double *row)
{
    if (slot == PW_ROW_TIME && pw_stamp_read(&rows->stamps, cell, &row[slot])) {
        rows->has_clock = true;
        return PW_CELL_NUMBER;
    }
    return pw_cell_read(cell, rows->table.dialect.thousands, &row[slot]);
}

static row_summary read_any_row(pw_rows *rows, pw_text_span line, double *row)
{
    row_summary summary = {0};
    clear_row(rows, row);
    pw_text_span cell;
    for (; pw_cell_next(&line, rows->table.dialect.delimiter, &cell); summary.cells++) {
        if (summary.cells >= rows->table.columns.count) {
            if (pw_cell_is_comment(cell)) {
                break;
            }
            summary.overflows |= cell.start != cell.end;
        } else if (rows->slots[summary.cells] >= 0) {
            pw_cell_kind kind = read_cell(rows, cell, rows->slots[summary.cells], row);
            summary.values += kind == PW_CELL_NUMBER || kind == PW_CELL_MISSING;
            if (kind == PW_CELL_TEXT && summary.word.start == NULL) {
                summary.word = cell;
                summary.word_at = summary.cells;
            }
        }
    }
    return summary;
}

/* A title, a footer or a row of units: it has no values, or words where a row would begin. */
static bool is_remark(const pw_rows *rows, const row_summary *summary)
{
    return summary->word.start != NULL && (summary->values == 0 || summary->word_at == 0 ||
                                           (int)summary->word_at == rows->selection.time_signal);
}

static void warn_of_word(pw_rows *rows, const row_summary *summary, unsigned *times,
                         const char *outcome)
{
    char word[EXCERPT_SIZE];
    pw_text_span_to_utf8(summary->word, word, sizeof word);
    pw_warn_sparingly(rows->warner, times, "line %zu: \"%s\" under %s is not a %s, so %s",
                      rows->lines.number, word, rows->table.columns.names[summary->word_at],
                      (int)summary->word_at == rows->selection.time_signal ? "time" : "number",
                      outcome);
}

/* Such as "-,-" for units that there are none of, or a rule under the header. */
static bool is_decoration(pw_text_span line)
{
    while (line.start < line.end && !isalnum((unsigned char)*line.start)) {
        line.start++;
    }
    return line.start == line.end;
}

/* A line with none of the columns' labels is a remark, such as a board's own heart rate. */
static line_kind read_labelled_line(pw_rows *rows, pw_text_span line, double *row)
{
    const pw_table *table = &rows->table;
    pw_labelled_value values[PW_MOST_LABELS];
    size_t count = pw_labels_read(line, values);
    bool ends_row = false;
    for (size_t i = 0; i < count; i++) {
        int column = pw_labels_find(&table->columns, values[i].label);
        if (column < 0) {
            continue;
        }
        if (rows->slots[column] >= 0) {
            rows->gathered[rows->slots[column]] = values[i].value;
        }
        ends_row |= !table->has_line_per_value || (size_t)column == table->columns.count - 1;
    }
    /* A line that is cut short may end in part of a number. */
    if (!ends_row || (rows->lines.unfinished && count < table->columns.count)) {
        return LINE_ASIDE;
    }
    memcpy(row, rows->gathered, rows->size * sizeof *row);
    clear_row(rows, rows->gathered);
    return LINE_ROW;
}

static line_kind read_line(pw_rows *rows, pw_text_span line, double *row)
{
    if (rows->lines.unfinished && rows->lines.input->cut_short) {
        return LINE_BLANK;
    }
    if (rows->table.columns.is_labelled) {
        return read_labelled_line(rows, line, row);
    }
    if (read_plain_row(rows, line, row)) {
        return LINE_ROW;
    }
    pw_block_line block_line = pw_labchart_judge(&rows->table, line);
    if (block_line != PW_BLOCK_LINE_NONE) {
        return block_line == PW_BLOCK_LINE_ALIKE ? LINE_ASIDE : LINE_UNLIKE;
    }
    if (!rows->started && is_decoration(line)) {
        return LINE_BLANK;
    }
    row_summary summary = read_any_row(rows, line, row);
    if (is_remark(rows, &summary)) {
        warn_of_word(rows, &summary, &rows->bad_lines, "the line is not used");
        return summary.values > 0 ? LINE_SPOILT : LINE_BLANK;
    }
    if (summary.values == 0) {
        return LINE_BLANK;
    }
    size_t columns = rows->table.columns.count;
    if (summary.cells < columns && rows->lines.unfinished) {
        pw_warn(rows->warner, "is cut short in line %zu; read as far as that", rows->lines.number);
        return LINE_BLANK;
    }
    if (summary.overflows) {
        pw_warn_sparingly(rows->warner, &rows->bad_lines,
                          "line %zu has %zu cells under %zu names, so its samples count as missing",
                          rows->lines.number, summary.cells, columns);
        clear_row(rows, row);
    } else if (summary.word.start != NULL) {
        warn_of_word(rows, &summary, &rows->bad_cells, "it counts as missing");
    }
    return LINE_ROW;
}

/* Also counts the samples that were lost before it, where no timestamp will show them. */
static pw_read_status read_row(pw_rows *rows, double *row, size_t *lost, pw_error *error)
{
    size_t skipped[LINE_KIND_COUNT] = {0};
    pw_text_span line;
    pw_read_status status;
    line_kind kind;
    row[PW_ROW_TIME] = NAN;
    while ((status = pw_lines_next(&rows->lines, &line, error)) == PW_READ_OK &&
           (kind = read_line(rows, line, row)) != LINE_ROW) {
        if (kind == LINE_UNLIKE) {
            pw_error_set(
                error,
                "line %zu begins a block with other titles or units; export each block by itself",
                rows->lines.number);
            return PW_READ_FAILED;
        }
        skipped[kind]++;
    }
    if (status == PW_READ_END && rows->lines.input->cut_short) {
        pw_warn(rows->warner, "is cut short in line %zu; read as far as that", rows->lines.number);
    }
    if (status == PW_READ_OK && rows->selection.time_signal < 0) {
        bool is_gap = rows->started && skipped[LINE_BLANK] >= SHORTEST_EMPTY_RUN;
        *lost = skipped[LINE_SPOILT] + (is_gap ? skipped[LINE_BLANK] : 0);
    } else if (status == PW_READ_OK && isnan(row[PW_ROW_TIME]) && rows->started) {
        /* VitalDB stamps only its first two rows and its last, and leaves lost samples empty. */
        *lost = skipped[LINE_SPOILT] + skipped[LINE_BLANK];
    }
    rows->started = true;
    return status;
}

pw_read_status pw_rows_next(pw_rows *rows, double *row, pw_error *error)
{
    if (!rows->holding) {
        pw_read_status status = read_row(rows, row, &rows->owed, error);
        if (rows->owed == 0) {
            return status;
        }
        memcpy(rows->held, row, rows->size * sizeof *row);
        rows->holding = true;
    }
    if (rows->owed > 0) {
        rows->owed--;
        clear_row(rows, row);
    } else {
        rows->holding = false;
        memcpy(row, rows->held, rows->size * sizeof *row);
    }
    return PW_READ_OK;
}
