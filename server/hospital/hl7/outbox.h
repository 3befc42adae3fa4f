/*
 * The messages that the receiver has not yet acknowledged: alarms first, and each sort in order.
 *
 * They wait in two durable queues on the server's own disk, so none depends on the database. When
 * the outbox is full the oldest vitals go, and alarms only after all of those. A refused message
 * goes to the table hl7_outbox. Any that waits there with no refusal, as release 0.1.0 or an
 * operator left it, is taken over at the start. Its owner embeds it, and uses it on the store's
 * loop.
 */
#ifndef PW_SERVER_HOSPITAL_HL7_OUTBOX_H
#define PW_SERVER_HOSPITAL_HL7_OUTBOX_H

#include <stdbool.h>
#include <stdint.h>

#include "server/record/store/database.h"
#include "server/record/store/store.h"

/* The oldest message of one of the queues. */
typedef struct {
    pw_durable_queue *queue;
    bool is_alarm;
    int64_t number; /* in the queue; 0 while it has none to give */
    pw_buffer item; /* the id, a space and the text */
    int64_t id;
    const char *text;
    int rejections;
} pw_hl7_outgoing;

typedef struct {
    pw_store *store;
    const char *server;       /* whose rows of the table these are; borrowed */
    pw_hl7_outgoing heads[2]; /* by is_alarm */
    uint64_t max_bytes;
    uint64_t dropped;

    int64_t last_read_id; /* this group is for taking over from the table */
    pw_buffer read_ids;   /* to be deleted there, once the disk has their messages */
    bool reading;
    bool has_read_all;
} pw_hl7_outbox;

void pw_hl7_outbox_init(pw_hl7_outbox *outbox, pw_store *store, const char *server,
                        size_t max_bytes);

/* Takes over what waits in the table, ahead of any new message. It blocks, so it is for start-up.
 */
bool pw_hl7_outbox_load(pw_hl7_outbox *outbox, pw_database *database, pw_error *error);

/* Finishes that in the background, and keeps the outbox within its bound. Call it every second. */
void pw_hl7_outbox_tick(pw_hl7_outbox *outbox);

/* Copies the text. Any message may be dropped to make room, so keep an id and not a pointer. */
void pw_hl7_outbox_add(pw_hl7_outbox *outbox, int64_t id, bool is_alarm, const char *text);

/* NULL if it is empty, or the next message is still being read from the disk. */
pw_hl7_outgoing *pw_hl7_outbox_next(pw_hl7_outbox *outbox);

/* A message that pw_hl7_outbox_next gave, or NULL if it has been dropped since. */
pw_hl7_outgoing *pw_hl7_outbox_find(pw_hl7_outbox *outbox, int64_t id);

/* With a `refusal`, the message goes to the database for someone to look at. */
void pw_hl7_outbox_remove(pw_hl7_outbox *outbox, pw_hl7_outgoing *message, const char *refusal);

/* Both accept an outbox that is all zeros. */
size_t pw_hl7_outbox_count(const pw_hl7_outbox *outbox);
void pw_hl7_outbox_free(pw_hl7_outbox *outbox);

#endif
