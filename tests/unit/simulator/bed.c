#include "tests/unit/simulator/bed.h"

#include <stdio.h>

#include "support/macros.h"
#include "tests/unit/unit.h"

void bed_start(test_bed *bed, pw_simulator_options options)
{
    pw_simulator_init(&bed->simulator, &options);
    assert_true(
        pw_core_init(&bed->core, &bed->simulator.board, 0, bed->room, PW_COUNT_OF(bed->room)));
}

light_summary bed_run(test_bed *bed, double seconds)
{
    double rate_hz = pw_core_layout(&bed->core)->channels[0].rate_hz;
    double sums[PW_LAMP_COUNT] = {0};
    double squares[PW_LAMP_COUNT] = {0};
    double total = 0;
    for (long left = lround(seconds * PW_FRAMES_PER_S); left > 0; left--) {
        const pw_frame *frame = pw_core_run(&bed->core);
        for (size_t i = 0; i < pw_frame_sample_count(rate_hz, frame->sequence); i++) {
            for (size_t light = 0; light < PW_LAMP_COUNT; light++) {
                double sample = frame->samples[light][i];
                sums[light] += sample;
                squares[light] += sample * sample;
            }
            total++;
        }
    }
    light_summary summary;
    for (size_t light = 0; light < PW_LAMP_COUNT; light++) {
        double mean = sums[light] / total;
        summary.mean[light] = mean;
        summary.modulation[light] = sqrt(fmax(squares[light] / total - mean * mean, 0)) / mean;
    }
    return summary;
}

void bed_provoke(test_bed *bed, const char *event)
{
    pw_command command = {
        .id = ++bed->commands, .expires_sequence = UINT64_MAX, .kind = PW_COMMAND_SIMULATE};
    snprintf(command.event, sizeof command.event, "%s", event);
    assert_int_equal(pw_core_obey(&bed->core, &command).status, PW_REPLY_DONE);
}
