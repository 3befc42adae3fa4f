#include "server/record/store/trend_query.h"

#include "server/record/store/sql.h"

enum {
    SECOND_MS = 1000,
    MINUTE_MS = 60 * SECOND_MS,
    /* About as many seconds as a week has minutes, which bounds the rows that any query reads. */
    MAX_SPAN_IN_SECONDS_MS = 3 * 60 * MINUTE_MS,
};

pw_trend_steps pw_trend_steps_over(int64_t from_ms, int64_t to_ms, int64_t max_count)
{
    pw_trend_steps steps = {0};
    do {
        bool by_minutes = to_ms - from_ms > MAX_SPAN_IN_SECONDS_MS || steps.step_ms >= MINUTE_MS;
        steps.step_ms += by_minutes ? MINUTE_MS : SECOND_MS;
        steps.from_ms = from_ms - from_ms % steps.step_ms;
        steps.count = (to_ms - steps.from_ms + steps.step_ms - 1) / steps.step_ms;
    } while (steps.count > max_count);
    return steps;
}

pw_query pw_trend_query(int64_t admission_id, const pw_trend_steps *steps)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/trend.sql");
    pw_query_add_id(&query, admission_id);
    pw_query_add_time(&query, steps->from_ms);
    pw_query_add_time(&query, steps->from_ms + steps->count * steps->step_ms);
    pw_query_add_integer(&query, steps->step_ms);
    pw_query_add_integer(&query, steps->count);
    return query;
}
