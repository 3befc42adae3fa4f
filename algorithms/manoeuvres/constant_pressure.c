/* Puts a pneumatic probe in its constant-pressure mode, where the piston's travel is the pulse. */
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/running_mean.h"
#include "algorithms/pipeline/pneumatic.h"

enum {
    SETTLING,
    MEASURING,
    STEP_COUNT
};

static const pw_manoeuvre_step STEPS[STEP_COUNT] = {
    {"Wait while the probe fills.", 11, PW_CUE_HOLD_PRESSURE},
    {"Keep the hand still.", 8, NULL},
};

static const pw_quantity PULSE = {"pulse_volume", "Pulse volume", "µL", 1, false};

/* The piston lags a little behind the pulse. */
static const float SERVO_SD = 0.015f;

typedef struct {
    pw_pneumatic probe;
    pw_running_mean pulse;
    pw_series wave;
} holding_state;

static void init(void *memory, const pw_layout *layout)
{
    holding_state *state = memory;
    pw_pneumatic_init(&state->probe, layout);
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    enum {
        POINTS_PER_FRAME = 12
    };
    holding_state *state = memory;
    pw_pneumatic_push(&state->probe, slice);
    if (step != MEASURING) {
        return;
    }
    size_t count = slice->counts[state->probe.displacement];
    for (size_t i = 0; i < POINTS_PER_FRAME; i++) {
        float time_s = ((float)state->pulse.frames + (float)i / POINTS_PER_FRAME) / PW_FRAMES_PER_S;
        pw_series_add(&state->wave, time_s,
                      -1000 *
                          slice->values[state->probe.displacement][i * count / POINTS_PER_FRAME]);
    }
    pw_reading reading = findings->readings[PW_METRIC_PULSE_VOLUME];
    reading.shown &= state->probe.state == PW_CHAMBER_HOLDING;
    pw_running_mean_add(&state->pulse, &reading);
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)entries;
    (void)calibrations;
    const holding_state *state = memory;
    if (state->probe.state != PW_CHAMBER_HOLDING) {
        return PW_FAIL(&outcome->failure,
                       "The probe could not hold its pressure. Check its seal and hose.");
    }
    float pulse_ul = pw_running_mean_value(&state->pulse);
    if (isnan(pulse_ul)) {
        return PW_FAIL(&outcome->failure,
                       "The probe found no pulse. Check that the finger is in it.");
    }
    outcome->x_label = "Time, s";
    outcome->y_label = "Volume that the piston gave up, µL";
    outcome->fit = state->wave;
    float sd_share = hypotf(pw_running_mean_error_share(&state->pulse), SERVO_SD);
    pw_outcome_add(outcome, &PULSE, pulse_ul, PW_MARGIN_SDS * sd_share * pulse_ul);
    return true;
}

const pw_manoeuvre pw_constant_pressure_manoeuvre = {
    .name = "constant_pressure",
    .label = "Pulse volume at constant pressure",
    .purpose = "Has the piston follow the pulse from now on, which needs no calibration.",
    .needs = "a pneumatic probe",
    .steps = STEPS,
    .step_count = STEP_COUNT,
    .state_size = sizeof(holding_state),
    .applies = pw_pneumatic_applies,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
