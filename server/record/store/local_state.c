#include "server/record/store/local_state.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include <uv.h>

#include "server/record/store/locker_file.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    /* A disk that is further behind gets the whole locker afresh instead. */
    MAX_UNWRITTEN_BYTES = 4 << 20,
    RETRY_AFTER_NS = 1000 * 1000 * 1000,
    STUCK_AFTER_MS = 30000,
};

struct pw_local_state {
    pw_locker_file file; /* the thread's */
    uv_thread_t thread;
    atomic_bool failing;
    _Atomic int64_t busy_since_ms; /* 0 while the thread waits */

    uv_mutex_t lock; /* guards this group */
    uv_cond_t wake;
    json_t *entries;
    pw_buffer unwritten;
    bool must_rewrite; /* and then `unwritten` does not count */
    bool closing;
};

/* What the thread takes away to write: all the entries, or else some lines. */
typedef struct {
    json_t *entries;
    pw_buffer lines;
    bool is_last;
} delivery;

static delivery await_delivery(pw_local_state *locker)
{
    uv_mutex_lock(&locker->lock);
    if (locker->failing && !locker->closing) {
        uv_cond_timedwait(&locker->wake, &locker->lock, RETRY_AFTER_NS);
    }
    locker->must_rewrite |= !pw_locker_file_takes_more(&locker->file);
    while (locker->unwritten.size == 0 && !locker->must_rewrite && !locker->closing) {
        uv_cond_wait(&locker->wake, &locker->lock);
    }
    delivery next = {.entries = locker->must_rewrite ? json_copy(locker->entries) : NULL,
                     .lines = locker->unwritten,
                     .is_last = locker->closing};
    locker->unwritten = (pw_buffer){0};
    locker->must_rewrite = false;
    uv_mutex_unlock(&locker->lock);
    return next;
}

static void deliver(pw_local_state *locker, const delivery *next)
{
    pw_error error;
    locker->busy_since_ms = pw_monotonic_ms();
    bool written = next->entries != NULL
                       ? pw_locker_file_rewrite(&locker->file, next->entries, &error)
                       : pw_locker_file_append(&locker->file, &next->lines, &error);
    locker->busy_since_ms = 0;
    if (!written && !locker->failing) {
        pw_log(PW_LOG_ERROR,
               "[server] state: %s; until that is mended, a restart needs the database",
               error.message);
    } else if (written && locker->failing) {
        pw_log(PW_LOG_INFO, "keeping the server's state again");
    }
    locker->failing = !written;
}

static void run(void *argument)
{
    pw_local_state *locker = argument;
    for (bool finished = false; !finished;) {
        delivery next = await_delivery(locker);
        deliver(locker, &next);
        finished = next.is_last;
        pw_buffer_free(&next.lines);
        /* The copy shares its strings with the entries. */
        uv_mutex_lock(&locker->lock);
        json_decref(next.entries);
        uv_mutex_unlock(&locker->lock);
    }
}

static void destroy(pw_local_state *locker)
{
    pw_locker_file_close(&locker->file);
    json_decref(locker->entries);
    free(locker);
}

static bool start_thread(pw_local_state *locker, pw_error *error)
{
    return (uv_mutex_init(&locker->lock) == 0 && uv_cond_init(&locker->wake) == 0 &&
            uv_thread_create(&locker->thread, run, locker) == 0) ||
           PW_FAIL(error, "cannot start the locker; raise the limit on threads");
}

pw_local_state *pw_local_state_open(const char *folder, pw_error *error)
{
    pw_local_state *locker = pw_allocate(sizeof *locker);
    locker->entries = json_object();
    if (!pw_locker_file_open(&locker->file, folder, locker->entries, error) ||
        !start_thread(locker, error)) {
        destroy(locker);
        return NULL;
    }
    return locker;
}

void pw_local_state_close(pw_local_state *locker)
{
    if (locker == NULL) {
        return;
    }
    uv_mutex_lock(&locker->lock);
    locker->closing = true;
    uv_cond_signal(&locker->wake);
    uv_mutex_unlock(&locker->lock);
    uv_thread_join(&locker->thread);
    uv_cond_destroy(&locker->wake);
    uv_mutex_destroy(&locker->lock);
    destroy(locker);
}

/* A thread that is failing wakes by itself, and should not sooner. */
static void unlock_and_wake(pw_local_state *locker)
{
    if (!locker->failing) {
        uv_cond_signal(&locker->wake);
    }
    uv_mutex_unlock(&locker->lock);
}

/* `line` is JSON with no newline, or NULL. */
static void put_line(pw_local_state *locker, const char *key, const char *line)
{
    uv_mutex_lock(&locker->lock);
    bool changed = line != NULL ? json_object_set_new_nocheck(locker->entries, key,
                                                              json_string_nocheck(line)) == 0
                                : json_object_del(locker->entries, key) == 0;
    locker->must_rewrite |= locker->unwritten.size > MAX_UNWRITTEN_BYTES;
    if (changed && !locker->must_rewrite) {
        pw_locker_line_add(&locker->unwritten, key, line != NULL ? line : "");
    }
    unlock_and_wake(locker);
}

void pw_local_state_put(pw_local_state *locker, const char *key, json_t *value)
{
    char *line = value != NULL ? json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY) : NULL;
    put_line(locker, key, line);
    free(line);
    json_decref(value);
}

void pw_local_state_put_text(pw_local_state *locker, const char *key, const char *json)
{
    pw_buffer line = {0};
    pw_buffer_append_text(&line, json);
    /* In JSON a newline can only be white space. */
    for (char *at = line.data; (at = strchr(at, '\n')) != NULL;) {
        *at = ' ';
    }
    put_line(locker, key, line.data);
    pw_buffer_free(&line);
}

void pw_local_state_empty(pw_local_state *locker)
{
    uv_mutex_lock(&locker->lock);
    json_object_clear(locker->entries);
    locker->must_rewrite = true;
    unlock_and_wake(locker);
}

static json_t *parse(const json_t *entry)
{
    return entry != NULL ? json_loads(json_string_value(entry), JSON_DECODE_ANY, NULL) : NULL;
}

json_t *pw_local_state_get(pw_local_state *locker, const char *key)
{
    uv_mutex_lock(&locker->lock);
    json_t *value = parse(json_object_get(locker->entries, key));
    uv_mutex_unlock(&locker->lock);
    return value;
}

json_t *pw_local_state_get_all(pw_local_state *locker, const char *prefix)
{
    json_t *found = json_object();
    const char *key;
    const json_t *entry;
    uv_mutex_lock(&locker->lock);
    json_object_foreach (locker->entries, key, entry) {
        if (strncmp(key, prefix, strlen(prefix)) == 0) {
            json_object_set_new(found, key, parse(entry));
        }
    }
    uv_mutex_unlock(&locker->lock);
    return found;
}

bool pw_local_state_is_failing(pw_local_state *locker)
{
    int64_t busy_since_ms = locker->busy_since_ms;
    return locker->failing ||
           (busy_since_ms != 0 && pw_monotonic_ms() - busy_since_ms > STUCK_AFTER_MS);
}
