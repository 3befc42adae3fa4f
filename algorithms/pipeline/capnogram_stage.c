/* End-tidal CO₂, the rate of breathing and apnoea, from a wave of CO₂. */
#include "algorithms/breathing/capnogram.h"
#include "algorithms/pipeline/stage.h"

static const pw_wave_info CO2_WAVE = {.name = "co2", .label = "CO₂", .unit = "mmHg"};

typedef struct {
    int channel;
    pw_capnogram capnogram;
} capnogram_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    int channel = pw_layout_find(layout, PW_ROLE_CO2, 0);
    if (channel < 0 || layout->channels[channel].rate_hz < PW_CAPNOGRAM_MIN_RATE_HZ) {
        return false;
    }
    measures[PW_METRIC_ETCO2] = true;
    measures[PW_METRIC_CO2_RESP_RATE] = true;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    capnogram_state *state = memory;
    state->channel = pw_layout_find(layout, PW_ROLE_CO2, 0);
    pw_capnogram_init(&state->capnogram, layout->channels[state->channel].rate_hz);
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    capnogram_state *state = memory;
    pw_capnogram *capnogram = &state->capnogram;
    const float *samples = slice->values[state->channel];
    pw_capnogram_push(capnogram, samples, slice->counts[state->channel]);

    pw_reason reason = capnogram->in_gap ? PW_REASON_NO_DATA : PW_REASON_SEARCHING;
    findings->readings[PW_METRIC_ETCO2] = pw_reading_or(capnogram->end_tidal_mmhg, reason);
    findings->readings[PW_METRIC_ETCO2].source = PW_SOURCE_CAPNOGRAPH;
    findings->readings[PW_METRIC_CO2_RESP_RATE] = pw_reading_or(capnogram->rate_per_min, reason);
    /* A chest can move against a closed airway, and air can move with a chest that seems still. */
    if (capnogram->apnoea || capnogram->breathes) {
        findings->conditions[PW_ALARM_APNOEA] = pw_truth_of(capnogram->apnoea);
    }
    pw_findings_add_wave(findings, &CO2_WAVE, samples, slice->counts[state->channel]);
}

const pw_stage pw_capnogram_stage = {
    .state_size = sizeof(capnogram_state),
    .applies = applies,
    .init = init,
    .step = step,
};
