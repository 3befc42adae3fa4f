/*
 * One gateway's way into the ward, which three threads share: ingest's offers its frames, a worker
 * analyses them, and the loop reads the reports. Each field says who may touch it.
 *
 * The loop creates a feed, and frees it once ingest has let go and nothing of it is in flight.
 */
#ifndef PW_SERVER_WARD_SERVICE_FEED_H
#define PW_SERVER_WARD_SERVICE_FEED_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "proto/id.h"
#include "server/ward/ports.h"
#include "server/ward/service/manoeuvre_progress.h"
#include "server/ward/service/stream.h"

typedef struct pw_feed {
    /* Constant. */
    char gateway_id[PW_ID_SIZE];
    struct pw_ward_service *service;
    struct pw_worker *worker;

    /* The loop's. */
    pw_device *device; /* NULL once the feed is retired */
    LIST_ENTRY(pw_feed) link;
    pw_boot boot; /* the live one */
    pw_manoeuvre_progress manoeuvre;

    /* Ingest's. The boots are those that the worker has been told of. */
    uint64_t live_boot_id;
    uint64_t backlog_boot_id;
    bool wrong_rate;

    /* The worker's. */
    pw_stream stream;

    /* Shared. */
    atomic_uint in_flight; /* messages and reports that point here */
    atomic_bool duplicate; /* a second machine uses the gateway's name */
    atomic_bool has_new_patient;
    atomic_bool has_new_refusal;
    pthread_mutex_t lock; /* guards these two */
    pw_patient_context new_patient;
    pw_error new_refusal;
} pw_feed;

pw_feed *pw_feed_create(const char *gateway_id, pw_recorder *recorder,
                        const pw_patient_context *patient);

/* Once its stream is closed, and neither ingest nor the worker can reach it. */
void pw_feed_destroy(pw_feed *feed);

/* On the loop. */
void pw_feed_set_patient(pw_feed *feed, const pw_patient_context *patient);

/* From ingest. */
void pw_feed_set_refusal(pw_feed *feed, const char *cause);

/* On the loop. False if there has been none since the last call. */
bool pw_feed_take_refusal(pw_feed *feed, pw_error *refusal);

/* On the worker, before each frame: gives the stream what the loop has set. */
void pw_feed_update_stream(pw_feed *feed);

#endif
