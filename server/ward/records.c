#include "server/ward/records.h"

#include <stdio.h>

#include "server/ward/json_fields.h"
#include "server/ward/snapshot.h"

/* The local state */

static const char BED[] = "chart";
static const char ALARMS[] = "alarms";
static const char SENSOR_MEMORY[] = "ward sensors";

typedef struct {
    char text[sizeof SENSOR_MEMORY + PW_ID_SIZE + PW_ID_SIZE];
} local_key;

static local_key key_for(const char *what, const char *ward_id, const char *id)
{
    local_key key;
    snprintf(key.text, sizeof key.text, "%s %s/%s", what, ward_id, id);
    return key;
}

/* Takes over `value`. */
static void keep(const pw_bed_state *bed, const char *what, const char *id, json_t *value)
{
    const pw_ward_ports *ports = &bed->ward->ports;
    ports->keep(ports->context, key_for(what, bed->ward_id, id).text, value);
}

static json_t *recall(const pw_ward *ward, const char *what, const json_t *entry, const char *field)
{
    local_key key = key_for(what, pw_json_text(entry, "ward"), pw_json_text(entry, field));
    return ward->ports.recall(ward->ports.context, key.text);
}

static bool is_listed(const pw_admission *admission, pw_alarm_kind kind)
{
    return admission->engine.alarms[kind].state != PW_ALARM_STATE_INACTIVE;
}

static void keep_alarms(const pw_bed_state *bed)
{
    json_t *list = json_array();
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (is_listed(bed->admission, kind)) {
            json_array_append_new(list, pw_snapshot_of_alarm(bed->admission, kind));
        }
    }
    keep(bed, ALARMS, bed->id, list);
}

void pw_keep_bed(const pw_bed_state *bed)
{
    keep(bed, BED, bed->id, pw_snapshot_of_bed(bed));
    keep_alarms(bed);
}

void pw_forget_bed(const pw_bed_state *bed)
{
    keep(bed, BED, bed->id, NULL);
    keep(bed, ALARMS, bed->id, NULL);
}

void pw_forget_entry(const pw_ward *ward, const json_t *entry)
{
    static const char *const KEPT[] = {BED, ALARMS};
    for (size_t i = 0; i < PW_COUNT_OF(KEPT); i++) {
        local_key key = key_for(KEPT[i], pw_json_text(entry, "ward"), pw_json_text(entry, "id"));
        json_t *kept = ward->ports.recall(ward->ports.context, key.text);
        if (kept != NULL) {
            ward->ports.keep(ward->ports.context, key.text, NULL);
            json_decref(kept);
        }
    }
}

/* Takes over `value`, which may be NULL. */
static void overlay(json_t *entry, const char *field, json_t *value)
{
    if (value != NULL) {
        json_object_set_new(entry, field, value);
    }
}

static json_t *functions_in(const json_t *snapshot)
{
    return json_object_get(json_object_get(snapshot, "monitoring"), "functions");
}

/* A new reference. A server that stands in saves the sensors that it learns of only locally. */
static json_t *with_functions_of(const json_t *stored, const json_t *kept)
{
    json_t *joined = json_deep_copy(stored);
    json_array_extend(functions_in(joined), functions_in(kept));
    return joined;
}

static bool recall_bed(const pw_ward *ward, json_t *entry, bool alarms_too)
{
    const json_t *stored = json_object_get(entry, "bed");
    json_t *kept = recall(ward, BED, entry, "id");
    int order = pw_bed_version_compare(pw_snapshot_version(kept), pw_snapshot_version(stored));
    bool same = order == 0 && pw_snapshot_admission_id(kept) == pw_snapshot_admission_id(stored);
    if (order > 0 || (same && alarms_too)) {
        overlay(entry, "bed", json_incref(kept));
    } else if (pw_snapshot_admission_id(kept) == pw_snapshot_admission_id(stored)) {
        overlay(entry, "bed", with_functions_of(stored, kept));
    }
    if (order > 0 || alarms_too) {
        overlay(entry, "alarms", recall(ward, ALARMS, entry, "id"));
        overlay(entry, "sensor_memory", recall(ward, SENSOR_MEMORY, entry, "gateway"));
    }
    json_decref(kept);
    return order > 0;
}

bool pw_recall_beds(const pw_ward *ward, json_t *roster, bool alarms_too)
{
    bool behind = false;
    for (size_t i = 0; i < json_array_size(roster); i++) {
        behind |= recall_bed(ward, json_array_get(roster, i), alarms_too);
    }
    return behind;
}

