/*
 * A WFDB record as a recording. A record is one segment, or a list of them; a list may have gaps,
 * and may begin with an empty segment that names the signals of which the others hold some.
 */
#include <math.h>
#include <string.h>

#include "proto/recording/format.h"
#include "proto/recording/wfdb_samples.h"
#include "support/file.h"

typedef struct {
    char name[PW_NAME_SIZE];
    size_t index; /* among the record's signals */
    int per_frame;
    bool present; /* in this segment, with samples left in its file */
    int64_t left; /* samples until the segment ends */
    pw_wfdb_samples samples;
} lane;

typedef struct {
    const pw_warner *warner;
    pw_path folder;
    pw_lines lines; /* of the record's own header */
    pw_lines segment_lines;
    pw_wfdb_header header; /* of the current segment */
    bool segmented;
    bool by_name; /* signals are found in each segment by name, not by position */
    int64_t segments_left;
    int64_t frame_count; /* of the whole record; 0 if it is not stated */
    double frames_read;
    unsigned cuts_told;
    size_t lane_count;
    lane lanes[PW_MAX_CHANNELS];
} wfdb_record;

static bool read_segment_header(wfdb_record *record, const char *name, pw_error *error)
{
    pw_input input;
    memset(&record->segment_lines, 0, sizeof record->segment_lines);
    bool ok =
        pw_input_open(&input, pw_path_format("%s/%s.hea", record->folder.text, name).text, error) &&
        pw_lines_open(&record->segment_lines, &input, error) &&
        pw_wfdb_header_read(&record->segment_lines, &record->header, error);
    pw_lines_close(&record->segment_lines);
    pw_input_close(&input);
    if (!ok) {
        pw_error_prefix(error, "its segment %s.hea", name);
    }
    return ok;
}

/* Leaves a header without signals for a gap. */
static bool read_segment(wfdb_record *record, int64_t *frame_count, pw_error *error)
{
    pw_wfdb_segment segment;
    if (!pw_wfdb_segment_read(&record->lines, &segment, error)) {
        return false;
    }
    record->segments_left--;
    record->header.list.count = 0;
    *frame_count = segment.frame_count;
    return strcmp(segment.record, "~") == 0 || read_segment_header(record, segment.record, error);
}

static size_t find_in_segment(const wfdb_record *record, const lane *each)
{
    const pw_signal_list *list = &record->header.list;
    size_t index = record->by_name ? 0 : each->index;
    while (record->by_name && index < list->count && strcmp(list->names[index], each->name) != 0) {
        index++;
    }
    return index;
}

static bool start_segment(wfdb_record *record, int64_t frame_count, pw_error *error)
{
    const pw_wfdb_header *header = &record->header;
    for (size_t c = 0; c < record->lane_count; c++) {
        lane *each = &record->lanes[c];
        size_t index = find_in_segment(record, each);
        pw_wfdb_samples_close(&each->samples);
        each->left = frame_count * each->per_frame;
        each->present = index < header->list.count && header->signals[index].format != 0 &&
                        strcmp(header->signals[index].file, "~") != 0;
        if (each->present && header->signals[index].per_frame != each->per_frame) {
            return PW_FAIL(error, "%s changes its rate between segments; analyse them singly",
                           each->name);
        }
        if (each->present &&
            !pw_wfdb_samples_open(&each->samples, record->folder.text, header, index, error)) {
            return false;
        }
    }
    return true;
}

static void describe_channels(wfdb_record *record, const pw_selection *selection, double frame_hz,
                              pw_layout *layout)
{
    record->lane_count = layout->count;
    for (size_t c = 0; c < layout->count; c++) {
        lane *each = &record->lanes[c];
        each->index = selection->signals[c];
        const pw_wfdb_signal *signal = &record->header.signals[each->index];
        memcpy(each->name, record->header.list.names[each->index], sizeof each->name);
        each->per_frame = signal->per_frame;
        layout->channels[c].rate_hz = frame_hz * signal->per_frame;
        layout->channels[c].scale = 1 / fabs(signal->gain);
    }
}

