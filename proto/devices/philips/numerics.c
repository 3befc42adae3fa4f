#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/devices/device_text.h"
#include "proto/devices/mdc.h"
#include "proto/devices/philips/objects.h"
#include "proto/devices/philips/requests.h"

enum {
    ONE_VALUE = 0x0950,
    SEVERAL_VALUES = 0x094B,
    DATE_MEASURED = 0x0990,
    TICK_MEASURED = 0x0991,
    VALUE_SIZE = 10,
    DATE_STEP_MS = 1000,
};

static pw_reason reason_of(uint16_t state)
{
    if (state & PW_INTELLIVUE_UNAVAILABLE) {
        return PW_REASON_NO_SENSOR;
    }
    if (state & PW_INTELLIVUE_CALIBRATING) {
        return PW_REASON_UNCALIBRATED;
    }
    return state & PW_INTELLIVUE_DOUBTFUL ? PW_REASON_POOR_SIGNAL : PW_REASON_NOT_MEASURED;
}

/* Whether the numbers differ from the last. Their states do not count, since alarms change them. */
static bool notice_change(pw_intellivue_object *object, pw_byte_span values)
{
    char numbers[64] = "";
    while (values.size >= VALUE_SIZE) {
        size_t used = strlen(numbers);
        pw_bytes_take(&values, VALUE_SIZE - sizeof(uint32_t));
        snprintf(numbers + used, sizeof numbers - used, "%g ", pw_intellivue_float(&values));
    }
    char digest[sizeof object->values_digest] = "";
    pw_device_text_digest(digest, sizeof digest, numbers);
    bool changed = strcmp(digest, object->values_digest) != 0;
    memcpy(object->values_digest, digest, sizeof digest);
    return changed;
}

/* By the object's own date or tick if it has one, and else by when its numbers changed. */
static pw_device_dating date_reading(const pw_decoder *decoder,
                                     const pw_intellivue_monitor *monitor,
                                     pw_intellivue_object *object, pw_byte_span attributes,
                                     pw_byte_span values)
{
    int64_t now_ms = decoder->message.time_ms;
    pw_repeated_reading_see(&object->repeats, now_ms, notice_change(object, values));

    int64_t date_ms = 0;
    if (monitor->has_calendar &&
        pw_intellivue_date(pw_intellivue_attribute(attributes, DATE_MEASURED), &date_ms) &&
        date_ms - monitor->calendar_lead_ms - DATE_STEP_MS <= now_ms) {
        return (pw_device_dating){.measured_ms =
                                      date_ms - monitor->calendar_lead_ms - DATE_STEP_MS};
    }
    pw_byte_span tick = pw_intellivue_attribute(attributes, TICK_MEASURED);
    uint32_t age_ticks = (uint32_t)monitor->ticks - pw_bytes_be32(&tick);
    if (!tick.overrun && age_ticks <= INT32_MAX) {
        return (pw_device_dating){.measured_ms =
                                      (monitor->ticks - age_ticks) / PW_INTELLIVUE_TICKS_PER_MS};
    }
    return object->repeats.dating;
}

void pw_intellivue_read_numeric(pw_decoder *decoder, const pw_intellivue_monitor *monitor,
                                pw_intellivue_object *object, pw_byte_span attributes)
{
    pw_byte_span values = pw_intellivue_attribute(attributes, ONE_VALUE);
    bool is_compound = values.overrun;
    if (is_compound) {
        pw_byte_span several = pw_intellivue_attribute(attributes, SEVERAL_VALUES);
        values = pw_intellivue_list(&several);
    }
    bool is_dated = false;
    pw_device_dating dating;
    for (pw_byte_span rest = values; rest.size >= VALUE_SIZE;) {
        uint16_t id = pw_bytes_be16(&rest);
        uint16_t state = pw_bytes_be16(&rest);
        uint16_t unit = pw_bytes_be16(&rest);
        double number = pw_intellivue_float(&rest);
        pw_intellivue_notice_demo(decoder, state);

        char code[PW_DEVICE_CODE_SIZE];
        char label[2 * PW_DEVICE_LABEL_SIZE];
        char spare[PW_DEVICE_UNIT_SIZE];
        snprintf(code, sizeof code, "%04X/%u", id, object->handle);
        snprintf(label, sizeof label, "%s %04X", *object->label ? object->label : "Philips", id);
        pw_device_parameter parameter = {code, label, pw_intellivue_unit(unit, spare),
                                         PW_NO_METRIC};
        const pw_mdc_numeric *known = pw_mdc_find_numeric(id);
        if (known != NULL) {
            parameter.label = known->label;
            parameter.metric = known->metric;
        } else if (*object->label && !is_compound) {
            parameter.label = object->label;
        }

        pw_device_value value = {.value = state & PW_INTELLIVUE_SPOILT ? NAN : number,
                                 .reason = reason_of(state)};
        if (known != NULL && known->intermittent) {
            if (!is_dated) {
                dating = date_reading(decoder, monitor, object, attributes, values);
                is_dated = true;
            }
            value.dating = &dating;
        }
        pw_decoder_observe(decoder, &parameter, value);
    }
}
