/* Waveforms as a WFDB record: every sample as it was stored, each signal at its own rate. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "proto/recording/marks.h"
#include "server/record/export/blocks.h"
#include "server/record/export/export.h"
#include "server/record/export/survey.h"
#include "support/buffer.h"

enum {
    TAR_BLOCK_BYTES = 512
};

/* WFDB's frames are the shortest time that holds a whole number of every signal's samples. */
typedef struct {
    size_t sample_bytes; /* formats 16, 24 and 32 */
    int32_t missing;     /* the format's lowest value */
    size_t frames_per_block;
    size_t samples_per_frame[PW_MAX_CHANNELS];
} shape;

static size_t greatest_common_divisor(size_t a, size_t b)
{
    while (b != 0) {
        size_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static int32_t lowest_in(size_t bytes)
{
    return (int32_t)(-(INT64_C(1) << (8 * bytes - 1)));
}

static shape shape_of(const pw_signal_set *set)
{
    shape it = {.sample_bytes = 2};
    for (size_t s = 0; s < set->count; s++) {
        const pw_signal *signal = &set->signals[s];
        while (it.sample_bytes < 4 && (signal->min <= lowest_in(it.sample_bytes) ||
                                       signal->max >= -lowest_in(it.sample_bytes))) {
            it.sample_bytes++;
        }
        it.samples_per_frame[s] =
            (size_t)lround(signal->channel.rate_hz * pw_signals_whole_seconds(set));
        it.frames_per_block = greatest_common_divisor(it.frames_per_block, it.samples_per_frame[s]);
    }
    for (size_t s = 0; s < set->count && it.frames_per_block > 0; s++) {
        it.samples_per_frame[s] /= it.frames_per_block;
    }
    it.missing = lowest_in(it.sample_bytes);
    return it;
}

static void describe_signal(const pw_signal *signal, const shape *it, size_t s, pw_buffer *header)
{
    const pw_channel *channel = &signal->channel;
    const char *unit = pw_roles[channel->role].unit;
    uint64_t sum = signal->sum + signal->missing_count * (uint64_t)it->missing;
    pw_buffer_printf(header, ".dat %zu", 8 * it->sample_bytes);
    if (it->samples_per_frame[s] > 1) {
        pw_buffer_printf(header, "x%zu", it->samples_per_frame[s]);
    }
    pw_buffer_printf(header, " %.12g(%ld)/%s %zu 0 %" PRId32 " %d 0 %s\n", 1 / channel->scale,
                     lround(-channel->offset / channel->scale), unit[0] != '\0' ? unit : "NU",
                     8 * it->sample_bytes,
                     signal->first == PW_SAMPLE_MISSING ? it->missing : signal->first,
                     (int16_t)(uint16_t)sum, signal->label);
}

static void add_comment(pw_buffer *header, const char *key, const char *text)
{
    if (text[0] != '\0') {
        pw_buffer_printf(header, "# %s: %.*s\n", key, (int)strcspn(text, "\r\n"), text);
    }
}

static pw_buffer make_header(const pw_export *export, const char *record)
{
    const pw_signal_set *set = &export->signals;
    shape it = shape_of(set);
    pw_buffer header = {0};
    pw_buffer_printf(&header, "%s %zu %.12g %" PRIu64, record, set->count,
                     (double)it.frames_per_block / pw_signals_whole_seconds(set),
                     set->block_count * it.frames_per_block);
    if (!export->options.anonymous) {
        struct tm start = pw_export_utc(export->start_ms);
        pw_buffer_printf(&header, " %02d:%02d:%02d.%03d %02d/%02d/%d", start.tm_hour, start.tm_min,
                         start.tm_sec, (int)(export->start_ms % 1000), start.tm_mday,
                         start.tm_mon + 1, start.tm_year + 1900);
    }
    pw_buffer_append_text(&header, "\n");
    for (size_t s = 0; s < set->count; s++) {
        pw_buffer_append_text(&header, record);
        describe_signal(&set->signals[s], &it, s, &header);
    }
    pw_buffer_printf(&header, "# %s\n# %s\n", pw_mark_curve(&set->marks).text,
                     pw_mark_restarts(&set->marks, PW_MARK_SIZE).text);
    add_comment(&header, "data", export->simulated ? PW_EXPORT_SIMULATED : "");
    add_comment(&header, "patient", export->patient_name);
    add_comment(&header, "record number", export->record_number);
    add_comment(&header, "bed", export->bed_id);
    return header;
}

static void write_block(pw_export *export, const pw_export_block *block, FILE *out)
{
    shape it = shape_of(&export->signals);
    for (size_t frame = 0; frame < it.frames_per_block; frame++) {
        for (size_t s = 0; s < export->signals.count; s++) {
            const int32_t *samples = block->samples[s] + frame * it.samples_per_frame[s];
            for (size_t i = 0; i < it.samples_per_frame[s]; i++) {
                int32_t value = samples[i] == PW_SAMPLE_MISSING ? it.missing : samples[i];
                pw_blocks_put(out, value, it.sample_bytes);
            }
        }
    }
}

bool pw_export_write_record(pw_export *export, const char *record, FILE *header, FILE *samples,
                            pw_error *error)
{
    pw_buffer text = make_header(export, record);
    fputs(text.data, header);
    pw_buffer_free(&text);
    return pw_export_may_go_on(export, header, error) &&
           pw_blocks_play(export, write_block, samples, error) &&
           pw_export_may_go_on(export, samples, error);
}

static uint64_t size_of_samples(const pw_signal_set *set)
{
    shape it = shape_of(set);
    uint64_t frame_bytes = 0;
    for (size_t s = 0; s < set->count; s++) {
        frame_bytes += it.samples_per_frame[s] * it.sample_bytes;
    }
    return set->block_count * it.frames_per_block * frame_bytes;
}

/* The header of a file in a POSIX ustar archive. */
static void begin_member(const pw_export *export, const char *suffix, uint64_t size, FILE *out)
{
    struct {
        char name[100], mode[8], owner[8], group[8], size[12], modified[12], checksum[8], type;
        char link[100], magic[6], version[2], rest[247];
    } header = {.mode = "0000600",
                .owner = "0000000",
                .group = "0000000",
                .type = '0',
                .magic = "ustar",
                .version = {'0', '0'}};
    _Static_assert(sizeof header == TAR_BLOCK_BYTES, "a header is one block");

    snprintf(header.name, sizeof header.name, "%s%s", export->name, suffix);
    snprintf(header.size, sizeof header.size, "%011" PRIo64, size);
    snprintf(header.modified, sizeof header.modified, "%011" PRIo64,
             export->options.anonymous ? 0 : (uint64_t) export->start_ms / 1000);
    memset(header.checksum, ' ', sizeof header.checksum);
    unsigned checksum = 0;
    for (size_t i = 0; i < sizeof header; i++) {
        checksum += ((const unsigned char *)&header)[i];
    }
    snprintf(header.checksum, sizeof header.checksum - 1, "%06o", checksum);
    fwrite(&header, sizeof header, 1, out);
}

/* Fills the member's last block, and adds `more` empty ones. */
static void end_member(uint64_t size, unsigned more, FILE *out)
{
    uint64_t end = ((size + TAR_BLOCK_BYTES - 1) / TAR_BLOCK_BYTES + more) * TAR_BLOCK_BYTES;
    for (; size < end; size++) {
        fputc(0, out);
    }
}

static bool write_archive(pw_export *export, FILE *out, pw_error *error)
{
    pw_buffer header = make_header(export, export->name);
    begin_member(export, ".hea", header.size, out);
    fputs(header.data, out);
    end_member(header.size, 0, out);
    pw_buffer_free(&header);

    uint64_t size = size_of_samples(&export->signals);
    begin_member(export, ".dat", size, out);
    if (!pw_blocks_play(export, write_block, out, error)) {
        return false;
    }
    end_member(size, 2, out); /* two empty blocks end the archive */
    return true;
}

static bool prepare(pw_export *export, pw_error *error)
{
    const uint64_t tar_limit = UINT64_C(1) << 33; /* eleven octal digits */
    return pw_survey_even(export, error) &&
           (size_of_samples(&export->signals) < tar_limit ||
            PW_FAIL(error, "that span would take more than 8 GiB; choose a shorter one"));
}

const pw_export_format pw_export_wfdb = {"wfdb", ".tar", "application/x-tar", prepare,
                                         write_archive};
