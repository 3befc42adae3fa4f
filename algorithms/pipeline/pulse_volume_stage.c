/* A finger's pulse in microlitres, its index, and episodes of vasoconstriction. */
#include <math.h>

#include "algorithms/pipeline/pneumatic.h"
#include "algorithms/pipeline/stage.h"
#include "algorithms/vascular/constriction.h"

/* Longer than any heartbeat. */
static const float PULSELESS_S = 4;

static const pw_wave_info VOLUME_WAVE = {.name = "volume", .label = "Pulse volume", .unit = ""};

typedef struct {
    pw_pneumatic probe;
    pw_constrictions constrictions;
    bool leaking; /* from a failure until the probe has a pulse again, through its retries */
} volume_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    if (!pw_pneumatic_applies(layout)) {
        return false;
    }
    measures[PW_METRIC_PULSE_VOLUME] = true;
    measures[PW_METRIC_PULSE_VOLUME_INDEX] = true;
    measures[PW_METRIC_VASOCONSTRICTIONS] = true;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    volume_state *state = memory;
    pw_pneumatic_init(&state->probe, layout);
}

static pw_reason reason_for_no_pulse(const pw_pneumatic *probe)
{
    if (probe->state == PW_CHAMBER_STATE_COUNT) {
        return PW_REASON_NO_DATA;
    }
    return probe->meter.pulseless_s > PULSELESS_S ? PW_REASON_NO_PULSE : PW_REASON_SEARCHING;
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    volume_state *state = memory;
    pw_pneumatic *probe = &state->probe;
    probe->calibration = settings->calibrations.chamber;
    pw_pneumatic_push(probe, slice);
    pw_findings_add_wave(findings, &VOLUME_WAVE, probe->meter.points, probe->meter.point_count);
    float height = probe->meter.average.systolic_mmhg - probe->meter.average.diastolic_mmhg;
    pw_constrictions_push(&state->constrictions, height, 1.0f / PW_FRAMES_PER_S);

    state->leaking = probe->state == PW_CHAMBER_FAILED || (state->leaking && isnan(height));
    findings->conditions[PW_ALARM_AIR_LEAK] = pw_truth_if_known(state->leaking, !isnan(height));

    pw_reading *volume = &findings->readings[PW_METRIC_PULSE_VOLUME];
    pw_reading *index = &findings->readings[PW_METRIC_PULSE_VOLUME_INDEX];
    pw_reading *episodes = &findings->readings[PW_METRIC_VASOCONSTRICTIONS];
    if (isnan(height)) {
        *volume = *index = *episodes =
            pw_reading_withheld(state->leaking ? PW_REASON_AIR_LEAK : reason_for_no_pulse(probe));
        return;
    }
    *episodes = pw_reading_shown((float)pw_constrictions_in_last_hour(&state->constrictions));
    *volume = *index = pw_reading_withheld(PW_REASON_UNCALIBRATED);
    bool calibrated = probe->calibration.time_s > 0;
    if (calibrated || probe->state == PW_CHAMBER_HOLDING) {
        *volume = pw_reading_shown(pw_pneumatic_pulse_ul(probe));
    }
    if (calibrated) {
        *index = pw_reading_shown(volume->value / probe->calibration.tissue_ml);
    }
}

static void change_patient(void *memory)
{
    volume_state *state = memory;
    state->constrictions = (pw_constrictions){0};
}

const pw_stage pw_pulse_volume_stage = {
    .state_size = sizeof(volume_state),
    .applies = applies,
    .init = init,
    .step = step,
    .change_patient = change_patient,
};
