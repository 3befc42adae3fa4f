#include "server/ward/records.h"

#include <math.h>
#include <stdlib.h>

#include "server/record/store/row_id.h"
#include "server/ward/state.h"
#include "support/clock.h"

/* Takes over `json`. The caller frees the text. Seven digits are all that a float has. */
static char *text_of(json_t *json)
{
    char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(7));
    json_decref(json);
    return text;
}

void pw_record_bed(const pw_bed_state *bed)
{
    const pw_admission *admission = &bed->admission;
    char *chart = text_of(pw_chart_to_json(&admission->chart));
    pw_query query = pw_query_named(&pw_ward_sql, "sql/save_bed.sql");
    pw_query_add_text(&query, bed->id);
    pw_query_add_integer(&query, bed->shown.revision);
    pw_query_add_text(&query, bed->nurse);
    pw_query_add_time(&query, pw_wall_ms());
    pw_query_add_id(&query, admission->id);
    pw_query_add_time(&query, admission->admitted_ms);
    pw_query_add_time(&query, admission->arrived_ms);
    pw_query_add_text(&query, chart);
    pw_store_write(bed->ward->store, &query);
    free(chart);
}

void pw_record_event(const pw_bed_state *bed, const char *kind, const char *user, json_t *detail)
{
    char *text = text_of(detail);
    pw_query query = pw_query_named(&pw_ward_sql, "sql/log_event.sql");
    pw_query_add_id(&query, pw_row_id_next());
    pw_query_add_time(&query, pw_wall_ms());
    pw_query_add_text(&query, kind);
    pw_query_add_text(&query, user);
    pw_query_add_text(&query, bed->id);
    pw_query_add_id(&query, bed->admission.id);
    pw_query_add_text(&query, text);
    pw_store_write(bed->ward->store, &query);
    free(text);
}

static void add_number(json_t *object, const char *name, float value)
{
    if (isfinite(value)) {
        json_object_set_new(object, name, json_real(value));
    }
}

/* `findings` are those that tripped the alarm, or NULL. */
static char *evidence_of(float value, float limit, const pw_findings *findings)
{
    json_t *evidence = json_object();
    add_number(evidence, "value", value);
    add_number(evidence, "limit", limit);
    if (findings != NULL) {
        json_t *figures = json_object();
        for (size_t i = 0; i < findings->figure_count; i++) {
            add_number(figures, findings->figures[i].name, findings->figures[i].value);
        }
        json_object_set_new(evidence, "figures", figures);
    }
    return text_of(evidence);
}

void pw_record_alarm(const pw_bed_alarm *alarm, pw_alarm_change change)
{
    const pw_bed_state *bed = pw_bed_state_of(alarm->bed);
    int64_t now_ms = pw_wall_ms();
    char *evidence = evidence_of(alarm->value, alarm->limit,
                                 change == PW_ALARM_CHANGE_RAISED ? bed->findings : NULL);
    pw_query query = pw_query_named(&pw_ward_sql, "sql/record_alarm.sql");
    pw_query_add_id(&query, alarm->id);
    pw_query_add_text(&query, bed->ward_id);
    pw_query_add_text(&query, bed->id);
    pw_query_add_id(&query, bed->admission.id);
    pw_query_add_text(&query, pw_alarm_describe(alarm->kind)->name);
    pw_query_add_text(&query, pw_priority_names[alarm->priority]);
    pw_query_add_time(&query, alarm->started_ms);
    pw_query_add_time(&query, bed->notes[alarm->kind].ended_ms);
    pw_query_add_time(&query, change == PW_ALARM_CHANGE_CLEARED ? now_ms : 0);
    pw_query_add_time(&query, alarm->acknowledged_ms);
    pw_query_add_text(&query, alarm->acknowledged_by);
    pw_query_add_text(&query, evidence);
    pw_query_add_text(&query, pw_ward_url(bed->ward));
    pw_query_add_id(&query, pw_row_id_next());
    pw_query_add_time(&query, now_ms);
    pw_query_add_text(&query, pw_alarm_change_names[change]);
    pw_query_add_text(&query, bed->actor);
    pw_query_add_text(&query, pw_tier_names[alarm->tier]);
    pw_store_write(bed->ward->store, &query);
    free(evidence);
}

void pw_record_past_alarm(void *context, int64_t admission_id, const pw_alarm *alarm)
{
    const pw_feed *feed = context;
    char *evidence = evidence_of(alarm->value, alarm->limit, NULL);
    pw_query query = pw_query_named(&pw_ward_sql, "sql/record_past_alarm.sql");
    pw_query_add_id(&query, pw_row_id_next());
    pw_query_add_text(&query, feed->bed_id);
    pw_query_add_id(&query, admission_id);
    pw_query_add_text(&query, pw_alarm_describe(alarm->kind)->name);
    pw_query_add_text(&query, pw_priority_names[alarm->priority]);
    pw_query_add_time(&query, alarm->raised_ms);
    pw_query_add_time(&query, alarm->ended_ms);
    pw_query_add_text(&query, evidence);
    pw_store_write(feed->ward->store, &query);
    free(evidence);
}
