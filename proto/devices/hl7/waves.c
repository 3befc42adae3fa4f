/* IHE's Waveform Content Module. Attributes are known by name, since makers' codes differ. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/devices/hl7/rows.h"
#include "proto/devices/mdc.h"
#include "proto/devices/units.h"
#include "support/memory.h"

enum {
    FRACTION_STEPS = 10000, /* samples written with a decimal point are kept to four places */
    COARSE_TIME_MS = 1000,
};

typedef struct {
    double rate_hz;
    double resolution;
    double invalid; /* the sample that stands for none */
    pw_hl7_value unit;
} wave_attributes;

static bool is_wave(const pw_hl7_cursor *cursor, pw_hl7_span row)
{
    return pw_hl7_repeats(cursor->message, row, PW_OBX_TYPE, "NA");
}

/* Takes up the rows between this segment and the next wave. */
static void read_attributes(const pw_hl7_cursor *cursor, pw_hl7_span row, wave_attributes *found)
{
    while (pw_hl7_next_row(cursor, &row) && !is_wave(cursor, row)) {
        pw_hl7_value name = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 2);
        pw_hl7_value unit = pw_hl7_row_unit(cursor, row);
        double number = pw_hl7_row_number(cursor, row);
        pw_device_unit_conversion to_ms;
        if (strcmp(name.text, "MDC_ATTR_SAMP_RATE") == 0) {
            found->rate_hz = number;
        } else if (strcmp(name.text, "MDC_ATTR_TIME_PD_SAMP") == 0 &&
                   pw_device_unit_convert(unit.text, "ms", &to_ms)) {
            /* A period of 3.333333 ms means 300 Hz. */
            found->rate_hz = round(100 * 1000 / (number * to_ms.factor)) / 100;
        } else if (strcmp(name.text, "MDC_ATTR_NU_MSMT_RES") == 0) {
            found->resolution = number;
            found->unit = *unit.text != '\0' ? unit : found->unit;
        } else if (strcmp(name.text, "MDC_EVT_INOP") == 0) {
            found->invalid = number;
        }
    }
}

static int32_t read_sample(const char *at, const char *end, double invalid, double steps)
{
    char *stop = NULL;
    double value = steps == 1 ? (double)strtol(at, &stop, 10) : strtod(at, &stop);
    bool is_good = at < end && stop == end && value != invalid && fabs(value * steps) < INT32_MAX;
    return is_good ? (int32_t)lround(value * steps) : PW_SAMPLE_MISSING;
}

/* `samples` has room for one more than the text has bytes. */
static size_t read_samples(pw_hl7_span text, char separator, double invalid, double steps,
                           int32_t *samples)
{
    size_t count = 0;
    for (const char *at = text.at, *last = text.at + text.length; at <= last;) {
        const char *end = memchr(at, separator, (size_t)(last - at));
        end = end != NULL ? end : last;
        samples[count++] = read_sample(at, end, invalid, steps);
        at = end + 1;
    }
    return count;
}

static void give_blocks(const pw_hl7_cursor *cursor, pw_hl7_span row,
                        const pw_device_signal *signal, const int32_t *samples, size_t count)
{
    double length_ms = (double)count * 1000 / fmax(signal->rate_hz, 1);
    pw_device_wave block = {.start_ms = (double)cursor->decoder->message.time_ms - length_ms,
                            .tolerance_ms = 2 * COARSE_TIME_MS};
    int64_t start_ms = 0;
    if (pw_hl7_read_time(cursor, row, PW_OBX_TIME, &start_ms, NULL) ||
        pw_hl7_read_time(cursor, cursor->request, 7, &start_ms, NULL)) {
        /* Half a block tells a lost block from a late one, unless times are in whole seconds. */
        bool is_coarse = start_ms % COARSE_TIME_MS == 0 && length_ms < 0.9 * COARSE_TIME_MS;
        block.start_ms = (double)start_ms;
        block.tolerance_ms =
            is_coarse ? COARSE_TIME_MS : (int32_t)fmin(length_ms / 2, COARSE_TIME_MS);
    }
    for (size_t done = 0; done < count; done += block.count) {
        block.samples = samples + done;
        block.count =
            count - done < PW_DEVICE_MAX_BLOCK_SAMPLES ? count - done : PW_DEVICE_MAX_BLOCK_SAMPLES;
        pw_decoder_wave(cursor->decoder, signal, block);
        block.start_ms += (double)block.count * length_ms / (double)count;
    }
}

void pw_hl7_read_wave(const pw_hl7_cursor *cursor, pw_hl7_span row)
{
    pw_hl7_span text = pw_hl7_raw_field(cursor->message, row, PW_OBX_VALUE);
    char code[PW_DEVICE_CODE_SIZE];
    pw_hl7_row_code(cursor, row, code);
    if (text.length == 0 || *code == '\0') {
        return;
    }
    wave_attributes attributes = {
        .resolution = 1, .invalid = NAN, .unit = pw_hl7_row_unit(cursor, row)};
    read_attributes(cursor, cursor->request, &attributes);
    read_attributes(cursor, row, &attributes);

    uint32_t mdc = pw_hl7_mdc_code(cursor, row, PW_OBX_IDENTIFIER);
    const pw_mdc_wave *known = pw_mdc_find_wave(pw_hl7_mdc_term(mdc, PW_MDC_MEASUREMENTS));
    pw_hl7_value name = pw_hl7_coded_name(cursor, row, PW_OBX_IDENTIFIER);
    double steps = memchr(text.at, '.', text.length) != NULL ? FRACTION_STEPS : 1;
    pw_device_signal signal = {.code = code,
                               .name = known != NULL ? known->name : name.text,
                               .unit = attributes.unit.text,
                               .role = known != NULL ? known->role : PW_WAVE_NO_ROLE,
                               .rate_hz = attributes.rate_hz,
                               .scale = attributes.resolution / steps};

    int32_t *samples = pw_allocate((text.length + 1) * sizeof *samples);
    size_t count = read_samples(text, cursor->message->delimiters[PW_HL7_COMPONENT],
                                attributes.invalid, steps, samples);
    pw_drop_flat_pleth(&signal, samples, count);
    give_blocks(cursor, row, &signal, samples, count);
    free(samples);
}
