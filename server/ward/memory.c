#include "server/ward/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/ward/bed_alarms.h"
#include "server/ward/json_fields.h"
#include "server/ward/state.h"
#include "support/clock.h"

static const char STANDING[] = "standing";
static const char ROSTER[] = "roster";
static const char CHART[] = "chart";
static const char ALARMS[] = "alarms";

enum {
    /* Only a server changes who is in a bed, but a ward that has been dark for a day is another. */
    TRUSTED_ALONE_MS = 24 * 60 * 60 * 1000,
    /* Another server may have gone on without this one, and moved patients. */
    TRUSTED_AMONG_OTHERS_MS = 15 * 60 * 1000,
};

typedef struct {
    char text[sizeof ALARMS + PW_ID_SIZE + PW_ID_SIZE];
} bed_key;

static bed_key key_for(const char *what, const char *ward_id, const char *bed_id)
{
    bed_key key;
    snprintf(key.text, sizeof key.text, "%s %s/%s", what, ward_id, bed_id);
    return key;
}

/* Takes over `value`. */
static void put(const pw_bed_state *bed, const char *what, json_t *value)
{
    pw_local_state_put(pw_store_local_state(bed->ward->store),
                       key_for(what, bed->ward_id, bed->id).text, value);
}

void pw_remember_standing(const pw_ward *ward)
{
    json_int_t database = pw_database_fingerprint(pw_store_connection(ward->store));
    pw_local_state_put(pw_store_local_state(ward->store), STANDING,
                       json_pack("{s:I, s:I, s:O?}", "database", database, "alive_ms",
                                 (json_int_t)pw_wall_ms(), "servers", ward->lease.servers));
}

void pw_remember_roster(const pw_ward *ward, const char *roster_json)
{
    pw_local_state_put_text(pw_store_local_state(ward->store), ROSTER, roster_json);
}

static json_t *stays_to_json(const pw_stays *stays)
{
    json_t *list = json_array();
    for (const pw_stay *stay = stays->items; stay < stays->items + stays->count; stay++) {
        json_array_append_new(
            list, json_pack("{s:I, s:s, s:I, s:I}", "admission", (json_int_t)stay->admission_id,
                            "profile", pw_profile_names[stay->profile], "from_ms",
                            (json_int_t)stay->from_ms, "to_ms", (json_int_t)stay->to_ms));
    }
    return list;
}

static json_t *admission_to_json(const pw_admission *admission)
{
    return json_pack("{s:I, s:I, s:I, s:o}", "id", (json_int_t)admission->id, "admitted_ms",
                     (json_int_t)admission->admitted_ms, "arrived_ms",
                     (json_int_t)admission->arrived_ms, "chart",
                     pw_chart_to_json(&admission->chart));
}

void pw_remember_chart(const pw_bed_state *bed)
{
    put(bed, CHART,
        json_pack("{s:I, s:s, s:o, s:o}", "revision", (json_int_t)bed->shown.revision, "nurse",
                  bed->nurse, "admission", admission_to_json(&bed->admission), "stays",
                  stays_to_json(&bed->stays)));
}

static json_t *number_or_null(float value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static void list_alarm(void *list, const pw_bed_alarm *alarm)
{
    const pw_bed_state *bed = pw_bed_state_of(alarm->bed);
    json_array_append_new(
        list,
        json_pack("{s:I, s:I, s:s, s:s, s:I, s:I, s:I, s:s?, s:o, s:o, s:b}", "id",
                  (json_int_t)alarm->id, "admission", (json_int_t)bed->admission.id, "alarm",
                  pw_alarm_describe(alarm->kind)->name, "priority",
                  pw_priority_names[alarm->priority], "started_ms", (json_int_t)alarm->started_ms,
                  "ended_ms", (json_int_t)bed->notes[alarm->kind].ended_ms, "acknowledged_ms",
                  (json_int_t)alarm->acknowledged_ms, "acknowledged_by", alarm->acknowledged_by,
                  "value", number_or_null(alarm->value), "limit", number_or_null(alarm->limit),
                  "mine", true));
}

void pw_remember_alarms(const pw_bed_state *bed)
{
    json_t *list = json_array();
    pw_bed_each_alarm(bed, list_alarm, list);
    put(bed, ALARMS, list);
}

void pw_forget_bed(const pw_bed_state *bed)
{
    put(bed, CHART, NULL);
    put(bed, ALARMS, NULL);
}

bool pw_can_recall_ward(pw_local_state *locker, const char *connection, int64_t wall_ms)
{
    json_t *standing = pw_local_state_get(locker, STANDING);
    json_t *roster = pw_local_state_get(locker, ROSTER);
    bool alone = json_array_size(json_object_get(standing, "servers")) <= 1;
    bool can = roster != NULL &&
               pw_json_integer(standing, "database") == pw_database_fingerprint(connection) &&
               llabs(wall_ms - pw_json_integer(standing, "alive_ms")) <=
                   (alone ? TRUSTED_ALONE_MS : TRUSTED_AMONG_OTHERS_MS);
    json_decref(standing);
    json_decref(roster);
    return can;
}

/* The roster is not read again when an alarm changes, so its own list of them is never used. */
static void bring_up_to_date(pw_local_state *locker, json_t *entry)
{
    const char *ward_id = pw_json_text(entry, "ward");
    const char *bed_id = pw_json_text(entry, "id");
    json_t *chart = pw_local_state_get(locker, key_for(CHART, ward_id, bed_id).text);
    if (pw_json_integer(chart, "revision") >
        pw_json_integer(json_object_get(entry, "bed"), "revision")) {
        json_object_set(entry, "bed", chart);
    }
    json_decref(chart);
    json_t *alarms = pw_local_state_get(locker, key_for(ALARMS, ward_id, bed_id).text);
    json_object_set_new(entry, "alarms", alarms != NULL ? alarms : json_null());
}

json_t *pw_recall_ward(pw_local_state *locker, pw_buffer *roster_json)
{
    json_t *roster = pw_local_state_get(locker, ROSTER);
    for (size_t i = 0; i < json_array_size(roster); i++) {
        bring_up_to_date(locker, json_array_get(roster, i));
    }
    char *text = json_dumps(roster, JSON_COMPACT);
    pw_buffer_append_text(roster_json, text != NULL ? text : "[]");
    free(text);
    json_decref(roster);

    json_t *standing = pw_local_state_get(locker, STANDING);
    json_t *servers = json_incref(json_object_get(standing, "servers"));
    json_decref(standing);
    return servers;
}
