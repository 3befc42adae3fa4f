#include "proto/devices/driver.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/devices/protocol.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    MOST_BEDS = 1024, /* on one connection: more than any hospital's gateway serves */
};

const pw_driver pw_drivers[] = {
#define PW_DRIVER(id, ...) {.protocol = &pw_##id##_protocol, __VA_ARGS__},
#include "proto/devices/drivers.def"
#undef PW_DRIVER
};
const size_t pw_driver_count = PW_COUNT_OF(pw_drivers);

const char *const pw_device_fault_names[PW_DEVICE_FAULT_COUNT] = {
    [PW_DEVICE_FAULT_CHECKSUM] = "checksum",   [PW_DEVICE_FAULT_UNIT] = "unit",
    [PW_DEVICE_FAULT_BAUD_RATE] = "baud_rate", [PW_DEVICE_FAULT_MALFORMED] = "malformed",
    [PW_DEVICE_FAULT_REFUSED] = "refused",
};

const pw_driver *pw_driver_find(const char *name)
{
    for (size_t i = 0; i < pw_driver_count; i++) {
        if (strcmp(pw_drivers[i].name, name) == 0) {
            return &pw_drivers[i];
        }
    }
    return NULL;
}

pw_decoder *pw_decoder_create(const pw_driver *driver, pw_transport transport,
                              const pw_device_sink *sink)
{
    pw_decoder *decoder = pw_allocate(sizeof *decoder);
    *decoder = (pw_decoder){.driver = driver,
                            .transport = transport,
                            .sink = *sink,
                            .state = pw_allocate(driver->protocol->state_size)};
    pw_decoder_choose_bed(decoder, "");
    return decoder;
}

void pw_decoder_destroy(pw_decoder *decoder)
{
    if (decoder == NULL) {
        return;
    }
    if (decoder->driver->protocol->release != NULL) {
        decoder->driver->protocol->release(decoder);
    }
    while (decoder->beds != NULL) {
        pw_device_bed *bed = decoder->beds;
        decoder->beds = bed->next;
        pw_buffer_free(&bed->parameters);
        pw_buffer_free(&bed->alarms);
        free(bed);
    }
    free(decoder->state);
    free(decoder);
}

static void report_unread_bytes(pw_decoder *decoder)
{
    const pw_driver *driver = decoder->driver;
    bool may_be_serial = decoder->transport == PW_TRANSPORT_SERIAL ||
                         (decoder->transport == PW_TRANSPORT_CAPTURE && driver->serial.baud > 0);
    if (may_be_serial) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_BAUD_RATE,
                         "%zu bytes held no %s message; check the baud rate, which is usually "
                         "%d 8%c1, and the make of device",
                         decoder->unread_bytes, driver->name, driver->serial.baud,
                         "NEO"[driver->serial.parity]);
    } else {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                         "%zu bytes held no %s message; check the make of device",
                         decoder->unread_bytes, driver->name);
    }
    decoder->unread_bytes = 0;
}

void pw_decoder_feed(pw_decoder *decoder, const uint8_t *bytes, size_t size, int64_t now_ms)
{
    const pw_protocol *protocol = decoder->driver->protocol;
    decoder->now_ms = now_ms;
    decoder->unread_bytes += size;
    protocol->feed(decoder, bytes, size);
    if (decoder->unread_bytes > 2 * protocol->longest_message) {
        report_unread_bytes(decoder);
    }
}

void pw_decoder_tick(pw_decoder *decoder, int64_t now_ms)
{
    decoder->now_ms = now_ms;
    if (decoder->driver->protocol->tick != NULL) {
        decoder->driver->protocol->tick(decoder);
    }
}

void pw_decoder_stop(pw_decoder *decoder)
{
    if (decoder->driver->protocol->stop != NULL) {
        decoder->driver->protocol->stop(decoder);
    }
}

bool pw_decoder_choose_bed(pw_decoder *decoder, const char *name)
{
    pw_device_bed **place = &decoder->beds;
    size_t count = 0;
    for (; *place != NULL && strcmp((*place)->name, name) != 0; place = &(*place)->next) {
        count++;
    }
    if (count == MOST_BEDS || strlen(name) >= PW_DEVICE_BED_SIZE) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                         "a connection can bring %d beds, with names of up to %d bytes", MOST_BEDS,
                         PW_DEVICE_BED_SIZE - 1);
        return false;
    }
    if (*place == NULL) {
        *place = pw_allocate(sizeof **place);
        pw_text_copy((*place)->name, sizeof(*place)->name, name);
    }
    decoder->bed = *place;
    return true;
}

void pw_decoder_begin(pw_decoder *decoder, int64_t time_ms, bool dated)
{
    decoder->message =
        (pw_device_message){.demo = decoder->bed->demo, .time_ms = time_ms, .dated = dated};
    memcpy(decoder->message.bed, decoder->bed->name, sizeof decoder->message.bed);
    decoder->message_count++;
    decoder->unread_bytes = 0;
    if (decoder->sink.message != NULL) {
        decoder->sink.message(decoder->sink.context, &decoder->message);
    }
}

void pw_decoder_fault(pw_decoder *decoder, pw_device_fault fault, const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (decoder->sink.fault != NULL) {
        decoder->sink.fault(decoder->sink.context, fault, text);
    }
}

void pw_decoder_send(pw_decoder *decoder, const void *bytes, size_t size)
{
    if (decoder->sink.send != NULL) {
        decoder->sink.send(decoder->sink.context, bytes, size);
    }
}

bool pw_repeat_take(pw_repeat *repeat, const pw_decoder *decoder, int32_t interval_ms)
{
    if (repeat->waiting && decoder->now_ms - repeat->since_ms < interval_ms) {
        return false;
    }
    pw_repeat_postpone(repeat, decoder);
    return true;
}

void pw_repeat_postpone(pw_repeat *repeat, const pw_decoder *decoder)
{
    *repeat = (pw_repeat){.waiting = true, .since_ms = decoder->now_ms};
}
