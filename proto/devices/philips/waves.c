#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/devices/mdc.h"
#include "proto/devices/philips/objects.h"
#include "proto/devices/philips/requests.h"

enum {
    ONE_WAVE = 0x096E,
    SEVERAL_WAVES = 0x0967,
    SAMPLE_FORMAT = 0x096D,
    SCALE = 0x096F,
    SAMPLE_PERIOD = 0x098D,
    UNIT = 0x0996,
    MARKS = 0x0A16,
    MARK_INVALID = 1,

    TOLERANCE_MS = 128, /* half a block */
    /* Descriptions come in turn, one a second. This holds a minute of the fastest wave. */
    MOST_EARLY_BYTES = 128 * 1024,
};

/* Stands before the bytes of each block that waits for its description. */
typedef struct {
    int64_t start_ticks;
    size_t size;
} early_block;

static void read_scale(pw_intellivue_object *object, pw_byte_span range)
{
    double low = pw_intellivue_float(&range);
    double high = pw_intellivue_float(&range);
    double raw_low = pw_bytes_be16(&range);
    double raw_high = pw_bytes_be16(&range);
    if (range.overrun) {
        return;
    }
    object->has_scale = true;
    /* NAN stays, and marks a wave that has only a shape. */
    object->scale = raw_high != raw_low && high != low ? (high - low) / (raw_high - raw_low) : NAN;
    object->offset = low - raw_low * object->scale;
}

static void read_description(pw_intellivue_object *object, pw_byte_span attributes)
{
    read_scale(object, pw_intellivue_attribute(attributes, SCALE));
    pw_byte_span value = pw_intellivue_attribute(attributes, SAMPLE_FORMAT);
    if (value.size >= 4) {
        object->significant_bits = value.at[3] >= 1 && value.at[3] <= 16 ? value.at[3] : 16;
    }
    value = pw_intellivue_attribute(attributes, SAMPLE_PERIOD);
    if (value.size >= 4) {
        object->sample_ticks = pw_bytes_be32(&value);
    }
    value = pw_intellivue_attribute(attributes, UNIT);
    if (value.size >= 2) {
        object->unit = pw_bytes_be16(&value);
        object->has_unit = true;
    }
    value = pw_intellivue_attribute(attributes, MARKS);
    for (pw_byte_span marks = pw_intellivue_list(&value); marks.size > 0;) {
        uint16_t kind = pw_bytes_be16(&marks);
        uint16_t mask = pw_bytes_be16(&marks);
        object->invalid_mask = kind == MARK_INVALID ? mask : object->invalid_mask;
    }
}

/* A renewed poll may bring the latest block a second time. */
static bool notice_repeat(pw_intellivue_monitor *monitor, uint16_t id, int64_t start_ticks)
{
    size_t i = 0;
    while (i < PW_INTELLIVUE_MAX_WAVES - 1 && monitor->last_blocks[i].id != id &&
           monitor->last_blocks[i].id != 0) {
        i++;
    }
    bool repeats =
        monitor->last_blocks[i].id == id && monitor->last_blocks[i].start_ticks == start_ticks;
    monitor->last_blocks[i].id = id;
    monitor->last_blocks[i].start_ticks = start_ticks;
    return repeats;
}

/* Bits above the significant ones are marks, such as a pacer's, and no part of the value. */
static int32_t read_sample(const pw_intellivue_object *object, uint16_t word)
{
    unsigned value_mask =
        object->significant_bits > 0 ? (1U << object->significant_bits) - 1 : 0xFFFF;
    uint16_t mask = object->invalid_mask;
    bool is_invalid = mask != 0 && (word & mask) == mask;
    return is_invalid ? PW_SAMPLE_MISSING : (int32_t)(word & value_mask);
}

