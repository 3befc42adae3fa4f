#include "server/web/api/passwords.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

#define BUSY "The server cannot work on a password just now. Try again."

typedef struct {
    pw_hash_job job;
    pw_call *call;
    const char *name;
    pw_checked_callback *on_checked;
    pw_hashed_callback *on_hashed;
} errand;

static errand *begin_errand(pw_call *call, const char *password)
{
    errand *task = pw_allocate(sizeof *task);
    task->call = call;
    pw_text_copy(task->job.password, sizeof task->job.password, password);
    free(call->state);
    call->state = task;
    return task;
}

static void after_check(pw_hash_job *job)
{
    errand *task = PW_CONTAINER_OF(job, errand, job);
    pw_api *api = task->call->api;
    const char *peer = task->call->exchange->peer.text;
    const pw_account *account = pw_accounts_find(api->accounts, task->name);
    /* The password may have been changed while the old one was being checked. */
    if (job->succeeded && account && strcmp(account->password_hash.text, job->hash.text) == 0) {
        pw_throttle_refund(&api->throttle, peer, task->name);
        task->on_checked(task->call, account);
        return;
    }
    /* An unknown name may be a password typed in the wrong box. */
    pw_log(PW_LOG_WARNING, "wrong password for %s from %s",
           account ? task->name : "an unknown user", peer);
    api->wrong_passwords++;
    task->on_checked(task->call, NULL);
}

static void submit_check(pw_call *call)
{
    errand *task = call->state;
    pw_api *api = call->api;
    const pw_account *account = pw_accounts_find(api->accounts, task->name);
    if (account) {
        task->job.hash = account->password_hash;
    }
    if (!pw_accounts_installation(api->accounts) || !pw_hasher_submit(&api->hasher, &task->job)) {
        pw_throttle_refund(&api->throttle, call->exchange->peer.text, task->name);
        pw_call_refuse(call, 503, BUSY);
    }
}

void pw_passwords_check(pw_call *call, const char *name, const char *password,
                        pw_checked_callback *then)
{
    if (strlen(password) >= PW_PASSWORD_SIZE) {
        pw_call_refuse(call, 400, "No password is that long.");
        return;
    }
    int64_t wait_ms =
        pw_throttle_take(&call->api->throttle, call->exchange->peer.text, name, pw_monotonic_ms());
    if (wait_ms > 0) {
        int64_t wait_s = (wait_ms + 999) / 1000;
        pw_http_add_header(call->exchange, "Retry-After", "%" PRId64, wait_s);
        pw_call_refuse(call, 429, "Too many wrong tries. Wait %" PRId64 " s.", wait_s);
        return;
    }
    errand *task = begin_errand(call, password);
    task->name = name;
    task->on_checked = then;
    task->job.done = after_check;
    pw_call_refresh_accounts(call, submit_check);
}

static void after_hash(pw_hash_job *job)
{
    errand *task = PW_CONTAINER_OF(job, errand, job);
    if (job->succeeded) {
        task->on_hashed(task->call, &job->hash);
    } else {
        pw_call_refuse(task->call, 503, BUSY);
    }
}

void pw_passwords_hash(pw_call *call, pw_hashed_callback *then)
{
    const char *password = NULL;
    if (!pw_call_unpack(call, "{s:s}", "password", &password)) {
        return;
    }
    pw_error error;
    if (!pw_password_check(password, &error)) {
        pw_call_refuse(call, 400, "%s.", error.message);
        return;
    }
    errand *task = begin_errand(call, password);
    task->on_hashed = then;
    task->job.makes_hash = true;
    task->job.done = after_hash;
    if (!pw_hasher_submit(&call->api->hasher, &task->job)) {
        pw_call_refuse(call, 503, BUSY);
    }
}
