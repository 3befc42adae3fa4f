/* A row for each alarm, in the order in which they were raised. */

#include "algorithms/alarms/engine.h"
#include "server/analyze/output.h"

enum {
    /* If one alarm outlasts this many others, they are written before it. */
    MOST_WAITING = 1024
};

typedef struct {
    pw_alarm_engine engine;
    FILE *out;
    size_t waiting_count;
    pw_alarm waiting[MOST_WAITING]; /* ended, in order of raising */
} alarm_table;

static void write_waiting(alarm_table *table)
{
    for (size_t i = 0; i < table->waiting_count; i++) {
        const pw_alarm *alarm = &table->waiting[i];
        fprintf(table->out, "%.2f,%.2f,%s,%s\n", (double)alarm->raised_ms / 1000,
                (double)alarm->ended_ms / 1000, pw_alarm_describe(alarm->kind)->name,
                pw_priority_names[alarm->priority]);
    }
    table->waiting_count = 0;
}

static void on_change(void *context, const pw_alarm *alarm, pw_alarm_change change)
{
    alarm_table *table = context;
    if (change != PW_ALARM_CHANGE_CLEARED) {
        return;
    }
    if (table->waiting_count == MOST_WAITING) {
        write_waiting(table);
    }
    size_t at = table->waiting_count++;
    for (; at > 0 && table->waiting[at - 1].raised_ms > alarm->raised_ms; at--) {
        table->waiting[at] = table->waiting[at - 1];
    }
    table->waiting[at] = *alarm;
}

static void begin(void *state, const pw_analysis *analysis)
{
    alarm_table *table = state;
    table->out = analysis->out;
    pw_alarm_engine_init(&table->engine, analysis->profile, on_change, table);
    fputs("start_s,end_s,alarm,priority\n", table->out);
}

static void step(void *state, const pw_analysis *analysis)
{
    alarm_table *table = state;
    if (pw_recording_ended_early(analysis->recording)) {
        return; /* the filling after the last sample is no fault of the sensor */
    }
    pw_alarm_engine_step(&table->engine, analysis->now_ms, analysis->findings.readings,
                         analysis->findings.conditions);
    bool any_active = false;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        /* Nobody is here to acknowledge it, and the next episode deserves its own row. */
        if (table->engine.alarms[kind].state == PW_ALARM_STATE_LATCHED) {
            pw_alarm_engine_acknowledge(&table->engine, kind);
        }
        any_active |= table->engine.alarms[kind].state == PW_ALARM_STATE_ACTIVE;
    }
    if (!any_active) {
        write_waiting(table);
    }
}

static void end(void *state, const pw_analysis *analysis)
{
    alarm_table *table = state;
    pw_alarm_engine_finish(&table->engine, analysis->now_ms);
    write_waiting(table);
}

const pw_output pw_alarms_output = {
    .name = "alarms",
    .state_size = sizeof(alarm_table),
    .begin = begin,
    .step = step,
    .end = end,
};
