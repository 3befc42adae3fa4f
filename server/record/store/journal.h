/*
 * The thread behind pw_store_write. Each write waits in a durable queue until the database has it,
 * and is kept there for two days more, to be made again if the database goes back. With nothing to
 * write, the thread commits a heartbeat every second, and so always knows how the database is.
 *
 * Safe on any thread.
 */
#ifndef PW_SERVER_RECORD_STORE_JOURNAL_H
#define PW_SERVER_RECORD_STORE_JOURNAL_H

#include <stdbool.h>

#include "server/record/store/local_state.h"
#include "server/record/store/query.h"
#include "support/error.h"

typedef struct pw_journal pw_journal;

/* Begins with the writes that an earlier run left. Both arguments must outlive the journal. */
pw_journal *pw_journal_open(const char *connection, pw_local_state *state, pw_error *error);

/* Writes what it can in a few seconds, and leaves the rest for the next run. Accepts NULL. */
void pw_journal_close(pw_journal *journal);

void pw_journal_append(pw_journal *journal, const pw_query *query);

/* Adds a write that changes nothing and needs no schema. */
void pw_journal_probe(pw_journal *journal);

uint64_t pw_journal_loss_count(pw_journal *journal);

bool pw_journal_clocks_disagree(pw_journal *journal);

bool pw_journal_is_empty(pw_journal *journal);

/* Whether the latest try failed to get any answer. A database with a full disk still answers. */
bool pw_journal_is_cut_off(pw_journal *journal);

/* Whether the latest try worked, and was recent. */
bool pw_journal_is_writing(pw_journal *journal);

#endif
