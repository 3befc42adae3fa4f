#include "tests/unit/pipeline/rig.h"

#include <string.h>

#include "support/macros.h"
#include "tests/unit/unit.h"

static const double RESP_HZ = 50;
static const double BREATH_HZ = 0.25;

pipeline_rig *rig_begin(uint64_t seed, unsigned fitted)
{
    static pipeline_rig rig;
    pw_pipeline_destroy(rig.pipeline);
    memset(&rig, 0, sizeof rig);
    rig.breath_depth = 1;
    rig.fitted = fitted;
    rig.rng = pw_random_seeded(seed);
    pw_simulator_init(&rig.simulator,
                      &(pw_simulator_options){.seed = seed, .sensors = PW_SENSORS_CARDIAC});
    assert_true(pw_core_init(&rig.core, &rig.simulator.board, 1, rig.room, PW_COUNT_OF(rig.room)));
    pw_layout all = *pw_core_layout(&rig.core);
    all.channels[RIG_RESP] = (pw_channel){"Resp", "", PW_ROLE_RESP, NAN, RESP_HZ, .scale = 1};
    rig.layout.spo2_curve = all.spo2_curve;
    for (rig_channel c = 0; c < RIG_CHANNELS; c++) {
        if (fitted >> c & 1) {
            rig.layout.channels[rig.layout.count++] = all.channels[c];
        }
    }
    rig_restart_server(&rig, (pw_sensor_memory){0});
    return &rig;
}

void rig_force(pipeline_rig *rig, rig_channel channel, float value, float noise)
{
    rig->forced[channel].on = true;
    rig->forced[channel].value = value;
    rig->forced[channel].noise = noise;
}

static pw_slice next_slice(pipeline_rig *rig)
{
    pw_slice all =
        pw_frame_to_slice(pw_core_run(&rig->core), pw_core_layout(&rig->core), &rig->buffer);
    all.counts[RIG_RESP] = pw_frame_sample_count(RESP_HZ, all.sequence);
    for (size_t i = 0; i < all.counts[RIG_RESP]; i++) {
        double time_s = (double)(pw_frame_first_index(RESP_HZ, all.sequence) + i) / RESP_HZ;
        rig->buffer.values[RIG_RESP][i] =
            rig->breath_depth / 2 * (float)sin(2 * M_PI * BREATH_HZ * time_s) +
            0.01f * pw_random_normal(&rig->rng);
    }
    pw_slice slice = {.sequence = all.sequence};
    size_t count = 0;
    for (rig_channel c = 0; c < RIG_CHANNELS; c++) {
        for (size_t i = 0; i < all.counts[c] && rig->forced[c].on; i++) {
            rig->buffer.values[c][i] =
                rig->forced[c].value + rig->forced[c].noise * pw_random_normal(&rig->rng);
        }
        if (rig->fitted >> c & 1) {
            slice.values[count] = rig->buffer.values[c];
            slice.counts[count++] = all.counts[c];
        }
    }
    return slice;
}

void rig_run(pipeline_rig *rig, double seconds)
{
    memset(rig->was, 0, sizeof rig->was);
    rig->memory_changes = 0;
    for (long frames = lround(seconds * PW_FRAMES_PER_S); frames > 0; frames--) {
        pw_sensor_memory before = rig->findings.sensor_memory;
        pw_slice slice = next_slice(rig);
        pw_pipeline_step(rig->pipeline, &slice, &rig->settings, &rig->findings);
        for (size_t slot = 0; slot < PW_SENSOR_MEMORY_VALUES; slot++) {
            rig->memory_changes += before.values[slot] != rig->findings.sensor_memory.values[slot];
        }
        for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
            rig->was[kind][rig->findings.conditions[kind]] = true;
        }
    }
}

void rig_drop_link(pipeline_rig *rig, double seconds)
{
    for (long frames = lround(seconds * PW_FRAMES_PER_S); frames > 0; frames--) {
        next_slice(rig);
    }
}

void rig_restart_server(pipeline_rig *rig, pw_sensor_memory memory)
{
    pw_pipeline_destroy(rig->pipeline);
    rig->pipeline = pw_pipeline_create(&rig->layout);
    assert_non_null(rig->pipeline);
    pw_pipeline_recall(rig->pipeline, &memory);
}
