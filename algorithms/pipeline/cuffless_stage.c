/*
 * An investigational estimate of blood pressure and its wave, for a bed at which nothing is
 * measuring it. It never becomes the bed's pressure. Its use is to ask for a new measurement.
 */
#include <math.h>

#include "algorithms/dsp/history.h"
#include "algorithms/dsp/statistics.h"
#include "algorithms/pipeline/detectors.h"
#include "algorithms/pipeline/stage.h"
#include "algorithms/pulse/upstrokes.h"
#include "algorithms/vascular/cuffless.h"

static const double CALIBRATION_LASTS_S = 2 * 3600;
/* A pressure from longer ago says too little about the pulse as it is now. */
static const double OFFER_LASTS_S = 120;
/* The arrival time is a median over this long, and a clamped finger's does not count. */
static const double VENTING_S = 8;
/* The timing cannot tell a raised hand from a lower pressure. */
static const float MOST_HAND_TRAVEL_CM = 10;
/* Of the way from diastolic to systolic, in the upper arm. */
static const float MEAN_SHARE = 0.4f;

/* A finger cuff calibrates only with a mean that has stayed within this range for so long. */
static const float STEADY_MMHG = 8;
static const double STEADY_S = 10;

/* The 95 % interval, from how far real arterial lines stray from an earlier reading. */
static const float FIRST_MARGIN_MMHG = 15;
static const float MARGIN_MMHG_PER_S = 0.12f;
static const float MOST_MARGIN_MMHG = 45;
static const float ARM_RAISE_MARGIN_SHARE = 0.8f;

/* Not every patient needs the estimate back, so each alarm gives up after ten minutes. */
static const double ALARM_FROM_S = 30;
static const double ALARM_UNTIL_S = 630;

enum {
    SCALED_POINTS = 3 * (int)PW_PULSE_HZ /* longer than a beat */
};

static const pw_pressure_source ARM_CUFF = {"arm_cuff", "arm cuff"};
static const pw_pressure_source FINGER_CUFF = {"finger_cuff", "finger cuff"};
static const pw_pressure_source ARM_RAISE = {"arm_raise", "arm raise"};

static const pw_wave_info ESTIMATED_WAVE = {"estimated_pressure", "Pressure, estimated", "mmHg"};

typedef struct {
    const pw_pressure_source *source; /* NULL for none */
    double time_s;
    pw_pressures pressures;
    float margin_mmhg; /* if it is less sure than a cuff */
} known_pressure;

typedef struct {
    /* These outlast a hole. */
    pw_cuffless cuffless;
    known_pressure calibration;
    float calibration_hand_cm;
    float hand_cm;
    double withdrawn_s;
    double changed_s;

    int hand_channel; /* -1 if the hand is taken to stay where it is */
    float pulse_height;
    double now_s;
    double clamped_s; /* when a finger cuff last had the finger */

    pw_arm_cuff_reading seen_arm_cuff;
    double seen_arm_raise_s;
    known_pressure offer; /* waits for a pulse to be tied to */
    struct {
        double since_s;
        float lowest_mmhg;
        float highest_mmhg;
    } steady; /* the finger cuff's mean */
    pw_history pleth;
} cuffless_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    bool timed = measures[PW_METRIC_WAVE_VELOCITY] ||
                 (measures[PW_METRIC_ARRIVAL_TIME] && measures[PW_METRIC_PULSE_RATE]);
    if (!timed || pw_layout_find(layout, PW_ROLE_ABP, 0) >= 0) {
        return false;
    }
    measures[PW_METRIC_ESTIMATED_BP_SYS] = true;
    measures[PW_METRIC_ESTIMATED_BP_DIA] = true;
    measures[PW_METRIC_ESTIMATED_BP_MEAN] = true;
    measures[PW_METRIC_ESTIMATED_BP_MARGIN] = true;
    measures[PW_METRIC_BP_CALIBRATION_AGE] = true;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    cuffless_state *state = memory;
    state->hand_channel = pw_layout_find(layout, PW_ROLE_HEIGHT, 0);
    state->pulse_height = NAN;
    state->clamped_s = -INFINITY;
    if (state->cuffless.calibrated) {
        pw_cuffless_push(&state->cuffless, &(pw_pulse_signs){NAN, NAN, NAN});
        return;
    }
    bool has_light =
        pw_layout_find(layout, PW_ROLE_IR, 0) >= 0 || pw_layout_find(layout, PW_ROLE_LIGHT, 0) >= 0;
    pw_cuffless_init(&state->cuffless, pw_detectors_present(layout) ? PW_TIMING_VELOCITY
                                       : has_light                  ? PW_TIMING_ARRIVAL
                                                                    : PW_TIMING_ROUGH_ARRIVAL);
}