static bool wfdb_open(void *state, const pw_recording_source *source, pw_selection *selection,
                      pw_layout *layout, pw_error *error)
{
    wfdb_record *record = state;
    record->warner = source->warner;
    record->folder = pw_path_parent(source->path);
    if (!pw_lines_open(&record->lines, source->input, error) ||
        !pw_wfdb_header_read(&record->lines, &record->header, error)) {
        return false;
    }
    *source->start_s = record->header.start_s;
    double frame_hz = record->header.frame_hz;
    record->frame_count = record->header.frame_count;
    record->segments_left = record->header.segment_count;
    record->segmented = record->segments_left > 0;

    int64_t frame_count = record->frame_count > 0 ? record->frame_count : INT32_MAX * 1024LL;
    if (record->segmented && !read_segment(record, &frame_count, error)) {
        return false;
    }
    if (record->header.list.count == 0) {
        return PW_FAIL(error, "its first segment names no signals; add a layout segment");
    }
    record->by_name = frame_count == 0;
    if (!pw_select(&record->header.list, source->options, source->warner, selection, layout,
                   error)) {
        return false;
    }
    describe_channels(record, selection, frame_hz, layout);
    return record->by_name || start_segment(record, frame_count, error);
}

/* A skewed signal is always short by its skew, and a record of unstated length just ends. */
static void note_end_of_file(wfdb_record *record, lane *each)
{
    each->present = false;
    bool length_known = record->segmented || record->frame_count > 0;
    if (length_known && each->left > each->samples.signal.skew * each->per_frame) {
        pw_warn_sparingly(record->warner, &record->cuts_told,
                          "%s is cut short; %s is read as far as it goes",
                          each->samples.signal.file, each->name);
    }
}

/* Adds to one channel of the block, as far as the segment goes. */
static bool read_lane(wfdb_record *record, size_t c, pw_recording_block *block, pw_error *error)
{
    lane *each = &record->lanes[c];
    size_t wanted = block->wanted[c] - block->counts[c];
    wanted = (int64_t)wanted < each->left ? wanted : (size_t)each->left;
    size_t count = 0;
    if (each->present && !pw_wfdb_samples_read(&each->samples, &block->values[c][block->counts[c]],
                                               wanted, &count, error)) {
        return false;
    }
    block->counts[c] += count;
    each->left -= (int64_t)count;
    if (each->present && count < wanted) {
        note_end_of_file(record, each);
    }
    if (record->segmented) {
        pw_recording_block_add_missing(block, c,
                                       wanted - count); /* later segments keep their times */
        each->left -= (int64_t)(wanted - count);
    }
    return true;
}

static bool wfdb_read(void *state, pw_recording_block *block, pw_error *error)
{
    wfdb_record *record = state;
    record->frames_read += (double)block->wanted[0] / record->lanes[0].per_frame;
    for (;;) {
        for (size_t c = 0; c < record->lane_count; c++) {
            if (!read_lane(record, c, block, error)) {
                return false;
            }
        }
        if (pw_recording_block_is_full(block) || record->segments_left == 0) {
            return true;
        }
        int64_t frame_count = 0;
        if (!read_segment(record, &frame_count, error) ||
            !start_segment(record, frame_count, error)) {
            return false;
        }
    }
}

static double wfdb_progress(const void *state)
{
    const wfdb_record *record = state;
    return record->frame_count > 0 ? fmin(1, record->frames_read / (double)record->frame_count)
                                   : NAN;
}

static void wfdb_close(void *state)
{
    wfdb_record *record = state;
    for (size_t c = 0; c < record->lane_count; c++) {
        pw_wfdb_samples_close(&record->lanes[c].samples);
    }
    pw_lines_close(&record->lines);
}

const pw_format pw_wfdb_format = {
    .state_size = sizeof(wfdb_record),
    .open = wfdb_open,
    .read = wfdb_read,
    .progress = wfdb_progress,
    .close = wfdb_close,
};
