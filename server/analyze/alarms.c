/* A row for each episode of an alarm, or for each run of one, in the order of their starts. */

#include <string.h>

#include "algorithms/alarms/unattended.h"
#include "server/analyze/cells.h"

enum {
    /* If one episode outlasts this many rows of others, they are written before it. */
    MOST_WAITING = 1024
};

typedef struct {
    pw_alarm alarm;
    int64_t active_ms; /* in all of its runs */
} alarm_row;

typedef struct {
    pw_unattended monitor;
    const pw_analysis *analysis; /* of the step under way */
    size_t waiting_count;
    alarm_row waiting[MOST_WAITING]; /* over, in order of raising */
} alarm_table;

static void write_raised_before(alarm_table *table, int64_t before_ms)
{
    size_t count = 0;
    for (; count < table->waiting_count && table->waiting[count].alarm.raised_ms < before_ms;
         count++) {
        const pw_alarm *alarm = &table->waiting[count].alarm;
        fprintf(table->analysis->out, "%.2f,%.2f,%s,%s,%u,%.2f", (double)alarm->raised_ms / 1000,
                (double)alarm->ended_ms / 1000, pw_alarm_describe(alarm->kind)->name,
                pw_priority_names[alarm->priority], alarm->run_count,
                (double)table->waiting[count].active_ms / 1000);
        pw_write_clock_cell(table->analysis, (double)alarm->raised_ms / 1000);
        pw_write_clock_cell(table->analysis, (double)alarm->ended_ms / 1000);
        fputc('\n', table->analysis->out);
    }
    table->waiting_count -= count;
    memmove(table->waiting, table->waiting + count, table->waiting_count * sizeof(alarm_row));
}

static void add_row(void *context, const pw_alarm *alarm, const pw_alarm_run *runs)
{
    alarm_table *table = context;
    if (table->waiting_count == MOST_WAITING) {
        write_raised_before(table, INT64_MAX);
    }
    alarm_row row = {*alarm, pw_alarm_runs_length_ms(runs, alarm->run_count)};
    size_t at = table->waiting_count++;
    for (; at > 0 && table->waiting[at - 1].alarm.raised_ms > alarm->raised_ms; at--) {
        table->waiting[at] = table->waiting[at - 1];
    }
    table->waiting[at] = row;
}

static void add_each_run(void *context, const pw_alarm *alarm, const pw_alarm_run *runs)
{
    for (unsigned i = 0; i < alarm->run_count; i++) {
        pw_alarm one = *alarm;
        one.raised_ms = runs[i].started_ms;
        one.ended_ms = runs[i].ended_ms;
        one.run_count = 1;
        add_row(context, &one, &runs[i]);
    }
}

static void begin(alarm_table *table, const pw_analysis *analysis, pw_episode_listener *listener)
{
    pw_unattended_init(&table->monitor, analysis->profile, listener, table);
    fputs("start_s,end_s,alarm,priority,runs,active_s", analysis->out);
    pw_write_clock_name(analysis, "start_clock");
    pw_write_clock_name(analysis, "end_clock");
    fputc('\n', analysis->out);
}

static void begin_episodes(void *state, const pw_analysis *analysis)
{
    begin(state, analysis, add_row);
}

static void begin_runs(void *state, const pw_analysis *analysis)
{
    begin(state, analysis, add_each_run);
}

static void step(void *state, const pw_analysis *analysis)
{
    alarm_table *table = state;
    table->analysis = analysis;
    if (pw_recording_ended_early(analysis->recording)) {
        return; /* the filling after the last sample is no fault of the sensor */
    }
    pw_unattended_step(&table->monitor, analysis->now_ms, analysis->findings.readings,
                       analysis->findings.conditions);
    if (table->waiting_count > 0) {
        write_raised_before(table, pw_unattended_oldest_ms(&table->monitor));
    }
}

static void end(void *state, const pw_analysis *analysis)
{
    alarm_table *table = state;
    table->analysis = analysis;
    pw_unattended_finish(&table->monitor, analysis->now_ms);
    write_raised_before(table, INT64_MAX);
}

const pw_output pw_alarms_output = {
    .name = "alarms",
    .state_size = sizeof(alarm_table),
    .begin = begin_episodes,
    .step = step,
    .end = end,
};

const pw_output pw_alarm_runs_output = {
    .name = "alarm-runs",
    .state_size = sizeof(alarm_table),
    .begin = begin_runs,
    .step = step,
    .end = end,
};
