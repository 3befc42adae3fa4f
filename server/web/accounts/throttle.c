#include "server/web/accounts/throttle.h"

#include <stdbool.h>
#include <stdio.h>

#include "support/macros.h"

/* Each guess is a debt of `interval_ms` that time pays off. At most `burst` may be owed. */
typedef struct {
    bool by_name;
    int64_t burst;
    int64_t interval_ms;
} rule;

static const rule RULES[] = {
    {.by_name = true, .burst = 8, .interval_ms = 30000},
    {.by_name = false, .burst = 60, .interval_ms = 5000}, /* one password tried on every name */
};

static int64_t *slot_for(pw_throttle *throttle, const rule *limit, const char *peer,
                         const char *name)
{
    char key[256];
    snprintf(key, sizeof key, "%s %d %s %s", throttle->salt.text, limit->by_name, peer,
             limit->by_name ? name : "");
    return &throttle->forgiven_ms[pw_fingerprint_of(key) % PW_THROTTLE_SLOTS];
}

int64_t pw_throttle_take(pw_throttle *throttle, const char *peer, const char *name, int64_t now_ms)
{
    int64_t *slots[PW_COUNT_OF(RULES)];
    for (size_t i = 0; i < PW_COUNT_OF(RULES); i++) {
        slots[i] = slot_for(throttle, &RULES[i], peer, name);
        int64_t wait_ms = *slots[i] - now_ms - (RULES[i].burst - 1) * RULES[i].interval_ms;
        if (wait_ms > 0) {
            return wait_ms;
        }
    }
    for (size_t i = 0; i < PW_COUNT_OF(RULES); i++) {
        *slots[i] = (*slots[i] > now_ms ? *slots[i] : now_ms) + RULES[i].interval_ms;
    }
    return 0;
}

void pw_throttle_refund(pw_throttle *throttle, const char *peer, const char *name)
{
    for (size_t i = 0; i < PW_COUNT_OF(RULES); i++) {
        *slot_for(throttle, &RULES[i], peer, name) -= RULES[i].interval_ms;
    }
}
