#include "server/web/accounts/accounts.h"

#include <stdlib.h>
#include <string.h>

#include "server/web/accounts/directory_json.h"
#include "server/web/accounts/sql.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

static const char LOCKER_KEY[] = "accounts";

enum {
    POLL_MS = 1000,
    HOUR_MS = 60 * 60 * 1000,
    /* A session is extended only now and then, so it outlasts 18 to 24 hours without use. */
    SESSION_MS = 24 * HOUR_MS,
    EXTEND_BELOW_MS = 18 * HOUR_MS,
    MAX_CREDENTIALS_PER_USER = 2000,
};

/* The columns of load.sql. */
enum {
    REVISION,
    INSTALLATION,
    NAME,
    ROLE,
    WARDS,
    PASSWORD_HASH,
    USER_EPOCH,
    DIGEST,
    SESSION_EPOCH,
    EXPIRES,
    REVOKED,
};

struct pw_accounts {
    pw_store *store; /* NULL once stopped */
    uv_timer_t poll;
    pw_directory directory;
    int64_t revision; /* 0 until the first load */
    char installation[16];
    bool remembered; /* the local state has the directory as it is */
    uint64_t loads_begun;
    uint64_t loads_ended;
    STAILQ_HEAD(, pw_accounts_waiter) waiters;
};

/* Keeping the copy through a restart */

static void remember(pw_accounts *accounts)
{
    if (!accounts->remembered && accounts->revision != 0) {
        accounts->remembered = true;
        pw_local_state_put(pw_store_local_state(accounts->store), LOCKER_KEY,
                           json_pack("{s:s, s:o}", "installation", accounts->installation,
                                     "directory", pw_directory_to_json(&accounts->directory)));
    }
}

static void recall(pw_accounts *accounts)
{
    json_t *kept = pw_local_state_get(pw_store_local_state(accounts->store), LOCKER_KEY);
    const char *installation = json_string_value(json_object_get(kept, "installation"));
    if (installation) {
        pw_text_copy(accounts->installation, sizeof accounts->installation, installation);
        accounts->directory = pw_directory_from_json(json_object_get(kept, "directory"));
        accounts->revision = -1; /* the first load replaces it */
    }
    json_decref(kept);
}

/* Keeping the copy fresh */

static void read_account(pw_directory *directory, const pw_result *rows, size_t row)
{
    pw_account account = {.epoch = pw_result_integer(rows, row, USER_EPOCH)};
    pw_error error;
    if (!pw_user_init(&account.user, pw_result_text(rows, row, NAME),
                      pw_result_text(rows, row, ROLE), &error) ||
        !pw_user_add_wards(&account.user, pw_result_text(rows, row, WARDS), &error)) {
        pw_log(PW_LOG_WARNING, "ignoring a user in the database: %s", error.message);
        return;
    }
    pw_text_copy(account.password_hash.text, sizeof account.password_hash.text,
                 pw_result_text(rows, row, PASSWORD_HASH));
    pw_directory_add_account(directory, &account);
}

static void read_credential(pw_directory *directory, const pw_result *rows, size_t row)
{
    pw_credential credential = {
        .epoch = pw_result_integer(rows, row, SESSION_EPOCH),
        .expires_ms = pw_result_integer(rows, row, EXPIRES),
        .revoked = pw_result_flag(rows, row, REVOKED),
    };
    pw_text_copy(credential.digest.text, sizeof credential.digest.text,
                 pw_result_text(rows, row, DIGEST));
    if (pw_text_copy(credential.user_name, sizeof credential.user_name,
                     pw_result_text(rows, row, NAME))) {
        pw_directory_add_credential(directory, &credential);
    }
}

static void read_directory(pw_accounts *accounts, const pw_result *rows)
{
    pw_directory fresh = {0};
    const char *previous = "";
    for (size_t row = 0; row < rows->row_count; row++) {
        const char *name = pw_result_text(rows, row, NAME);
        if (name && strcmp(name, previous) != 0) {
            read_account(&fresh, rows, row);
            previous = name;
        }
        if (pw_result_text(rows, row, DIGEST)) {
            read_credential(&fresh, rows, row);
        }
    }
    pw_directory_replace(&accounts->directory, &fresh, pw_wall_ms());
    accounts->remembered = false;
    accounts->revision = pw_result_integer(rows, 0, REVISION);
    pw_text_copy(accounts->installation, sizeof accounts->installation,
                 pw_result_text(rows, 0, INSTALLATION));
}

static bool is_due(const pw_accounts *accounts, const pw_accounts_waiter *waiter)
{
    return !accounts->store || waiter->load <= accounts->loads_ended ||
           uv_now(accounts->poll.loop) - waiter->since_ms >= POLL_MS;
}

static void release_waiters(pw_accounts *accounts)
{
    while (!STAILQ_EMPTY(&accounts->waiters) &&
           is_due(accounts, STAILQ_FIRST(&accounts->waiters))) {
        pw_accounts_waiter *waiter = STAILQ_FIRST(&accounts->waiters);
        STAILQ_REMOVE_HEAD(&accounts->waiters, link);
        waiter->done(waiter);
    }
}

