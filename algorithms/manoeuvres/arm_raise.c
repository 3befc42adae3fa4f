/* The hand goes down and up: mean arterial pressure, and the veins' pressure and saturation. */
#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/running_mean.h"
#include "algorithms/oximetry/curve.h"
#include "algorithms/vascular/veins.h"

static const char LOWER[] = "Let the arm hang down.";
static const char RAISE[] = "Raise the hand slowly, to be as high as it goes when time is up.";

/* Three turns, so that a drift in the finger's tone cannot pass for an effect of height. */
static const pw_manoeuvre_step STEPS[] = {
    {LOWER, 9, "lower_arm"},
    {RAISE, 30, "raise_arm"},
    {LOWER, 9, "lower_arm"},
    {RAISE, 30, "raise_arm"},
    {LOWER, 9, "lower_arm"},
    {RAISE, 30, "raise_arm"},
    {"Rest the hand level with the heart.", 11, "level_arm"},
};

static const pw_quantity MEAN = {"mean_pressure", "Mean arterial pressure", "mmHg", 0, true};
static const pw_quantity VENOUS = {"central_venous_pressure", "Central venous pressure", "mmHg", 1,
                                   false};
static const pw_quantity SATURATION = {"venous_so2", "Finger's venous saturation", "%", 0, false};

static const float LEAST_TRAVEL_CM = 40;
static const float MOST_SCATTER = 0.15f;
static const float WIDEST_MEAN_SHARE = 0.3f;
static const float WIDEST_VENOUS_MMHG = 4;
static const float WIDEST_SATURATION = 8;
/* How much of the arrival time an arm can account for. */
static const float LEAST_TRANSIT_S = 0.015f;
static const float MOST_TRANSIT_S = 0.4f;
/* Within a window of the second site's delay, a hand that travels further has been dropped. */
static const float MOST_WINDOW_TRAVEL_CM = 35;
/* From an R wave to the peak of its pulse. */
static const double SOONEST_PEAK_S = 0.15;
static const double LATEST_PEAK_S = 0.8;

enum {
    KEPT_R_WAVES = 16,
    SITE_DELAY_WINDOW_S = 8, /* see lag.h */
};

typedef struct {
    int hand;
    int red; /* -1 if there is none */
    int ir;
    pw_spo2_curve curve;
    size_t frames;
    double start_s;
    double r_waves_s[KEPT_R_WAVES];
    size_t r_wave_count;
    float after_other_limb_s[PW_MAX_ARM_SECONDS];
    pw_running_mean spo2;
    pw_arm_record record;
} raise_state;

static bool applies(const pw_layout *layout)
{
    /* A monitor's pleth will not do, since its height is rescaled. */
    return pw_layout_find(layout, PW_ROLE_HEIGHT, 0) >= 0 &&
           pw_layout_find(layout, PW_ROLE_IR, 0) >= 0 &&
           pw_layout_find(layout, PW_ROLE_CUFF, 0) < 0;
}

static void init(void *memory, const pw_layout *layout)
{
    raise_state *state = memory;
    state->hand = pw_layout_find(layout, PW_ROLE_HEIGHT, 0);
    state->red = pw_layout_find(layout, PW_ROLE_RED, 0);
    state->ir = pw_layout_find(layout, PW_ROLE_IR, 0);
    state->curve = layout->spo2_curve;
    for (size_t i = 0; i < PW_MAX_ARM_SECONDS; i++) {
        state->record.seconds[i] = (pw_arm_second){.pulse_height = NAN, .arrival_s = NAN};
        state->after_other_limb_s[i] = NAN;
    }
}

static float frame_mean(const pw_slice *slice, int channel)
{
    return channel < 0 || slice->counts[channel] == 0
               ? NAN
               : pw_mean(slice->values[channel], slice->counts[channel]);
}

static float arrival_s(const raise_state *state, double peak_s)
{
    double since_s = LATEST_PEAK_S;
    for (size_t i = 0; i < KEPT_R_WAVES && i < state->r_wave_count; i++) {
        if (peak_s - state->r_waves_s[i] > SOONEST_PEAK_S) {
            since_s = fmin(since_s, peak_s - state->r_waves_s[i]);
        }
    }
    return since_s < LATEST_PEAK_S ? (float)since_s : NAN;
}

