#include <stdio.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/mdc.h"
#include "proto/devices/philips/objects.h"

enum {
    PATIENT_ALARMS = 0x0902,
    TECHNICAL_ALARMS = 0x0904,

    TYPE_MEDIUM = 0x0202, /* of the patient, or technical */
    TYPE_HIGH = 0x0404,
    STATE_SILENCED = 0xD000, /* switched off, paused or acknowledged */
    SOURCE_IS_OBJECT = 1,    /* in the code: the source is a module, not a measurement */
    OBJECT_SIZE = 6,
    INFO_WITH_TEXT = 516,
    INFO_TEXT_AT = 10,
};

static pw_priority priority_of(uint16_t type)
{
    if (type & TYPE_HIGH) {
        return PW_PRIORITY_HIGH;
    }
    return type & TYPE_MEDIUM ? PW_PRIORITY_MEDIUM : PW_PRIORITY_LOW;
}

static void read_entry(pw_decoder *decoder, pw_byte_span *entries, uint16_t list)
{
    uint16_t source = pw_bytes_be16(entries);
    uint16_t event = pw_bytes_be16(entries);
    uint16_t type = pw_bytes_be16(entries);
    uint16_t state = pw_bytes_be16(entries);
    pw_bytes_take(entries, OBJECT_SIZE - 2);
    uint16_t handle = pw_bytes_be16(entries);
    uint16_t info_id = pw_bytes_be16(entries);
    pw_byte_span info = pw_bytes_take(entries, pw_bytes_be16(entries));
    if (entries->overrun) {
        return;
    }
    char code[PW_DEVICE_CODE_SIZE];
    char text[PW_DEVICE_TEXT_SIZE] = "";
    snprintf(code, sizeof code, "%04X/%04X/%u", source, event, handle);
    pw_alarm_kind kind = pw_mdc_alarm_kind(event, event & SOURCE_IS_OBJECT ? 0 : source);
    if (info_id == INFO_WITH_TEXT) {
        pw_bytes_take(&info, INFO_TEXT_AT);
        pw_intellivue_string(info, text, sizeof text);
    }
    bool uses_our_words = *text == '\0' && kind != PW_NO_ALARM_KIND;
    pw_device_alarm alarm = pw_device_alarm_make(
        code, uses_our_words ? pw_alarm_describe(kind)->label : text, priority_of(type), kind);
    alarm.technical = list == TECHNICAL_ALARMS;
    alarm.state = state & STATE_SILENCED ? PW_DEVICE_ALARM_SILENCED : PW_DEVICE_ALARM_ACTIVE;
    pw_alarm_list_add(decoder, list, &alarm);
}

void pw_intellivue_read_alarms(pw_decoder *decoder, pw_byte_span attributes)
{
    static const uint16_t LISTS[] = {PATIENT_ALARMS, TECHNICAL_ALARMS};
    for (size_t i = 0; i < PW_COUNT_OF(LISTS); i++) {
        pw_byte_span value = pw_intellivue_attribute(attributes, LISTS[i]);
        pw_byte_span entries = pw_intellivue_list(&value);
        while (entries.size > 0) {
            read_entry(decoder, &entries, LISTS[i]);
        }
        /* A list that is absent or cut short ends nothing. */
        if (!entries.overrun) {
            pw_alarm_list_close(decoder, LISTS[i]);
        }
    }
}
