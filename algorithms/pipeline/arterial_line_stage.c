/* Blood pressure and its wave from an arterial line, and the alarm for a pulse that stops. */
#include <math.h>

#include "algorithms/pipeline/stage.h"
#include "algorithms/pulse/pressure.h"
#include "algorithms/pulse/standstill.h"

/* Longer than any heartbeat. */
static const float PULSELESS_S = 4;
/* Longer than a flush. With the 4 s by which a value can outlast its beats, it is under 15 s. */
static const float PATIENCE_S = 10.5f;

/* Beyond these a beat is a flush, a knock or a line open to the air. */
static const float HIGHEST_MMHG = 280;
static const float LOWEST_MMHG = 10;
static const float MOST_RISE_OVER_AVERAGE = 1.3f;
static const float MOST_MEAN_SHARE = 0.7f; /* of the way from diastolic to systolic */

static const pw_wave_info LINE_WAVE = {.name = "abp", .label = "Arterial line", .unit = "mmHg"};

typedef struct {
    int channel;
    float withheld_s;
    pw_pressure_meter meter;
    pw_standstill standstill;
} line_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    int channel = pw_layout_find(layout, PW_ROLE_ABP, 0);
    if (channel < 0 || layout->channels[channel].rate_hz < PW_PRESSURE_MIN_RATE_HZ) {
        return false;
    }
    measures[PW_METRIC_ART_SYS] = true;
    measures[PW_METRIC_ART_DIA] = true;
    measures[PW_METRIC_ART_MEAN] = true;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    line_state *state = memory;
    state->channel = pw_layout_find(layout, PW_ROLE_ABP, 0);
    pw_pressure_meter_init(&state->meter, layout->channels[state->channel].rate_hz);
}

static bool is_plausible(const pw_pressure_meter *meter)
{
    const pw_pressures *average = &meter->average;
    for (size_t i = 0; i < meter->beat_count; i++) {
        const pw_pressures *beat = &meter->beats[i].pressures;
        if (beat->systolic_mmhg >
                fminf(HIGHEST_MMHG, MOST_RISE_OVER_AVERAGE * average->systolic_mmhg) ||
            beat->diastolic_mmhg < LOWEST_MMHG) {
            return false;
        }
    }
    /* False too while there is no average. */
    return average->mean_mmhg - average->diastolic_mmhg <
           MOST_MEAN_SHARE * (average->systolic_mmhg - average->diastolic_mmhg);
}

static pw_reason reason_to_withhold(const pw_pressure_meter *meter)
{
    if (meter->point_count > 0 && isnan(meter->points[meter->point_count - 1])) {
        return PW_REASON_NO_DATA;
    }
    if (meter->pulseless_s > PULSELESS_S) {
        return PW_REASON_NO_PULSE;
    }
    return isnan(meter->average.mean_mmhg) ? PW_REASON_SEARCHING : PW_REASON_POOR_SIGNAL;
}

static void add_conditions(line_state *state, bool plausible, pw_findings *findings)
{
    bool still = pw_standstill_push(&state->standstill, &state->meter);
    bool pulsing = plausible && state->standstill.collapsed_s == 0;
    if (pulsing) {
        findings->sensor_memory.values[PW_REMEMBERED_LINE_PULSED] = 1;
    }
    /* A transducer that was never on a patient may hang at any pressure. */
    bool has_pulsed = findings->sensor_memory.values[PW_REMEMBERED_LINE_PULSED] != 0;
    bool pulse_elsewhere = findings->readings[PW_METRIC_PULSE_RATE].shown ||
                           findings->readings[PW_METRIC_FINGER_BP_MEAN].shown;
    bool lost = still && has_pulsed && !pulse_elsewhere;
    findings->conditions[PW_ALARM_ARTERIAL_PULSE_LOST] =
        pw_truth_if_known(lost, pulsing || pulse_elsewhere);

    bool understood = plausible || lost;
    state->withheld_s = understood ? 0 : state->withheld_s + 1.0f / PW_FRAMES_PER_S;
    findings->conditions[PW_ALARM_LINE_UNREADABLE] =
        pw_truth_if_known(state->withheld_s > PATIENCE_S, understood);
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    line_state *state = memory;
    pw_pressure_meter *meter = &state->meter;
    pw_pressure_meter_push(meter, slice->values[state->channel], slice->counts[state->channel]);

    pw_reading *readings = findings->readings;
    bool plausible = is_plausible(meter);
    if (plausible) {
        readings[PW_METRIC_ART_SYS] = pw_reading_shown(meter->average.systolic_mmhg);
        readings[PW_METRIC_ART_DIA] = pw_reading_shown(meter->average.diastolic_mmhg);
        readings[PW_METRIC_ART_MEAN] = pw_reading_shown(meter->average.mean_mmhg);
    } else {
        readings[PW_METRIC_ART_SYS] = readings[PW_METRIC_ART_DIA] = readings[PW_METRIC_ART_MEAN] =
            pw_reading_withheld(reason_to_withhold(meter));
    }
    add_conditions(state, plausible, findings);
    pw_findings_add_wave(findings, &LINE_WAVE, meter->points, meter->point_count);
}

const pw_stage pw_arterial_line_stage = {
    .state_size = sizeof(line_state),
    .applies = applies,
    .init = init,
    .step = step,
};
