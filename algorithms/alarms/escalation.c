#include "algorithms/alarms/escalation.h"

enum {
    /* A phone that is awake confirms within a second. One that does not is taken to be lost. */
    RECEIPT_MS = 5000
};

/* How long someone who has the alarm is given to acknowledge it. */
static const int64_t RESPONSE_MS[PW_PRIORITY_COUNT] = {
    [PW_PRIORITY_LOW] = 180000,
    [PW_PRIORITY_MEDIUM] = 60000,
    [PW_PRIORITY_HIGH] = 30000,
};

const char *const pw_tier_names[PW_TIER_COUNT] = {"nurse", "charge_nurse", "everyone"};

pw_tier pw_tier_reachable(pw_tier tier, pw_coverage coverage)
{
    while (tier < PW_TIER_EVERYONE && !coverage.has_console[tier]) {
        tier++;
    }
    return tier;
}

pw_tier pw_escalation_due(const pw_escalation *escalation, pw_priority priority,
                          pw_coverage coverage, int64_t now_ms)
{
    int64_t allowed_ms = escalation->received ? RESPONSE_MS[priority] : RECEIPT_MS;
    bool overdue =
        escalation->tier < PW_TIER_EVERYONE && now_ms - escalation->since_ms >= allowed_ms;
    return pw_tier_reachable(overdue ? escalation->tier + 1 : escalation->tier, coverage);
}
