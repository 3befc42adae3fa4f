#include "server/web/api/pacer.h"

#include <time.h>

#include "server/web/api/call.h"

enum {
    SHARES = 4,
    /* 25 ms of work at a stretch: enough to load a page, and too little to make an alarm late. */
    BURST_NS = SHARES * 25 * 1000 * 1000,
    RETRY_MS = 10,
    MAX_WAITING = 512,
};

/* Processor time, so that a busy machine is not held against the caller. */
static uint64_t worked_ns(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (uint64_t)time.tv_sec * 1000000000U + (uint64_t)time.tv_nsec;
}

static bool is_within_share(const pw_pacer *pacer, const pw_call *call)
{
    return pacer->repaid_ns[call->pacer_slot] <= uv_hrtime() + BURST_NS;
}

static void run_and_charge(pw_pacer *pacer, pw_call *call)
{
    uint64_t *repaid_ns = &pacer->repaid_ns[call->pacer_slot];
    uint64_t before_ns = worked_ns();
    pacer->run(call);
    uint64_t now_ns = uv_hrtime();
    *repaid_ns = (*repaid_ns > now_ns ? *repaid_ns : now_ns) + SHARES * (worked_ns() - before_ns);
}

static void stop_waiting(pw_pacer *pacer, pw_call *call)
{
    TAILQ_REMOVE(&pacer->waiting, call, pacer_link);
    pacer->waiting_count--;
}

static void on_retry(uv_timer_t *timer)
{
    pw_pacer *pacer = PW_CONTAINER_OF(timer, pw_pacer, timer);
    for (pw_call *call = TAILQ_FIRST(&pacer->waiting), *next = NULL; call; call = next) {
        next = TAILQ_NEXT(call, pacer_link);
        if (is_within_share(pacer, call)) {
            stop_waiting(pacer, call);
            run_and_charge(pacer, call);
        }
    }
    if (pacer->waiting_count == 0) {
        uv_timer_stop(timer);
    }
}

void pw_pacer_start(pw_pacer *pacer, uv_loop_t *loop, void (*run)(pw_call *call))
{
    pacer->run = run;
    TAILQ_INIT(&pacer->waiting);
    uv_timer_init(loop, &pacer->timer);
}

void pw_pacer_admit(pw_pacer *pacer, pw_call *call)
{
    const char *caller = call->signed_in ? call->credential.text : call->exchange->peer.text;
    call->pacer_slot = pw_fingerprint_of(caller) % PW_COUNT_OF(pacer->repaid_ns);
    if (is_within_share(pacer, call)) {
        run_and_charge(pacer, call);
    } else if (pacer->waiting_count == MAX_WAITING) {
        pw_http_add_header(call->exchange, "Retry-After", "1");
        pw_call_refuse(call, 429, "Too many requests. Wait for each answer before asking again.");
    } else {
        TAILQ_INSERT_TAIL(&pacer->waiting, call, pacer_link);
        if (pacer->waiting_count++ == 0) {
            uv_timer_start(&pacer->timer, on_retry, RETRY_MS, RETRY_MS);
        }
    }
}

void pw_pacer_stop(pw_pacer *pacer)
{
    while (pacer->waiting_count > 0) {
        pw_call *call = TAILQ_FIRST(&pacer->waiting);
        stop_waiting(pacer, call);
        pw_call_refuse(call, 503, "The server is stopping.");
    }
    uv_close((uv_handle_t *)&pacer->timer, NULL);
}
