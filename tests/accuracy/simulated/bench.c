#include "tests/accuracy/simulated/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/macros.h"

enum {
    RATIOS_HOLD_FRAMES = 30 * PW_FRAMES_PER_S
};

pw_bench *pw_bench_create(const pw_simulator_options *options, bool high_sensitivity)
{
    pw_bench *bench = calloc(1, sizeof *bench);
    if (bench) {
        pw_simulator_init(&bench->simulator, options);
        bench->settings.high_sensitivity = high_sensitivity;
        if (pw_core_init(&bench->core, &bench->simulator.board, 1, bench->room,
                         PW_COUNT_OF(bench->room))) {
            bench->pipeline = pw_pipeline_create(pw_core_layout(&bench->core));
        }
    }
    if (!bench || !bench->pipeline) {
        fputs("cannot set up a simulated bed\n", stderr);
        exit(EXIT_FAILURE);
    }
    return bench;
}

void pw_bench_destroy(pw_bench *bench)
{
    pw_pipeline_destroy(bench->pipeline);
    free(bench);
}

/* What the server does for a cuff: it sends the ratios down, and relieves a cyanosed finger. */
static void answer_cuff(pw_bench *bench)
{
    const pw_findings *findings = &bench->findings;
    pw_command command = {.id = findings->sequence,
                          .boot_id = bench->core.boot_id,
                          .expires_sequence = findings->sequence + RATIOS_HOLD_FRAMES,
                          .kind = PW_COMMAND_CUFF_RATIOS,
                          .ratios = findings->ratios};
    if (findings->conditions[PW_ALARM_CYANOSIS] == PW_TRUE &&
        pw_cuff_is_inflated(findings->cuff.state)) {
        command.kind = PW_COMMAND_CUFF_RELIEVE;
        pw_core_obey(&bench->core, &command);
    } else if (findings->has_ratios && !bench->plain_infrared) {
        pw_core_obey(&bench->core, &command);
    }
}

bool pw_bench_run(pw_bench *bench, double until_s)
{
    if (bench->time_s >= until_s) {
        return false;
    }
    const pw_frame *frame = pw_core_run(&bench->core);
    /* A frame late, for the journey there and back. */
    if (bench->findings.has_cuff) {
        answer_cuff(bench);
    }
    bench->slice = pw_frame_to_slice(frame, pw_core_layout(&bench->core), &bench->buffer);
    pw_pipeline_step(bench->pipeline, &bench->slice, &bench->settings, &bench->findings);
    bench->time_s = (double)(frame->sequence + 1) / PW_FRAMES_PER_S;
    return true;
}

float pw_bench_shown(const pw_bench *bench, pw_metric metric)
{
    const pw_reading *reading = &bench->findings.readings[metric];
    return reading->shown ? reading->value : NAN;
}
