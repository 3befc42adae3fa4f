/* Central venous pressure: the mean of its wave. */
#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/pipeline/stage.h"

enum {
    /* About two breaths, each of which moves the pressure. */
    MEAN_FRAMES = 8 * PW_FRAMES_PER_S
};

/* A wider swing is a flush, or a line that is open to an infusion. */
static const float WIDEST_SWING_MMHG = 30;

static const pw_wave_info CVP_WAVE = {.name = "cvp", .label = "CVP", .unit = "mmHg"};

typedef struct {
    int channel;
    size_t frames; /* since the last missing sample */
    float means_mmhg[MEAN_FRAMES];
} venous_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    int channel = pw_layout_find(layout, PW_ROLE_CVP, 0);
    if (channel < 0 || layout->channels[channel].rate_hz < PW_FRAMES_PER_S) {
        return false;
    }
    measures[PW_METRIC_CVP] = true;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    venous_state *state = memory;
    state->channel = pw_layout_find(layout, PW_ROLE_CVP, 0);
}

static pw_reading read_mean(const venous_state *state)
{
    if (state->frames < MEAN_FRAMES) {
        return pw_reading_withheld(state->frames == 0 ? PW_REASON_NO_DATA : PW_REASON_SEARCHING);
    }
    float swing_mmhg =
        pw_highest(state->means_mmhg, MEAN_FRAMES) - pw_lowest(state->means_mmhg, MEAN_FRAMES);
    return swing_mmhg > WIDEST_SWING_MMHG
               ? pw_reading_withheld(PW_REASON_POOR_SIGNAL)
               : pw_reading_shown(pw_mean(state->means_mmhg, MEAN_FRAMES));
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    venous_state *state = memory;
    const float *samples = slice->values[state->channel];
    float mean_mmhg = pw_mean(samples, slice->counts[state->channel]);
    state->means_mmhg[state->frames % MEAN_FRAMES] = mean_mmhg;
    state->frames = isnan(mean_mmhg) ? 0 : state->frames + 1;

    findings->readings[PW_METRIC_CVP] = read_mean(state);
    findings->readings[PW_METRIC_CVP].source = PW_SOURCE_VENOUS_LINE;
    pw_findings_add_wave(findings, &CVP_WAVE, samples, slice->counts[state->channel]);
}

const pw_stage pw_venous_line_stage = {
    .state_size = sizeof(venous_state),
    .applies = applies,
    .init = init,
    .step = step,
};
