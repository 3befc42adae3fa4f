/* Cuts a line of CSV into cells, and reads the numbers in them. */
#ifndef PW_PROTO_RECORDING_CELLS_H
#define PW_PROTO_RECORDING_CELLS_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/recording/lines.h"

typedef struct {
    char delimiter; /* a space stands for any run of blanks */
    char thousands; /* ',' or '.' if that mark groups digits; else 0, and either is decimal */
} pw_dialect;

typedef enum {
    PW_CELL_EMPTY,
    PW_CELL_MISSING, /* NaN, NA, a dash and the like */
    PW_CELL_NUMBER,
    PW_CELL_TEXT,
} pw_cell_kind;

/* Takes the first cell off `rest`, without its quotes and padding. False if none is left. */
bool pw_cell_next(pw_text_span *rest, char delimiter, pw_text_span *cell);

/* Sets `value` to the number, or to NAN. */
pw_cell_kind pw_cell_read(pw_text_span cell, char thousands, double *value);

/* Whether `mark` stands between groups of three digits, as the comma in 12,345.6 may. */
bool pw_cell_could_group(pw_text_span cell, char mark);

/* LabChart puts a comment after the last sample of a row, as "#* drug given". */
static inline bool pw_cell_is_comment(pw_text_span cell)
{
    return pw_text_span_length(cell) > 1 && cell.start[0] == '#' &&
           (cell.start[1] == '*' || cell.start[1] == ' ' ||
            (cell.start[1] >= '0' && cell.start[1] <= '9'));
}

static inline bool pw_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/*
 * Reads [-]digits[<point>digits], correctly rounded, and returns where it ends; or NULL if the
 * text is anything harder. Nearly every cell is this easy, and strtod is ten times slower.
 */
static inline const char *pw_read_plain_number(const char *text, char point, double *value)
{
    /* Up to 15 digits, both the digits and the power of ten are exact as doubles. */
    static const double POWERS[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    bool negative = *text == '-';
    const char *at = text + negative;
    uint64_t digits = 0;
    size_t count = 0;
    size_t decimals = 0;
    for (; pw_is_digit(*at); at++, count++) {
        digits = digits * 10 + (uint64_t)(*at - '0');
    }
    if (*at == point) {
        for (at++; pw_is_digit(*at); at++, decimals++) {
            digits = digits * 10 + (uint64_t)(*at - '0');
        }
    }
    if (count == 0 || count + decimals >= sizeof POWERS / sizeof POWERS[0]) {
        return NULL;
    }
    double magnitude = (double)(int64_t)digits / POWERS[decimals];
    *value = negative ? -magnitude : magnitude;
    return at;
}

#endif
