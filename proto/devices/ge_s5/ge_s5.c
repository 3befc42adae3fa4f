/* GE Datex-Ohmeda's S/5 Computer Interface: frames, records, alarms and our requests. */
#include <string.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/device_text.h"
#include "proto/devices/ge_s5/records.h"

enum {
    HEADER_SIZE = 40,
    NUMBER_AT = 2,
    TIME_AT = 6,
    MAIN_TYPE_AT = 14,
    DESCRIPTORS_AT = 16,
    DESCRIPTOR_SIZE = 3,
    DESCRIPTORS = 8,
    END_OF_LIST = 0xFF,

    MAIN_NUMERICS = 0,
    MAIN_WAVES = 1,
    MAIN_ALARMS = 4,
    DISPLAYED_VALUES = 1,
    AUXILIARY_VALUES = 4,
    ALARM_STATUS = 1,

    ALARMS_ONCE = 0,
    ALARMS_ON_CHANGE = 2,
    ALARMS_STOP = 3,
    WAVES_START = 0,
    WAVES_STOP = 1,
    WAVE_REQUEST_SIZE = 32,

    NUMERICS_INTERVAL_S = 5, /* the least that the specification allows */
    /* A request is sent again when what it asked for has not come for this long. */
    NUMERICS_AGAIN_MS = 7000,
    FIRST_REQUEST_AGAIN_MS = 2000,
    WAVES_AGAIN_MS = 3000,
    ALARMS_AGAIN_MS = 10000, /* so that a lost change is made good */
};

static const pw_frame_flags FLAGS = {0x7E, 0x7E};

typedef struct {
    pw_stuffed_reader reader;
    pw_s5_monitor monitor;
    pw_repeat numerics;
    pw_repeat waves;
    pw_repeat alarms;
    bool heard_numerics;
    bool heard_waves;
    uint8_t pressure_wave; /* that was asked for, or END_OF_LIST */
    uint8_t last_number;
    uint8_t last_wave_number;
} s5_link;

static void request(pw_decoder *decoder, uint8_t main_type, const uint8_t *body, size_t size)
{
    uint8_t record[HEADER_SIZE + WAVE_REQUEST_SIZE + 1] = {(uint8_t)(HEADER_SIZE + size)};
    record[MAIN_TYPE_AT] = main_type;
    record[DESCRIPTORS_AT + DESCRIPTOR_SIZE + 2] = END_OF_LIST;
    memcpy(record + HEADER_SIZE, body, size);
    record[HEADER_SIZE + size] = pw_bytes_sum(record, HEADER_SIZE + size);
    uint8_t frame[2 * sizeof record + 2];
    pw_decoder_send(decoder, frame, pw_stuffed_write(FLAGS, record, HEADER_SIZE + size + 1, frame));
}

static void request_numerics(pw_decoder *decoder, uint8_t interval_s)
{
    const uint8_t displayed[9] = {DISPLAYED_VALUES, interval_s};
    const uint8_t auxiliary[9] = {AUXILIARY_VALUES, interval_s};
    request(decoder, MAIN_NUMERICS, displayed, sizeof displayed);
    request(decoder, MAIN_NUMERICS, auxiliary, sizeof auxiliary);
}

static void request_alarms(pw_decoder *decoder, uint8_t command)
{
    const uint8_t body[12] = {command};
    request(decoder, MAIN_ALARMS, body, sizeof body);
}

/* Older monitors send 600 samples a second at most, which leaves room for one pressure. */
static uint8_t choose_pressure_wave(const pw_s5_monitor *monitor)
{
    uint8_t venous = END_OF_LIST;
    for (int type = PW_S5_WAVE_PRESSURE1; type < PW_S5_WAVE_PLETH; type++) {
        pw_role role =
            pw_s5_pressure_site(monitor->pressure_labels[type - PW_S5_WAVE_PRESSURE1]).role;
        if (role == PW_ROLE_ABP) {
            return (uint8_t)type;
        }
        venous = role == PW_ROLE_CVP ? (uint8_t)type : venous;
    }
    return venous;
}

static void tick(pw_decoder *decoder)
{
    s5_link *link = decoder->state;
    if (pw_repeat_take(&link->numerics, decoder,
                       link->heard_numerics ? NUMERICS_AGAIN_MS : FIRST_REQUEST_AGAIN_MS)) {
        link->heard_numerics = false;
        link->alarms = (pw_repeat){0};
        request_numerics(decoder, NUMERICS_INTERVAL_S);
    }
    if (!link->heard_numerics) {
        return;
    }
    uint8_t pressure = choose_pressure_wave(&link->monitor);
    if (pw_repeat_take(&link->waves, decoder,
                       pressure == link->pressure_wave ? WAVES_AGAIN_MS : 0)) {
        const uint8_t body[WAVE_REQUEST_SIZE] = {WAVES_START,
                                                 0,
                                                 0,
                                                 0,
                                                 PW_S5_WAVE_ECG1,
                                                 PW_S5_WAVE_PLETH,
                                                 PW_S5_WAVE_CO2,
                                                 PW_S5_WAVE_IMPEDANCE,
                                                 pressure,
                                                 END_OF_LIST};
        request(decoder, MAIN_WAVES, body, sizeof body);
        link->pressure_wave = pressure;
    }
    if (pw_repeat_take(&link->alarms, decoder, ALARMS_AGAIN_MS)) {
        request_alarms(decoder, ALARMS_ONCE);
        request_alarms(decoder, ALARMS_ON_CHANGE);
    }
}

static void stop(pw_decoder *decoder)
{
    const uint8_t waves[WAVE_REQUEST_SIZE] = {WAVES_STOP, 0, 0, 0, END_OF_LIST};
    request(decoder, MAIN_WAVES, waves, sizeof waves);
    request_numerics(decoder, 0);
    request_alarms(decoder, ALARMS_STOP);
}