static float value_of(const pw_findings *findings, pw_metric metric)
{
    return findings->readings[metric].shown ? findings->readings[metric].value : NAN;
}

static pw_metric timing_metric(const cuffless_state *state)
{
    return state->cuffless.kind == PW_TIMING_VELOCITY ? PW_METRIC_WAVE_VELOCITY
                                                      : PW_METRIC_ARRIVAL_TIME;
}

static void watch_finger(cuffless_state *state, const pw_slice *slice, const pw_findings *findings)
{
    if (state->hand_channel >= 0 && slice->counts[state->hand_channel] > 0 &&
        !isnan(slice->values[state->hand_channel][0])) {
        state->hand_cm = slice->values[state->hand_channel][0];
    }
    for (size_t i = 0; i < findings->beat_count; i++) {
        if (findings->beats[i].height > 0) {
            state->pulse_height = findings->beats[i].height;
        }
    }
    if ((slice->sequence + 1) % PW_FRAMES_PER_S != 0) {
        return;
    }
    pw_pulse_signs signs = {NAN, NAN, NAN};
    if (state->now_s - state->clamped_s > VENTING_S) {
        pw_metric timing = timing_metric(state);
        signs.timing = value_of(findings, timing) / (timing == PW_METRIC_ARRIVAL_TIME ? 1000 : 1);
        signs.rate_per_min = value_of(findings, PW_METRIC_PULSE_RATE);
        signs.height = state->pulse_height;
    }
    pw_cuffless_push(&state->cuffless, &signs);
}

static bool is_too_old(const cuffless_state *state)
{
    return state->now_s - state->calibration.time_s > CALIBRATION_LASTS_S;
}

static bool is_withdrawn(const cuffless_state *state)
{
    return state->cuffless.calibrated && (state->cuffless.disagrees || is_too_old(state));
}

static void offer_arm_cuff(cuffless_state *state, const pw_arm_cuff_reading *reading)
{
    const pw_arm_cuff_reading *seen = &state->seen_arm_cuff;
    bool is_new =
        reading->time_s != seen->time_s || reading->diastolic_mmhg != seen->diastolic_mmhg;
    if (!is_new || reading->diastolic_mmhg == 0 || reading->time_s > state->now_s) {
        return;
    }
    state->seen_arm_cuff = *reading;
    float mean_mmhg =
        reading->diastolic_mmhg + MEAN_SHARE * (reading->systolic_mmhg - reading->diastolic_mmhg);
    state->offer = (known_pressure){&ARM_CUFF,
                                    reading->time_s,
                                    {reading->systolic_mmhg, reading->diastolic_mmhg, mean_mmhg},
                                    0};
}

/* An arm raise is the least sure source, so it does not replace a cuff that still serves. */
static void offer_arm_raise(cuffless_state *state, const pw_calibrations *learned)
{
    if (learned->arm_raise.time_s == state->seen_arm_raise_s ||
        learned->arm_raise.time_s > state->now_s) {
        return;
    }
    state->seen_arm_raise_s = learned->arm_raise.time_s;
    bool needed = !state->cuffless.calibrated || state->calibration.source == &ARM_RAISE ||
                  is_withdrawn(state);
    if (needed && learned->arm_raise.time_s > 0) {
        state->offer = (known_pressure){&ARM_RAISE,
                                        learned->arm_raise.time_s,
                                        {NAN, NAN, learned->arm_raise.mean_mmhg},
                                        ARM_RAISE_MARGIN_SHARE * learned->arm_raise.mean_mmhg};
    }
}

/* The last readings of a finger that is short of blood are not the patient's. */
static bool finger_failed(const pw_findings *findings)
{
    pw_cuff_cause cause = findings->cuff.cause;
    return findings->conditions[PW_ALARM_CYANOSIS] == PW_TRUE || cause == PW_CUFF_CAUSE_CYANOSIS ||
           cause == PW_CUFF_CAUSE_NO_PULSE || cause == PW_CUFF_CAUSE_NO_LOCK;
}