/* The database */

/* Takes over `row`. */
static void record(const pw_ward *ward, pw_row_kind kind, json_t *row)
{
    json_object_set_new(row, "at_ms", json_integer(pw_ward_now(ward).wall_ms));
    json_object_set_new(row, "server", json_string(ward->server));
    ward->ports.record(ward->ports.context, kind, row);
    json_decref(row);
}

static json_t *placed_at(const pw_bed_state *bed, json_t *row)
{
    json_object_set_new(row, "ward", json_string(bed->ward_id));
    json_object_set_new(row, "bed", json_string(bed->id));
    return row;
}

void pw_record_bed(const pw_bed_state *bed)
{
    json_t *snapshot = pw_snapshot_of_bed(bed);
    record(bed->ward, PW_ROW_BED, placed_at(bed, json_copy(snapshot)));
    keep(bed, BED, bed->id, snapshot);
    keep_alarms(bed);
}

void pw_record_event(const pw_bed_state *bed, const char *kind, const char *user, json_t *detail)
{
    json_t *row = json_pack("{s:I, s:s, s:s?, s:I, s:o}", "id",
                            (json_int_t)pw_ward_next_id(bed->ward), "kind", kind, "actor", user,
                            "admission", (json_int_t)bed->admission->id, "detail", detail);
    record(bed->ward, PW_ROW_EVENT, placed_at(bed, row));
}

static json_t *alarm_row(const pw_admission *admission, pw_alarm_kind kind)
{
    json_t *row = placed_at(admission->bed, pw_snapshot_of_alarm(admission, kind));
    json_object_set_new(row, "closed", json_boolean(!is_listed(admission, kind)));
    return row;
}

static json_t *figures_of(const pw_findings *findings)
{
    json_t *figures = json_object();
    for (size_t i = 0; i < findings->figure_count; i++) {
        json_object_set_new(figures, findings->figures[i].name,
                            pw_json_of_number(findings->figures[i].value));
    }
    return figures;
}

void pw_record_alarm_change(const pw_admission *admission, pw_alarm_kind kind,
                            pw_alarm_change change)
{
    const pw_ward *ward = admission->bed->ward;
    json_t *row = alarm_row(admission, kind);
    if (change == PW_ALARM_CHANGE_RAISED && ward->findings != NULL) {
        json_object_set_new(row, "figures", figures_of(ward->findings));
    }
    pw_tier tier = admission->engine.alarms[kind].escalation.tier;
    json_object_set_new(row, "change",
                        json_pack("{s:I, s:s, s:s?, s:s}", "id", (json_int_t)pw_ward_next_id(ward),
                                  "name", pw_alarm_change_names[change], "actor", ward->actor,
                                  "escalation", pw_tier_names[tier]));
    record(ward, PW_ROW_ALARM, row);
    keep_alarms(admission->bed);
}

void pw_record_alarms(const pw_admission *admission)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (is_listed(admission, kind)) {
            record(admission->bed->ward, PW_ROW_ALARM, alarm_row(admission, kind));
        }
    }
}

void pw_record_alarm_in_place_of(const pw_admission *admission, pw_alarm_kind kind,
                                 int64_t other_id)
{
    json_t *row = alarm_row(admission, kind);
    json_object_set_new(row, "replaces", json_integer(other_id));
    record(admission->bed->ward, PW_ROW_ALARM, row);
}

static void list_alarm_ids(const pw_bed_list *beds, json_t *ids)
{
    for (size_t i = 0; i < beds->count; i++) {
        const pw_admission *admission = pw_bed_state_at(beds, i)->admission;
        for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
            if (is_listed(admission, kind)) {
                json_array_append_new(ids, json_integer(admission->notes[kind].id));
            }
        }
    }
}

void pw_record_standing_alarms(const pw_ward *ward)
{
    json_t *ids = json_array();
    list_alarm_ids(&ward->whole_wards, ids);
    list_alarm_ids(&ward->beds, ids);
    record(ward, PW_ROW_STANDING_ALARMS, json_pack("{s:o}", "ids", ids));
}

void pw_record_sensor_memory(const pw_device *device)
{
    json_t *memory = pw_snapshot_of_sensor_memory(&device->sensor_memory);
    record(device->home->ward, PW_ROW_SENSOR_MEMORY,
           json_pack("{s:s, s:O}", "gateway", device->id, "memory", memory));
    keep(device->home, SENSOR_MEMORY, device->id, memory);
}
