/* Admissions past and present, with their trends, alarms, log and shift report. */
#include "server/record/review/sql.h"
#include "server/record/store/trend_query.h"
#include "server/web/api/record.h"
#include "server/web/api/routes.h"

enum {
    SECOND_MS = 1000,
    MINUTE_MS = 60 * SECOND_MS,
    DEFAULT_TREND_MS = 10 * MINUTE_MS,
    SHIFT_MS = 12 * 60 * MINUTE_MS,
    /* A week, and a day more for one that holds a change of the clocks. */
    MAX_SPAN_MS = 8 * 24 * 60 * MINUTE_MS,
    DEFAULT_POINTS = 600,
    MAX_POINTS = 2000,
};

/* NULL if it is absent or empty, as a form leaves it. */
static const char *filter(const pw_call *call, const char *name)
{
    const char *value = pw_http_parameter(call->request, name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

void pw_handle_list_admissions(pw_call *call)
{
    int64_t before_ms = INT64_MAX;
    if (!pw_call_integer(call, "before_ms", 0, INT64_MAX, &before_ms)) {
        return;
    }
    pw_ward_list wards = pw_user_list_wards(&call->user);
    pw_query query = pw_query_named(&pw_review_sql, "sql/admissions.sql");
    pw_query_add_text(&query, wards.text);
    pw_query_add_text(&query, filter(call, "ward"));
    pw_query_add_text(&query, filter(call, "bed"));
    pw_query_add_text(&query, filter(call, "search"));
    pw_query_add_integer(&query, before_ms);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

static void read_admission(pw_call *call, pw_admission_record record)
{
    pw_query query = pw_query_named(&pw_review_sql, "sql/summary.sql");
    pw_query_add_id(&query, record.admission_id);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

void pw_handle_get_admission(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){0}, read_admission);
}

static void read_trends(pw_call *call, pw_admission_record record)
{
    int64_t points = DEFAULT_POINTS;
    if (!pw_call_integer(call, "points", 2, MAX_POINTS, &points)) {
        return;
    }
    int64_t from_ms = record.span.from_ms - record.span.from_ms % SECOND_MS;
    int64_t to_ms = record.span.to_ms - record.span.to_ms % SECOND_MS;
    pw_trend_steps steps =
        pw_trend_steps_over(from_ms, to_ms > from_ms ? to_ms : from_ms + SECOND_MS, points);
    pw_query query = pw_trend_query(record.admission_id, &steps);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

void pw_handle_trends(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){DEFAULT_TREND_MS, MAX_SPAN_MS},
                             read_trends);
}

static void read_parameters(pw_call *call, pw_admission_record record)
{
    pw_query query = pw_admission_record_query(record, "sql/parameters.sql");
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

void pw_handle_parameters(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){DEFAULT_TREND_MS, MAX_SPAN_MS},
                             read_parameters);
}

static void read_alarms(pw_call *call, pw_admission_record record)
{
    pw_query query = pw_admission_record_query(record, "sql/alarms.sql");
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

void pw_handle_past_alarms(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){0}, read_alarms);
}

static void read_events(pw_call *call, pw_admission_record record)
{
    int64_t alarm_id = 0;
    if (pw_call_integer(call, "alarm", 1, INT64_MAX, &alarm_id)) {
        pw_query query = pw_admission_record_query(record, "sql/events.sql");
        pw_query_add_id(&query, alarm_id);
        pw_call_query(call, &query, pw_call_reply_json_cell);
    }
}

void pw_handle_past_events(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){0}, read_events);
}

static void read_report(pw_call *call, pw_admission_record record)
{
    pw_time_span *span = &record.span;
    span->from_ms -= span->from_ms % MINUTE_MS;
    span->to_ms += (MINUTE_MS - span->to_ms % MINUTE_MS) % MINUTE_MS;
    pw_query query = pw_admission_record_query(record, "sql/report.sql");
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

void pw_handle_report(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){SHIFT_MS, MAX_SPAN_MS}, read_report);
}
