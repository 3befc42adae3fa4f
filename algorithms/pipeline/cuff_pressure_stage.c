/* Blood pressure and its wave from a finger cuff, corrected for hand height and to an arm cuff. */
#include <math.h>

#include "algorithms/cuff/correction.h"
#include "algorithms/pipeline/stage.h"
#include "algorithms/pulse/pressure.h"
#include "algorithms/vascular/hydrostatic.h"

/* Longer than any heartbeat. */
static const float PULSELESS_S = 4;
/* Without a status, nothing else tells that a cuff which was measuring has stopped. */
static const float STOPPED_S = 12;

static const pw_wave_info PRESSURE_WAVE = {.name = "pressure", .label = "Pressure", .unit = "mmHg"};

typedef struct {
    /* These outlast a hole. */
    pw_arm_cuff_reading applied;
    pw_correction correction;
    bool has_measured;

    int pressure;
    int status; /* -1 for a recording of the pressure alone, which is then taken on trust */
    int height; /* -1 if the hand is taken to be level with the heart */
    float height_cm;
    pw_pressure_meter meter;
} pressure_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    int pressure = pw_layout_find(layout, PW_ROLE_CUFF, 0);
    if (pressure < 0 || layout->channels[pressure].rate_hz < PW_PRESSURE_MIN_RATE_HZ) {
        return false;
    }
    measures[PW_METRIC_FINGER_BP_SYS] = true;
    measures[PW_METRIC_FINGER_BP_DIA] = true;
    measures[PW_METRIC_FINGER_BP_MEAN] = true;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    pressure_state *state = memory;
    state->pressure = pw_layout_find(layout, PW_ROLE_CUFF, 0);
    state->status = pw_layout_find(layout, PW_ROLE_CUFF_STATUS, 0);
    state->height = pw_layout_find(layout, PW_ROLE_HEIGHT, 0);
    state->height_cm = state->height < 0 ? 0 : NAN;
    pw_pressure_meter_init(&state->meter, layout->channels[state->pressure].rate_hz);
    state->meter.leaves_out_steps = true;
}

/* The value of a channel, of any rate, at the time of sample `i` of `count`; else `otherwise`. */
static float value_beside(const pw_slice *slice, int channel, size_t i, size_t count,
                          float otherwise)
{
    if (channel < 0 || slice->counts[channel] == 0) {
        return otherwise;
    }
    return slice->values[channel][i * slice->counts[channel] / count];
}

/* Feeds the meter what the cuff measured at the heart's level. Returns why there may be no number.
 */
static pw_reason measure(pressure_state *state, const pw_slice *slice)
{
    float mmhg[PW_MAX_FRAME_SAMPLES];
    size_t count = slice->counts[state->pressure];
    pw_reason reason = PW_REASON_NO_DATA;
    bool checked = false;
    bool verified = true;
    for (size_t i = 0; i < count; i++) {
        pw_cuff_status status = {.state = PW_CUFF_MEASURING};
        bool known =
            state->status < 0 ||
            pw_cuff_status_unpack(value_beside(slice, state->status, i, count, NAN), &status);
        state->height_cm = value_beside(slice, state->height, i, count, state->height_cm);
        mmhg[i] = slice->values[state->pressure][i] + PW_BLOOD_MMHG_PER_CM * state->height_cm;
        bool running = pw_cuff_is_inflated(status.state) || status.cause == PW_CUFF_CAUSE_CHANGING;
        reason = !known || isnan(mmhg[i]) ? PW_REASON_NO_DATA
                 : running                ? PW_REASON_SEARCHING
                                          : PW_REASON_CUFF_VENTED;
        checked |= status.checking;
        verified &= known && status.state == PW_CUFF_MEASURING && !isnan(mmhg[i]);
        if (!known || status.state != PW_CUFF_MEASURING || status.checking) {
            mmhg[i] = NAN;
        }
    }
    if (checked || !verified) {
        pw_pressure_meter_excuse_gap(&state->meter, verified);
    }
    pw_pressure_meter_push(&state->meter, mmhg, count);
    return state->meter.pulseless_s > PULSELESS_S ? PW_REASON_NO_PULSE : reason;
}

static void calibrate(pressure_state *state, const pw_arm_cuff_reading *reading)
{
    bool applied = reading->time_s == state->applied.time_s &&
                   reading->systolic_mmhg == state->applied.systolic_mmhg &&
                   reading->diastolic_mmhg == state->applied.diastolic_mmhg;
    if (applied) {
        return;
    }
    if (reading->diastolic_mmhg == 0) {
        state->correction = (pw_correction){0};
        state->applied = *reading;
    } else if (pw_correction_calibrate(&state->correction, reading->time_s, reading->systolic_mmhg,
                                       reading->diastolic_mmhg)) {
        state->applied = *reading;
    }
}

static pw_reading reading_of(const pressure_state *state, float mmhg, pw_reason reason)
{
    return isnan(mmhg) ? pw_reading_withheld(reason)
                       : pw_reading_shown(pw_correction_apply(&state->correction, mmhg));
}

static void report_stop(pressure_state *state, pw_findings *findings)
{
    bool measuring = !isnan(state->meter.average.mean_mmhg);
    state->has_measured |= measuring;
    if (state->status < 0 && state->has_measured) {
        findings->conditions[PW_ALARM_CHANNEL_LOST] =
            pw_truth_if_known(state->meter.pulseless_s > STOPPED_S, measuring);
    }
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    pressure_state *state = memory;
    pw_reason reason = measure(state, slice);
    const pw_pressures *average = &state->meter.average;
    pw_correction_push(&state->correction, (double)slice->sequence / PW_FRAMES_PER_S, average);
    calibrate(state, &settings->arm_cuff);
    report_stop(state, findings);

    findings->readings[PW_METRIC_FINGER_BP_SYS] = reading_of(state, average->systolic_mmhg, reason);
    findings->readings[PW_METRIC_FINGER_BP_DIA] =
        reading_of(state, average->diastolic_mmhg, reason);
    findings->readings[PW_METRIC_FINGER_BP_MEAN] = reading_of(state, average->mean_mmhg, reason);
    findings->pressure_uncorrected = findings->readings[PW_METRIC_FINGER_BP_MEAN].shown &&
                                     settings->arm_cuff.diastolic_mmhg != 0 &&
                                     state->applied.diastolic_mmhg == 0;
    float points[PW_PRESSURE_MAX_POINTS];
    for (size_t i = 0; i < state->meter.point_count; i++) {
        points[i] = pw_correction_apply(&state->correction, state->meter.points[i]);
    }
    pw_findings_add_wave(findings, &PRESSURE_WAVE, points, state->meter.point_count);
}

static void change_patient(void *memory)
{
    pressure_state *state = memory;
    state->applied = (pw_arm_cuff_reading){0};
    state->correction = (pw_correction){0};
}

const pw_stage pw_cuff_pressure_stage = {
    .state_size = sizeof(pressure_state),
    .kept_size = offsetof(pressure_state, pressure),
    .applies = applies,
    .init = init,
    .step = step,
    .change_patient = change_patient,
};