static void begin_load(pw_accounts *accounts);

static void on_loaded(void *context, const pw_result *result)
{
    pw_accounts *accounts = context;
    accounts->loads_ended++;
    if (result->status == PW_RESULT_OK && result->row_count > 0) {
        read_directory(accounts, result);
    }
    release_waiters(accounts);
    if (!STAILQ_EMPTY(&accounts->waiters)) {
        begin_load(accounts);
    }
}

static void begin_load(pw_accounts *accounts)
{
    if (accounts->loads_begun > accounts->loads_ended) {
        return;
    }
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/load.sql");
    pw_query_add_integer(&query, accounts->revision);
    pw_error error;
    /* If the store is too busy, the next poll tries again. */
    if (pw_store_query(accounts->store, &query, on_loaded, accounts, &error)) {
        accounts->loads_begun++;
    }
}

static void on_poll(uv_timer_t *timer)
{
    pw_accounts *accounts = PW_CONTAINER_OF(timer, pw_accounts, poll);
    remember(accounts);
    release_waiters(accounts);
    begin_load(accounts);
}

void pw_accounts_refresh(pw_accounts *accounts, pw_accounts_waiter *waiter)
{
    if (!accounts->store) {
        waiter->done(waiter);
        return;
    }
    waiter->load = accounts->loads_begun + 1;
    waiter->since_ms = uv_now(accounts->poll.loop);
    STAILQ_INSERT_TAIL(&accounts->waiters, waiter, link);
    begin_load(accounts);
}

pw_accounts *pw_accounts_start(uv_loop_t *loop, pw_store *store)
{
    pw_accounts *accounts = pw_allocate(sizeof *accounts);
    accounts->store = store;
    recall(accounts);
    STAILQ_INIT(&accounts->waiters);
    uv_timer_init(loop, &accounts->poll);
    uv_timer_start(&accounts->poll, on_poll, 0, POLL_MS);
    return accounts;
}

void pw_accounts_stop(pw_accounts *accounts)
{
    remember(accounts);
    accounts->store = NULL;
    uv_close((uv_handle_t *)&accounts->poll, NULL);
    release_waiters(accounts);
}

void pw_accounts_destroy(pw_accounts *accounts)
{
    if (accounts) {
        pw_directory_free(&accounts->directory);
        free(accounts);
    }
}

/* Using it */

const char *pw_accounts_installation(const pw_accounts *accounts)
{
    return accounts->revision != 0 ? accounts->installation : NULL;
}

const pw_account *pw_accounts_find(const pw_accounts *accounts, const char *name)
{
    return pw_directory_find_account(&accounts->directory, name);
}

bool pw_accounts_is_signed_in(const pw_accounts *accounts, const char *name)
{
    return pw_directory_has_session(&accounts->directory, name, pw_wall_ms());
}

static void save(pw_accounts *accounts, pw_credential *credential)
{
    credential->unsaved = true;
    accounts->remembered = false;
    bool is_session = credential->epoch != 0;
    pw_query query =
        pw_query_named(&pw_accounts_sql, is_session ? "sql/save_session.sql" : "sql/revoke.sql");
    pw_query_add_text(&query, credential->digest.text);
    if (is_session) {
        pw_query_add_text(&query, credential->user_name);
        pw_query_add_integer(&query, credential->epoch);
        pw_query_add_time(&query, credential->expires_ms);
        pw_query_add_flag(&query, credential->revoked);
    }
    if (accounts->store) {
        pw_store_write(accounts->store, &query);
    }
}

const pw_user *pw_accounts_identify(pw_accounts *accounts, const pw_digest *digest)
{
    pw_credential *credential = pw_directory_find_credential(&accounts->directory, digest);
    if (!credential) {
        return NULL;
    }
    int64_t now_ms = pw_wall_ms();
    const pw_user *user = pw_directory_user_of(&accounts->directory, credential, now_ms);
    if (user && credential->epoch != 0 && credential->expires_ms - now_ms < EXTEND_BELOW_MS) {
        credential->expires_ms = now_ms + SESSION_MS;
        save(accounts, credential);
    }
    return user;
}

bool pw_accounts_begin_session(pw_accounts *accounts, const pw_account *account, pw_secret *secret)
{
    pw_directory *directory = &accounts->directory;
    if (pw_directory_count_credentials(directory, account->user.name) >= MAX_CREDENTIALS_PER_USER) {
        accounts->revision = -1; /* the next load forgets those that have expired */
        return false;
    }
    *secret = pw_secret_make();
    pw_credential session = {
        .digest = pw_digest_of(secret->text),
        .epoch = account->epoch,
        .expires_ms = pw_wall_ms() + SESSION_MS,
    };
    pw_text_copy(session.user_name, sizeof session.user_name, account->user.name);
    save(accounts, &session);
    pw_directory_add_credential(directory, &session);
    pw_directory_sort(directory);
    return true;
}

void pw_accounts_revoke(pw_accounts *accounts, const pw_digest *digest)
{
    pw_credential *credential = pw_directory_find_credential(&accounts->directory, digest);
    if (credential) {
        credential->revoked = true;
        save(accounts, credential);
    }
}
