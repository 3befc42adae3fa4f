/* A .vital file's waves as a recording; or its numbers, if it has no wave. */
#include "proto/recording/vital.h"

#include <stdlib.h>

#include "support/memory.h"
#include "support/text.h"

/* Records are stamped as they reach the recorder, so one may be this late with nothing lost. */
static const double LONGEST_JITTER_S = 0.25;
/* Numbers are read once a second. Monitors send them every 1 to 7 s. */
static const double NUMBERS_RATE_HZ = 1;
static const double NUMBER_STANDS_S = 10;

typedef struct {
    const pw_vital_track *track;
    const pw_vital_record *records;
    size_t record_count;
    size_t record;
    size_t taken;   /* of that record's samples */
    uint64_t index; /* of the next sample, from the recording's start */
    bool is_in_gap;
} track_cursor;

typedef struct {
    pw_vital_file file;
    double start_s;
    track_cursor cursors[PW_MAX_CHANNELS];
    size_t count;
} vital_recording;

static track_cursor cursor_of(const pw_vital_track *track)
{
    return (track_cursor){.track = track,
                          .records = (const pw_vital_record *)(const void *)track->records.data,
                          .record_count = track->records.size / sizeof(pw_vital_record)};
}

static void list_tracks(const pw_vital_file *file, uint8_t kind, pw_signal_list *signals,
                        const pw_vital_track **tracks)
{
    for (const pw_vital_track *track = file->tracks; track < file->tracks + file->track_count;
         track++) {
        if (track->kind == kind && track->records.size > 0) {
            pw_text_copy(signals->names[signals->count], PW_NAME_SIZE, track->name);
            pw_text_copy(signals->units[signals->count], PW_UNIT_SIZE, track->unit);
            tracks[signals->count++] = track;
        }
    }
}

static bool check_gaps(const vital_recording *vital, const track_cursor *cursor, pw_error *error)
{
    for (size_t i = 0; i < cursor->record_count; i++) {
        double before_s = i > 0 ? cursor->records[i - 1].time_s : vital->start_s;
        if (cursor->records[i].time_s - before_s > PW_LONGEST_GAP_S) {
            return PW_FAIL(
                error,
                "%s has a gap of over a week, so its times must be wrong; leave it out with --only",
                cursor->track->name);
        }
    }
    return true;
}

static bool open_vital(void *state, const pw_recording_source *source, pw_selection *selection,
                       pw_layout *layout, pw_error *error)
{
    vital_recording *vital = state;
    if (!pw_vital_load(&vital->file, source->input, source->warner, error)) {
        return false;
    }
    const pw_vital_track *tracks[PW_MAX_SIGNALS] = {0};
    pw_signal_list *signals = pw_allocate(sizeof *signals);
    signals->all_waves = true;
    list_tracks(&vital->file, PW_VITAL_WAVE, signals, tracks);
    if (signals->count == 0) {
        list_tracks(&vital->file, PW_VITAL_NUMBER, signals, tracks);
    }
    bool ok = (signals->count > 0 || PW_FAIL(error, "it has no samples of any wave or number")) &&
              pw_select(signals, source->options, source->warner, selection, layout, error);
    free(signals);

    vital->count = ok ? layout->count : 0;
    vital->start_s = INFINITY;
    for (size_t c = 0; c < vital->count; c++) {
        const pw_vital_track *track = tracks[selection->signals[c]];
        pw_channel *channel = &layout->channels[c];
        channel->rate_hz = track->kind == PW_VITAL_WAVE ? track->rate_hz : NUMBERS_RATE_HZ;
        bool is_float = track->encoding <= PW_VITAL_F64;
        channel->scale = is_float ? 1 : fabs(track->gain);
        channel->offset = is_float ? 0 : track->offset;
        vital->cursors[c] = cursor_of(track);
        vital->start_s = fmin(vital->start_s, vital->cursors[c].records->time_s);
    }
    for (size_t c = 0; ok && c < vital->count; c++) {
        ok = check_gaps(vital, &vital->cursors[c], error);
    }
    *source->start_s = vital->start_s;
    return ok;
}

/* A record that is early follows the one before it, so that no sample is dropped. */
static double next_sample(const vital_recording *vital, track_cursor *cursor)
{
    const pw_vital_record *record = &cursor->records[cursor->record];
    if (cursor->taken == 0) {
        double rate_hz = cursor->track->rate_hz;
        double late = (record->time_s - vital->start_s) * rate_hz - (double)cursor->index;
        bool follows = cursor->record > 0 && !cursor->is_in_gap;
        double jitter = follows ? fmin(LONGEST_JITTER_S * rate_hz, (double)record->count / 2) : 0;
        cursor->is_in_gap = late > fmax(jitter, 0.5);
        if (cursor->is_in_gap) {
            return NAN;
        }
    }
    double value = pw_vital_sample(&vital->file, cursor->track, record->first + cursor->taken++);
    if (cursor->taken == record->count) {
        cursor->record++;
        cursor->taken = 0;
    }
    return value;
}

static double next_number(const vital_recording *vital, track_cursor *cursor)
{
    double now_s = vital->start_s + (double)cursor->index / NUMBERS_RATE_HZ;
    while (cursor->record < cursor->record_count &&
           cursor->records[cursor->record].time_s <= now_s) {
        cursor->record++;
    }
    if (cursor->record == 0 ||
        now_s - cursor->records[cursor->record - 1].time_s > NUMBER_STANDS_S) {
        return NAN;
    }
    return pw_vital_sample(&vital->file, cursor->track, cursor->records[cursor->record - 1].first);
}

static bool read_vital(void *state, pw_recording_block *block, pw_error *error)
{
    (void)error;
    vital_recording *vital = state;
    for (size_t c = 0; c < vital->count; c++) {
        track_cursor *cursor = &vital->cursors[c];
        for (; pw_recording_block_room(block, c) > 0 && cursor->record < cursor->record_count;
             cursor->index++) {
            block->values[c][block->counts[c]++] = cursor->track->kind == PW_VITAL_WAVE
                                                       ? next_sample(vital, cursor)
                                                       : next_number(vital, cursor);
        }
    }
    return true;
}

static double vital_progress(const void *state)
{
    const track_cursor *first = ((const vital_recording *)state)->cursors;
    return (double)first->record / (double)first->record_count;
}

static void close_vital(void *state)
{
    pw_vital_free(&((vital_recording *)state)->file);
}

const pw_format pw_vital_format = {
    .state_size = sizeof(vital_recording),
    .open = open_vital,
    .read = read_vital,
    .progress = vital_progress,
    .close = close_vital,
};
