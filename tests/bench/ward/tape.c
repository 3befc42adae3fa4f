#include "tests/bench/ward/tape.h"

#include <stdlib.h>
#include <string.h>

#include "algorithms/pipeline/pipeline.h"
#include "gateway/core/core.h"
#include "gateway/simulator/simulator.h"
#include "support/macros.h"
#include "support/memory.h"

enum {
    TAPE_FRAMES = TAPE_S * PW_FRAMES_PER_S,
    /* The cuff has locked by the time that the tape starts. */
    SKIPPED_FRAMES = 40 * PW_FRAMES_PER_S,
    LEAD_OFF_FRAME = TAPE_FRAMES / 2,
    LEAD_ON_FRAME = LEAD_OFF_FRAME + 5 * PW_FRAMES_PER_S,
    RATIOS_FRAMES = 30 * PW_FRAMES_PER_S,
    BOOT_ID = 1,
};

static const pw_role ROLES[TAPE_CHANNELS] = {PW_ROLE_RED, PW_ROLE_IR, PW_ROLE_CUFF,
                                             PW_ROLE_CUFF_STATUS, PW_ROLE_ECG};

typedef struct {
    pw_simulator simulator;
    pw_core core;
    pw_pipeline *pipeline;
    pw_slice_buffer scratch;
    pw_findings findings;
    int32_t room[PW_MAX_CHANNELS * PW_MAX_FRAME_SAMPLES];
} studio;

/* As a server would, since the cuff behaves otherwise without its ratios. */
static void advise_cuff(studio *bed, const pw_frame *frame)
{
    pw_slice slice = pw_frame_to_slice(frame, pw_core_layout(&bed->core), &bed->scratch);
    pw_pipeline_step(bed->pipeline, &slice, &(pw_pipeline_settings){0}, &bed->findings);
    if (bed->findings.has_ratios) {
        pw_core_obey(&bed->core, &(pw_command){.kind = PW_COMMAND_CUFF_RATIOS,
                                               .boot_id = BOOT_ID,
                                               .expires_sequence = frame->sequence + RATIOS_FRAMES,
                                               .ratios = bed->findings.ratios});
    }
}

static void keep(tape *self, const pw_layout *layout, const pw_frame *frame, uint64_t place)
{
    for (size_t c = 0; c < TAPE_CHANNELS; c++) {
        double rate_hz = self->layout.channels[c].rate_hz;
        memcpy(self->samples[c] + pw_frame_first_index(rate_hz, place),
               frame->samples[pw_layout_find(layout, ROLES[c], 0)],
               pw_frame_sample_count(rate_hz, place) * sizeof(int32_t));
    }
}

void tape_record(tape *self, uint64_t seed)
{
    studio *bed = pw_allocate(sizeof *bed);
    pw_simulator_init(&bed->simulator,
                      &(pw_simulator_options){.seed = seed, .sensors = PW_SENSORS_CUFF_AND_ECG});
    pw_core_init(&bed->core, &bed->simulator.board, BOOT_ID, bed->room, PW_COUNT_OF(bed->room));
    const pw_layout *layout = pw_core_layout(&bed->core);
    bed->pipeline = pw_pipeline_create(layout);
    self->layout = (pw_layout){.count = TAPE_CHANNELS, .spo2_curve = layout->spo2_curve};
    for (size_t c = 0; c < TAPE_CHANNELS; c++) {
        self->layout.channels[c] = layout->channels[pw_layout_find(layout, ROLES[c], 0)];
    }

    for (int place = -SKIPPED_FRAMES; place < TAPE_FRAMES; place++) {
        bed->simulator.cardiac.leads_off = place >= LEAD_OFF_FRAME && place < LEAD_ON_FRAME;
        const pw_frame *frame = pw_core_run(&bed->core);
        if (place >= 0) {
            keep(self, layout, frame, (uint64_t)place);
        }
        advise_cuff(bed, frame);
    }
    pw_pipeline_destroy(bed->pipeline);
    free(bed);
}

pw_frame tape_play(const tape *self, unsigned start_s, uint64_t sequence)
{
    uint64_t place = ((uint64_t)start_s * PW_FRAMES_PER_S + sequence) % TAPE_FRAMES;
    pw_frame frame = {.sequence = sequence};
    for (size_t c = 0; c < TAPE_CHANNELS; c++) {
        frame.samples[c] =
            self->samples[c] + pw_frame_first_index(self->layout.channels[c].rate_hz, place);
    }
    return frame;
}
