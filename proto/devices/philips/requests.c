#include "proto/devices/philips/requests.h"

#include "proto/devices/philips/framing.h"

static const uint8_t ASSOCIATION[] = {
    /* The session's and the presentation's headers, which never vary. */
    0x0D,
    0xEC,
    0x05,
    0x08,
    0x13,
    0x01,
    0x00,
    0x16,
    0x01,
    0x02,
    0x80,
    0x00,
    0x14,
    0x02,
    0x00,
    0x02,
    0xC1,
    0xDC,
    0x31,
    0x80,
    0xA0,
    0x80,
    0x80,
    0x01,
    0x01,
    0x00,
    0x00,
    0xA2,
    0x80,
    0xA0,
    0x03,
    0x00,
    0x00,
    0x01,
    0xA4,
    0x80,
    0x30,
    0x80,
    0x02,
    0x01,
    0x01,
    0x06,
    0x04,
    0x52,
    0x01,
    0x00,
    0x01,
    0x30,
    0x80,
    0x06,
    0x02,
    0x51,
    0x01,
    0x00,
    0x00,
    0x00,
    0x00,
    0x30,
    0x80,
    0x02,
    0x01,
    0x02,
    0x06,
    0x0C,
    0x2A,
    0x86,
    0x48,
    0xCE,
    0x14,
    0x02,
    0x01,
    0x00,
    0x00,
    0x00,
    0x01,
    0x01,
    0x30,
    0x80,
    0x06,
    0x0C,
    0x2A,
    0x86,
    0x48,
    0xCE,
    0x14,
    0x02,
    0x01,
    0x00,
    0x00,
    0x00,
    0x02,
    0x01,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x61,
    0x80,
    0x30,
    0x80,
    0x02,
    0x01,
    0x01,
    0xA0,
    0x80,
    0x60,
    0x80,
    0xA1,
    0x80,
    0x06,
    0x0C,
    0x2A,
    0x86,
    0x48,
    0xCE,
    0x14,
    0x02,
    0x01,
    0x00,
    0x00,
    0x00,
    0x03,
    0x01,
    0x00,
    0x00,
    0xBE,
    0x80,
    0x28,
    0x80,
    0x06,
    0x0C,
    0x2A,
    0x86,
    0x48,
    0xCE,
    0x14,
    0x02,
    0x01,
    0x00,
    0x00,
    0x00,
    0x01,
    0x01,
    0x02,
    0x01,
    0x02,
    0x81,
    0x48,
    /* Versions of the protocol and its terms; we are a client that starts cold; we poll. */
    0x80,
    0x00,
    0x00,
    0x00,
    0x40,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x80,
    0x00,
    0x00,
    0x00,
    0x20,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x01,
    0x00,
    0x2C,
    0x00,
    0x01,
    0x00,
    0x28,
    0x80,
    0x00,
    0x00,
    0x00,
    /* Polls up to every 125 ms, the two MTUs, and the wish for numerics each second and waves. */
    0x00,
    0x00,
    0x03,
    0xE8,
    0x00,
    0x00,
    0x09,
    0xC4,
    0x00,
    0x00,
    0x03,
    0xE8,
    0xFF,
    0xFF,
    0xFF,
    0xFF,
    0x60,
    0x00,
    0x00,
    0x00,
    0x00,
    0x01,
    0x00,
    0x0C,
    0xF0,
    0x01,
    0x00,
    0x08,
    0x88,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    /* The presentation's trailer. */
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
    0x00,
};

static const uint8_t RELEASE[26] = {0x09, 0x18, 0xC1, 0x16, 0x61, 0x80, 0x30, 0x80, 0x02,
                                    0x01, 0x01, 0xA0, 0x80, 0x62, 0x80, 0x80, 0x01};

/* ECG II, pleth, both labels of an arterial line, CVP, breathing and CO2. */
static const uint16_t WANTED_WAVES[] = {0x0102, 0x4BB4, 0x4A14, 0x4A10, 0x4A44, 0x5000, 0x50AC};

enum {
    OBJECT_PARTITION = 1,
    LABEL_PARTITION = 2,
    REPLACE = 0,
    WAVE_PRIORITY_LIST = 0xF23A,
    POLL_PERIOD = 0xF13E,
    DEEPEST_NESTING = 6,
};

