/* A pneumatic probe measured empty and then filled: with the finger, or with a phantom as a check.
 */
#include <math.h>

#include "algorithms/manoeuvres/gas_survey.h"
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/vascular/boyle.h"

enum {
    EMPTYING,
    MEASURING_EMPTY,
    FILLING,
    MEASURING_FILLED,
    STEP_COUNT
};

static const pw_manoeuvre_step FINGER_STEPS[STEP_COUNT] = {
    {"Take the finger out, and cap the probe.", 8, PW_CUE_OPEN_CHAMBER},
    {"Wait while the empty probe is measured.", 25, PW_CUE_MEASURE_EMPTY},
    {"Put the finger in, as far as it goes.", 8, "insert_finger"},
    {"Keep the hand still.", 66, PW_CUE_MEASURE_FILLED},
};

static const pw_manoeuvre_step PHANTOM_STEPS[STEP_COUNT + 1] = {
    {"Take the finger out, and cap the probe.", 8, PW_CUE_OPEN_CHAMBER},
    {"Wait while the empty probe is measured.", 25, PW_CUE_MEASURE_EMPTY},
    {"Put the phantom in, and switch it on.", 8, "insert_phantom"},
    {"Wait while the phantom is measured.", 66, PW_CUE_MEASURE_FILLED},
    {"Take the phantom out, and put the finger back.", 8, PW_CUE_OPEN_CHAMBER},
};

static const pw_manoeuvre_input FINGER_INPUTS[] = {
    {"temperature", "Room temperature", "°C", 10, 40, true},
};
static const float USUAL_ROOM_C = 22;

static const pw_manoeuvre_input PHANTOM_INPUTS[] = {
    {"volume", "The phantom's volume", "mL", 1, 20, false},
    {"pulse", "Its pulse", "µL", 5, 500, false},
};

static const pw_quantity TISSUE = {"tissue_volume", "Tissue volume", "mL", 2, false};
static const pw_quantity PULSE = {"pulse_volume", "Pulse volume", "µL", 1, false};
static const pw_quantity INDEX = {"pulse_volume_index", "Pulse volume index", "µL/mL", 2, false};
static const pw_quantity GAS = {"gas_volume", "Air around the finger", "mL", 2, false};
static const pw_quantity STANDARD = {"standard_gas_volume", "That air at 0 °C and 760 mmHg", "mL",
                                     2, false};
static const pw_quantity STIFFENING = {"gas_stiffening", "Stiffening of the air in a pulse", "", 2,
                                       false};
static const pw_quantity TISSUE_ERROR = {"volume_error", "Error of the volume", "%", 1, false};
static const pw_quantity PULSE_ERROR = {"pulse_error", "Error of the pulse", "%", 1, false};

static const float LEAST_TISSUE_ML = 1;
/* Air stiffens by 1 to 1.4. These leave room for error. */
static const float LEAST_STIFFENING = 0.95f;
static const float MOST_STIFFENING = 1.47f;

/* Standard deviations, as shares, that the pressures cannot show: a finger gives, and beats differ.
 */
static const float TISSUE_SD = 0.008f;
static const float STIFFENING_SD = 0.01f;
static const float PULSE_SD = 0.025f;

static const float TISSUE_TOLERANCE_PCT = 3;
static const float PULSE_TOLERANCE_PCT = 5;

typedef struct {
    pw_pneumatic probe;
    pw_gas_survey empty;
    pw_gas_survey filled;
    bool begun;
    uint64_t first_sequence;
    uint64_t last_sequence;
} calibration_state;

typedef struct {
    pw_gas_volume gas;
    float tissue_ml;
    float tissue_sd_ml;
    float pulse_ul; /* NAN if there was no pulse */
} content;

static void init(void *memory, const pw_layout *layout)
{
    calibration_state *state = memory;
    pw_pneumatic_init(&state->probe, layout);
}

/* The pulse is read after the known pulse, and needs what that showed. A failure is told later. */
static void adopt_gas(calibration_state *state)
{
    pw_outcome unused = {0};
    pw_gas_volume gas;
    if (pw_gas_survey_conclude(&state->filled, state->first_sequence, &gas, &unused)) {
        state->probe.calibration = (pw_chamber_calibration){
            .gas_ml = gas.gas_ml, .stiffening = gas.stiffening, .cooling_s = gas.cooling_s};
    }
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    calibration_state *state = memory;
    if (!state->begun) {
        state->begun = true;
        state->first_sequence = slice->sequence;
    }
    state->last_sequence = slice->sequence;
    if (step == MEASURING_EMPTY || step == MEASURING_FILLED) {
        bool pulsing = state->probe.state == PW_CHAMBER_KNOWN_PULSE;
        pw_pneumatic_push(&state->probe, slice);
        if (pulsing && state->probe.state == PW_CHAMBER_SEALED) {
            adopt_gas(state);
        }
        pw_gas_survey_push(step == MEASURING_EMPTY ? &state->empty : &state->filled, &state->probe,
                           slice);
    }
    pw_manoeuvre_withhold(findings, PW_METRIC_PULSE_VOLUME);
    pw_manoeuvre_withhold(findings, PW_METRIC_PULSE_VOLUME_INDEX);
    pw_manoeuvre_withhold(findings, PW_METRIC_VASOCONSTRICTIONS);
}

