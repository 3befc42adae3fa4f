#include "server/record/store/retention.h"

#include "server/record/store/sql.h"
#include "support/clock.h"
#include "support/log.h"

enum {
    EVERY_MS = 10 * 60 * 1000
};

static void drop_next(pw_retention *retention);

static void warn(const pw_result *result)
{
    pw_log(PW_LOG_WARNING, "old data is kept for now: %s", result->error.message);
}

static void on_dropped(void *context, const pw_result *result)
{
    const char *partition = pw_result_text(result, 0, 0);
    if (partition != NULL) {
        pw_log(PW_LOG_INFO, "dropped %s, which was past its retention", partition);
        drop_next(context);
    } else if (result->status != PW_RESULT_OK) {
        warn(result);
    }
}

/* One at a time, since a drop locks the writer out until it commits. */
static void drop_next(pw_retention *retention)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/drop_old_partition.sql");
    pw_query_add_integer(&query, retention->settings.waveform_days);
    pw_query_add_integer(&query, retention->settings.trend_days);
    pw_query_add_integer(&query, retention->settings.summary_days);
    pw_query_add_time(&query, pw_wall_ms());
    /* A store that is too busy now will be asked again. */
    pw_error ignored;
    pw_store_query(retention->store, &query, on_dropped, retention, &ignored);
}

static void on_aged(void *context, const pw_result *result)
{
    pw_retention *retention = context;
    if (result->status == PW_RESULT_OK) {
        retention->counted_to_ms = retention->asked_ms;
        drop_next(retention);
    } else {
        warn(result);
    }
}

static void on_timer(uv_timer_t *timer)
{
    pw_retention *retention = PW_CONTAINER_OF(timer, pw_retention, timer);
    retention->asked_ms = pw_monotonic_ms();
    pw_query query = pw_query_named(&pw_store_sql, "sql/age_partitions.sql");
    pw_query_add_time(&query, pw_wall_ms());
    pw_query_add_integer(&query, retention->asked_ms - retention->counted_to_ms);
    pw_error ignored;
    pw_store_query(retention->store, &query, on_aged, retention, &ignored);
}

void pw_retention_start(pw_retention *retention, uv_loop_t *loop, pw_store *store,
                        const pw_retention_settings *settings)
{
    *retention =
        (pw_retention){.store = store, .settings = *settings, .counted_to_ms = pw_monotonic_ms()};
    uv_timer_init(loop, &retention->timer);
    uv_timer_start(&retention->timer, on_timer, 0, EVERY_MS);
}

void pw_retention_stop(pw_retention *retention)
{
    if (retention->store != NULL) {
        uv_close((uv_handle_t *)&retention->timer, NULL);
    }
}