/* A message being written. Each open length counts all that follows it. */
typedef struct {
    uint8_t bytes[PW_INTELLIVUE_MAX_REQUEST];
    size_t size;
    size_t lengths_at[DEEPEST_NESTING];
    size_t length_count;
} intellivue_request;

static void put16(intellivue_request *request, unsigned value)
{
    request->bytes[request->size++] = (uint8_t)(value >> 8);
    request->bytes[request->size++] = (uint8_t)value;
}

static void put32(intellivue_request *request, uint32_t value)
{
    put16(request, value >> 16);
    put16(request, value & 0xFFFF);
}

/* Writes a type or a count, and the length of the rest of the message. */
static void open_part(intellivue_request *request, unsigned head)
{
    put16(request, head);
    request->lengths_at[request->length_count++] = request->size;
    put16(request, 0);
}

/* Every operation is on the monitor as a whole. Its last word is a scope or an event's time. */
static intellivue_request start(uint16_t kind, uint16_t invoke_id, uint16_t command, uint32_t last)
{
    intellivue_request request = {0};
    put32(&request, PW_INTELLIVUE_DATA_HEADER);
    open_part(&request, kind);
    put16(&request, invoke_id);
    open_part(&request, command);
    put16(&request, PW_INTELLIVUE_SYSTEM);
    put32(&request, 0);
    put32(&request, last);
    return request;
}

static void finish(pw_decoder *decoder, intellivue_request *request)
{
    size_t size = request->size;
    for (size_t i = 0; i < request->length_count; i++) {
        request->size = request->lengths_at[i];
        put16(request, (unsigned)(size - request->size - 2));
    }
    pw_intellivue_send(decoder, request->bytes, size);
}

void pw_intellivue_associate(pw_decoder *decoder)
{
    pw_intellivue_send(decoder, ASSOCIATION, sizeof ASSOCIATION);
}

void pw_intellivue_release(pw_decoder *decoder)
{
    pw_intellivue_send(decoder, RELEASE, sizeof RELEASE);
}

void pw_intellivue_confirm(pw_decoder *decoder, uint16_t invoke_id, uint32_t event_tick)
{
    intellivue_request request =
        start(PW_INTELLIVUE_RESULT, invoke_id, PW_INTELLIVUE_CONFIRMED_EVENT, event_tick);
    open_part(&request, PW_INTELLIVUE_CREATE_EVENT);
    finish(decoder, &request);
}

void pw_intellivue_choose_waves(pw_decoder *decoder, uint16_t invoke_id)
{
    intellivue_request request =
        start(PW_INTELLIVUE_INVOKE, invoke_id, PW_INTELLIVUE_CONFIRMED_SET, 0);
    open_part(&request, 1);
    put16(&request, REPLACE);
    open_part(&request, WAVE_PRIORITY_LIST);
    open_part(&request, PW_COUNT_OF(WANTED_WAVES));
    for (size_t i = 0; i < PW_COUNT_OF(WANTED_WAVES); i++) {
        put16(&request, LABEL_PARTITION);
        put16(&request, WANTED_WAVES[i]);
    }
    finish(decoder, &request);
}

static intellivue_request start_poll(uint16_t invoke_id, uint16_t action, uint16_t class,
                                     uint16_t group)
{
    intellivue_request request =
        start(PW_INTELLIVUE_INVOKE, invoke_id, PW_INTELLIVUE_CONFIRMED_ACTION, 0);
    open_part(&request, action);
    put16(&request, invoke_id); /* serves as the poll's number too */
    put16(&request, OBJECT_PARTITION);
    put16(&request, class);
    put16(&request, group);
    return request;
}

void pw_intellivue_poll(pw_decoder *decoder, uint16_t invoke_id, uint16_t class, uint16_t group)
{
    intellivue_request request = start_poll(invoke_id, PW_INTELLIVUE_EXTENDED_POLL, class, group);
    open_part(&request, 1);
    open_part(&request, POLL_PERIOD);
    put32(&request, PW_INTELLIVUE_POLL_MS * PW_INTELLIVUE_TICKS_PER_MS);
    finish(decoder, &request);
}

void pw_intellivue_poll_once(pw_decoder *decoder, uint16_t invoke_id, uint16_t class,
                             uint16_t group)
{
    intellivue_request request = start_poll(invoke_id, PW_INTELLIVUE_SINGLE_POLL, class, group);
    finish(decoder, &request);
}
