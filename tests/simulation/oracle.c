#include "tests/simulation/oracle.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/memory.h"

enum {
    LOWEST_NORMAL_SPO2 = 95,
    MESSAGE_SIZE = 256,
};

static const sim_invariant *const INVARIANTS[] = {
    &SIM_ALARMS_END_RIGHTLY, &SIM_ARRESTS_ALARM,  &SIM_LOSSES_ALARM,
    &SIM_FILING_IS_RIGHT,    &SIM_RECORD_MATCHES,
};

struct sim_oracle {
    sim_check checks[PW_COUNT_OF(INVARIANTS)];
};

void sim_fail(sim_check *check, const char *format, ...)
{
    if (check->broken) {
        return;
    }
    check->broken = true;
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    sim_tell(check->world, "BROKEN, \"%s\": %s", check->name, message);
}

pw_truth sim_signal(const sim_server *server, int gateway, pw_alarm_kind kind)
{
    const sim_feed *feed = &server->feeds[gateway];
    if (feed->heard_ms != server->world->now_ms) {
        return PW_UNKNOWN;
    }
    if (kind == PW_ALARM_FOR_LIMIT(PW_METRIC_SPO2, PW_SIDE_LOW)) {
        pw_reading spo2 = feed->findings.readings[PW_METRIC_SPO2];
        return spo2.shown ? pw_truth_of(spo2.value < LOWEST_NORMAL_SPO2) : PW_UNKNOWN;
    }
    return kind < PW_CONDITION_COUNT ? feed->findings.conditions[kind] : PW_UNKNOWN;
}

static void on_step(void *context)
{
    for (size_t i = 0; i < PW_COUNT_OF(INVARIANTS); i++) {
        if (INVARIANTS[i]->on_step != NULL) {
            INVARIANTS[i]->on_step(&((sim_oracle *)context)->checks[i]);
        }
    }
}

static void on_act(void *context, const sim_act *act, const sim_screen *before)
{
    for (size_t i = 0; i < PW_COUNT_OF(INVARIANTS); i++) {
        if (INVARIANTS[i]->on_act != NULL) {
            INVARIANTS[i]->on_act(&((sim_oracle *)context)->checks[i], act, before);
        }
    }
}

static void on_alarm(void *context, int server, const pw_bed_alarm *alarm, pw_alarm_change change)
{
    for (size_t i = 0; i < PW_COUNT_OF(INVARIANTS); i++) {
        if (INVARIANTS[i]->on_alarm != NULL) {
            INVARIANTS[i]->on_alarm(&((sim_oracle *)context)->checks[i], server, alarm, change);
        }
    }
}

void sim_oracle_audit(sim_oracle *oracle)
{
    for (size_t i = 0; i < PW_COUNT_OF(INVARIANTS); i++) {
        if (INVARIANTS[i]->audit != NULL) {
            INVARIANTS[i]->audit(&oracle->checks[i]);
        }
    }
}

const char *sim_oracle_verdict(const sim_oracle *oracle)
{
    for (size_t i = 0; i < PW_COUNT_OF(INVARIANTS); i++) {
        if (oracle->checks[i].broken) {
            return oracle->checks[i].name;
        }
    }
    return NULL;
}

sim_oracle *sim_oracle_create(sim_world *world)
{
    sim_oracle *oracle = pw_allocate(sizeof *oracle);
    for (size_t i = 0; i < PW_COUNT_OF(INVARIANTS); i++) {
        oracle->checks[i] = (sim_check){.world = world,
                                        .state = pw_allocate(INVARIANTS[i]->state_size),
                                        .name = INVARIANTS[i]->name};
    }
    world->listener = (sim_listener){oracle, on_step, on_act, on_alarm};
    return oracle;
}

void sim_oracle_destroy(sim_oracle *oracle)
{
    for (size_t i = 0; i < PW_COUNT_OF(INVARIANTS); i++) {
        free(oracle->checks[i].state);
    }
    free(oracle);
}