static void note_beat(raise_state *state, const pw_beat *beat)
{
    double second = beat->time_s - state->start_s;
    if (beat->source == PW_BEAT_ECG) {
        state->r_waves_s[state->r_wave_count++ % KEPT_R_WAVES] = beat->time_s;
    } else if (beat->height > 0 && second >= 0 && second < PW_MAX_ARM_SECONDS) {
        state->record.seconds[(size_t)second].pulse_height = beat->height;
        state->record.seconds[(size_t)second].arrival_s = arrival_s(state, beat->time_s);
    }
}

static void hold_back(pw_findings *findings)
{
    static const pw_metric FAKED[] = {
        PW_METRIC_PERFUSION_INDEX,      PW_METRIC_VENOUS_SO2,
        PW_METRIC_PULSE_VARIATION,      PW_METRIC_AMPLITUDE_VARIABILITY,
        PW_METRIC_BASELINE_VARIABILITY, PW_METRIC_ARRIVAL_TIME,
        PW_METRIC_SITE_DELAY,           PW_METRIC_SITE_AMPLITUDE,
        PW_METRIC_PLETH_RESP_RATE,
    };
    for (size_t i = 0; i < PW_COUNT_OF(FAKED); i++) {
        pw_manoeuvre_withhold(findings, FAKED[i]);
    }
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)step;
    raise_state *state = memory;
    if (state->frames == 0) {
        state->start_s = (double)slice->sequence / PW_FRAMES_PER_S;
    }
    size_t second = state->frames++ / PW_FRAMES_PER_S;
    if (second < PW_MAX_ARM_SECONDS) {
        pw_arm_second *now = &state->record.seconds[second];
        now->hand_cm += frame_mean(slice, state->hand) / PW_FRAMES_PER_S;
        now->red -= logf(frame_mean(slice, state->red)) / PW_FRAMES_PER_S;
        now->ir -= logf(frame_mean(slice, state->ir)) / PW_FRAMES_PER_S;
        state->record.count = second + 1;
        const pw_reading *delay = &findings->readings[PW_METRIC_SITE_DELAY];
        if (delay->shown && second >= SITE_DELAY_WINDOW_S) {
            state->after_other_limb_s[second - SITE_DELAY_WINDOW_S / 2] = -delay->value / 1000;
        }
    }
    for (size_t i = 0; i < findings->beat_count; i++) {
        note_beat(state, &findings->beats[i]);
    }
    pw_running_mean_add(&state->spo2, &findings->readings[PW_METRIC_SPO2]);
    hold_back(findings);
}

/* A limb that is held still is a better clock than the R wave: it shares the heart's own delay. */
static void time_against_other_limb(raise_state *state)
{
    pw_arm_record *record = &state->record;
    const size_t half = SITE_DELAY_WINDOW_S / 2;
    size_t timed = 0;
    for (size_t i = half; i + half < record->count; i++) {
        float travel_cm = record->seconds[i + half].hand_cm - record->seconds[i - half].hand_cm;
        if (fabsf(travel_cm) > MOST_WINDOW_TRAVEL_CM) {
            state->after_other_limb_s[i] = NAN;
        }
        timed += isnan(state->after_other_limb_s[i]) ? 0 : 1;
    }
    if (timed > record->count / 2) {
        record->arrival_window_s = SITE_DELAY_WINDOW_S;
        for (size_t i = 0; i < record->count; i++) {
            record->seconds[i].arrival_s = state->after_other_limb_s[i];
        }
    }
}

static bool find_travel(const pw_arm_record *record, float *lowest_cm, float *highest_cm,
                        pw_error *error)
{
    *lowest_cm = INFINITY;
    *highest_cm = -INFINITY;
    for (const pw_arm_second *each = record->seconds; each < record->seconds + record->count;
         each++) {
        if (isnan(each->hand_cm)) {
            return PW_FAIL(error, "The hand's height was not known throughout. Check its sensor.");
        }
        *lowest_cm = fminf(*lowest_cm, each->hand_cm);
        *highest_cm = fmaxf(*highest_cm, each->hand_cm);
    }
    return *highest_cm - *lowest_cm >= LEAST_TRAVEL_CM ||
           PW_FAIL(error, "The hand moved only %.0f cm. It must travel at least %.0f cm.",
                   *highest_cm - *lowest_cm, LEAST_TRAVEL_CM);
}

