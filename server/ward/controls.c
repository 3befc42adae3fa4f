#include "server/ward/controls.h"

#include <string.h>

#include "server/ward/cuff_relief.h"
#include "server/ward/device.h"
#include "server/ward/records.h"
#include "support/text.h"

static const char *const CUFF_ACTIONS[] = {
    [PW_COMMAND_CUFF_START] = "start",
    [PW_COMMAND_CUFF_STOP] = "stop",
    [PW_COMMAND_CUFF_CHANGE_FINGER] = "change_finger",
};

bool pw_bed_simulate(const pw_bed *bed, const char *event, pw_ward_reply *reply, void *context,
                     pw_error *error)
{
    pw_command command = {.kind = PW_COMMAND_SIMULATE};
    if (!pw_text_copy(command.event, sizeof command.event, event)) {
        return PW_FAIL(error, "No event has so long a name.");
    }
    const pw_bed_state *state = pw_bed_state_of(bed);
    const pw_device *device = state->device_count > 0 ? state->devices[0] : NULL;
    for (size_t i = 0; i < state->device_count; i++) {
        device = state->devices[i]->events == bed->events ? state->devices[i] : device;
    }
    if (device == NULL) {
        return PW_FAIL(error, "%s has no gateway.", bed->label);
    }
    return pw_device_command(device, &command, reply, context, error);
}

bool pw_cuff_action_find(const char *name, pw_command_kind *action)
{
    for (pw_command_kind kind = 0; kind < PW_COUNT_OF(CUFF_ACTIONS); kind++) {
        if (CUFF_ACTIONS[kind] != NULL && strcmp(CUFF_ACTIONS[kind], name) == 0) {
            *action = kind;
            return true;
        }
    }
    return false;
}

bool pw_bed_command_cuff(const pw_bed *bed, pw_command_kind action, const char *user,
                         pw_ward_reply *reply, void *context, pw_error *error)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    const pw_alarm *cyanosis = &state->admission->engine.alarms[PW_ALARM_CYANOSIS];
    const pw_device *device = pw_bed_find_cuff(state);
    if (!bed->online) {
        return PW_FAIL(error, "%s has no gateway that is online.", bed->label);
    }
    if (device == NULL) {
        return PW_FAIL(error, "%s has no finger cuff.", bed->label);
    }
    if (action != PW_COMMAND_CUFF_STOP && cyanosis->state != PW_ALARM_STATE_INACTIVE &&
        !cyanosis->acknowledged) {
        return PW_FAIL(error, "The finger was short of blood. Look at it, and acknowledge the "
                              "alarm, before the cuff is used again.");
    }
    if (!pw_device_command(device, &(pw_command){.kind = action}, reply, context, error)) {
        return false;
    }
    pw_record_event(state, "cuff_ordered", user,
                    json_pack("{s:s}", "action", CUFF_ACTIONS[action]));
    return true;
}
