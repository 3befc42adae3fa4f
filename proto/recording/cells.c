#include "proto/recording/cells.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "support/macros.h"

enum {
    NUMBER_SIZE = 64
};

/* The length of the blank at `at`, or 0. Spreadsheets also pad with spaces that do not break. */
static size_t blank_length(const char *at, const char *end)
{
    static const char *const WIDE[] = {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x8B",
                                       "\xEF\xBB\xBF"};
    if ((unsigned char)*at < 0x80) {
        return (unsigned char)*at <= ' ';
    }
    for (size_t i = 0; i < PW_COUNT_OF(WIDE); i++) {
        size_t length = strlen(WIDE[i]);
        if ((size_t)(end - at) >= length && memcmp(at, WIDE[i], length) == 0) {
            return length;
        }
    }
    return *at == '\xA0';
}

static const char *skip_blanks(const char *at, const char *end, char except)
{
    size_t length = 0;
    while (at < end && *at != except && (length = blank_length(at, end)) > 0) {
        at += length;
    }
    return at;
}

static pw_text_span trim(pw_text_span span)
{
    span.start = skip_blanks(span.start, span.end, '\n');
    while (span.end > span.start && (unsigned char)span.end[-1] <= ' ') {
        span.end--;
    }
    return span;
}

/* The quote that closes the one at `open`, or NULL. A doubled quote stands for itself. */
static const char *closing_quote(const char *open, const char *end)
{
    for (const char *at = open + 1; at < end; at++) {
        if (*at != *open) {
            continue;
        }
        if (at + 1 == end || at[1] != *open) {
            return at;
        }
        at++;
    }
    return NULL;
}

static const char *find_delimiter(const char *at, const char *end, char delimiter)
{
    for (; at < end; at++) {
        /* Even between spaces, "time [s]" is one name. */
        if (delimiter == ' ' ? (*at == ' ' || *at == '\t') && at[1] != '[' && at[1] != '('
                             : *at == delimiter) {
            break;
        }
    }
    return at;
}

bool pw_cell_next(pw_text_span *rest, char delimiter, pw_text_span *cell)
{
    if (rest->start == NULL) {
        return false;
    }
    const char *start = skip_blanks(rest->start, rest->end, delimiter == '\t' ? '\t' : '\n');
    bool quoted = start < rest->end && (*start == '"' || *start == '\'');
    const char *close = quoted ? closing_quote(start, rest->end) : NULL;
    if (quoted && *start == '"' && close == NULL) {
        close = rest->end; /* a note that goes on in the next line */
    }
    const char *end = find_delimiter(close != NULL ? close : start, rest->end, delimiter);
    /* An apostrophe that is not closed is a spreadsheet's mark for a number kept as text. */
    if (close != NULL && *start == '\'' && trim((pw_text_span){close + 1, end}).start != end) {
        close = NULL;
        end = find_delimiter(start, rest->end, delimiter);
    }
    *cell = trim((pw_text_span){start + quoted, close != NULL ? close : end});
    rest->start = end < rest->end ? end + 1 : NULL;
    return true;
}

static bool means_missing(pw_text_span cell)
{
    static const char *const WORDS[] = {"nan",  "-nan", "na",  "n/a", "#n/a", "null",
                                        "none", "<na>", "\\n", "inf", "-inf", "-",
                                        "--",   "---",  "?",   ".",   "–",    "—"};
    size_t length = pw_text_span_length(cell);
    for (size_t i = 0; i < PW_COUNT_OF(WORDS); i++) {
        if (strlen(WORDS[i]) == length && strncasecmp(cell.start, WORDS[i], length) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_three_digits(const char *at, const char *end)
{
    return end - at >= 3 && pw_is_digit(at[0]) && pw_is_digit(at[1]) && pw_is_digit(at[2]) &&
           (end - at == 3 || !pw_is_digit(at[3]));
}

bool pw_cell_could_group(pw_text_span cell, char mark)
{
    const char *first = cell.start;
    while (first < cell.end && !pw_is_digit(*first) && *first != '.' && *first != ',') {
        first++;
    }
    const char *at = first;
    while (at < cell.end && pw_is_digit(*at)) {
        at++;
    }
    return at > first && at - first <= 3 && *first != '0' && at < cell.end && *at == mark &&
           is_three_digits(at + 1, cell.end);
}

/* Respells a number as C does, dropping the marks between thousands. False if it cannot be one. */
static bool respell(pw_text_span cell, char thousands, char text[NUMBER_SIZE])
{
    static const char MINUS[] = "−";
    size_t length = 0;
    const char *at = cell.start;
    cell.end -= cell.end[-1] == '%';
    if (pw_text_span_length(cell) > strlen(MINUS) && memcmp(at, MINUS, strlen(MINUS)) == 0) {
        text[length++] = '-';
        at += strlen(MINUS);
    }
    while (at < cell.end && length < NUMBER_SIZE - 1) {
        size_t mark = *at == thousands || *at == '\'' ? 1 : blank_length(at, cell.end);
        if (mark > 0 && at + mark != cell.end &&
            !(length > 0 && is_three_digits(at + mark, cell.end))) {
            return false;
        }
        if (mark == 0 && !pw_is_digit(*at) && strchr("+-.,eE", *at) == NULL) {
            return false;
        }
        if (mark == 0) {
            text[length++] = *at == ',' ? '.' : *at;
        }
        at += mark > 0 ? mark : 1;
    }
    text[length] = '\0';
    return at == cell.end;
}

pw_cell_kind pw_cell_read(pw_text_span cell, char thousands, double *value)
{
    *value = NAN;
    if (cell.start == cell.end) {
        return PW_CELL_EMPTY;
    }
    char text[NUMBER_SIZE];
    if (respell(cell, thousands, text)) {
        char *end = NULL;
        double number = strtod(text, &end);
        if (end != text && *end == '\0' && fabs(number) <= FLT_MAX) {
            *value = number;
            return PW_CELL_NUMBER;
        }
    }
    return means_missing(cell) ? PW_CELL_MISSING : PW_CELL_TEXT;
}
