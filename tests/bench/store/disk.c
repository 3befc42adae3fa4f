#include "tests/bench/store/disk.h"

#include <stdio.h>
#include <stdlib.h>

#include "proto/recording/recording.h"
#include "server/record/store/recorder.h"
#include "tests/unit/store/postgres.h"

enum {
    /* Short recordings are played again as further beds, so that a table's first pages vanish. */
    LEAST_SAMPLES = 10 * 1000 * 1000
};

#define START_MS INT64_C(1711843200000)

typedef struct {
    pw_recorder *recorder;
    pw_recording_options reading;
    uint64_t bed;
    double samples;
    double seconds;
} tally;

static void on_stored(void *context, const pw_stored_run *run)
{
    (void)context;
    (void)run;
}

/* Fails unless every value is a whole count, so that nothing is rounded away. */
static size_t read_counts(const pw_recording *recording, size_t c, size_t count, int32_t *samples)
{
    const pw_channel *channel = &pw_recording_layout(recording)->channels[c];
    size_t read;
    const double *values = pw_recording_exact(recording, c, &read);
    size_t taken = 0;
    for (size_t i = 0; i < count; i++) {
        double counts = i < read ? (values[i] - channel->offset) / channel->scale : NAN;
        samples[i] = isnan(counts) ? PW_SAMPLE_MISSING : (int32_t)lround(counts);
        assert_true(isnan(counts) || fabs(counts - samples[i]) < 1e-3);
        taken += isnan(counts) ? 0 : 1;
    }
    return taken;
}

static void record(tally *total, const char *path)
{
    static int32_t samples[PW_MAX_CHANNELS][PW_MAX_FRAME_SAMPLES];
    pw_error error;
    pw_recording *recording = pw_recording_open(path, &total->reading, &error);
    if (recording == NULL) {
        fail_msg("%s", error.message);
    }
    const pw_layout *layout = pw_recording_layout(recording);
    pw_track *track = pw_track_open(total->recorder, "bench", ++total->bed, layout);
    for (pw_slice slice; pw_recording_next(recording, &slice, &error) == PW_READ_OK;) {
        pw_frame frame = {.sequence = slice.sequence};
        for (size_t c = 0; c < layout->count; c++) {
            total->samples += (double)read_counts(recording, c, slice.counts[c], samples[c]);
            frame.samples[c] = samples[c];
        }
        int64_t wall_ms = START_MS + (int64_t)slice.sequence * PW_FRAME_MS;
        pw_track_add(track, &(pw_track_entry){&frame, wall_ms, (int64_t)total->bed, NULL});
        total->seconds += 1.0 / PW_FRAMES_PER_S;
    }
    pw_track_close(track);
    pw_recording_close(recording);
}

void measure_disk(int bits, const char *only, char *const *paths, int path_count)
{
    pw_error error;
    pw_recorder_options options = {
        .connection = postgres_connection(), .on_stored = on_stored, .queue_bytes = SIZE_MAX};
    tally total = {.recorder = pw_recorder_open(&options, &error), .reading.only = only};
    assert_non_null(total.recorder);
    while (total.samples < LEAST_SAMPLES) {
        for (int i = 0; i < path_count; i++) {
            record(&total, paths[i]);
        }
    }
    pw_recorder_close(total.recorder);
    assert_near(strtod(sql_value("SELECT sum(frame_count) FROM waveforms"), NULL),
                total.seconds * PW_FRAMES_PER_S, 0);

    double bytes = strtod(sql_value("SELECT sum(pg_total_relation_size(relid)) "
                                    "FROM pg_partition_tree('waveforms')"),
                          NULL);
    double bits_each = 8 * bytes / total.samples;
    printf("%.0f samples a second, %.2f bits each on disk, %.2f of %d bits, %.1f MB a bed-day\n",
           total.samples / total.seconds, bits_each, bits_each / bits, bits,
           bytes / total.seconds * 86400 / 1e6);
}