static void draw(const pw_arm_record *record, const pw_pressure_curve *curve, float lowest_cm,
                 float highest_cm, pw_outcome *outcome)
{
    outcome->x_label = "Hand above the heart (cm)";
    outcome->y_label = "Pulse's height (% of the light)";
    for (size_t i = 0; i < record->count; i++) {
        pw_series_add(&outcome->data, record->seconds[i].hand_cm,
                      100 * pw_arm_steady_height(record, i));
    }
    const int steps = 40;
    for (int i = 0; i <= steps; i++) {
        float hand_cm = lowest_cm + (highest_cm - lowest_cm) * (float)i / (float)steps;
        pw_series_add(&outcome->fit, hand_cm, 100 * pw_pressure_curve_height(curve, hand_cm));
    }
}

static bool is_believable(const pw_pressure_curve *curve, pw_error *error)
{
    if (!(curve->scatter < MOST_SCATTER &&
          PW_MARGIN_SDS * curve->sd_mmhg < WIDEST_MEAN_SHARE * curve->mean_mmhg)) {
        return PW_FAIL(error, "The pulse did not follow the hand's height. Keep the fingers still, "
                              "and check that the probe and the height sensor share a hand.");
    }
    /* With no timing, NAN passes. */
    if (curve->transit_s < LEAST_TRANSIT_S || curve->transit_s > MOST_TRANSIT_S) {
        return PW_FAIL(error, "The pulse's height and its timing disagree. Use an arm cuff.");
    }
    return true;
}

static void add_veins(const raise_state *state, float mean_mmhg, pw_outcome *outcome)
{
    float spo2 = pw_running_mean_value(&state->spo2);
    if (isnan(spo2)) {
        pw_outcome_withhold(outcome, &VENOUS, "Needs SpO₂ for most of the time.");
        pw_outcome_withhold(outcome, &SATURATION, "Needs SpO₂ for most of the time.");
        return;
    }
    pw_veins veins =
        pw_veins_fit(&state->record, pw_ratio_from_spo2(&state->curve, spo2), mean_mmhg);
    float margin_mmhg = PW_MARGIN_SDS * PW_BLOOD_MMHG_PER_CM * veins.collapse_sd_cm;
    if (margin_mmhg < WIDEST_VENOUS_MMHG) {
        pw_outcome_add(outcome, &VENOUS, PW_BLOOD_MMHG_PER_CM * veins.collapse_cm, margin_mmhg);
    } else {
        pw_outcome_withhold(outcome, &VENOUS, "The veins did not empty at any clear height.");
    }
    float margin = PW_MARGIN_SDS * pw_spo2_error(&state->curve, veins.ratio, veins.ratio_sd);
    if (margin < WIDEST_SATURATION) {
        pw_outcome_add(outcome, &SATURATION, pw_spo2_from_ratio(&state->curve, veins.ratio),
                       margin);
    } else {
        pw_outcome_withhold(outcome, &SATURATION, "Too little venous blood drained.");
    }
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)entries;
    raise_state *state = memory;
    float lowest_cm;
    float highest_cm;
    if (!find_travel(&state->record, &lowest_cm, &highest_cm, &outcome->failure)) {
        return false;
    }
    time_against_other_limb(state);
    pw_pressure_curve curve = pw_pressure_curve_fit(&state->record);
    draw(&state->record, &curve, lowest_cm, highest_cm, outcome);
    if (!is_believable(&curve, &outcome->failure)) {
        return false;
    }
    pw_arm_pressure pressure = pw_arm_pressure_fit(&state->record, &curve);
    if (isnan(pressure.mean_mmhg)) {
        pw_outcome_withhold(outcome, &MEAN,
                            pressure.timed ? "The pulse's height and its timing disagree."
                                           : "Needs an ECG, or a probe on the other hand.");
    } else {
        pw_outcome_add(outcome, &MEAN, pressure.mean_mmhg, pressure.margin_mmhg);
        calibrations->arm_raise.time_s = state->start_s + (double)state->frames / PW_FRAMES_PER_S;
        calibrations->arm_raise.mean_mmhg = pressure.mean_mmhg;
    }
    add_veins(state, curve.mean_mmhg, outcome);
    return true;
}

const pw_manoeuvre pw_arm_raise_manoeuvre = {
    .name = "arm_raise",
    .label = "Arm raise",
    .purpose = "Mean arterial and central venous pressure with no cuff, and venous saturation.",
    .needs = "infrared light and the hand's height, from a finger with no cuff on it",
    .steps = STEPS,
    .step_count = PW_COUNT_OF(STEPS),
    .state_size = sizeof(raise_state),
    .applies = applies,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
