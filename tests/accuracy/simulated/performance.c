#include "tests/accuracy/simulated/performance.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/text.h"

pw_manoeuvre_run *pw_bench_begin(pw_bench *bench, const char *name, const float *inputs,
                                 size_t count)
{
    pw_entries entries = pw_entries_empty();
    for (size_t i = 0; i < count; i++) {
        entries.values[i] = inputs[i];
    }
    pw_error error;
    const pw_manoeuvre *manoeuvre = pw_manoeuvre_find(name, &error);
    pw_manoeuvre_run *run =
        manoeuvre
            ? pw_manoeuvre_run_create(manoeuvre, pw_core_layout(&bench->core), &entries, &error)
            : NULL;
    if (!run) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
    return run;
}

static void send_cue(pw_bench *bench, const char *cue)
{
    uint64_t now = bench->core.framer.sequence;
    /* The bench's commands to a cuff count up from 0, so these count down. */
    pw_command command = {.id = ~(2 * now + (strcmp(cue, PW_CUE_REST) != 0)),
                          .boot_id = bench->core.boot_id,
                          .expires_sequence = now + 1,
                          .kind = PW_COMMAND_CUE};
    pw_text_copy(command.event, sizeof command.event, cue);
    pw_core_obey(&bench->core, &command);
}

bool pw_bench_continue(pw_bench *bench, pw_manoeuvre_run *run)
{
    if (!run->ended) {
        pw_bench_run(bench, INFINITY);
        /* A frame after its step began, for the journey to the gateway. */
        if (run->step_frames == 0 && pw_manoeuvre_run_cue(run)) {
            send_cue(bench, pw_manoeuvre_run_cue(run));
        }
        pw_manoeuvre_run_step(run, &bench->slice, &bench->findings, &bench->settings.calibrations);
    }
    if (run->ended) {
        send_cue(bench, PW_CUE_REST);
    }
    return !run->ended;
}

pw_outcome pw_bench_perform(pw_bench *bench, const char *name, const float *inputs, size_t count)
{
    pw_manoeuvre_run *run = pw_bench_begin(bench, name, inputs, count);
    while (pw_bench_continue(bench, run)) {
    }
    pw_outcome outcome = run->outcome;
    pw_manoeuvre_run_destroy(run);
    return outcome;
}

pw_measurement pw_outcome_find(const pw_outcome *outcome, const char *name)
{
    for (size_t i = 0; i < outcome->measurement_count; i++) {
        const pw_measurement *measurement = &outcome->measurements[i];
        if (strcmp(measurement->quantity->name, name) == 0 && !measurement->withheld) {
            return *measurement;
        }
    }
    return (pw_measurement){.value = NAN, .margin = NAN};
}
