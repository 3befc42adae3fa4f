#include "proto/recording/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "proto/recording/edf_header.h"
#include "proto/recording/format.h"
#include "proto/recording/marks.h"
#include "proto/recording/sizes.h"
#include "proto/recording/vital.h"
#include "support/file.h"
#include "support/memory.h"
#include "support/text.h"

/* Clocks differ by less than this; a larger difference is a mistake. */
static const double RATE_TOLERANCE = 0.01;
static const double LOWEST_RATE_HZ = 1e-3;

struct pw_recording {
    pw_input input;
    const pw_format *format;
    void *state;
    pw_warner warner;
    pw_selection selection;
    pw_layout layout;
    size_t channel_count; /* that the format reads; the layout omits numbers beside a wave */
    bool is_numerics;
    size_t decimations[PW_MAX_CHANNELS]; /* the file's samples to each of the layout's */
    size_t most_decimation;
    pw_size_check sizes;
    double start_s;
    pw_marks marks;
    uint64_t sequence; /* of the next slice */
    bool ended;
    pw_recording_block block;
    pw_recording_block undecimated;
    pw_slice_buffer buffer;
};

static bool check_rates(const pw_layout *layout, pw_error *error)
{
    for (size_t c = 0; c < layout->count; c++) {
        const pw_channel *channel = &layout->channels[c];
        if (!(channel->rate_hz >= LOWEST_RATE_HZ && channel->rate_hz <= PW_MAX_RECORDING_RATE_HZ)) {
            return PW_FAIL(error,
                           "%s is sampled at %g Hz, and the most that can be read is %d Hz; "
                           "resample it, or give --rate if that rate is wrong",
                           channel->name, channel->rate_hz, PW_MAX_RECORDING_RATE_HZ);
        }
    }
    return true;
}

static void override_rate(pw_recording *recording, double given_hz)
{
    pw_layout *layout = &recording->layout;
    double own_hz = 0;
    for (size_t c = 0; c < layout->count; c++) {
        own_hz = fmax(own_hz, layout->channels[c].rate_hz);
    }
    if (fabs(given_hz / own_hz - 1) > RATE_TOLERANCE) {
        pw_warn(&recording->warner,
                "--rate %g disagrees with the %s, by which the sample rate is %g Hz; using %g Hz",
                given_hz, recording->selection.time_signal >= 0 ? "timestamps" : "header", own_hz,
                given_hz);
    }
    for (size_t c = 0; c < layout->count; c++) {
        layout->channels[c].rate_hz = given_hz * (layout->channels[c].rate_hz / own_hz);
    }
}

static void plan_decimation(pw_recording *recording)
{
    for (size_t c = 0; c < recording->layout.count; c++) {
        pw_channel *channel = &recording->layout.channels[c];
        size_t decimation = (size_t)ceil(channel->rate_hz / PW_MAX_RATE_HZ);
        channel->rate_hz /= (double)decimation;
        recording->decimations[c] = decimation;
        if (decimation > recording->most_decimation) {
            recording->most_decimation = decimation;
        }
    }
}

static bool ends_with(const char *path, const char *ending)
{
    size_t length = strlen(path);
    return length >= strlen(ending) && strcasecmp(path + length - strlen(ending), ending) == 0;
}

/* People name a WFDB record by its header, by its signal file, or without an extension. */
static pw_path find_file(const char *path)
{
    bool is_signal_file = ends_with(path, ".dat") || ends_with(path, ".mat");
    int stem = (int)(strlen(path) - (is_signal_file ? strlen(".dat") : 0));
    pw_path header = pw_path_format("%.*s.hea", stem, path);
    struct stat status;
    bool is_file = stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
    return (is_signal_file || !is_file) && pw_file_exists(header.text) ? header
                                                                       : pw_path_format("%s", path);
}

static const pw_format *recognise(const pw_recording_source *source)
{
    if (ends_with(source->path, ".hea") || ends_with(source->path, ".hea.gz")) {
        return &pw_wfdb_format;
    }
    if (pw_vital_is_recognised(source->input)) {
        return &pw_vital_format;
    }
    return pw_edf_is_recognised(source->input) ? &pw_edf_format : &pw_csv_format;
}

static bool open_format(pw_recording *recording, const char *path,
                        const pw_recording_options *options, pw_error *error)
{
    pw_path file = find_file(path);
    pw_recording_source source = {file.text, &recording->input, options, &recording->warner,
                                  &recording->start_s};
    recording->start_s = NAN;
    recording->marks.spo2_curve = pw_spo2_default_curve;
    recording->format = options->format;
    if (recording->format == NULL) {
        if (!pw_input_open(source.input, source.path, error)) {
            return false;
        }
        pw_marks_find(source.input, &recording->marks);
        recording->format = recognise(&source);
    }
    recording->layout.spo2_curve = recording->marks.spo2_curve;
    recording->state = pw_allocate(recording->format->state_size);
    pw_layout *layout = &recording->layout;
    if (!recording->format->open(recording->state, &source, &recording->selection, layout, error)) {
        return false;
    }
    for (size_t c = 0; c < layout->count; c++) {
        layout->channels[c].scale *= recording->selection.factors[c];
        layout->channels[c].offset -= recording->selection.zeros[c];
        layout->channels[c].offset *= recording->selection.factors[c];
    }
    if (options->rate_hz > 0) {
        override_rate(recording, options->rate_hz);
    }
    if (!check_rates(layout, error)) {
        return false;
    }
    plan_decimation(recording);
    recording->channel_count = layout->count;
    recording->is_numerics = pw_selection_is_numerics(&recording->selection, layout);
    if (!recording->is_numerics) {
        layout->count = recording->selection.wave_count;
    }
    if (!recording->is_numerics && !options->as_written) {
        pw_size_check_init(&recording->sizes, layout, &recording->selection, &recording->warner);
    }
    return true;
}

