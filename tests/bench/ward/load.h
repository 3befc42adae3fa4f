/*
 * What the parts of bench-ward share. Beds are numbered from 0: bed n is "load-n", its gateway has
 * the same id, and it lies in "ward-m", where m is n modulo the number of wards.
 */
#ifndef PW_TESTS_BENCH_WARD_LOAD_H
#define PW_TESTS_BENCH_WARD_LOAD_H

#include "server/web/http/socket.h"
#include "support/macros.h"
#include "tests/bench/ward/tape.h"

#define LOAD_ID_PREFIX "load-"

enum {
    LOAD_TAPES = 16,
    LOAD_TRUNKS = 50,
    LOAD_SCREENS = 50,
};

typedef struct {
    uint64_t frames_sent;
    uint64_t stored_until;
    bool shown; /* a screen has had its three numbers at once */
} load_bed;

/* What has happened since the last report. */
typedef struct {
    uint64_t frames;
    uint64_t published_bytes; /* topics and payloads */
    uint64_t screen_bytes;
    uint64_t updates;
    uint64_t updates_with_numbers;
    uint64_t updates_with_waves;
    pw_buffer alarm_delays_ms; /* each after a comma */
} load_tally;

typedef struct {
    uv_loop_t *loop;
    const char *folder; /* the installation's */
    size_t bed_count;
    size_t ward_count;
    load_bed *beds;
    tape tapes[LOAD_TAPES];
    uint64_t began_ns;
    int64_t began_wall_ms;
    load_tally tally;
} load;

/* Since the load began. */
double load_now_ms(const load *self);

/* Beds take turns, in rounds of a frame's length. Their whole seconds end in different rounds. */
static inline uint64_t load_first_round(size_t bed)
{
    return 1 + bed % PW_FRAMES_PER_S;
}

/* When a frame ends, and is to be published. */
double load_due_ms(const load *self, size_t bed, uint64_t sequence);

/* The number in a bed's or a gateway's id, which need not end there. False for any other id. */
bool load_find_bed(const load *self, const char *id, size_t *bed);

/* Opens TLS to a loopback port, with STEM.crt and STEM.key unless `stem` is NULL. */
void load_connect(const load *self, pw_socket *socket, int port, const char *stem);

_Noreturn void load_fail(const char *format, ...) PW_PRINTF(1, 2);

#endif
