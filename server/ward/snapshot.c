#include "server/ward/snapshot.h"

#include <math.h>

#include "server/ward/json_fields.h"
#include "support/text.h"

int pw_bed_version_compare(pw_bed_version a, pw_bed_version b)
{
    if (a.placement != b.placement) {
        return a.placement > b.placement ? 1 : -1;
    }
    return (a.revision > b.revision) - (a.revision < b.revision);
}

/* Devices */

static json_t *device_to_json(const pw_device *device)
{
    json_t *list = json_array();
    for (size_t i = 0; i < device->associations.count; i++) {
        const pw_association *each = &device->associations.items[i];
        json_array_append_new(
            list,
            json_pack("{s:I, s:I, s:s, s:I, s:I, s:I}", "id", (json_int_t)each->id, "admission",
                      (json_int_t)each->admission_id, "profile", pw_profile_names[each->profile],
                      "from_ms", (json_int_t)each->from.wall_ms, "boot",
                      (json_int_t)each->from.boot_id, "sequence", (json_int_t)each->from.sequence));
    }
    return json_pack("{s:s, s:b, s:o}", "id", device->id, "in_use", device->in_use, "associations",
                     list);
}

static pw_association read_association(const json_t *stored)
{
    pw_association association = {
        .id = pw_json_integer(stored, "id"),
        .admission_id = pw_json_integer(stored, "admission"),
        .from = {.wall_ms = pw_json_integer(stored, "from_ms"),
                 .boot_id = (uint64_t)pw_json_integer(stored, "boot"),
                 .sequence = (uint64_t)pw_json_integer(stored, "sequence")},
    };
    pw_profile_find(pw_json_text(stored, "profile"), &association.profile);
    return association;
}

void pw_snapshot_read_device(const json_t *listed, pw_device *device)
{
    const json_t *list = json_object_get(listed, "associations");
    device->in_use = pw_json_flag(listed, "in_use");
    device->associations.count = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        pw_associations_add(&device->associations, read_association(json_array_get(list, i)));
    }
}

pw_associations pw_snapshot_past_stays(const json_t *snapshot, const pw_ward *ward)
{
    const json_t *stays = json_object_get(snapshot, "stays");
    pw_associations history = {0};
    for (size_t i = 0; i < json_array_size(stays); i++) {
        pw_association stay = read_association(json_array_get(stays, i));
        stay.id = pw_ward_next_id(ward);
        pw_associations_add(&history, stay);
        int64_t left_ms = pw_json_integer(json_array_get(stays, i), "to_ms");
        pw_associations_add(&history,
                            (pw_association){.id = pw_ward_next_id(ward), .from.wall_ms = left_ms});
    }
    return history;
}

json_t *pw_snapshot_of_sensor_memory(const pw_sensor_memory *memory)
{
    json_t *list = json_array();
    for (size_t i = 0; i < PW_COUNT_OF(memory->values); i++) {
        json_array_append_new(list, pw_json_of_number(memory->values[i]));
    }
    return list;
}

pw_sensor_memory pw_snapshot_read_sensor_memory(const json_t *snapshot)
{
    pw_sensor_memory memory;
    for (size_t i = 0; i < PW_COUNT_OF(memory.values); i++) {
        memory.values[i] = (float)json_number_value(json_array_get(snapshot, i));
    }
    return memory;
}

/* Beds */

static json_t *kinds_to_json(const bool kinds[PW_ALARM_KIND_COUNT])
{
    json_t *names = json_array();
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (kinds[kind]) {
            json_array_append_new(names, json_string(pw_alarm_describe(kind)->name));
        }
    }
    return names;
}

static void read_kinds(const json_t *names, bool kinds[PW_ALARM_KIND_COUNT])
{
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        pw_alarm_kind kind;
        if (name != NULL && pw_alarm_find(name, &kind)) {
            kinds[kind] = true;
        }
    }
}

static pw_standby read_standby(const json_t *monitoring)
{
    pw_standby standby = {.death_confirmed = pw_json_flag(monitoring, "death_confirmed"),
                          .left = pw_json_flag(monitoring, "left")};
    read_kinds(json_object_get(monitoring, "dismissed"), standby.dismissed);
    read_kinds(json_object_get(monitoring, "was_high"), standby.was_high);
    return standby;
}

static json_t *monitoring_to_json(const pw_bed_state *bed)
{
    const pw_admission *admission = bed->admission;
    json_t *devices = json_array();
    for (size_t i = 0; i < bed->device_count; i++) {
        json_array_append_new(devices, device_to_json(bed->devices[i]));
    }
    return json_pack("{s:I, s:o, s:b, s:o, s:o, s:o, s:b, s:b, s:o*}", "admission",
                     (json_int_t)admission->id, "devices", devices, "attached",
                     admission->presence.attached, "functions",
                     pw_functions_to_json(admission->functions), "dismissed",
                     kinds_to_json(admission->standby.dismissed), "was_high",
                     kinds_to_json(admission->standby.was_high), "death_confirmed",
                     admission->standby.death_confirmed, "left", admission->standby.left, "chart",
                     admission->id == 0 ? pw_chart_to_json(&admission->chart) : NULL);
}

static json_t *admission_to_json(const pw_admission *admission)
{
    if (admission->id == 0) {
        return json_null();
    }
    return json_pack("{s:I, s:I, s:I, s:b, s:o}", "id", (json_int_t)admission->id, "admitted_ms",
                     (json_int_t)admission->admitted_ms, "arrived_ms",
                     (json_int_t)admission->arrived_ms, "simulated", admission->simulated, "chart",
                     pw_chart_to_json(&admission->chart));
}

