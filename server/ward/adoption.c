#include "server/ward/adoption.h"

#include <stdlib.h>
#include <string.h>

#include "server/ward/admission.h"
#include "server/ward/device.h"
#include "server/ward/json_fields.h"
#include "server/ward/placement.h"
#include "server/ward/snapshot.h"
#include "server/ward/view.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    /* A time further ahead than this was written before the clock was set back. */
    CLOCK_TOLERANCE_MS = 60000
};

/* One bed's part in an adoption. */
typedef struct {
    pw_bed_state *bed;
    const json_t *snapshot;  /* NULL unless it is adopted */
    pw_admission *displaced; /* who was in it, until they have a bed again or are closed */
    pw_bed_state *came_from; /* where its new patient was, if this server had them */
    bool must_save;
} adoption;

/*
 * The database lags behind this server's own changes, so only a later version counts. A command
 * that admits a patient leaves the version as it is.
 */
static const json_t *later_snapshot(const pw_bed_state *bed)
{
    const json_t *snapshot = json_object_get(bed->entry, "bed");
    int order = pw_bed_version_compare(pw_snapshot_version(snapshot), bed->version);
    bool other_patient = pw_snapshot_admission_id(snapshot) != bed->admission->id;
    return bed->is_new || order > 0 || (order == 0 && other_patient) ? snapshot : NULL;
}

/* Patients */

static void displace(adoption *step)
{
    pw_bed_state *bed = step->bed;
    if (bed->is_new && step->snapshot != NULL) {
        return; /* it is empty, and has no alarm */
    }
    if (step->snapshot != NULL && pw_snapshot_admission_id(step->snapshot) != bed->admission->id) {
        step->displaced = bed->admission;
        bed->admission = pw_admission_create(bed);
    }
}

static void seat(adoption *step, adoption *all, size_t count)
{
    pw_bed_state *bed = step->bed;
    int64_t id = pw_snapshot_admission_id(step->snapshot);
    for (size_t i = 0; id != 0 && !bed->is_new && bed->admission->id != id && i < count; i++) {
        if (all[i].displaced != NULL && all[i].displaced->id == id) {
            pw_bed_replace_admission(bed, all[i].displaced, NULL);
            all[i].displaced = NULL;
            step->came_from = all[i].bed;
        }
    }
    bed->version = pw_snapshot_version(step->snapshot);
    pw_text_copy(bed->nurse, sizeof bed->nurse, pw_json_text(step->snapshot, "nurse"));
    /* A sensor that has worked here may be one that the other server never knew of. */
    pw_admission *admission = bed->admission;
    pw_functions had = admission->functions;
    pw_snapshot_read_admission(step->snapshot, admission);
    step->must_save = !pw_functions_include(admission->functions, had);
    admission->functions = pw_functions_join(admission->functions, had);
    bed->changed = true;
}

/* Devices */

static pw_device *find_device(const pw_bed_state *bed, const char *id)
{
    if (bed->own_device != NULL && strcmp(bed->own_device->id, id) == 0) {
        return bed->own_device;
    }
    const pw_bed_list *beds = &bed->ward->beds;
    for (size_t i = 0; bed->admission->id != 0 && i < beds->count; i++) {
        pw_device *device = pw_bed_state_at(beds, i)->own_device;
        if (device != NULL && device->portable && strcmp(device->id, id) == 0) {
            /* Where two servers disagree, the patient in the device's own bed keeps it. */
            return device->home->admission->id == 0 ? device : NULL;
        }
    }
    return NULL;
}

static void move_device(pw_device *device, pw_bed_state *to)
{
    device->bed->changed = device->home->changed = to->changed = true;
    pw_device_move(device, to);
}

static void release_devices(const adoption *step)
{
    pw_bed_state *bed = step->bed;
    for (size_t i = bed->device_count; step->snapshot != NULL && i-- > 0;) {
        if (bed->devices[i]->home != bed) {
            move_device(bed->devices[i], bed->devices[i]->home);
        }
    }
    if (bed->own_device != NULL && bed->own_device->bed != bed && bed->admission->id != 0) {
        move_device(bed->own_device, bed);
    }
}

/* Of two beds that list one device, that which was placed later has it. */
static bool has_better_claim(const pw_bed_state *bed, const pw_device *device)
{
    return device->bed == device->home || bed->version.placement > device->bed->version.placement;
}

static void claim_devices(const adoption *step)
{
    pw_bed_state *bed = step->bed;
    const json_t *list = pw_snapshot_devices(step->snapshot);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *listed = json_array_get(list, i);
        pw_device *device = find_device(bed, pw_json_text(listed, "id"));
        if (device != NULL && device->home != bed && bed->device_count < PW_MAX_BED_DEVICES &&
            has_better_claim(bed, device)) {
            move_device(device, bed);
        }
        if (device != NULL && device->bed == bed) {
            pw_snapshot_read_device(listed, device);
        }
    }
}

