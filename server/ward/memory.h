/*
 * What the ward keeps in the server's locker, so that it can start while the database is away: the
 * latest roster, and over it each bed's chart and alarms as this server last had them.
 */
#ifndef PW_SERVER_WARD_MEMORY_H
#define PW_SERVER_WARD_MEMORY_H

#include "server/record/store/local_state.h"
#include "server/ward/bed.h"
#include "support/buffer.h"

/* Notes that the server is alive, and among which others. Call it every few seconds. */
void pw_remember_standing(const pw_ward *ward);

void pw_remember_roster(const pw_ward *ward, const char *roster_json);
void pw_remember_chart(const pw_bed_state *bed);
void pw_remember_alarms(const pw_bed_state *bed);
void pw_forget_bed(const pw_bed_state *bed);

/* Whether this program left a ward in the locker, for this database, and recently enough. */
bool pw_can_recall_ward(pw_local_state *locker, const char *connection, int64_t wall_ms);

/* Appends the roster as sql/roster.sql would give it. Returns the servers, as a new reference. */
json_t *pw_recall_ward(pw_local_state *locker, pw_buffer *roster_json);

#endif
