#include "gateway/sources/replay.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "proto/recording/recording.h"
#include "support/file.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    /* After the first pass, slices no longer start with frames, so a channel may lag by one. */
    QUEUE_SIZE = 4 * PW_MAX_FRAME_SAMPLES,
    MOST_DECIMALS = 20,
};

/* More digits than this are lost in the pipeline's floats, and would only cost bandwidth. */
static const double LARGEST_REFINED_SAMPLE = 1e8;

typedef struct {
    size_t taken;
    size_t count;
    int32_t samples[QUEUE_SIZE];
} sample_queue;

struct pw_replay {
    pw_board board;
    pw_path path;
    pw_recording *recording; /* NULL between passes */
    float gap_left_s;
    bool failing; /* so that a file that has gone is logged once */
    sample_queue queues[PW_MAX_CHANNELS];
};

/* What a channel's values need, in the steps that the file declares. */
typedef struct {
    double peak;
    double refinement; /* the power of ten that makes them all whole */
} value_grid;

static double in_steps(const pw_channel *channel, double value)
{
    return (value - channel->offset) / channel->scale;
}

static bool is_whole(double steps, double rounding_error)
{
    return fabs(steps - rint(steps)) <= rounding_error;
}

static void widen_grid(value_grid *grid, const pw_channel *channel, double value)
{
    double steps = in_steps(channel, value);
    double rounding_error = 1e-12 * (fabs(value) + fabs(channel->offset)) / channel->scale;
    grid->peak = fmax(grid->peak, fabs(steps));
    while (!is_whole(steps * grid->refinement, rounding_error * grid->refinement) &&
           grid->refinement < pow(10, MOST_DECIMALS)) {
        grid->refinement *= 10;
    }
}

static void apply_grid(value_grid grid, pw_channel *channel)
{
    while (grid.peak * grid.refinement >
           (grid.refinement > 1 ? LARGEST_REFINED_SAMPLE : INT32_MAX)) {
        grid.refinement /= 10;
    }
    channel->scale /= grid.refinement;
}

static bool survey(pw_recording *recording, pw_layout *layout, pw_error *error)
{
    *layout = *pw_recording_layout(recording);
    value_grid grids[PW_MAX_CHANNELS];
    for (size_t c = 0; c < PW_MAX_CHANNELS; c++) {
        grids[c] = (value_grid){.refinement = 1};
    }
    pw_slice slice;
    pw_read_status status;
    while ((status = pw_recording_next(recording, &slice, error)) == PW_READ_OK) {
        for (size_t c = 0; c < layout->count; c++) {
            size_t count = 0;
            const double *values = pw_recording_exact(recording, c, &count);
            for (size_t i = 0; i < count; i++) {
                if (isfinite(values[i])) {
                    widen_grid(&grids[c], &layout->channels[c], values[i]);
                }
            }
        }
    }
    for (size_t c = 0; c < layout->count; c++) {
        apply_grid(grids[c], &layout->channels[c]);
    }
    return status == PW_READ_END;
}

static bool has_same_channels(const pw_layout *a, const pw_layout *b)
{
    bool same = a->count == b->count;
    for (size_t c = 0; same && c < a->count; c++) {
        same = a->channels[c].role == b->channels[c].role &&
               a->channels[c].rate_hz == b->channels[c].rate_hz;
    }
    return same;
}

static void end_pass(pw_replay *replay)
{
    pw_recording_close(replay->recording);
    replay->recording = NULL;
    replay->gap_left_s = PW_REPLAY_GAP_S;
    for (size_t c = 0; c < PW_MAX_CHANNELS; c++) {
        replay->queues[c].taken = replay->queues[c].count = 0;
    }
}

/* The bed shows no data until the file is back. */
static void fail_pass(pw_replay *replay, const pw_error *error)
{
    if (!replay->failing) {
        pw_log(PW_LOG_ERROR, "replay has stopped, and will keep trying: %s", error->message);
    }
    replay->failing = true;
    end_pass(replay);
}

static void start_pass(pw_replay *replay)
{
    pw_error error;
    replay->recording = pw_recording_open(replay->path.text, NULL, &error);
    if (replay->recording == NULL) {
        fail_pass(replay, &error);
    } else if (!has_same_channels(pw_recording_layout(replay->recording), &replay->board.layout)) {
        pw_error_set(&error, "%s has other signals now; restart the gateway", replay->path.text);
        fail_pass(replay, &error);
    }
}

static void enqueue(sample_queue *queue, const pw_channel *channel, const double *values,
                    size_t count)
{
    queue->count -= queue->taken;
    memmove(queue->samples, queue->samples + queue->taken, queue->count * sizeof(int32_t));
    queue->taken = 0;
    for (size_t i = 0; i < count && queue->count < QUEUE_SIZE; i++) {
        double sample = rint(in_steps(channel, values[i]));
        queue->samples[queue->count++] =
            fabs(sample) <= INT32_MAX ? (int32_t)sample : PW_SAMPLE_MISSING;
    }
}

static void load_slice(pw_replay *replay)
{
    pw_slice slice;
    pw_error error;
    pw_read_status status = pw_recording_next(replay->recording, &slice, &error);
    if (status == PW_READ_FAILED) {
        fail_pass(replay, &error);
        return;
    }
    if (status == PW_READ_END) {
        replay->failing = false;
        end_pass(replay);
        return;
    }
    for (size_t c = 0; c < replay->board.layout.count; c++) {
        size_t count = 0;
        const double *values = pw_recording_exact(replay->recording, c, &count);
        enqueue(&replay->queues[c], &replay->board.layout.channels[c], values, count);
    }
}

static bool tick(pw_board *board, float period_s)
{
    pw_replay *replay = PW_CONTAINER_OF(board, pw_replay, board);
    if (replay->recording == NULL) {
        replay->gap_left_s -= period_s;
        if (replay->gap_left_s < period_s / 2) {
            start_pass(replay);
        }
    }
    return true;
}

static int32_t read_sample(pw_board *board, size_t channel)
{
    pw_replay *replay = PW_CONTAINER_OF(board, pw_replay, board);
    sample_queue *queue = &replay->queues[channel];
    while (queue->taken == queue->count && replay->recording != NULL) {
        load_slice(replay);
    }
    return queue->taken < queue->count ? queue->samples[queue->taken++] : PW_SAMPLE_MISSING;
}

static void log_flaw(void *context, const char *message)
{
    (void)context;
    pw_log(PW_LOG_WARNING, "%s", message);
}

pw_replay *pw_replay_open(const char *path, pw_error *error)
{
    struct stat status;
    if (strcmp(path, "-") == 0 ||
        (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))) {
        pw_error_set(error, "%s: a stream cannot be played twice; save it as a file", path);
        return NULL;
    }
    pw_replay *replay = pw_allocate(sizeof *replay);
    replay->board = (pw_board){.tick = tick, .read = read_sample};
    replay->path = pw_path_format("%s", path);

    const pw_recording_options options = {.warn = log_flaw};
    pw_recording *recording = pw_recording_open(path, &options, error);
    bool ok = recording != NULL && survey(recording, &replay->board.layout, error);
    pw_recording_close(recording);
    if (!ok) {
        free(replay);
        return NULL;
    }
    return replay;
}

void pw_replay_close(pw_replay *replay)
{
    if (replay != NULL) {
        pw_recording_close(replay->recording);
        free(replay);
    }
}

pw_board *pw_replay_board(pw_replay *replay)
{
    return &replay->board;
}