static void offer_finger_cuff(cuffless_state *state, const pw_findings *findings)
{
    float mean_mmhg = value_of(findings, PW_METRIC_FINGER_BP_MEAN);
    state->steady.lowest_mmhg = fminf(state->steady.lowest_mmhg, mean_mmhg);
    state->steady.highest_mmhg = fmaxf(state->steady.highest_mmhg, mean_mmhg);
    bool moved = state->steady.highest_mmhg - state->steady.lowest_mmhg > STEADY_MMHG;
    if (moved || isnan(mean_mmhg)) {
        state->steady.since_s = state->now_s;
        state->steady.lowest_mmhg = mean_mmhg;
        state->steady.highest_mmhg = mean_mmhg;
    }
    if (moved || finger_failed(findings)) {
        state->offer.source = state->offer.source == &FINGER_CUFF ? NULL : state->offer.source;
    } else if (state->now_s - state->steady.since_s >= STEADY_S) {
        state->offer = (known_pressure){&FINGER_CUFF,
                                        state->now_s,
                                        {value_of(findings, PW_METRIC_FINGER_BP_SYS),
                                         value_of(findings, PW_METRIC_FINGER_BP_DIA), mean_mmhg},
                                        0};
    }
}

static void take_offer(cuffless_state *state)
{
    known_pressure *offer = &state->offer;
    if (state->now_s - offer->time_s > OFFER_LASTS_S) {
        offer->source = NULL;
    }
    if (offer->source != NULL && pw_cuffless_calibrate(&state->cuffless, &offer->pressures)) {
        state->calibration = *offer;
        state->calibration_hand_cm = state->hand_cm;
        offer->source = NULL;
    }
}

/* False if the estimate may be shown. */
static bool must_withhold(const cuffless_state *state, const pw_findings *findings,
                          pw_reason *reason)
{
    const pw_reading *pulse = &findings->readings[PW_METRIC_PULSE_RATE];
    const pw_reading *timing = &findings->readings[timing_metric(state)];
    const pw_reading *measured = &findings->readings[PW_METRIC_FINGER_BP_MEAN];
    /* A monitor's timing comes and goes, but an ECG that is not there at all is another matter. */
    bool untimed = !timing->shown && (state->cuffless.kind != PW_TIMING_ROUGH_ARRIVAL ||
                                      timing->reason == PW_REASON_LEADS_OFF ||
                                      timing->reason == PW_REASON_NO_HEARTBEAT);
    if (!state->cuffless.calibrated && state->offer.source == NULL) {
        *reason = measured->reason == PW_REASON_CUFF_VENTED ? PW_REASON_CUFF_VENTED
                                                            : PW_REASON_UNCALIBRATED;
    } else if (!pulse->shown || untimed) {
        *reason = pulse->shown ? timing->reason : pulse->reason;
    } else if (state->offer.source != NULL || state->cuffless.known_s == 0) {
        *reason = PW_REASON_SEARCHING;
    } else if (is_too_old(state)) {
        *reason = PW_REASON_CALIBRATION_OLD;
    } else if (fabsf(state->hand_cm - state->calibration_hand_cm) > MOST_HAND_TRAVEL_CM) {
        *reason = PW_REASON_HAND_MOVED;
    } else if (state->cuffless.disagrees) {
        *reason = PW_REASON_VESSELS_CHANGED;
    } else {
        return false;
    }
    return true;
}

/* The pleth's last few seconds span diastole to systole. */
static void draw(cuffless_state *state, pw_findings *findings)
{
    const pw_wave *pleth = pw_findings_find_wave(findings, "pleth");
    if (pleth == NULL || !findings->readings[PW_METRIC_ESTIMATED_BP_SYS].shown) {
        pw_history_reset(&state->pleth);
        return;
    }
    for (size_t i = 0; i < pleth->count; i++) {
        pw_history_push(&state->pleth, pleth->points[i]);
    }
    if (pw_history_count(&state->pleth) < SCALED_POINTS) {
        return;
    }
    const float *recent = pw_history_last(&state->pleth, SCALED_POINTS);
    float lowest = pw_lowest(recent, SCALED_POINTS);
    float span = pw_highest(recent, SCALED_POINTS) - lowest;
    float points[PW_MAX_WAVE_POINTS];
    for (size_t i = 0; i < pleth->count; i++) {
        points[i] = pw_cuffless_wave_mmhg(&state->cuffless, (pleth->points[i] - lowest) / span);
    }
    pw_findings_add_wave(findings, &ESTIMATED_WAVE, points, pleth->count);
}

