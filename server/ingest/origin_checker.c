#include "server/ingest/origin_checker.h"

#include <stdlib.h>
#include <string.h>

#include "server/ingest/origin.h"
#include "support/clock.h"
#include "support/log.h"

enum {
    ROUND_MS = 250 /* well within the second between a gateway's offers */
};

/* The peer at `index`, or the first after it, whose earlier stream waits to be judged. */
static bool next_in_question(pw_origin_checker *checker, size_t *index, pw_offered_stream *stream,
                             const char **connection)
{
    pthread_mutex_lock(checker->lock);
    bool found = false;
    while (!found && !checker->shared->backlog_paused && *index < checker->peers->count) {
        found = pw_origin_in_question(checker->peers->list[(*index)++], pw_now(), stream);
    }
    *connection = checker->connection;
    pthread_mutex_unlock(checker->lock);
    return found;
}

static void judge_origin(pw_origin_checker *checker, const pw_offered_stream *stream,
                         pw_stream_history history)
{
    pthread_mutex_lock(checker->lock);
    pw_peer *peer = pw_peers_find(checker->peers, stream->gateway_id);
    /* The database does not know a stream until its first chunk is stored. */
    for (size_t i = 0; i < checker->peers->count; i++) {
        const pw_peer *other = checker->peers->list[i];
        history.of_other_gateway |= other != peer && pw_origin_was_live(other, stream->boot_id);
    }
    if (peer) {
        pw_origin_judge(peer, pw_now(), stream->boot_id, &history);
    }
    pthread_mutex_unlock(checker->lock);
}

static void *judge_origins(void *context)
{
    pw_origin_checker *checker = context;
    bool failing = false;
    while (!checker->stopping) {
        pw_sleep_ms(ROUND_MS);
        pw_database *database = NULL;
        pw_offered_stream stream;
        const char *connection;
        size_t index = 0;
        while (!checker->stopping && next_in_question(checker, &index, &stream, &connection)) {
            pw_stream_history history = {0};
            pw_error error;
            bool read = !connection ||
                        pw_stream_history_read(&database, connection, &stream, &history, &error);
            if (read) {
                judge_origin(checker, &stream, history);
            } else if (!failing) {
                pw_log(PW_LOG_WARNING, "gateway %s: its backlog waits: %s", stream.gateway_id,
                       error.message);
            }
            failing = !read;
        }
        pw_database_close(database);
    }
    return NULL;
}

bool pw_origin_checker_start(pw_origin_checker *checker, pw_error *error)
{
    int failure = pthread_create(&checker->thread, NULL, judge_origins, checker);
    checker->started = failure == 0;
    return checker->started || PW_FAIL(error, "cannot start a thread: %s", strerror(failure));
}

void pw_origin_checker_stop(pw_origin_checker *checker)
{
    checker->stopping = true;
    if (checker->started) {
        pthread_join(checker->thread, NULL);
    }
    free(checker->connection);
}
