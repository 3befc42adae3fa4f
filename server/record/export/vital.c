/* Waveforms as a VitalDB .vital file. Samples are 64-bit floats, so that a missing one is NaN. */
#include "proto/recording/vital.h"

#include <string.h>
#include <zlib.h>

#include "server/record/export/blocks.h"
#include "server/record/export/survey.h"
#include "support/memory.h"

enum {
    DEVICE_ID = 1,
    GZIP_WINDOW_BITS = 15 + 16,
    MEMORY_LEVEL = 8,
};

/* 2100-01-01, near which the open data set's own anonymous times lie. */
static const double ANONYMOUS_START_S = 4102444800;

typedef struct {
    z_stream stream;
    FILE *out;
} gzip_writer;

static bool pump(gzip_writer *writer, int flush)
{
    do {
        unsigned char packed[BUFSIZ];
        writer->stream.next_out = packed;
        writer->stream.avail_out = sizeof packed;
        deflate(&writer->stream, flush);
        fwrite(packed, 1, sizeof packed - writer->stream.avail_out, writer->out);
    } while (writer->stream.avail_out == 0);
    writer->stream.next_out = NULL;
    return !ferror(writer->out);
}

static ssize_t write_packed(void *cookie, const char *bytes, size_t size)
{
    gzip_writer *writer = cookie;
    writer->stream.next_in = (Bytef *)bytes;
    writer->stream.avail_in = (uInt)size;
    return pump(writer, Z_NO_FLUSH) ? (ssize_t)size : 0;
}

static void put(pw_buffer *body, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        pw_buffer_append(body, &(uint8_t){(uint8_t)(value >> 8 * i)}, 1);
    }
}

static void put_f32(pw_buffer *body, double value)
{
    uint32_t bits = 0;
    memcpy(&bits, &(float){(float)value}, sizeof bits);
    put(body, bits, sizeof bits);
}

static void put_f64(pw_buffer *body, double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    put(body, bits, sizeof bits);
}

static void put_text(pw_buffer *body, const char *text)
{
    put(body, strlen(text), 4);
    pw_buffer_append_text(body, text);
}

/* Frees the body. */
static void write_packet(FILE *out, int type, pw_buffer *body)
{
    fputc(type, out);
    pw_blocks_put(out, (int32_t)body->size, 4);
    fwrite(body->data, 1, body->size, out);
    pw_buffer_free(body);
}

static double value_of(const pw_channel *channel, int32_t sample)
{
    return sample == PW_SAMPLE_MISSING ? NAN : sample * channel->scale + channel->offset;
}

/* The format has no comments, so the marks stand where a device's port is named. */
static void write_device(const pw_export *export, FILE *out)
{
    const pw_marks *marks = &export->signals.marks;
    pw_buffer port = {0};
    pw_buffer_printf(&port, "%s %s %s", export->simulated ? PW_EXPORT_SIMULATED : "",
                     pw_mark_curve(marks).text,
                     pw_mark_restarts(marks, PW_INPUT_HEAD_SIZE / 2).text);
    pw_buffer body = {0};
    put(&body, DEVICE_ID, 4);
    put_text(&body, "Pulseward");
    put_text(&body, "Pulseward");
    put_text(&body, port.data);
    pw_buffer_free(&port);
    write_packet(out, PW_VITAL_DEVICE, &body);
}

static void write_track(const pw_signal *signal, size_t id, FILE *out)
{
    static const uint8_t MEANINGS[PW_ROLE_COUNT] = {[PW_ROLE_ECG] = 1,
                                                    [PW_ROLE_ABP] = 4,
                                                    [PW_ROLE_PLETH] = 8,
                                                    [PW_ROLE_RESP] = 11,
                                                    [PW_ROLE_CO2] = 13};
    const pw_channel *channel = &signal->channel;
    bool has_samples = signal->min <= signal->max;
    pw_buffer body = {0};
    put(&body, id, 2);
    put(&body, PW_VITAL_WAVE, 1);
    put(&body, PW_VITAL_F64, 1);
    put_text(&body, signal->label);
    put_text(&body, pw_roles[channel->role].unit);
    put_f32(&body, has_samples ? value_of(channel, signal->min) : 0);
    put_f32(&body, has_samples ? value_of(channel, signal->max) : 1);
    put(&body, UINT32_MAX, 4); /* drawn in white */
    put_f32(&body, channel->rate_hz);
    put_f64(&body, 1);
    put_f64(&body, 0);
    put(&body, MEANINGS[channel->role], 1);
    put(&body, DEVICE_ID, 4);
    write_packet(out, PW_VITAL_TRACK, &body);
}

static void write_records(pw_export *export, const pw_export_block *block, FILE *out)
{
    double start_s =
        export->options.anonymous ? ANONYMOUS_START_S : (double)export->start_ms / 1000;
    for (size_t s = 0; s < export->signals.count && (!block->empty || block->number == 0); s++) {
        const pw_channel *channel = &export->signals.signals[s].channel;
        pw_buffer body = {0};
        put(&body, PW_VITAL_RECORD_HEAD_SIZE, 2);
        put_f64(&body, start_s + (double)block->first_index[s] / channel->rate_hz);
        put(&body, s + 1, 2);
        put(&body, block->counts[s], 4);
        for (size_t i = 0; i < block->counts[s]; i++) {
            put_f64(&body, value_of(channel, block->samples[s][i]));
        }
        write_packet(out, PW_VITAL_RECORD, &body);
    }
}

static bool write_contents(pw_export *export, FILE *out, pw_error *error)
{
    static const char REST_OF_HEADER[10] = {0}; /* times are in UTC, and the recorder has no id */
    fputs(PW_VITAL_SIGNATURE, out);
    pw_blocks_put(out, PW_VITAL_VERSION, 4);
    pw_blocks_put(out, sizeof REST_OF_HEADER, 2);
    fwrite(REST_OF_HEADER, 1, sizeof REST_OF_HEADER, out);
    write_device(export, out);
    for (size_t s = 0; s < export->signals.count; s++) {
        write_track(&export->signals.signals[s], s + 1, out);
    }
    return pw_blocks_play(export, write_records, out, error);
}

/* An export that fails leaves the stream unfinished, so that no reader takes it for whole. */
static bool write_vital(pw_export *export, FILE *out, pw_error *error)
{
    gzip_writer writer = {.out = out};
    if (deflateInit2(&writer.stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW_BITS, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
        return PW_FAIL(error, "out of memory");
    }
    FILE *plain = pw_require_memory(
        fopencookie(&writer, "w", (cookie_io_functions_t){.write = write_packed}));
    bool ok = write_contents(export, plain, error);
    fclose(plain);
    if (ok) {
        pump(&writer, Z_FINISH);
    }
    deflateEnd(&writer.stream);
    return ok && pw_export_may_go_on(export, out, error);
}

const pw_export_format pw_export_vital = {"vital", ".vital", "application/octet-stream", pw_survey,
                                          write_vital};
