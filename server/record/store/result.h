/* What came of a statement: its rows, or why it failed. */
#ifndef PW_SERVER_RECORD_STORE_RESULT_H
#define PW_SERVER_RECORD_STORE_RESULT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "support/error.h"

typedef enum {
    PW_RESULT_OK,
    PW_RESULT_UNAVAILABLE, /* down, full, busy or slow: the same statement may work later */
    PW_RESULT_CONFLICT,    /* a constraint or a RAISE EXCEPTION refused it; nothing changed */
    PW_RESULT_BAD_VALUE,   /* a parameter is out of range, not UTF-8, not JSON or the like */
    PW_RESULT_FAILED,      /* a mistake in the statement or the schema */
} pw_result_status;

typedef struct {
    pw_result_status status;
    pw_error error;   /* unless the status is OK */
    size_t row_count; /* rows returned */
    size_t rows_changed;
    struct pg_result *rows;
} pw_result;

/* Owned by the result. NULL for SQL's NULL, and for a row or column that is not there. */
const char *pw_result_text(const pw_result *result, size_t row, size_t column);

/* NULL reads as 0, NAN and false. For a time, select wall_ms(the_timestamptz). */
int64_t pw_result_integer(const pw_result *result, size_t row, size_t column);
double pw_result_number(const pw_result *result, size_t row, size_t column);
bool pw_result_flag(const pw_result *result, size_t row, size_t column);

/* For rows that must outlast a callback. The caller frees the copy. False if memory is short. */
bool pw_result_copy(pw_result *copy, const pw_result *result);

void pw_result_free(pw_result *result);

#endif
