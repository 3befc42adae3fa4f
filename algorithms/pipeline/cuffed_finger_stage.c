/* The finger under a cuff: its light made fit for oximetry, cyanosis, and the cuff's own status. */
#include <math.h>

#include "algorithms/cuff/advice.h"
#include "algorithms/cuff/cyanosis.h"
#include "algorithms/cuff/unclamp.h"
#include "algorithms/pipeline/probes.h"
#include "algorithms/pipeline/stage.h"
#include "support/macros.h"

_Static_assert((int)PW_UNCLAMP_HZ == (int)PW_CUFF_RATE_HZ &&
                   (int)PW_UNCLAMP_CYCLE == (int)PW_CUFF_VIBRATION_SAMPLES &&
                   (int)PW_UNCLAMP_SWING == (int)PW_CUFF_SWING_SAMPLES,
               "gateway and server must agree on the vibration and the swing");

enum {
    ADVICE_FRAMES = 2 * PW_FRAMES_PER_S,
    FRAME_SAMPLES = PW_CUFF_RATE_HZ / PW_FRAMES_PER_S + 1
};

enum {
    RED,
    IR,
    PRESSURE,
    STATUS,
    CHANNEL_COUNT
};

static const float FRAME_S = 1.0f / PW_FRAMES_PER_S;

/* A finger needs about this long without the cuff to get its colour back. */
static const float RECOVERY_S = 10;

/* After a sweep the oximeter starts from nothing. */
static const float SEARCHING_S = 12;

static const pw_metric OXIMETER_METRICS[] = {PW_METRIC_SPO2, PW_METRIC_PULSE_RATE,
                                             PW_METRIC_PERFUSION_INDEX, PW_METRIC_VENOUS_SO2};

typedef struct {
    int channels[CHANNEL_COUNT];
    bool has_status;
    pw_cuff_status status;
    pw_unclamper unclamp;
    pw_finger_signs signs;
    pw_cyanosis cyanosis;
    float cyanosed_for_s; /* counts down once the cuff is off */
    float watched_s;      /* since the status was last missing */
    float searching_for_s;
    float fingerless_s;
    pw_cuff_advice advice;
    bool saw_inflated;
    bool starved; /* the gateway has itself given up on the finger */
    float red[FRAME_SAMPLES];
    float ir[FRAME_SAMPLES];
} finger_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    (void)measures;
    return pw_has_own_clamp(layout);
}

static void init(void *memory, const pw_layout *layout)
{
    finger_state *state = memory;
    state->channels[RED] = pw_layout_find(layout, PW_ROLE_RED, 0);
    state->channels[IR] = pw_layout_find(layout, PW_ROLE_IR, 0);
    state->channels[PRESSURE] = pw_layout_find(layout, PW_ROLE_CUFF, 0);
    state->channels[STATUS] = pw_layout_find(layout, PW_ROLE_CUFF_STATUS, 0);
    pw_unclamper_reset(&state->unclamp);
    pw_cyanosis_reset(&state->cyanosis);
    pw_cuff_advice_reset(&state->advice);
}

/* Vented for good, the cuff is a plain probe. Sweeping or between fingers, it is none at all. */
static void restore_light(finger_state *state, pw_cuff_sample *sample)
{
    const pw_cuff_status *status = &state->status;
    if (state->has_status && pw_cuff_is_clamping(status->state)) {
        pw_unclamper_push(&state->unclamp, sample, status->checking);
        state->signs.checking |= status->checking;
        if (state->unclamp.begun) {
            float mmhg = state->unclamp.level.pressure_mmhg;
            state->signs.lowest_mmhg = fminf(state->signs.lowest_mmhg, mmhg);
            state->signs.highest_mmhg = fmaxf(state->signs.highest_mmhg, mmhg);
        }
        return;
    }
    pw_unclamper_reset(&state->unclamp);
    if (!state->has_status || status->state != PW_CUFF_VENTED ||
        status->cause == PW_CUFF_CAUSE_CHANGING) {
        sample->red = NAN;
        sample->ir = NAN;
    }
}

