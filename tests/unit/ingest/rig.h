/* One peer between a scripted gateway and a ward that notes all it is told, on a test's clock. */
#ifndef PW_TESTS_UNIT_INGEST_RIG_H
#define PW_TESTS_UNIT_INGEST_RIG_H

#include "proto/wire/control.h"
#include "server/ingest/origin.h"

enum {
    RIG_MOST_FRAMES = 16000
};

typedef struct {
    pw_ingest_context shared;
    pw_peer peer;

    /* The gateway. */
    pw_descriptor descriptor;
    uint64_t next;
    uint64_t oldest_kept;
    double clock_ms_per_frame;
    double real_ms_per_frame;
    double unspent_ms;
    bool link_is_down;
    pw_frame_span fetch; /* that it has yet to answer */
    pw_ack ack;          /* the latest */
    uint64_t frames_lost;
    bool subscribed;
    int fetches;
    int describes;
    int commands;
    pw_command last_command;

    /* The database. */
    pw_stream_history history;
    bool database_is_away;

    /* The ward. */
    bool refuses_backlog;
    int streams;
    int times_taken[RIG_MOST_FRAMES];
    bool was_live[RIG_MOST_FRAMES];
    int64_t time_ms[RIG_MOST_FRAMES];
    int earlier_taken;
    int64_t earlier_time_ms; /* of the last of them */
    int foreign_taken;
    bool wrong_rate;
    bool has_duplicate;
    int replies;
    int unanswered;
} rig;

/* For cmocka. The gateway has described itself, and its wall clock is right. */
int rig_setup(void **state);
int rig_teardown(void **state);
#define rig_test(test) cmocka_unit_test_setup_teardown(test, rig_setup, rig_teardown)

/* Each returns what became of the message. */
pw_disposition rig_send(rig *self, pw_topic_kind kind, pw_bytes payload, bool retained);
pw_disposition rig_describe(rig *self);
pw_disposition rig_send_frame(rig *self, pw_topic_kind kind, uint64_t sequence);

/* Lasts until the next call. */
pw_bytes rig_encode(rig *self, uint64_t sequence);

/* Time passes, and the peer is tended; the gateway answers fetches and acks. */
void rig_wait(rig *self, int64_t duration_ms);

/* The gateway samples so many frames, and sends each unless its link is down. */
void rig_run(rig *self, int frames);

void rig_store(rig *self, uint64_t first, uint64_t end);

#endif
