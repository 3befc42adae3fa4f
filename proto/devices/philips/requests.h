/* All that is ever sent to an IntelliVue monitor. */
#ifndef PW_PROTO_DEVICES_PHILIPS_REQUESTS_H
#define PW_PROTO_DEVICES_PHILIPS_REQUESTS_H

#include "proto/devices/protocol.h"

enum {
    PW_INTELLIVUE_TICKS_PER_MS = 8,
    PW_INTELLIVUE_POLL_MS = 60 * 1000, /* for which a poll goes on being answered */

    /* Kinds of operation. */
    PW_INTELLIVUE_INVOKE = 1,
    PW_INTELLIVUE_RESULT = 2,
    PW_INTELLIVUE_ERROR = 3,
    PW_INTELLIVUE_LINKED_RESULT = 5,

    /* Commands, and their events and actions. */
    PW_INTELLIVUE_CONFIRMED_EVENT = 1,
    PW_INTELLIVUE_CONFIRMED_SET = 5,
    PW_INTELLIVUE_CONFIRMED_ACTION = 7,
    PW_INTELLIVUE_CREATE_EVENT = 0x0D06,
    PW_INTELLIVUE_SINGLE_POLL = 0x0C16,
    PW_INTELLIVUE_EXTENDED_POLL = 0xF13B,

    /* Classes of object. */
    PW_INTELLIVUE_NUMERICS = 6,
    PW_INTELLIVUE_WAVES = 9,
    PW_INTELLIVUE_SYSTEM = 0x21,
    PW_INTELLIVUE_ALARMS = 0x36,

    /* Groups of attributes. */
    PW_INTELLIVUE_EVERY_GROUP = 0,
    PW_INTELLIVUE_ALARM_GROUP = 0x0801,
    PW_INTELLIVUE_DYNAMIC_GROUP = 0x0810,
    PW_INTELLIVUE_STATIC_GROUP = 0x0811,
};

void pw_intellivue_associate(pw_decoder *decoder);
void pw_intellivue_release(pw_decoder *decoder);

/* Answers the event with which the monitor opens a session. */
void pw_intellivue_confirm(pw_decoder *decoder, uint16_t invoke_id, uint32_t event_tick);

/* Chooses which waves this session exports. What the monitor shows does not change. */
void pw_intellivue_choose_waves(pw_decoder *decoder, uint16_t invoke_id);

/* Asks for a class's attributes, again and again for PW_INTELLIVUE_POLL_MS or only once. */
void pw_intellivue_poll(pw_decoder *decoder, uint16_t invoke_id, uint16_t class, uint16_t group);
void pw_intellivue_poll_once(pw_decoder *decoder, uint16_t invoke_id, uint16_t class,
                             uint16_t group);

#endif
