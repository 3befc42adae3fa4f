#include "server/ward/cuff_relief.h"

#include "server/ward/device.h"
#include "server/ward/records.h"

pw_device *pw_bed_find_cuff(const pw_bed_state *bed)
{
    pw_device *found = NULL;
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_device *device = bed->devices[i];
        bool has_cuff = device->has_cuff ||
                        (device->functions.sources & PW_SOURCE_BIT(PW_SOURCE_FINGER_CUFF)) != 0;
        if (has_cuff && (found == NULL || device->conditions[PW_ALARM_CYANOSIS] == PW_TRUE)) {
            found = device;
        }
    }
    return found;
}

/* Then no confirmation can ever come, and the alarm for its lack would stand for ever. */
static bool cuff_is_gone(const pw_bed_state *bed)
{
    for (size_t i = 0; i < bed->device_count; i++) {
        if (!bed->devices[i]->online) {
            return false;
        }
    }
    return bed->device_count > 0 || bed->admission->id == 0;
}

pw_truth pw_bed_relieve_cuff(pw_bed_state *bed, int64_t now_ms)
{
    const pw_device *device = pw_bed_find_cuff(bed);
    if (device == NULL) {
        bed->relief.wanted &= !cuff_is_gone(bed);
        return pw_truth_of(pw_relief_is_overdue(&bed->relief, now_ms));
    }
    pw_relief_action action =
        pw_relief_step(&bed->relief, now_ms, device->conditions[PW_ALARM_CYANOSIS] == PW_TRUE,
                       device->has_cuff ? &device->cuff : NULL);
    if (action == PW_RELIEF_ORDER || action == PW_RELIEF_ORDER_AGAIN) {
        pw_device_command(device, &(pw_command){.kind = PW_COMMAND_CUFF_RELIEVE}, NULL, NULL,
                          &(pw_error){0});
    }
    if (action == PW_RELIEF_ORDER) {
        pw_record_event(bed, "cuff_ordered", NULL, json_pack("{s:s}", "action", "relieve"));
    } else if (action == PW_RELIEF_CONFIRMED) {
        pw_record_event(
            bed, "cuff_vented", NULL,
            json_pack("{s:I}", "after_ms", (json_int_t)(now_ms - bed->relief.wanted_ms)));
    }
    return pw_truth_of(pw_relief_is_overdue(&bed->relief, now_ms));
}
