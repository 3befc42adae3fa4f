#include "server/record/store/result.h"

#include <math.h>
#include <stdlib.h>

#include <libpq-fe.h>

const char *pw_result_text(const pw_result *result, size_t row, size_t column)
{
    if (row >= result->row_count || column >= (size_t)PQnfields(result->rows) ||
        PQgetisnull(result->rows, (int)row, (int)column)) {
        return NULL;
    }
    return PQgetvalue(result->rows, (int)row, (int)column);
}

int64_t pw_result_integer(const pw_result *result, size_t row, size_t column)
{
    const char *text = pw_result_text(result, row, column);
    return text != NULL ? strtoll(text, NULL, 10) : 0;
}

double pw_result_number(const pw_result *result, size_t row, size_t column)
{
    const char *text = pw_result_text(result, row, column);
    return text != NULL ? strtod(text, NULL) : NAN;
}

bool pw_result_flag(const pw_result *result, size_t row, size_t column)
{
    const char *text = pw_result_text(result, row, column);
    return text != NULL && text[0] == 't';
}

bool pw_result_copy(pw_result *copy, const pw_result *result)
{
    *copy = *result;
    copy->rows = PQcopyResult(result->rows, PG_COPYRES_ATTRS | PG_COPYRES_TUPLES);
    return copy->rows != NULL;
}

void pw_result_free(pw_result *result)
{
    PQclear(result->rows);
    result->rows = NULL;
    result->row_count = 0;
}