/*
 * Makes the history of a device that the snapshot does not account for. It has been on the patient
 * since they arrived or it did. What it took in another bed is nobody's.
 */
static bool complete_history(pw_device *device)
{
    const pw_bed_state *bed = device->bed;
    const pw_admission *admission = bed->admission;
    pw_associations *history = &device->associations;
    int64_t now_ms = pw_ward_now(bed->ward).wall_ms;
    int64_t moved_ms = pw_json_integer(device->home->entry, "gateway_moved_ms");
    pw_association latest = pw_associations_latest(history);
    int64_t from_ms = admission->arrived_ms > moved_ms ? admission->arrived_ms : moved_ms;
    if (history->count == 0 && moved_ms == 0) {
        *history = pw_snapshot_past_stays(json_object_get(bed->entry, "bed"), bed->ward);
    } else if (latest.from.wall_ms > now_ms + CLOCK_TOLERANCE_MS) {
        history->count = 0;
        from_ms = now_ms;
    } else if (latest.from.wall_ms < moved_ms) {
        history->count = 0;
    } else if (history->count > 0 && latest.admission_id == admission->id) {
        return false;
    }
    latest = pw_associations_latest(history);
    if (from_ms > now_ms || from_ms < latest.from.wall_ms || admission->id == 0 ||
        device->portable) {
        from_ms = now_ms;
    }
    pw_associations_add(history, (pw_association){.id = pw_ward_next_id(bed->ward),
                                                  .admission_id = admission->id,
                                                  .from.wall_ms = from_ms});
    return true;
}

/*
 * The database takes a portable device's history from whichever bed last listed it, which may not
 * be the bed that has it. So each bed that has one, or is stored with one, is saved as it is here.
 */
static bool may_be_misstored(const pw_bed_state *bed)
{
    const json_t *stored = pw_snapshot_devices(json_object_get(bed->entry, "bed"));
    bool portable = false;
    for (size_t i = 0; i < bed->device_count; i++) {
        portable |= bed->devices[i]->portable;
    }
    return portable || json_array_size(stored) > bed->device_count;
}

/* Another server's standby, begun by someone who was not shown an alarm that stands here. */
static bool would_lose_alarm(const pw_admission *admission)
{
    bool lost = false;
    for (pw_alarm_kind kind = 0; admission->chart.standby && kind < PW_ALARM_KIND_COUNT; kind++) {
        lost |= pw_standby_yields_to(&admission->standby, &admission->engine.alarms[kind]);
    }
    return lost;
}

static void put_into_effect(adoption *step)
{
    pw_bed_state *bed = step->bed;
    /* What this server learned while it stood in is only in its local state. */
    step->must_save |= bed->newly_leased && !bed->is_new;
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_device *device = bed->devices[i];
        if (device->link == NULL) {
            step->must_save |= complete_history(device);
        }
        step->must_save |=
            pw_associations_latest(&device->associations).admission_id != bed->admission->id;
        pw_device_associate(device);
    }
    if (would_lose_alarm(bed->admission)) {
        pw_bed_end_standby(bed);
    } else if (step->must_save) {
        pw_bed_save_progress(bed);
    }
    pw_admission_apply_chart(bed->admission, NULL);
    pw_bed_show(bed);
}

/* Alarms */

static void settle_alarms(adoption *step)
{
    pw_bed_state *bed = step->bed;
    if (step->came_from != NULL) {
        pw_admission_bring_alarms(bed->admission, step->came_from);
    }
    if (step->displaced != NULL) {
        if (!bed->admission->standby.death_confirmed) {
            pw_bed_take_alarms(bed, step->displaced, PW_PRIORITY_HIGH);
        }
        pw_admission_close(step->displaced, NULL);
    }
}

void pw_adopt_snapshots(pw_ward *ward)
{
    size_t count = ward->beds.count;
    adoption *all = pw_allocate((count + 1) * sizeof *all);
    for (size_t i = 0; i < count; i++) {
        pw_bed_state *bed = pw_bed_state_at(&ward->beds, i);
        all[i] = (adoption){.bed = bed, .snapshot = later_snapshot(bed)};
        displace(&all[i]);
    }
    bool adopts = false;
    for (size_t i = 0; i < count; i++) {
        if (all[i].snapshot != NULL) {
            adopts = true;
            seat(&all[i], all, count);
        }
    }
    for (size_t i = 0; i < count; i++) {
        release_devices(&all[i]);
    }
    for (size_t i = 0; i < count; i++) {
        claim_devices(&all[i]);
    }
    for (size_t i = 0; i < count; i++) {
        all[i].must_save |= adopts && may_be_misstored(all[i].bed);
        if (all[i].bed->changed || all[i].must_save) {
            put_into_effect(&all[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        settle_alarms(&all[i]);
    }
    free(all);
}