static void prepare(void *memory, pw_slice *slice)
{
    finger_state *state = memory;
    const int *channels = state->channels;
    size_t count = slice->counts[channels[IR]];
    state->signs = (pw_finger_signs){.lowest_mmhg = INFINITY, .highest_mmhg = -INFINITY};
    float red_sum = 0;
    float ir_sum = 0;
    for (size_t i = 0; i < count; i++) {
        pw_cuff_sample sample = {slice->values[channels[RED]][i], slice->values[channels[IR]][i],
                                 slice->values[channels[PRESSURE]][i]};
        red_sum += sample.red;
        ir_sum += sample.ir;
        state->has_status =
            pw_cuff_status_unpack(slice->values[channels[STATUS]][i], &state->status);
        restore_light(state, &sample);
        state->red[i] = sample.red;
        state->ir[i] = sample.ir;
    }
    state->signs.red_absorbance = -logf(red_sum / (float)count);
    state->signs.ir_absorbance = -logf(ir_sum / (float)count);
    slice->values[channels[RED]] = state->red;
    slice->values[channels[IR]] = state->ir;
}

static void watch_finger(finger_state *state, const pw_reading *readings)
{
    if (!pw_cuff_is_inflated(state->status.state)) {
        bool starved = state->status.cause == PW_CUFF_CAUSE_NO_PULSE ||
                       (state->status.cause == PW_CUFF_CAUSE_CYANOSIS && state->saw_inflated);
        bool relieved = state->status.state == PW_CUFF_VENTED;
        state->cyanosed_for_s = starved && !state->starved
                                    ? RECOVERY_S
                                    : fmaxf(state->cyanosed_for_s - (relieved ? FRAME_S : 0), 0);
        state->starved = starved;
        pw_cyanosis_reset(&state->cyanosis);
        return;
    }
    state->saw_inflated = true;
    state->starved = false;
    const pw_reading *arterial = &readings[PW_METRIC_SPO2];
    const pw_reading *venous = &readings[PW_METRIC_VENOUS_SO2];
    state->signs.locked = pw_cuff_is_clamping(state->status.state);
    state->signs.compliance = state->unclamp.compliance;
    state->signs.mean_mmhg = state->unclamp.mean_mmhg;
    state->signs.arterial_ratio = state->unclamp.arterial_ratio;
    state->signs.extraction_percent =
        arterial->shown && venous->shown ? arterial->value - venous->value : NAN;
    pw_cyanosis_push(&state->cyanosis, &state->signs, FRAME_S);
    state->cyanosed_for_s = state->cyanosis.cyanosed ? RECOVERY_S : 0;
}

/* Amends the scan's ratios: the vibration gives the arterial one however the finger moves. */
static void advise_clamp(finger_state *state, pw_findings *findings)
{
    pw_cuff_advice *advice = &state->advice;
    float arterial = state->unclamp.arterial_ratio;
    bool scanned = findings->has_ratios;
    if (!pw_cuff_is_inflated(state->status.state)) {
        pw_cuff_advice_reset(advice);
    } else if (scanned) {
        pw_cuff_advice_learn(advice, findings->ratios.venous - arterial);
    }
    pw_cuff_advice_step(advice, state->unclamp.movement_mmhg, state->status.separated, FRAME_S);
    bool due = scanned || !state->status.separated || findings->sequence % ADVICE_FRAMES == 0;
    findings->has_ratios = due && !isnan(arterial);
    findings->ratios = (pw_cuff_ratios){.arterial = arterial,
                                        .venous = arterial + advice->ratio_gap,
                                        .unity_peak = scanned ? findings->ratios.unity_peak : 0};

    const pw_metric metrics[] = {PW_METRIC_FINGER_BP_SYS, PW_METRIC_FINGER_BP_DIA,
                                 PW_METRIC_FINGER_BP_MEAN};
    for (size_t i = 0; i < PW_COUNT_OF(metrics); i++) {
        if (advice->doubted_s > 0 && findings->readings[metrics[i]].shown) {
            findings->readings[metrics[i]] = pw_reading_withheld(PW_REASON_POOR_SIGNAL);
        }
    }
}

