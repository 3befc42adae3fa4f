#include "server/ward/roster.h"

#include <stdlib.h>
#include <string.h>

#include "server/ward/admission.h"
#include "server/ward/adoption.h"
#include "server/ward/device.h"
#include "server/ward/json_fields.h"
#include "server/ward/notify.h"
#include "server/ward/placement.h"
#include "server/ward/reconciliation.h"
#include "server/ward/records.h"
#include "server/ward/snapshot.h"
#include "server/ward/view.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

static pw_bed_list *list_for(pw_ward *ward, const json_t *entry)
{
    return pw_json_text(entry, "id")[0] == '\0' ? &ward->whole_wards : &ward->beds;
}

static pw_bed_state *find_bed(pw_ward *ward, const json_t *entry)
{
    const pw_bed *bed = pw_bed_list_find(list_for(ward, entry), pw_json_text(entry, "ward"),
                                         pw_json_text(entry, "id"));
    return bed != NULL ? pw_bed_state_of(bed) : NULL;
}

/* Letting go */

static void remove_device(pw_device *device)
{
    pw_bed_state *bed = device->bed;
    pw_bed_state *home = device->home;
    pw_device_destroy(device);
    pw_bed_save_progress(bed);
    pw_bed_show(bed);
    if (home != bed) {
        pw_bed_show(home);
    }
}

static bool has_patient(const pw_bed_state *bed)
{
    return bed->admission->id != 0 &&
           (bed->shown.monitored || pw_admission_is_named(bed->admission));
}

static bool ward_has_patients(const pw_ward *ward, const char *ward_id)
{
    for (size_t i = 0; i < ward->beds.count; i++) {
        const pw_bed_state *bed = pw_bed_state_at(&ward->beds, i);
        if (has_patient(bed) && strcmp(bed->ward_id, ward_id) == 0) {
            return true;
        }
    }
    return false;
}

/*
 * A ward is given up only to a server that has it. A bed that the database has lost, or has retired
 * before it heard of the patient, is watched until they leave.
 */
static bool keeps(const pw_bed_state *bed, pw_roster_age age)
{
    if (bed->entry == NULL) {
        return bed->leased &&
               (pw_bed_is_whole_ward(bed) ? ward_has_patients(bed->ward, bed->ward_id)
                                          : has_patient(bed));
    }
    return age == PW_ROSTER_IN_DOUBT || pw_json_flag(bed->entry, "held") ||
           pw_json_flag(bed->entry, "vacant");
}

static void drop(pw_bed_state *bed)
{
    bed->leased = false;
    if (bed->own_device != NULL) {
        remove_device(bed->own_device);
    }
    while (bed->device_count > 0) {
        pw_bed_send_device_home(bed->devices[0], false, NULL);
    }
    if (bed->entry == NULL) {
        pw_alarm_engine_finish(&bed->admission->engine, pw_ward_now(bed->ward).monotonic_ms);
    }
    pw_admission_each_alarm(bed->admission, pw_notify_handed_over, bed->ward);
    if (pw_bed_is_whole_ward(bed)) {
        pw_log(PW_LOG_INFO, "no longer watching ward %s", bed->ward_id);
    } else {
        pw_notify_bed_removed(bed);
    }
    pw_forget_bed(bed);
    free(bed->admission);
    free(bed);
}

static bool is_enrolled_elsewhere(const pw_device *device, const json_t *roster)
{
    const json_t *entry = device->home->entry;
    if (entry != NULL) {
        return strcmp(device->id, pw_json_text(entry, "gateway")) != 0;
    }
    for (size_t i = 0; i < json_array_size(roster); i++) {
        if (strcmp(device->id, pw_json_text(json_array_get(roster, i), "gateway")) == 0) {
            return true;
        }
    }
    return false;
}

/*
 * Devices go first: a gateway that has moved must be free before its new bed asks for it, and a
 * ward that goes to another server must leave no trace of its portable devices' leaving.
 */
static void let_go(pw_bed_list *list, const json_t *roster, pw_roster_age age)
{
    for (size_t i = 0; i < list->count; i++) {
        pw_bed_state *bed = pw_bed_state_at(list, i);
        bed->leased &= keeps(bed, age);
    }
    for (size_t i = 0; i < list->count; i++) {
        pw_bed_state *bed = pw_bed_state_at(list, i);
        if (bed->own_device != NULL &&
            (!keeps(bed, age) || is_enrolled_elsewhere(bed->own_device, roster))) {
            remove_device(bed->own_device);
        }
    }
    for (size_t i = list->count; i-- > 0;) {
        pw_bed_state *bed = pw_bed_state_at(list, i);
        if (!keeps(bed, age)) {
            pw_bed_list_remove(list, i);
            drop(bed);
        }
    }
}

/* Taking on */

static pw_bed_state *create_bed(pw_ward *ward, const json_t *entry)
{
    pw_bed_state *bed = pw_allocate(sizeof *bed);
    bed->ward = ward;
    bed->entry = entry;
    bed->is_new = true;
    pw_text_copy(bed->id, sizeof bed->id, pw_json_text(entry, "id"));
    pw_text_copy(bed->ward_id, sizeof bed->ward_id, pw_json_text(entry, "ward"));
    bed->shown = (pw_bed){.id = bed->id,
                          .ward_id = bed->ward_id,
                          .label = bed->label,
                          .gateway_id = "",
                          .nurse = bed->nurse,
                          .chart = &ward->blank_chart,
                          .lent_to = ""};
    bed->admission = pw_admission_create(bed);
    pw_bed_list_insert(list_for(ward, entry), &bed->shown);
    return bed;
}

