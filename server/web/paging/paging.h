/*
 * Calls staff whose phones are locked, by Web Push or by webhook.
 *
 * Each pager is told of the gravest alarm that its owner is being called for, and again until that
 * is answered. A page is no receipt, so escalation goes on. The list of pagers is in the local
 * state too, so paging needs no database. It lives on the loop.
 */
#ifndef PW_SERVER_WEB_PAGING_PAGING_H
#define PW_SERVER_WEB_PAGING_PAGING_H

#include "server/ward/ward.h"
#include "server/web/accounts/accounts.h"
#include "server/web/paging/pager.h"

typedef struct pw_paging pw_paging;

/* The files in sql/. */
extern const pw_embedded_set pw_paging_sql;

/* Copies the settings. If it cannot start, it logs why and pages nobody: the beds come first. */
pw_paging *pw_paging_start(uv_loop_t *loop, const pw_paging_settings *settings, pw_ward *ward,
                           pw_store *store, pw_accounts *accounts);

void pw_paging_stop(pw_paging *paging);

/* After the store has closed and the loop has run out. Accepts NULL. */
void pw_paging_destroy(pw_paging *paging);

/* The key that a browser subscribes with. Empty while paging is off, or it is not yet known. */
const char *pw_paging_public_key(const pw_paging *paging);

/* Whether a new pager could be called. */
bool pw_paging_check(const pw_paging *paging, const pw_pager *pager, pw_error *error);

/* Takes the answer of sql/list.sql. */
void pw_paging_take_list(pw_paging *paging, const pw_result *result);
pw_query pw_paging_list_query(const pw_paging *paging);

size_t pw_paging_count(const pw_paging *paging);
const pw_pager *pw_paging_at(const pw_paging *paging, size_t index);

/* Who would get a page now for this bed: NULL for a ward's pager. False if nobody would. */
bool pw_paging_reaches(const pw_paging *paging, const pw_pager *pager, const pw_bed *bed,
                       const pw_user **user);

/* Returns how many of the user's pagers were sent a test. */
size_t pw_paging_test(pw_paging *paging, const char *user);

#endif
