/*
 * Keeps any one caller to a quarter of the event loop's time, so that a flood of costly requests
 * cannot hold up alarms or other callers. A caller is a session, a token, or else an address.
 * One who is over the share waits; nobody else does. The pw_api embeds it.
 */
#ifndef PW_SERVER_WEB_API_PACER_H
#define PW_SERVER_WEB_API_PACER_H

#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

#include <uv.h>

struct pw_call;

typedef struct {
    void (*run)(struct pw_call *call);
    uv_timer_t timer;
    uint64_t repaid_ns[4096]; /* by caller: when their use of the loop will have been made up for */
    TAILQ_HEAD(, pw_call) waiting;
    size_t waiting_count;
} pw_pacer;

void pw_pacer_start(pw_pacer *pacer, uv_loop_t *loop, void (*run)(struct pw_call *call));

/* Takes over the call: runs it now or later, or refuses it if too many wait. */
void pw_pacer_admit(pw_pacer *pacer, struct pw_call *call);

/* Refuses those that wait. */
void pw_pacer_stop(pw_pacer *pacer);

#endif