static void set_pressures(pw_findings *findings, const pw_pressures *pressures, pw_reason reason)
{
    pw_reading *readings = findings->readings;
    readings[PW_METRIC_ESTIMATED_BP_SYS] = pw_reading_or(pressures->systolic_mmhg, reason);
    readings[PW_METRIC_ESTIMATED_BP_DIA] = pw_reading_or(pressures->diastolic_mmhg, reason);
    readings[PW_METRIC_ESTIMATED_BP_MEAN] = pw_reading_or(pressures->mean_mmhg, reason);
}

/* Of the systolic pressure, or of a mean alone. It covers the change that was not believed. */
static float margin_mmhg(const cuffless_state *state)
{
    const pw_cuffless *cuffless = &state->cuffless;
    float age_s = (float)(state->now_s - state->calibration.time_s);
    float drift_mmhg = fminf(FIRST_MARGIN_MMHG + MARGIN_MMHG_PER_S * age_s, MOST_MARGIN_MMHG);
    float doubted_mmhg =
        fmaxf(fabsf(cuffless->pressures.systolic_mmhg - cuffless->believed.systolic_mmhg),
              fabsf(cuffless->pressures.mean_mmhg - cuffless->believed.mean_mmhg));
    return hypotf(drift_mmhg, state->calibration.margin_mmhg) + doubted_mmhg;
}

static void ask_for_a_reading(cuffless_state *state, pw_findings *findings)
{
    const double frame_s = 1.0 / PW_FRAMES_PER_S;
    state->withdrawn_s = is_withdrawn(state) ? state->withdrawn_s + frame_s : 0;
    state->changed_s = state->cuffless.may_have_changed ? state->changed_s + frame_s : 0;
    /* Both ask for the same thing, so only one stands at a time. */
    bool withdrawn = state->withdrawn_s > ALARM_FROM_S && state->withdrawn_s < ALARM_UNTIL_S;
    findings->conditions[PW_ALARM_ESTIMATE_WITHDRAWN] = pw_truth_of(withdrawn);
    findings->conditions[PW_ALARM_BP_MAY_HAVE_CHANGED] =
        pw_truth_of(!withdrawn && state->changed_s > 0 && state->changed_s < ALARM_UNTIL_S);
}

static void publish(cuffless_state *state, pw_findings *findings)
{
    pw_reading *readings = findings->readings;
    pw_reason reason = PW_REASON_UNCALIBRATED;
    pw_pressures shown = {NAN, NAN, NAN};
    if (!must_withhold(state, findings, &reason)) {
        shown = state->cuffless.believed;
        readings[PW_METRIC_ESTIMATED_BP_MARGIN] = pw_reading_shown(margin_mmhg(state));
        findings->pressure_estimated_from = state->calibration.source;
        readings[PW_METRIC_BP_CALIBRATION_AGE] =
            pw_reading_shown((float)(state->now_s - state->calibration.time_s) / 60);
    }
    set_pressures(findings, &shown, reason);
    ask_for_a_reading(state, findings);
    draw(state, findings);
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    cuffless_state *state = memory;
    state->now_s = (double)(slice->sequence + 1) / PW_FRAMES_PER_S;
    const pw_reading *measured = &findings->readings[PW_METRIC_FINGER_BP_MEAN];
    bool cuff_runs = measured->shown || (measured->reason != PW_REASON_NO_SENSOR &&
                                         measured->reason != PW_REASON_CUFF_VENTED);
    if (cuff_runs) {
        state->clamped_s = state->now_s;
    }
    /* A backlog may have inherited a calibration that was made after it. */
    if (cuff_runs || (state->cuffless.calibrated && state->calibration.time_s > state->now_s)) {
        pw_cuffless_init(&state->cuffless, state->cuffless.kind);
    }
    watch_finger(state, slice, findings);
    offer_arm_raise(state, &settings->calibrations);
    offer_arm_cuff(state, &settings->arm_cuff);
    offer_finger_cuff(state, findings);
    take_offer(state);
    if (cuff_runs) {
        set_pressures(findings, &(pw_pressures){NAN, NAN, NAN}, PW_REASON_UNCALIBRATED);
    } else {
        publish(state, findings);
    }
}

static void change_patient(void *memory)
{
    cuffless_state *state = memory;
    pw_cuffless_init(&state->cuffless, state->cuffless.kind);
    state->calibration = (known_pressure){0};
    state->offer = (known_pressure){0};
}

const pw_stage pw_cuffless_stage = {
    .state_size = sizeof(cuffless_state),
    .kept_size = offsetof(cuffless_state, hand_channel),
    .applies = applies,
    .init = init,
    .step = step,
    .change_patient = change_patient,
};