static void read_alarms(pw_decoder *decoder, pw_byte_span subrecord)
{
    enum {
        SILENCE_AT = 8,
        ALL_SILENCED = 4, /* this and higher states silence every alarm */
        ENTRIES_AT = 10,
        ENTRIES = 5,
        ENTRY_SIZE = 98,
        TEXT_SIZE = 80,
        COLOUR_AT = 82,
    };
    static const pw_priority COLOURS[] = {PW_PRIORITY_LOW, PW_PRIORITY_LOW, PW_PRIORITY_MEDIUM,
                                          PW_PRIORITY_HIGH};
    if (subrecord.size < ENTRIES_AT + ENTRIES * ENTRY_SIZE) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED, "a record of alarms is cut short");
        return;
    }
    bool silenced = pw_bytes_le16_at(subrecord, SILENCE_AT) >= ALL_SILENCED;
    pw_bytes_take(&subrecord, ENTRIES_AT);
    for (int i = 0; i < ENTRIES; i++) {
        pw_byte_span entry = pw_bytes_take(&subrecord, ENTRY_SIZE);
        uint16_t colour = pw_bytes_le16_at(entry, COLOUR_AT);
        char text[PW_DEVICE_TEXT_SIZE] = "";
        for (size_t at = 0; at < TEXT_SIZE && entry.at[at] != 0; at++) {
            pw_device_text_append(text, sizeof text, entry.at[at]);
        }
        if (colour > 0 && colour < PW_COUNT_OF(COLOURS)) {
            pw_device_alarm alarm =
                pw_device_alarm_make(NULL, text, COLOURS[colour], PW_NO_ALARM_KIND);
            alarm.state = silenced ? PW_DEVICE_ALARM_SILENCED : PW_DEVICE_ALARM_ACTIVE;
            pw_alarm_list_add(decoder, PW_S5_DISPLAYED_ALARMS, &alarm);
        }
    }
    pw_alarm_list_close(decoder, PW_S5_DISPLAYED_ALARMS);
}

/*
 * Times are too coarse to show one lost record, but the records' numbers do. A monitor may count
 * its wave records, or all its records, or none.
 */
static bool notice_lost_waves(s5_link *link, uint8_t number)
{
    bool follows = number == (uint8_t)(link->last_wave_number + 1) ||
                   number == (uint8_t)(link->last_number + 1) || number == link->last_wave_number;
    bool lost = link->heard_waves && !follows;
    link->heard_waves = true;
    link->last_wave_number = number;
    return lost;
}

static void read_record(pw_decoder *decoder, pw_byte_span record)
{
    s5_link *link = decoder->state;
    uint16_t main_type = pw_bytes_le16_at(record, MAIN_TYPE_AT);
    uint32_t time_s = pw_bytes_le32_at(record, TIME_AT);
    /* Our own requests have no time, and come back from a cable that loops. */
    if (time_s == 0 && record.size <= HEADER_SIZE + WAVE_REQUEST_SIZE) {
        return;
    }
    pw_decoder_begin(decoder, (int64_t)time_s * 1000, true);
    bool after_loss = main_type == MAIN_WAVES && notice_lost_waves(link, record.at[NUMBER_AT]);
    link->last_number = record.at[NUMBER_AT];

    for (size_t i = 0; i < DESCRIPTORS; i++) {
        size_t descriptor_at = DESCRIPTORS_AT + i * DESCRIPTOR_SIZE;
        uint8_t type = record.at[descriptor_at + 2];
        if (type == END_OF_LIST) {
            break;
        }
        pw_byte_span subrecord = record;
        pw_bytes_take(&subrecord, HEADER_SIZE + (size_t)pw_bytes_le16_at(record, descriptor_at));
        if (main_type == MAIN_NUMERICS && type == DISPLAYED_VALUES) {
            link->heard_numerics = true;
            pw_repeat_postpone(&link->numerics, decoder);
            pw_s5_read_numerics(decoder, &link->monitor, subrecord);
        } else if (main_type == MAIN_NUMERICS && type == AUXILIARY_VALUES) {
            pw_s5_read_cuff_time(decoder, &link->monitor, subrecord);
        } else if (main_type == MAIN_WAVES) {
            pw_repeat_postpone(&link->waves, decoder);
            pw_s5_read_wave(decoder, &link->monitor, type, subrecord, after_loss);
        } else if (main_type == MAIN_ALARMS && type == ALARM_STATUS) {
            read_alarms(decoder, subrecord);
        }
    }
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    s5_link *link = decoder->state;
    for (size_t i = 0; i < size; i++) {
        pw_byte_span frame;
        if (!pw_stuffed_read(&link->reader, FLAGS, bytes[i], &frame) || frame.size <= HEADER_SIZE) {
            continue;
        }
        pw_byte_span record = pw_bytes_take(&frame, frame.size - 1);
        if (pw_bytes_le16_at(record, 0) != record.size) {
            /* Before the first good frame this is the mark of a wrong baud rate, named apart. */
            if (decoder->message_count > 0) {
                pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                                 "a frame has lost or gained bytes; check the cable");
            }
        } else if (pw_bytes_sum(record.at, record.size) != frame.at[0]) {
            pw_decoder_fault(decoder, PW_DEVICE_FAULT_CHECKSUM,
                             "a frame has a wrong checksum; check the cable");
        } else {
            read_record(decoder, record);
        }
    }
}

const pw_protocol pw_ge_s5_protocol = {
    .state_size = sizeof(s5_link),
    .longest_message = PW_STUFFED_MAX_FRAME,
    .feed = feed,
    .tick = tick,
    .stop = stop,
};
