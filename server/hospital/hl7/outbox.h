/*
 * The messages that the receiver has not yet acknowledged: alarms first, and each sort in order.
 *
 * They are held in memory, so that none waits on the database, and those that linger are copied
 * there to outlast a restart. When it is full the oldest vitals go, and alarms only after all of
 * those. Its owner embeds it, and uses it on the store's loop.
 */
#ifndef PW_SERVER_HOSPITAL_HL7_OUTBOX_H
#define PW_SERVER_HOSPITAL_HL7_OUTBOX_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

#include "server/record/store/database.h"
#include "server/record/store/store.h"

typedef struct pw_hl7_letter {
    TAILQ_ENTRY(pw_hl7_letter) link;
    int64_t id;
    bool is_alarm;
    bool saved;
    int rejections;
    char text[];
} pw_hl7_letter;

typedef struct {
    pw_store *store;
    const char *server;                              /* whose rows these are; borrowed */
    TAILQ_HEAD(pw_hl7_lane, pw_hl7_letter) lanes[2]; /* by is_alarm */
    size_t count;
    size_t bytes;
    size_t max_bytes;
    uint64_t dropped;
    int64_t first_id; /* letters below it are an earlier run's */
    bool loading;
    bool loaded;
} pw_hl7_outbox;

void pw_hl7_outbox_init(pw_hl7_outbox *outbox, pw_store *store, const char *server,
                        size_t max_bytes);

/* Takes in what an earlier run left. It blocks, so it is for start-up. */
bool pw_hl7_outbox_load(pw_hl7_outbox *outbox, pw_database *database, pw_error *error);

/* Does that in the background, if it has not been done and the database is back. Call it often. */
void pw_hl7_outbox_load_late(pw_hl7_outbox *outbox);

/* Copies the text. Any letter may be dropped to make room, so keep an id and not a pointer. */
void pw_hl7_outbox_add(pw_hl7_outbox *outbox, int64_t id, bool is_alarm, const char *text);

/* NULL if it is empty. */
pw_hl7_letter *pw_hl7_outbox_next(pw_hl7_outbox *outbox);

/* A letter that pw_hl7_outbox_next gave, or NULL if it has been dropped since. */
pw_hl7_letter *pw_hl7_outbox_find(pw_hl7_outbox *outbox, int64_t id);

/* With a `refusal`, the letter stays in the database for someone to look at. */
void pw_hl7_outbox_remove(pw_hl7_outbox *outbox, pw_hl7_letter *letter, const char *refusal);

/* Copies to the database every letter that is not there yet. */
void pw_hl7_outbox_save(pw_hl7_outbox *outbox);

void pw_hl7_outbox_free(pw_hl7_outbox *outbox);

#endif