/* The gap that the oximeter was given during a sweep is neither lost data nor a poor signal. */
static void excuse_gap(finger_state *state, pw_findings *findings)
{
    bool withheld = isfinite(state->signs.ir_absorbance) &&
                    !pw_cuff_is_clamping(state->status.state) && isnan(state->ir[0]);
    state->searching_for_s = withheld ? SEARCHING_S : fmaxf(state->searching_for_s - FRAME_S, 0);
    if (state->searching_for_s == 0) {
        return;
    }
    findings->conditions[PW_ALARM_POOR_SIGNAL] = PW_FALSE;
    for (size_t i = 0; i < PW_COUNT_OF(OXIMETER_METRICS); i++) {
        pw_reading *reading = &findings->readings[OXIMETER_METRICS[i]];
        if (reading->reason == PW_REASON_NO_DATA || reading->reason == PW_REASON_POOR_SIGNAL) {
            reading->reason = PW_REASON_SEARCHING;
        }
    }
}

/* The gateway knows of a lost finger first. Its word stands until the oximeter can judge. */
static void report_lost_finger(finger_state *state, pw_findings *findings)
{
    bool lost = state->status.cause == PW_CUFF_CAUSE_NO_FINGER;
    state->fingerless_s = lost ? fminf(state->fingerless_s + FRAME_S, SEARCHING_S) : 0;
    if (lost && state->fingerless_s < SEARCHING_S) {
        findings->conditions[PW_ALARM_PROBE_OFF] = PW_TRUE;
        if (findings->conditions[PW_ALARM_PULSE_LOST] == PW_FALSE) {
            findings->conditions[PW_ALARM_PULSE_LOST] = PW_UNKNOWN;
        }
        for (size_t i = 0; i < PW_COUNT_OF(OXIMETER_METRICS); i++) {
            findings->readings[OXIMETER_METRICS[i]] = pw_reading_withheld(PW_REASON_PROBE_OFF);
        }
    }
}

/* A release for cyanosis has its own alarm, unless it happened while nobody was watching. */
static bool has_fault(const finger_state *state)
{
    pw_cuff_cause cause = state->status.cause;
    if (cause == PW_CUFF_CAUSE_CYANOSIS) {
        return !state->saw_inflated;
    }
    return cause != PW_CUFF_CAUSE_NONE && cause != PW_CUFF_CAUSE_STOPPED &&
           cause != PW_CUFF_CAUSE_CHANGING;
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)slice;
    (void)settings;
    finger_state *state = memory;
    if (state->has_status) {
        watch_finger(state, findings->readings);
        advise_clamp(state, findings);
        excuse_gap(state, findings);
        report_lost_finger(state, findings);
    }
    findings->has_cuff = state->has_status;
    findings->cuff = state->status;
    state->watched_s = state->has_status ? fminf(state->watched_s + FRAME_S, RECOVERY_S) : 0;
    findings->conditions[PW_ALARM_CYANOSIS] =
        pw_truth_if_known(state->cyanosed_for_s > 0, state->watched_s >= RECOVERY_S);
    findings->conditions[PW_ALARM_CUFF_FAULT] =
        pw_truth_if_known(has_fault(state), state->has_status);
    pw_findings_add_figure(findings, "finger_pulseless_s", state->cyanosis.pulseless_s);
    pw_findings_add_figure(findings, "finger_darkening_percent", 100 * state->cyanosis.darkening);
    pw_findings_add_figure(findings, "finger_recent_darkening_percent",
                           100 * state->cyanosis.recent_darkening);
}

const pw_stage pw_cuffed_finger_stage = {
    .state_size = sizeof(finger_state),
    .applies = applies,
    .init = init,
    .prepare = prepare,
    .step = step,
};