static void read_blocks(pw_decoder *decoder, pw_intellivue_monitor *monitor,
                        const pw_intellivue_object *object, pw_byte_span blocks,
                        int64_t start_ticks)
{
    while (blocks.size > 0) {
        uint16_t id = pw_bytes_be16(&blocks);
        uint16_t state = pw_bytes_be16(&blocks);
        pw_byte_span words = pw_bytes_take(&blocks, pw_bytes_be16(&blocks));
        int32_t samples[PW_STUFFED_MAX_FRAME / 2];
        size_t count = words.size / 2;
        if (count == 0 || count > PW_COUNT_OF(samples) || notice_repeat(monitor, id, start_ticks)) {
            continue;
        }
        pw_intellivue_notice_demo(decoder, state);
        for (size_t i = 0; i < count; i++) {
            int32_t sample = read_sample(object, pw_bytes_be16(&words));
            samples[i] = state & PW_INTELLIVUE_SPOILT ? PW_SAMPLE_MISSING : sample;
        }

        char code[PW_DEVICE_CODE_SIZE];
        char spare[PW_DEVICE_UNIT_SIZE];
        snprintf(code, sizeof code, "%04X", id);
        const pw_mdc_wave *known = pw_mdc_find_wave(id);
        bool is_scaled = isfinite(object->scale);
        pw_device_signal signal = {.code = code,
                                   .name = *object->label ? object->label : code,
                                   .unit = is_scaled ? pw_intellivue_unit(object->unit, spare) : "",
                                   .role = known != NULL ? known->role : PW_WAVE_NO_ROLE,
                                   .rate_hz =
                                       1000.0 * PW_INTELLIVUE_TICKS_PER_MS / object->sample_ticks,
                                   .scale = is_scaled ? object->scale : 1,
                                   .offset = is_scaled ? object->offset : 0};
        signal.name = known != NULL ? known->name : signal.name;
        pw_drop_flat_pleth(&signal, samples, count);
        pw_decoder_wave(
            decoder, &signal,
            (pw_device_wave){.samples = samples,
                             .count = count,
                             .start_ms = (double)start_ticks / PW_INTELLIVUE_TICKS_PER_MS,
                             .tolerance_ms = TOLERANCE_MS});
    }
}

static void read_early_blocks(pw_decoder *decoder, pw_intellivue_monitor *monitor,
                              pw_intellivue_object *object)
{
    pw_byte_span early = {.at = (const uint8_t *)object->early_blocks.data,
                          .size = object->early_blocks.size};
    while (early.size > 0) {
        early_block block;
        memcpy(&block, pw_bytes_take(&early, sizeof block).at, sizeof block);
        read_blocks(decoder, monitor, object, pw_bytes_take(&early, block.size), block.start_ticks);
    }
    pw_buffer_free(&object->early_blocks);
}

void pw_intellivue_read_wave(pw_decoder *decoder, pw_intellivue_monitor *monitor,
                             pw_intellivue_object *object, pw_byte_span attributes)
{
    read_description(object, attributes);
    pw_byte_span blocks = pw_intellivue_attribute(attributes, ONE_WAVE);
    if (blocks.overrun) {
        pw_byte_span several = pw_intellivue_attribute(attributes, SEVERAL_WAVES);
        blocks = pw_intellivue_list(&several);
    }
    if (object->sample_ticks > 0 && object->has_scale &&
        (object->has_unit || isnan(object->scale))) {
        read_early_blocks(decoder, monitor, object);
        read_blocks(decoder, monitor, object, blocks, monitor->ticks);
    } else if (blocks.size > 0) {
        /* Live, the description is asked for at once. A capture can only wait for its turn. */
        monitor->lacks_description = true;
        if (decoder->transport == PW_TRANSPORT_CAPTURE &&
            object->early_blocks.size < MOST_EARLY_BYTES) {
            early_block block = {monitor->ticks, blocks.size};
            pw_buffer_append(&object->early_blocks, &block, sizeof block);
            pw_buffer_append(&object->early_blocks, blocks.at, blocks.size);
        }
    }
}
