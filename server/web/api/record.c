#include "server/web/api/record.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/record/review/sql.h"
#include "support/clock.h"
#include "support/memory.h"
#include "support/text.h"

typedef struct {
    int64_t admission_id;
    pw_frame_span_rule rule;
    pw_admission_record_handler *then;
} opening;

static void refuse_long_span(pw_call *call, int64_t max_s)
{
    const int64_t day_s = INT64_C(24) * 60 * 60;
    bool in_days = max_s >= day_s;
    pw_call_refuse(call, 400, "Give a from_ms at most %" PRId64 " %s before to_ms.",
                   in_days ? max_s / day_s : max_s, in_days ? "days" : "seconds");
}

static void read_span(pw_call *call, opening asked, int64_t end_ms)
{
    bool whole_stay = asked.rule.default_ms == 0;
    pw_time_span span = {.to_ms = whole_stay ? PW_QUERY_MAX_WALL_MS : end_ms};
    if (!pw_call_integer(call, "to_ms", PW_QUERY_MIN_WALL_MS, PW_QUERY_MAX_WALL_MS, &span.to_ms)) {
        return;
    }
    span.from_ms = whole_stay ? PW_QUERY_MIN_WALL_MS : span.to_ms - asked.rule.default_ms;
    if (!pw_call_integer(call, "from_ms", PW_QUERY_MIN_WALL_MS, PW_QUERY_MAX_WALL_MS,
                         &span.from_ms)) {
        return;
    }
    if (span.from_ms >= span.to_ms) {
        pw_call_refuse(call, 400, "Give a from_ms before to_ms.");
    } else if (asked.rule.max_ms != 0 && span.to_ms - span.from_ms > asked.rule.max_ms) {
        refuse_long_span(call, asked.rule.max_ms / 1000);
    } else {
        asked.then(call, (pw_admission_record){asked.admission_id, span});
    }
}

static void refuse_unknown(pw_call *call)
{
    pw_call_refuse(call, 404, "There is no such admission in your wards.");
}

static void on_admission(pw_call *call, const pw_result *result)
{
    opening asked = *(opening *)call->state;
    free(call->state);
    call->state = NULL;
    if (result->row_count == 0 || !pw_user_sees_ward(&call->user, pw_result_text(result, 0, 0))) {
        refuse_unknown(call);
        return;
    }
    int64_t discharged_ms = pw_result_integer(result, 0, 1);
    read_span(call, asked, discharged_ms != 0 ? discharged_ms : pw_wall_ms());
}

void pw_admission_record_open(pw_call *call, pw_frame_span_rule rule,
                              pw_admission_record_handler *then)
{
    opening asked = {.rule = rule, .then = then};
    if (call->bed != NULL) {
        asked.admission_id = call->bed->admission_id;
        read_span(call, asked, pw_wall_ms());
        return;
    }
    if (!pw_text_to_integer(pw_call_path(call, "admission"), 1, INT64_MAX, &asked.admission_id)) {
        refuse_unknown(call);
        return;
    }
    call->state = memcpy(pw_allocate(sizeof asked), &asked, sizeof asked);
    pw_query query = pw_query_named(&pw_review_sql, "sql/admission.sql");
    pw_query_add_id(&query, asked.admission_id);
    pw_call_query(call, &query, on_admission);
}

pw_query pw_admission_record_query(pw_admission_record record, const char *name)
{
    pw_query query = pw_query_named(&pw_review_sql, name);
    pw_query_add_id(&query, record.admission_id);
    pw_query_add_time(&query, record.span.from_ms);
    pw_query_add_time(&query, record.span.to_ms);
    return query;
}