static bool measure_content(const calibration_state *state, content *found, pw_outcome *outcome)
{
    pw_gas_volume empty;
    if (!pw_gas_survey_conclude(&state->empty, state->first_sequence, &empty, outcome) ||
        !pw_gas_survey_conclude(&state->filled, state->first_sequence, &found->gas, outcome)) {
        return false;
    }
    found->tissue_ml = empty.gas_ml - found->gas.gas_ml;
    found->tissue_sd_ml =
        hypotf(hypotf(empty.sd_ml, found->gas.sd_ml), TISSUE_SD * found->tissue_ml);
    found->pulse_ul = pw_pneumatic_pulse_ul(&state->probe);
    if (found->tissue_ml < LEAST_TISSUE_ML) {
        return PW_FAIL(&outcome->failure,
                       "The probe held the same both times. It must be empty first, then filled.");
    }
    if (!(state->probe.calibration.stiffening > LEAST_STIFFENING &&
          found->gas.stiffening < MOST_STIFFENING)) {
        return PW_FAIL(&outcome->failure,
                       "The known pulse did not reach the chamber as it should. Check the piston.");
    }
    pw_outcome_add(outcome, &TISSUE, found->tissue_ml, PW_MARGIN_SDS * found->tissue_sd_ml);
    return true;
}

static bool conclude_finger(void *memory, const pw_entries *entries, pw_outcome *outcome,
                            pw_calibrations *calibrations)
{
    const calibration_state *state = memory;
    content finger;
    if (!measure_content(state, &finger, outcome)) {
        return false;
    }
    if (isnan(finger.pulse_ul)) {
        pw_outcome_withhold(outcome, &PULSE, "The finger had no pulse.");
    } else {
        float index = finger.pulse_ul / finger.tissue_ml;
        pw_outcome_add(outcome, &PULSE, finger.pulse_ul,
                       PW_MARGIN_SDS * PULSE_SD * finger.pulse_ul);
        pw_outcome_add(outcome, &INDEX, index,
                       PW_MARGIN_SDS * hypotf(PULSE_SD, finger.tissue_sd_ml / finger.tissue_ml) *
                           index);
    }
    float celsius = isnan(entries->values[0]) ? USUAL_ROOM_C : entries->values[0];
    float standard_share = (float)pw_boyle_standard_ml(1, state->filled.room_mmhg, celsius);
    float margin_ml = PW_MARGIN_SDS * hypotf(finger.gas.sd_ml, TISSUE_SD * finger.tissue_ml);
    pw_outcome_add(outcome, &GAS, finger.gas.gas_ml, margin_ml);
    pw_outcome_add(outcome, &STANDARD, standard_share * finger.gas.gas_ml,
                   standard_share * margin_ml);
    pw_outcome_add(outcome, &STIFFENING, finger.gas.stiffening,
                   PW_MARGIN_SDS * STIFFENING_SD * finger.gas.stiffening);
    calibrations->chamber = state->probe.calibration;
    calibrations->chamber.time_s = (double)state->last_sequence / PW_FRAMES_PER_S;
    calibrations->chamber.tissue_ml = finger.tissue_ml;
    return true;
}

static bool conclude_phantom(void *memory, const pw_entries *entries, pw_outcome *outcome,
                             pw_calibrations *calibrations)
{
    (void)calibrations;
    content phantom;
    if (!measure_content(memory, &phantom, outcome)) {
        return false;
    }
    if (isnan(phantom.pulse_ul)) {
        return PW_FAIL(&outcome->failure,
                       "The phantom had no pulse. Switch it on, and start again.");
    }
    float tissue_error_pct = 100 * (phantom.tissue_ml / entries->values[0] - 1);
    float pulse_error_pct = 100 * (phantom.pulse_ul / entries->values[1] - 1);
    if (fabsf(tissue_error_pct) > TISSUE_TOLERANCE_PCT ||
        fabsf(pulse_error_pct) > PULSE_TOLERANCE_PCT) {
        return PW_FAIL(
            &outcome->failure,
            "The probe misread the phantom's volume by %+.0f %% and its pulse by %+.0f %%. "
            "Check the figures entered, or change the probe.",
            tissue_error_pct, pulse_error_pct);
    }
    pw_outcome_add(outcome, &PULSE, phantom.pulse_ul, PW_MARGIN_SDS * PULSE_SD * phantom.pulse_ul);
    pw_outcome_add(outcome, &TISSUE_ERROR, tissue_error_pct,
                   PW_MARGIN_SDS * 100 * phantom.tissue_sd_ml / phantom.tissue_ml);
    pw_outcome_add(outcome, &PULSE_ERROR, pulse_error_pct, PW_MARGIN_SDS * 100 * PULSE_SD);
    return true;
}

const pw_manoeuvre pw_chamber_calibration_manoeuvre = {
    .name = "chamber_calibration",
    .label = "Calibrate pulse volume",
    .purpose =
        "Measures the finger's volume, so that its pulse can be compared with other people's.",
    .needs = "a pneumatic probe",
    .steps = FINGER_STEPS,
    .step_count = PW_COUNT_OF(FINGER_STEPS),
    .inputs = FINGER_INPUTS,
    .input_count = PW_COUNT_OF(FINGER_INPUTS),
    .state_size = sizeof(calibration_state),
    .applies = pw_pneumatic_applies,
    .init = init,
    .observe = observe,
    .conclude = conclude_finger,
};

const pw_manoeuvre pw_pneumatic_phantom_manoeuvre = {
    .name = "pneumatic_phantom",
    .label = "Check the pneumatic probe",
    .purpose = "Calibrates on a phantom of known volume and pulse, and compares.",
    .needs = "a pneumatic probe",
    .steps = PHANTOM_STEPS,
    .step_count = PW_COUNT_OF(PHANTOM_STEPS),
    .inputs = PHANTOM_INPUTS,
    .input_count = PW_COUNT_OF(PHANTOM_INPUTS),
    .state_size = sizeof(calibration_state),
    .applies = pw_pneumatic_applies,
    .init = init,
    .observe = observe,
    .conclude = conclude_phantom,
};
