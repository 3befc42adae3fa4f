/* How far a finger's pulse grows after its arm has gone five minutes without blood. */
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/running_mean.h"
#include "algorithms/pipeline/pneumatic.h"

enum {
    BASELINE,
    INFLATING,
    OCCLUDED,
    RELEASING,
    RESPONSE,
    STEP_COUNT
};

static const pw_manoeuvre_step STEPS[STEP_COUNT] = {
    {"Put an arm cuff, not inflated, on the pneumatic probe's side. Keep both hands still.", 60,
     NULL},
    {"Inflate the arm cuff to 60 mmHg above systolic.", 30, "occlude_arm"},
    {"Keep the arm cuff inflated.", 270, NULL},
    {"Let the arm cuff down at once, and keep both hands still.", 60, "release_arm"},
    {"Keep both hands still.", 60, NULL},
};

static const pw_quantity INDEX = {"hyperaemia_index", "Reactive hyperaemia index", "", 2, false};
static const pw_quantity TESTED = {"tested_ratio", "Pulse after over before, tested hand", "", 2,
                                   false};
static const pw_quantity CONTROL = {"control_ratio", "The same on the other hand", "", 2, false};

/* An occlusion is broken while more than this share of the pulse gets through. */
static const float BREAKTHROUGH_SHARE = 0.2f;
static const unsigned MOST_BREAKTHROUGH_FRAMES = 15 * PW_FRAMES_PER_S;
static const unsigned CHART_FRAMES = 2 * PW_FRAMES_PER_S;

typedef struct {
    pw_running_mean tested[STEP_COUNT];
    pw_running_mean control[STEP_COUNT];
    unsigned breakthrough_frames;
    unsigned frames;
    pw_series chart;
} hyperaemia_state;

/* The control is the perfusion index of an optical probe on the other hand. */
static bool applies(const pw_layout *layout)
{
    return pw_pneumatic_applies(layout) && pw_layout_find(layout, PW_ROLE_IR, 0) >= 0;
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)slice;
    hyperaemia_state *state = memory;
    const pw_reading *pulse = &findings->readings[PW_METRIC_PULSE_VOLUME];
    pw_running_mean_add(&state->tested[step], pulse);
    pw_running_mean_add(&state->control[step], &findings->readings[PW_METRIC_PERFUSION_INDEX]);
    if (step == OCCLUDED && pulse->shown) {
        state->breakthrough_frames +=
            pulse->value > BREAKTHROUGH_SHARE * pw_running_mean_value(&state->tested[BASELINE]);
    }
    if (state->frames++ % CHART_FRAMES == 0 &&
        (pulse->shown || pulse->reason == PW_REASON_NO_PULSE)) {
        pw_series_add(&state->chart, (float)state->frames / PW_FRAMES_PER_S,
                      pulse->shown ? pulse->value : 0);
    }
}

/* After over before, with its standard error as a share. */
static float ratio_of(const pw_running_mean means[STEP_COUNT], float *sd_share)
{
    *sd_share = hypotf(pw_running_mean_error_share(&means[RESPONSE]),
                       pw_running_mean_error_share(&means[BASELINE]));
    return pw_running_mean_value(&means[RESPONSE]) / pw_running_mean_value(&means[BASELINE]);
}

static void draw(const hyperaemia_state *state, pw_outcome *outcome)
{
    outcome->x_label = "Time, s";
    outcome->y_label = "Pulse volume, µL";
    outcome->data = state->chart;
    float time_s = 0;
    for (size_t step = 0; step < STEP_COUNT; step++) {
        float end_s = time_s + (float)STEPS[step].duration_s;
        if (step == BASELINE || step == OCCLUDED || step == RESPONSE) {
            float level = step == OCCLUDED ? 0 : pw_running_mean_value(&state->tested[step]);
            pw_series_add(&outcome->fit, time_s, level);
            pw_series_add(&outcome->fit, end_s, level);
        }
        time_s = end_s;
    }
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)entries;
    (void)calibrations;
    const hyperaemia_state *state = memory;
    draw(state, outcome);
    float tested_sd;
    float control_sd;
    float tested = ratio_of(state->tested, &tested_sd);
    float control = ratio_of(state->control, &control_sd);
    if (isnan(tested)) {
        return PW_FAIL(&outcome->failure, "The pneumatic probe gave no pulse volume before or "
                                          "after. Check it, and the arm cuff.");
    }
    if (state->breakthrough_frames > MOST_BREAKTHROUGH_FRAMES) {
        return PW_FAIL(
            &outcome->failure,
            "The pulse got past the arm cuff. Rest the arm, then use a higher pressure.");
    }
    if (isnan(control)) {
        return PW_FAIL(&outcome->failure, "The other hand's probe gave no pulse to compare with.");
    }
    float index = tested / control;
    pw_outcome_add(outcome, &INDEX, index, PW_MARGIN_SDS * hypotf(tested_sd, control_sd) * index);
    pw_outcome_add(outcome, &TESTED, tested, PW_MARGIN_SDS * tested_sd * tested);
    pw_outcome_add(outcome, &CONTROL, control, PW_MARGIN_SDS * control_sd * control);
    return true;
}

const pw_manoeuvre pw_reactive_hyperaemia_manoeuvre = {
    .name = "reactive_hyperaemia",
    .label = "Reactive hyperaemia",
    .purpose = "Tests how well the finger's vessels open after five minutes without blood.",
    .needs = "a pneumatic probe, and an optical probe on the other hand",
    .steps = STEPS,
    .step_count = STEP_COUNT,
    .state_size = sizeof(hyperaemia_state),
    .applies = applies,
    .observe = observe,
    .conclude = conclude,
};
