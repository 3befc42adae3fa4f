/*
 * Cyanosis under another maker's finger cuff, of which only the pressure and the two lights are
 * known. With no status and no vibration to go by, the oximeter speaks for the arterial blood.
 */
#include <math.h>

#include "algorithms/cuff/cyanosis.h"
#include "algorithms/dsp/statistics.h"
#include "algorithms/pipeline/probes.h"
#include "algorithms/pipeline/stage.h"

/* A cuff below this dams no vein. */
static const float INFLATED_MMHG = 10;
/* How much an unknown finger darkens with its artery cannot be told, so such a fall starts anew. */
static const float ARTERIAL_FALL_POINTS = 3;

typedef struct {
    int red;
    int ir;
    int pressure;
    const pw_spo2_curve *curve;
    float first_percent; /* SpO2 when the watch began; NAN until there is one */
    float percent;       /* the latest that was shown */
    bool light_has_pulsed;
    pw_cyanosis cyanosis;
} recorded_cuff_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    return measures[PW_METRIC_SPO2] && pw_layout_find(layout, PW_ROLE_RED, 0) >= 0 &&
           pw_layout_find(layout, PW_ROLE_IR, 0) >= 0 &&
           pw_layout_find(layout, PW_ROLE_CUFF, 0) >= 0 && !pw_has_own_clamp(layout);
}

static void begin_watch(recorded_cuff_state *state)
{
    pw_cyanosis_reset(&state->cyanosis);
    state->first_percent = NAN;
}

static void init(void *memory, const pw_layout *layout)
{
    recorded_cuff_state *state = memory;
    state->red = pw_layout_find(layout, PW_ROLE_RED, 0);
    state->ir = pw_layout_find(layout, PW_ROLE_IR, 0);
    state->pressure = pw_layout_find(layout, PW_ROLE_CUFF, 0);
    state->curve = &layout->spo2_curve;
    state->percent = 100; /* the safe guess: it excuses no darkening */
    begin_watch(state);
}

static float mean_of(const pw_slice *slice, int channel)
{
    return pw_mean(slice->values[channel], slice->counts[channel]);
}

static float value_of(const pw_reading *reading)
{
    return reading->shown ? reading->value : NAN;
}

static void follow_artery(recorded_cuff_state *state, pw_reading spo2)
{
    if (!spo2.shown) {
        return;
    }
    if (spo2.value < state->first_percent - ARTERIAL_FALL_POINTS && !state->cyanosis.cyanosed) {
        begin_watch(state);
    }
    state->percent = spo2.value;
    state->first_percent = fmaxf(state->first_percent, spo2.value);
}

/* A perfect clamp leaves no pulse in the light. The pulse in its pressure proves the finger. */
static void excuse_still_light(pw_findings *findings)
{
    if (findings->conditions[PW_ALARM_PROBE_OFF] != PW_TRUE) {
        return;
    }
    findings->conditions[PW_ALARM_PROBE_OFF] = PW_FALSE;
    findings->conditions[PW_ALARM_POOR_SIGNAL] = PW_TRUE;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (findings->readings[metric].reason == PW_REASON_PROBE_OFF) {
            findings->readings[metric].reason = PW_REASON_POOR_SIGNAL;
        }
    }
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    recorded_cuff_state *state = memory;
    const pw_reading *readings = findings->readings;
    const pw_reading *venous = &readings[PW_METRIC_VENOUS_SO2];
    state->light_has_pulsed |= readings[PW_METRIC_PERFUSION_INDEX].shown;
    if (!state->light_has_pulsed && readings[PW_METRIC_FINGER_BP_MEAN].shown) {
        excuse_still_light(findings);
    }
    float mmhg = mean_of(slice, state->pressure);
    bool no_finger =
        findings->conditions[PW_ALARM_PROBE_OFF] == PW_TRUE && !state->cyanosis.cyanosed;
    if (mmhg < INFLATED_MMHG || no_finger) {
        begin_watch(state);
        findings->conditions[PW_ALARM_CYANOSIS] = mmhg < INFLATED_MMHG ? PW_FALSE : PW_UNKNOWN;
        return;
    }
    follow_artery(state, readings[PW_METRIC_SPO2]);
    pw_finger_signs signs = {
        .locked = !isnan(mmhg),
        .pulse_in_light = readings[PW_METRIC_PERFUSION_INDEX].shown,
        .red_absorbance = -logf(mean_of(slice, state->red)),
        .ir_absorbance = -logf(mean_of(slice, state->ir)),
        .arterial_ratio = pw_ratio_from_spo2(state->curve, state->percent),
        .lowest_mmhg = pw_lowest(slice->values[state->pressure], slice->counts[state->pressure]),
        .highest_mmhg = pw_highest(slice->values[state->pressure], slice->counts[state->pressure]),
        .extraction_percent = venous->shown ? state->percent - venous->value : NAN,
        .compliance = value_of(&readings[PW_METRIC_PERFUSION_INDEX]),
        .mean_mmhg = value_of(&readings[PW_METRIC_FINGER_BP_MEAN]),
    };
    pw_cyanosis_push(&state->cyanosis, &signs, 1.0f / PW_FRAMES_PER_S);
    bool has_pulse = signs.pulse_in_light || readings[PW_METRIC_FINGER_BP_MEAN].shown;
    findings->conditions[PW_ALARM_CYANOSIS] =
        pw_truth_if_known(state->cyanosis.cyanosed, signs.locked && has_pulse);
}

const pw_stage pw_recorded_cuff_stage = {
    .state_size = sizeof(recorded_cuff_state),
    .applies = applies,
    .init = init,
    .step = step,
};
