/* Gives an optical probe its gain, from a phantom whose light pulses by a known share. */
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/running_mean.h"

enum {
    MOVING,
    MEASURING,
    RETURNING,
    STEP_COUNT
};

static const pw_manoeuvre_step STEPS[STEP_COUNT] = {
    {"Move the probe to the optical phantom. The patient is not monitored by it meanwhile.", 18,
     "probe_on_phantom"},
    {"Wait while the phantom is measured.", 8, NULL},
    {"Put the probe back on the finger.", 15, "probe_on_finger"},
};

static const pw_manoeuvre_input INPUTS[] = {
    {"modulation", "The phantom's pulse in infrared", "%", 0.2f, 10, false},
};

static const pw_quantity GAIN = {"optical_gain", "Gain, now applied to the perfusion index", "", 3,
                                 false};

/* Stray light can only dilute a pulse, and a probe that loses a third of it is broken. */
static const float LEAST_GAIN = 0.9f;
static const float MOST_GAIN = 1.5f;
static const float READING_SD = 0.015f;
/* A machine's pulse is steadier than any finger's, which wanders by several times as much. */
static const float MOST_ERROR_SHARE = 0.002f;

typedef struct {
    pw_running_mean perfusion;
    pw_series chart;
} phantom_state;

/* A cuff's lamps cannot be moved, and beside an ECG a phantom's pulse could hide an arrest. */
static bool applies(const pw_layout *layout)
{
    return pw_layout_find(layout, PW_ROLE_IR, 0) >= 0 &&
           pw_layout_find(layout, PW_ROLE_CUFF, 0) < 0 &&
           pw_layout_find(layout, PW_ROLE_ECG, 0) < 0 &&
           pw_layout_find(layout, PW_ROLE_RESP, 0) < 0;
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    static const pw_metric OF_THE_PROBE[] = {
        PW_METRIC_SPO2,
        PW_METRIC_PULSE_RATE,
        PW_METRIC_PERFUSION_INDEX,
        PW_METRIC_VENOUS_SO2,
        PW_METRIC_PLETH_RESP_RATE,
        PW_METRIC_PULSE_VARIATION,
        PW_METRIC_INTERVAL_VARIABILITY,
        PW_METRIC_AMPLITUDE_VARIABILITY,
        PW_METRIC_BASELINE_VARIABILITY,
    };
    (void)slice;
    phantom_state *state = memory;
    const pw_reading *perfusion = &findings->readings[PW_METRIC_PERFUSION_INDEX];
    if (step == MEASURING) {
        pw_series_add(&state->chart, (float)state->perfusion.frames / PW_FRAMES_PER_S,
                      perfusion->shown ? perfusion->value : NAN);
        pw_running_mean_add(&state->perfusion, perfusion);
    }
    for (size_t i = 0; i < PW_COUNT_OF(OF_THE_PROBE); i++) {
        pw_manoeuvre_withhold(findings, OF_THE_PROBE[i]);
    }
    findings->conditions[PW_ALARM_PROBE_OFF] = PW_FALSE;
    findings->conditions[PW_ALARM_PULSE_LOST] = PW_UNKNOWN;
    findings->conditions[PW_ALARM_POOR_SIGNAL] = PW_FALSE;
    findings->conditions[PW_ALARM_IRREGULAR_RHYTHM] = PW_UNKNOWN;
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    const phantom_state *state = memory;
    float shown_pct = pw_running_mean_value(&state->perfusion);
    outcome->x_label = "Time, s";
    outcome->y_label = "Perfusion index, %";
    outcome->data = state->chart;
    pw_series_add(&outcome->fit, 0, shown_pct);
    pw_series_add(&outcome->fit, (float)STEPS[MEASURING].duration_s, shown_pct);
    if (isnan(shown_pct) || pw_running_mean_error_share(&state->perfusion) > MOST_ERROR_SHARE) {
        return PW_FAIL(&outcome->failure, "The probe saw no steady pulse. Check that it is on the "
                                          "phantom, and that the phantom runs.");
    }
    /* What was shown had the last gain in it. */
    float gain = (1 + calibrations->optical_extra_gain) * entries->values[0] / shown_pct;
    if (gain < LEAST_GAIN || gain > MOST_GAIN) {
        return PW_FAIL(&outcome->failure, "The probe is too far from the phantom's figure. Check "
                                          "the figure entered, or change the probe.");
    }
    calibrations->optical_extra_gain = gain - 1;
    pw_outcome_add(outcome, &GAIN, gain, PW_MARGIN_SDS * READING_SD * gain);
    return true;
}

const pw_manoeuvre pw_optical_phantom_manoeuvre = {
    .name = "optical_phantom",
    .label = "Calibrate the optical probe",
    .purpose = "Corrects the perfusion index with a phantom whose pulse is known.",
    .needs = "a plain probe, with no cuff or ECG",
    .steps = STEPS,
    .step_count = STEP_COUNT,
    .inputs = INPUTS,
    .input_count = PW_COUNT_OF(INPUTS),
    .state_size = sizeof(phantom_state),
    .applies = applies,
    .observe = observe,
    .conclude = conclude,
};
