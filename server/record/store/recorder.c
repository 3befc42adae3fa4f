#include "server/record/store/recorder.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "server/record/store/track.h"
#include "server/record/store/writer.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    /* About a minute of 1,000 beds, or over an hour of 12. */
    DEFAULT_QUEUE_BYTES = 64 * 1024 * 1024,
    ROUND_MS = 500,
    RETRY_AFTER_MS = 250,
};

struct pw_recorder {
    pw_batch_queue queue;
    pw_track_set tracks;
    pw_writer *writer;
    pthread_t thread;
    atomic_bool failing;
};

static bool write_batches(pw_recorder *recorder, size_t count, pw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!pw_writer_write(recorder->writer, pw_batch_queue_oldest(&recorder->queue), error)) {
            return false;
        }
        pw_batch_queue_remove_oldest(&recorder->queue);
    }
    return true;
}

static void note_outcome(pw_recorder *recorder, bool ok, const pw_error *error)
{
    if (!ok && !recorder->failing) {
        pw_log(PW_LOG_ERROR, "cannot store samples, which are held: %s", error->message);
    } else if (ok && recorder->failing) {
        pw_log(PW_LOG_INFO, "storing samples again");
    }
    recorder->failing = !ok;
}

static void *run(void *argument)
{
    pw_recorder *recorder = argument;
    int64_t next_round_ms = pw_monotonic_ms();
    bool finished = false;
    bool ok = true;
    while (!finished) {
        size_t count = pw_batch_queue_await(&recorder->queue, next_round_ms, &finished);
        next_round_ms = pw_monotonic_ms() + ROUND_MS;

        pw_error error;
        ok = write_batches(recorder, count, &error) &&
             (finished || pw_writer_close_minutes(recorder->writer, &error));
        note_outcome(recorder, ok, &error);
        pw_track_set_sweep(&recorder->tracks);
        if (!ok && !finished) {
            pw_sleep_ms(RETRY_AFTER_MS);
            next_round_ms = pw_monotonic_ms();
        }
    }
    if (!ok) {
        pw_log(PW_LOG_WARNING, "stopping with samples not stored: their gateways still have them");
    }
    return NULL;
}

static void destroy(pw_recorder *recorder)
{
    pw_writer_destroy(recorder->writer);
    pthread_mutex_destroy(&recorder->tracks.lock);
    pw_batch_queue_destroy(&recorder->queue);
    free(recorder);
}

pw_recorder *pw_recorder_open(const pw_recorder_options *options, pw_error *error)
{
    pw_recorder *recorder = pw_allocate(sizeof *recorder);
    pw_batch_queue_init(&recorder->queue,
                        options->queue_bytes != 0 ? options->queue_bytes : DEFAULT_QUEUE_BYTES);
    recorder->tracks = (pw_track_set){
        .queue = &recorder->queue,
        .on_dropped = options->on_dropped,
        .context = options->context,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    recorder->writer = pw_writer_create(options);
    if (pthread_create(&recorder->thread, NULL, run, recorder) != 0) {
        pw_error_set(error, "cannot start the recorder; raise the limit on threads");
        destroy(recorder);
        return NULL;
    }
    return recorder;
}

void pw_recorder_close(pw_recorder *recorder)
{
    pw_batch_queue_finish(&recorder->queue);
    pthread_join(recorder->thread, NULL);
    destroy(recorder);
}

bool pw_recorder_is_storing(const pw_recorder *recorder)
{
    return !recorder->failing;
}

void pw_recorder_flush(pw_recorder *recorder, int64_t admission_id)
{
    pw_track_set_want(&recorder->tracks, admission_id);
}

pw_track *pw_track_open(pw_recorder *recorder, const char *gateway_id, uint64_t boot_id,
                        const pw_layout *layout)
{
    return pw_track_set_add(&recorder->tracks, gateway_id, boot_id, layout);
}