pw_recording *pw_recording_open(const char *path, const pw_recording_options *options,
                                pw_error *error)
{
    static const pw_recording_options DEFAULTS = {0};
    options = options != NULL ? options : &DEFAULTS;
    const char *file = strcmp(path, "-") == 0 ? "standard input" : path;

    pw_recording *recording = pw_allocate(sizeof *recording);
    recording->warner = (pw_warner){.warn = options->warn, .context = options->context};
    pw_text_copy(recording->warner.file, sizeof recording->warner.file, file);

    if (!open_format(recording, path, options, error)) {
        pw_error_prefix(error, "%s", recording->warner.file);
        pw_recording_close(recording);
        return NULL;
    }
    return recording;
}

void pw_recording_close(pw_recording *recording)
{
    if (recording == NULL) {
        return;
    }
    if (recording->state != NULL) {
        recording->format->close(recording->state);
        free(recording->state);
    }
    pw_input_close(&recording->input);
    free(recording);
}

const pw_layout *pw_recording_layout(const pw_recording *recording)
{
    return &recording->layout;
}

bool pw_recording_is_numerics(const pw_recording *recording)
{
    return recording->is_numerics;
}

pw_metric pw_recording_metric(const pw_recording *recording, size_t channel)
{
    return recording->selection.metrics[channel];
}

double pw_recording_start_s(const pw_recording *recording)
{
    return recording->start_s;
}

/*
 * Fills the block with means, reading in as many parts as keep each within a block. A mean has its
 * nulls just where noise would fold onto the low frequencies that are analysed.
 */
static bool read_decimated(pw_recording *recording, pw_error *error)
{
    pw_recording_block *block = &recording->block;
    pw_recording_block *part = &recording->undecimated;
    size_t taken[PW_MAX_CHANNELS] = {0};
    for (size_t p = 0; p < recording->most_decimation; p++) {
        for (size_t c = 0; c < recording->channel_count; c++) {
            size_t left = block->wanted[c] * recording->decimations[c] - taken[c];
            part->wanted[c] = left < block->wanted[c] ? left : block->wanted[c];
            part->counts[c] = 0;
        }
        if (!recording->format->read(recording->state, part, error)) {
            return false;
        }
        for (size_t c = 0; c < recording->channel_count; c++) {
            size_t decimation = recording->decimations[c];
            for (size_t i = 0; i < part->counts[c]; i++, taken[c]++) {
                double *mean = &block->values[c][taken[c] / decimation];
                *mean = (taken[c] % decimation > 0 ? *mean : 0) +
                        part->values[c][i] / (double)decimation;
            }
            block->counts[c] = taken[c] / decimation;
        }
    }
    return true;
}

/* The recording goes on for as long as any of its signals does. */
static bool is_last(const pw_recording_block *block)
{
    for (size_t c = 0; c < PW_MAX_CHANNELS; c++) {
        if (block->wanted[c] > 0 && pw_recording_block_room(block, c) == 0) {
            return false;
        }
    }
    return !pw_recording_block_is_full(block);
}

static void convert(pw_recording *recording, size_t channel)
{
    pw_recording_block *block = &recording->block;
    size_t count = block->counts[channel];
    pw_recording_block_add_missing(block, channel, pw_recording_block_room(block, channel));
    for (size_t i = 0; i < block->wanted[channel]; i++) {
        block->values[channel][i] -= recording->selection.zeros[channel];
        block->values[channel][i] *= recording->selection.factors[channel];
        recording->buffer.values[channel][i] = (float)block->values[channel][i];
    }
    if (recording->ended) {
        block->counts[channel] = count;
    }
}

pw_read_status pw_recording_next(pw_recording *recording, pw_slice *slice, pw_error *error)
{
    if (recording->ended) {
        return PW_READ_END;
    }
    const pw_layout *layout = &recording->layout;
    pw_recording_block *block = &recording->block;
    for (size_t c = 0; c < recording->channel_count; c++) {
        block->wanted[c] = pw_frame_sample_count(layout->channels[c].rate_hz, recording->sequence);
        block->counts[c] = 0;
    }
    if (recording->most_decimation > 1 ? !read_decimated(recording, error)
                                       : !recording->format->read(recording->state, block, error)) {
        pw_error_prefix(error, "%s", recording->warner.file);
        return PW_READ_FAILED;
    }

    size_t total = 0;
    recording->ended = is_last(block);
    *slice = (pw_slice){.sequence = recording->sequence++};
    for (size_t c = 0; c < layout->count; c++) {
        convert(recording, c);
        slice->values[c] = recording->buffer.values[c];
        slice->counts[c] = block->wanted[c];
        total += block->counts[c];
    }
    pw_size_check_push(&recording->sizes, slice, recording->ended);
    return recording->ended && total == 0 ? PW_READ_END : PW_READ_OK;
}

const double *pw_recording_exact(const pw_recording *recording, size_t channel, size_t *count)
{
    *count = recording->block.counts[channel];
    return recording->block.values[channel];
}

bool pw_recording_restarts_at(const pw_recording *recording, uint64_t sequence)
{
    for (size_t i = 0; i < recording->marks.restart_count; i++) {
        if (recording->marks.restarts[i] == sequence) {
            return true;
        }
    }
    return false;
}

bool pw_recording_ended_early(const pw_recording *recording)
{
    return recording->ended;
}

double pw_recording_progress(const pw_recording *recording)
{
    return recording->format->progress(recording->state);
}
