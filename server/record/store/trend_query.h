/* Reads an admission's trends over any span, in equal steps. */
#ifndef PW_SERVER_RECORD_STORE_TREND_QUERY_H
#define PW_SERVER_RECORD_STORE_TREND_QUERY_H

#include <stdint.h>

#include "server/record/store/query.h"

typedef struct {
    int64_t from_ms; /* a multiple of the step, so that steps stay put as a chart moves on */
    int64_t step_ms; /* whole seconds; whole minutes if it is long, or the span is */
    int64_t count;
} pw_trend_steps;

/* The finest steps of which `max_count`, at least 2, cover the span. Needs 0 <= from < to. */
pw_trend_steps pw_trend_steps_over(int64_t from_ms, int64_t to_ms, int64_t max_count);

/*
 * Gives one value, the JSON of the trends route: each metric's least, mean and greatest value in
 * each step, or null where it had none.
 */
pw_query pw_trend_query(int64_t admission_id, const pw_trend_steps *steps);

#endif