static pw_location read_location(const json_t *stored)
{
    pw_location location = {0};
    pw_text_copy(location.unit, sizeof location.unit, pw_json_text(stored, "unit"));
    pw_text_copy(location.room, sizeof location.room, pw_json_text(stored, "room"));
    pw_text_copy(location.bed, sizeof location.bed, pw_json_text(stored, "bed"));
    pw_text_copy(location.facility, sizeof location.facility, pw_json_text(stored, "facility"));
    return location;
}

/* The label, the lease and the gateway. True if any has changed. */
static bool follow_registry(pw_bed_state *bed)
{
    const json_t *entry = bed->entry;
    bool changed = strcmp(bed->label, pw_json_text(entry, "label")) != 0;
    pw_text_copy(bed->label, sizeof bed->label, pw_json_text(entry, "label"));
    bed->shown.location = read_location(json_object_get(entry, "location"));
    if (!bed->leased && pw_json_flag(entry, "held")) {
        bed->leased = bed->newly_leased = changed = true;
    }
    if (bed->own_device == NULL && pw_json_text(entry, "gateway")[0] != '\0') {
        pw_device_create(bed, pw_json_text(entry, "gateway"))->sensor_memory =
            pw_snapshot_read_sensor_memory(json_object_get(entry, "sensor_memory"));
        changed = true;
    }
    pw_device *device = bed->own_device;
    if (device != NULL) {
        /* It stays with a patient who has it, and is fixed once it is home. */
        bool portable = pw_json_flag(entry, "portable") || device->bed != bed;
        changed |= device->portable != portable;
        device->portable = portable;
    }
    return changed;
}

static void take_on(pw_ward *ward, const json_t *entry, pw_roster_age age)
{
    pw_bed_state *bed = find_bed(ward, entry);
    if (bed == NULL && (age == PW_ROSTER_IN_DOUBT || pw_json_flag(entry, "held"))) {
        bed = create_bed(ward, entry);
        if (pw_bed_is_whole_ward(bed)) {
            pw_log(PW_LOG_INFO, "watching ward %s%s", bed->ward_id,
                   pw_json_flag(entry, "held")
                       ? ""
                       : ", since the database cannot say whether another server does");
        }
    }
    if (bed != NULL) {
        bed->changed = follow_registry(bed);
    }
}

static void finish_bed(pw_bed_state *bed)
{
    /* Somebody may be attached to a new bed's gateway, whether or not it can be heard. */
    if (bed->version.revision == 0 && bed->admission->id == 0 && bed->device_count > 0 &&
        !bed->devices[0]->portable) {
        pw_bed_end_standby(bed);
    }
    pw_reconcile_alarms(bed);
    if (bed->changed || bed->is_new) {
        pw_keep_bed(bed);
    }
    bed->entry = NULL;
    bed->is_new = bed->newly_leased = bed->changed = false;
}

static void apply(pw_ward *ward, const json_t *roster, pw_roster_age age)
{
    for (size_t i = 0; i < json_array_size(roster); i++) {
        pw_bed_state *bed = find_bed(ward, json_array_get(roster, i));
        if (bed != NULL) {
            bed->entry = json_array_get(roster, i);
        }
    }
    let_go(&ward->beds, roster, age);
    let_go(&ward->whole_wards, roster, age);
    for (size_t i = 0; i < json_array_size(roster); i++) {
        take_on(ward, json_array_get(roster, i), age);
    }
    pw_adopt_snapshots(ward);
    for (size_t i = 0; i < ward->whole_wards.count; i++) {
        finish_bed(pw_bed_state_at(&ward->whole_wards, i));
    }
    for (size_t i = 0; i < ward->beds.count; i++) {
        finish_bed(pw_bed_state_at(&ward->beds, i));
    }
}

static void apply_current(pw_ward *ward, const json_t *roster)
{
    apply(ward, roster, PW_ROSTER_CURRENT);
    for (size_t i = 0; i < json_array_size(roster); i++) {
        if (find_bed(ward, json_array_get(roster, i)) == NULL) {
            pw_forget_entry(ward, json_array_get(roster, i));
        }
    }
}

/*
 * The local state knows what has happened here since the roster was read, even before a restart.
 * The roster is not read again when an alarm changes, so its own alarms are no guide.
 */
static void apply_old(pw_ward *ward, const json_t *roster, pw_roster_age age)
{
    json_t *recalled = json_array();
    for (size_t i = 0; i < json_array_size(roster); i++) {
        json_t *entry = json_copy(json_array_get(roster, i));
        json_object_del(entry, "alarms");
        json_array_append_new(recalled, entry);
    }
    pw_recall_beds(ward, recalled, true);
    apply(ward, recalled, age);
    json_decref(recalled);
}

void pw_roster_apply(pw_ward *ward, const json_t *roster, pw_roster_age age)
{
    if (age == PW_ROSTER_CURRENT) {
        apply_current(ward, roster);
    } else {
        apply_old(ward, roster, age);
    }
}

bool pw_roster_start(pw_ward *ward, json_t *roster, pw_start_kind kind)
{
    if (kind == PW_START_WITHOUT_DATABASE) {
        apply_old(ward, roster, PW_ROSTER_CURRENT);
        return false;
    }
    bool behind = pw_recall_beds(ward, roster, kind == PW_START_AFTER_LOSS);
    apply_current(ward, roster);
    return behind;
}