json_t *pw_snapshot_of_bed(const pw_bed_state *bed)
{
    return json_pack("{s:I, s:I, s:s, s:o, s:o}", "placement", (json_int_t)bed->version.placement,
                     "revision", (json_int_t)bed->version.revision, "nurse", bed->nurse,
                     "admission", admission_to_json(bed->admission), "monitoring",
                     monitoring_to_json(bed));
}

pw_bed_version pw_snapshot_version(const json_t *snapshot)
{
    return (pw_bed_version){pw_json_integer(snapshot, "placement"),
                            pw_json_integer(snapshot, "revision")};
}

int64_t pw_snapshot_admission_id(const json_t *snapshot)
{
    return pw_json_integer(json_object_get(snapshot, "admission"), "id");
}

const json_t *pw_snapshot_devices(const json_t *snapshot)
{
    return json_object_get(json_object_get(snapshot, "monitoring"), "devices");
}

void pw_snapshot_read_admission(const json_t *snapshot, pw_admission *admission)
{
    const json_t *stored = json_object_get(snapshot, "admission");
    admission->id = pw_json_integer(stored, "id");
    admission->admitted_ms = pw_json_integer(stored, "admitted_ms");
    admission->arrived_ms = pw_json_integer(stored, "arrived_ms");
    admission->simulated = pw_json_flag(stored, "simulated");

    /* A command, or a server of an earlier release, changes the patient and leaves this behind. */
    const json_t *monitoring = json_object_get(snapshot, "monitoring");
    if (pw_json_integer(monitoring, "admission") != admission->id) {
        monitoring = NULL;
    }
    admission->chart =
        pw_chart_from_json(json_object_get(admission->id != 0 ? stored : monitoring, "chart"));
    admission->presence = (pw_presence){.attached = pw_json_flag(monitoring, "attached")};
    admission->functions = pw_functions_from_json(json_object_get(monitoring, "functions"));
    admission->standby = read_standby(monitoring);
}

/* Alarms */

json_t *pw_snapshot_of_alarm(const pw_admission *admission, pw_alarm_kind kind)
{
    const pw_alarm *alarm = &admission->engine.alarms[kind];
    const pw_alarm_notes *notes = &admission->notes[kind];
    return json_pack(
        "{s:I, s:I, s:I, s:s, s:s, s:I, s:I, s:I, s:I, s:I, s:s?, s:o, s:o, s:s?, s:s*, s:b}", "id",
        (json_int_t)notes->id, "admission", (json_int_t)notes->admission_id, "holder",
        (json_int_t)admission->id, "alarm", pw_alarm_describe(kind)->name, "priority",
        pw_priority_names[alarm->priority], "started_ms", (json_int_t)notes->started_ms,
        "run_count", (json_int_t)alarm->run_count, "run_started_ms",
        (json_int_t)notes->run_started_ms, "ended_ms", (json_int_t)notes->ended_ms,
        "acknowledged_ms", (json_int_t)(alarm->acknowledged ? notes->acknowledged_ms : 0),
        "acknowledged_by", alarm->acknowledged ? notes->acknowledged_by : NULL, "value",
        pw_json_of_number(alarm->value), "limit", pw_json_of_number(alarm->limit), "source",
        alarm->source != PW_SOURCE_NONE ? pw_source_table[alarm->source].name : NULL, "words",
        alarm->words[0] != '\0' ? alarm->words : NULL, "mine", true);
}

static pw_alarm_notes read_notes(const json_t *snapshot)
{
    pw_alarm_notes notes = {.id = pw_json_integer(snapshot, "id"),
                            .admission_id = pw_json_integer(snapshot, "admission"),
                            .started_ms = pw_json_integer(snapshot, "started_ms"),
                            .run_started_ms = pw_json_integer(snapshot, "run_started_ms"),
                            .ended_ms = pw_json_integer(snapshot, "ended_ms"),
                            .acknowledged_ms = pw_json_integer(snapshot, "acknowledged_ms")};
    if (notes.run_started_ms == 0) {
        notes.run_started_ms = notes.started_ms;
    }
    pw_text_copy(notes.acknowledged_by, sizeof notes.acknowledged_by,
                 pw_json_text(snapshot, "acknowledged_by"));
    return notes;
}

bool pw_snapshot_read_alarm(const json_t *snapshot, pw_instant now, pw_alarm *alarm,
                            pw_alarm_notes *notes)
{
    *notes = read_notes(snapshot);
    int64_t to_engine_ms = now.monotonic_ms - now.wall_ms;
    int64_t run_count = pw_json_integer(snapshot, "run_count");
    *alarm = (pw_alarm){
        .state = notes->ended_ms == 0 ? PW_ALARM_STATE_ACTIVE : PW_ALARM_STATE_LATCHED,
        .value = pw_json_number(snapshot, "value"),
        .limit = pw_json_number(snapshot, "limit"),
        .raised_ms = notes->started_ms + to_engine_ms,
        .ended_ms = notes->ended_ms + to_engine_ms,
        .acknowledged = notes->acknowledged_ms != 0 && notes->ended_ms == 0,
        .acknowledged_ms = notes->acknowledged_ms + to_engine_ms,
        .run_count = run_count > 0 ? (unsigned)run_count : 1,
        .run_started_ms = notes->run_started_ms + to_engine_ms,
    };
    pw_text_copy(alarm->words, sizeof alarm->words, pw_json_text(snapshot, "words"));
    pw_source_find(pw_json_text(snapshot, "source"), &alarm->source);
    return pw_alarm_find(pw_json_text(snapshot, "alarm"), &alarm->kind) &&
           pw_priority_find(pw_json_text(snapshot, "priority"), &alarm->priority);
}
