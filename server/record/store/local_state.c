#include <stdlib.h>
#include <string.h>

#include "server/record/store/local_state_parts.h"
#include "server/record/store/timed_wait.h"
#include "support/clock.h"
#include "support/memory.h"

enum {
    STUCK_AFTER_MS = 30000,
    /* Enough to repair a restore from a nightly backup, even if the latest one failed. */
    KEEP_WRITES_MS = 48 * 60 * 60 * 1000,
};

static const struct {
    const char *name;
    int64_t keep_ms;
} QUEUES[PW_LOCAL_QUEUE_COUNT] = {
    [PW_QUEUE_JOURNAL] = {"journal", KEEP_WRITES_MS},
    [PW_QUEUE_HL7_ALARMS] = {"hl7 alarms", 0},
    [PW_QUEUE_HL7_VITALS] = {"hl7 vitals", 0},
};

static const char *const WARD_PREFIXES[] = {"standing", "roster", "chart ", "alarms ", "ward "};

static void destroy(pw_local_state *state)
{
    pw_state_file_close(&state->file);
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_free(&state->queues[i]);
    }
    json_decref(state->entries);
    json_decref(state->changes);
    pthread_cond_destroy(&state->wake);
    pthread_mutex_destroy(&state->lock);
    free(state);
}

static bool start_thread(pw_local_state *state, pw_error *error)
{
    return pthread_create(&state->thread, NULL, pw_local_state_keep, state) == 0 ||
           PW_FAIL(error, "cannot keep the server's state; raise the limit on threads");
}

pw_local_state *pw_local_state_open(const char *folder, pw_error *error)
{
    pw_local_state *state = pw_allocate(sizeof *state);
    pthread_mutex_init(&state->lock, NULL);
    pw_timed_wait_init(&state->wake);
    state->entries = json_object();
    state->changes = json_object();
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_init(&state->queues[i], QUEUES[i].name, QUEUES[i].keep_ms, &state->lock,
                              &state->wake);
    }
    if (!pw_local_state_load(state, folder, error) || !start_thread(state, error)) {
        destroy(state);
        return NULL;
    }
    return state;
}

static void wake_and_unlock(pw_local_state *state)
{
    pthread_cond_signal(&state->wake);
    pthread_mutex_unlock(&state->lock);
}

void pw_local_state_close(pw_local_state *state)
{
    if (state == NULL) {
        return;
    }
    pthread_mutex_lock(&state->lock);
    state->closing = true;
    wake_and_unlock(state);
    pthread_join(state->thread, NULL);
    destroy(state);
}

/* Needs the lock. The entry goes last, since `key` may be its own. */
static void remove_entry(pw_local_state *state, const char *key)
{
    if (json_object_get(state->entries, key) != NULL) {
        json_object_set_new_nocheck(state->changes, key, json_null());
        json_object_del(state->entries, key);
    }
}

void pw_local_state_put_text(pw_local_state *state, const char *key, const char *json)
{
    pthread_mutex_lock(&state->lock);
    if (json == NULL) {
        remove_entry(state, key);
    } else {
        json_t *entry = json_string_nocheck(json);
        json_object_set_nocheck(state->changes, key, entry);
        json_object_set_new_nocheck(state->entries, key, entry);
    }
    wake_and_unlock(state);
}

void pw_local_state_put(pw_local_state *state, const char *key, json_t *value)
{
    char *json = value != NULL ? json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY) : NULL;
    pw_local_state_put_text(state, key, json);
    free(json);
    json_decref(value);
}

static bool begins_with(const char *key, const char *prefix)
{
    return strncmp(key, prefix, strlen(prefix)) == 0;
}

static bool is_the_wards(const char *key)
{
    for (size_t i = 0; i < PW_COUNT_OF(WARD_PREFIXES); i++) {
        if (begins_with(key, WARD_PREFIXES[i])) {
            return true;
        }
    }
    return false;
}

void pw_local_state_empty(pw_local_state *state)
{
    const char *key;
    const json_t *entry;
    void *next;
    pthread_mutex_lock(&state->lock);
    json_object_foreach_safe(state->entries, next, key, entry)
    {
        if (is_the_wards(key)) {
            remove_entry(state, key);
        }
    }
    wake_and_unlock(state);
}

static json_t *parse(const json_t *entry)
{
    return entry != NULL ? json_loads(json_string_value(entry), JSON_DECODE_ANY, NULL) : NULL;
}

json_t *pw_local_state_get(pw_local_state *state, const char *key)
{
    pthread_mutex_lock(&state->lock);
    json_t *value = parse(json_object_get(state->entries, key));
    pthread_mutex_unlock(&state->lock);
    return value;
}

json_t *pw_local_state_get_all(pw_local_state *state, const char *prefix)
{
    json_t *found = json_object();
    const char *key;
    const json_t *entry;
    pthread_mutex_lock(&state->lock);
    json_object_foreach (state->entries, key, entry) {
        if (begins_with(key, prefix)) {
            json_object_set_new(found, key, parse(entry));
        }
    }
    pthread_mutex_unlock(&state->lock);
    return found;
}

pw_durable_queue *pw_local_state_queue(pw_local_state *state, pw_local_queue which)
{
    return &state->queues[which];
}

bool pw_local_state_is_failing(pw_local_state *state)
{
    int64_t busy_since_ms = state->busy_since_ms;
    return state->failing ||
           (busy_since_ms != 0 && pw_monotonic_ms() - busy_since_ms > STUCK_AFTER_MS);
}
