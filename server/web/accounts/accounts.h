/*
 * Who is who, for a running server. It keeps a copy of the accounts that is at most a second old,
 * and sends its own changes through the store's journal. So while the database is away, people
 * stay signed in and can still sign in and out. The copy is in the local state too, for a server
 * that starts meanwhile.
 *
 * It lives on the store's loop. A pointer that it returns is good until it is next called, or the
 * caller returns to the loop.
 */
#ifndef PW_SERVER_WEB_ACCOUNTS_ACCOUNTS_H
#define PW_SERVER_WEB_ACCOUNTS_ACCOUNTS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

#include <uv.h>

#include "server/record/store/store.h"
#include "server/web/accounts/directory.h"

typedef struct pw_accounts pw_accounts;

pw_accounts *pw_accounts_start(uv_loop_t *loop, pw_store *store);

/* Calls back every waiter, and leaves the store alone from then on. */
void pw_accounts_stop(pw_accounts *accounts);

/* After the loop has run out and the store has closed. Accepts NULL. */
void pw_accounts_destroy(pw_accounts *accounts);

/* A few characters that all the servers of one database share. NULL until it has been read. */
const char *pw_accounts_installation(const pw_accounts *accounts);

/* NULL if there is none. */
const pw_account *pw_accounts_find(const pw_accounts *accounts, const char *name);

/* Whether the user has a session that is valid. A token is none. */
bool pw_accounts_is_signed_in(const pw_accounts *accounts, const char *name);

/* The holder of a valid session or token, or NULL. Being asked about keeps a session alive. */
const pw_user *pw_accounts_identify(pw_accounts *accounts, const pw_digest *digest);

/* False if the user has begun an absurd number of sessions within a day. */
bool pw_accounts_begin_session(pw_accounts *accounts, const pw_account *account, pw_secret *secret);

/* Ends a session or a token for good. */
void pw_accounts_revoke(pw_accounts *accounts, const pw_digest *digest);

/* The caller owns it, and keeps it until `done`. */
typedef struct pw_accounts_waiter {
    void (*done)(struct pw_accounts_waiter *waiter);
    uint64_t load;
    uint64_t since_ms;
    STAILQ_ENTRY(pw_accounts_waiter) link;
} pw_accounts_waiter;

/*
 * Calls back when the copy shows all that was committed before this call, or within 2 s if the
 * database cannot say. Only once stopped does it call back at once.
 */
void pw_accounts_refresh(pw_accounts *accounts, pw_accounts_waiter *waiter);

#endif
