/* SpO2, pulse rate, perfusion index, pulse beats, the pleth and the probe's alarms. */
#include <math.h>

#include "algorithms/pipeline/probes.h"
#include "algorithms/pipeline/stage.h"
#include "support/macros.h"

/* The memory follows changes of these factors. The probe's rules allow 1.08 and 4. */
static const float LIGHT_FACTOR = 1.02f;
static const float SIZE_FACTOR = 1.5f;

static const pw_wave_info PLETH_WAVE = {.name = "pleth", .label = "Pleth", .unit = ""};

static const pw_plot_info SCAN_PLOT = {
    .name = "saturation_scan",
    .label = "Saturation scan",
    .x_label = "Saturation, %",
    .y_label = "Power",
    .x_from = PW_SCAN_LOWEST_PERCENT,
    .x_to = PW_SCAN_LOWEST_PERCENT + PW_SCAN_TRIALS - 1,
    .count = PW_SCAN_TRIALS,
    .marks = {"Arterial", "Venous"},
};
_Static_assert((int)PW_SCAN_TRIALS <= PW_MAX_PLOT_POINTS, "the scan fits a plot");

typedef struct {
    pw_probe_channels channels;
    double start_s; /* of the first sample; NAN until it comes */
    double rate_hz;
    bool has_cuff;
    pw_oximeter oximeter;
} oximetry_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    pw_probe_channels channels = pw_first_probe(layout);
    if (channels.ir < 0 || layout->channels[channels.ir].rate_hz < PW_OXIMETER_MIN_RATE_HZ) {
        return false;
    }
    measures[PW_METRIC_PULSE_RATE] = true;
    measures[PW_METRIC_PERFUSION_INDEX] |= channels.input != PW_OXIMETER_PLETH;
    measures[PW_METRIC_SPO2] |= channels.input == PW_OXIMETER_RED_AND_IR;
    measures[PW_METRIC_VENOUS_SO2] |= channels.input == PW_OXIMETER_RED_AND_IR;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    oximetry_state *state = memory;
    state->channels = pw_first_probe(layout);
    state->start_s = NAN;
    state->has_cuff = pw_layout_find(layout, PW_ROLE_CUFF, 0) >= 0;
    state->rate_hz = layout->channels[state->channels.ir].rate_hz;
    pw_probe_channels_start(&state->channels, layout, &state->oximeter);
}

static void add_readings(pw_findings *findings, const pw_oximetry *result, pw_oximeter_input input)
{
    pw_reading *readings = findings->readings;
    pw_reason reason = pw_probe_reason(result);
    readings[PW_METRIC_PULSE_RATE] = pw_reading_or(result->rate_per_min, reason);
    if (input != PW_OXIMETER_PLETH) {
        readings[PW_METRIC_PERFUSION_INDEX] = pw_reading_or(result->perfusion_percent, reason);
    }
    if (input == PW_OXIMETER_RED_AND_IR) {
        readings[PW_METRIC_SPO2] = pw_reading_or(result->spo2_percent, reason);
        readings[PW_METRIC_VENOUS_SO2] =
            pw_reading_or(result->venous_percent,
                          isnan(result->spo2_percent) ? reason : PW_REASON_NO_VENOUS_SIGNAL);
    }
}

static void add_conditions(pw_findings *findings, const pw_oximetry *result,
                           pw_oximeter_input input)
{
    bool off = result->probe == PW_PROBE_OFF;
    bool pulse_lost = result->probe == PW_PROBE_PULSE_LOST;
    bool pulsing = !isnan(result->rate_per_min);
    bool has_red = input == PW_OXIMETER_RED_AND_IR;
    /* Every value is shown, or it is known why not. */
    bool judged =
        off || pulse_lost || result->swapped || (has_red ? !isnan(result->spo2_percent) : pulsing);

    pw_truth *conditions = findings->conditions;
    conditions[PW_ALARM_PROBE_OFF] = pw_truth_if_known(off, pulsing || pulse_lost);
    conditions[PW_ALARM_PULSE_LOST] = pw_truth_if_known(pulse_lost, pulsing);
    conditions[PW_ALARM_POOR_SIGNAL] = pw_truth_if_known(result->poor_signal, judged);
    conditions[PW_ALARM_CHANNELS_SWAPPED] =
        pw_truth_if_known(result->swapped || result->may_be_swapped, judged || !has_red);
}

static void remember_finger(const pw_oximeter *oximeter, pw_sensor_memory *memory)
{
    if (oximeter->result.probe == PW_PROBE_OFF) {
        memory->values[PW_REMEMBERED_IR_LIGHT] = 0;
    } else if (oximeter->result.probe != PW_PROBE_SEARCHING &&
               oximeter->input != PW_OXIMETER_PLETH) {
        pw_known_finger finger = pw_oximeter_known_finger(oximeter);
        pw_sensor_memory_note(memory, PW_REMEMBERED_IR_LIGHT, finger.ir_light, LIGHT_FACTOR);
        pw_sensor_memory_note(memory, PW_REMEMBERED_RED_LIGHT, finger.red_light, LIGHT_FACTOR);
        pw_sensor_memory_note(memory, PW_REMEMBERED_PULSE_HEIGHT, finger.pulse_height, SIZE_FACTOR);
        pw_sensor_memory_note(memory, PW_REMEMBERED_ROUGHNESS, finger.roughness, SIZE_FACTOR);
    }
}

static void recall(void *memory, const pw_sensor_memory *remembered)
{
    oximetry_state *state = memory;
    pw_known_finger finger = {
        .ir_light = pw_sensor_memory_get(remembered, PW_REMEMBERED_IR_LIGHT),
        .pulse_height = pw_sensor_memory_get(remembered, PW_REMEMBERED_PULSE_HEIGHT),
        .roughness = pw_sensor_memory_get(remembered, PW_REMEMBERED_ROUGHNESS),
        .red_light = pw_sensor_memory_get(remembered, PW_REMEMBERED_RED_LIGHT),
    };
    pw_oximeter_recall_finger(&state->oximeter, &finger);
}

static void add_evidence(pw_findings *findings, const pw_probe_evidence *evidence,
                         bool high_sensitivity)
{
    const pw_figure figures[] = {
        {"strength_percent", evidence->strength_percent},
        {"strength_limit_percent", pw_strength_limit_percent(high_sensitivity)},
        {"pulse_density", evidence->pulse_density},
        {"energy_ratio", evidence->energy_ratio},
        {"pulseless_s", evidence->pulseless_s},
        {"light_change_percent", 100 * expm1f(evidence->light_change)},
        {"red_ir_ratio", evidence->comovement.ratio},
    };
    for (size_t i = 0; i < PW_COUNT_OF(figures); i++) {
        if (isfinite(figures[i].value)) {
            pw_findings_add_figure(findings, figures[i].name, figures[i].value);
        }
    }
}

static void add_scan(pw_findings *findings, const pw_oximetry *result,
                     const pw_separation *separation)
{
    findings->has_plot = true;
    findings->plot = (pw_plot){&SCAN_PLOT, .marks = {result->spo2_percent, result->venous_percent}};
    float unity_peak =
        pw_scan_powers(&separation->cross, &separation->curve, findings->plot.points);
    const pw_blend *blend = &result->blend;
    findings->has_ratios = !isnan(result->spo2_percent) && !isnan(blend->movement.value);
    findings->ratios = (pw_cuff_ratios){blend->arterial.value, blend->movement.value, unity_peak};
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    oximetry_state *state = memory;
    pw_probe_channels channels = state->channels;
    if (isnan(state->start_s)) {
        state->start_s =
            (double)pw_frame_first_index(state->rate_hz, slice->sequence) / state->rate_hz;
    }
    const pw_oximetry *result =
        pw_oximeter_push(&state->oximeter, slice->values[channels.red], slice->values[channels.ir],
                         slice->counts[channels.ir], settings->high_sensitivity);
    add_readings(findings, result, channels.input);
    add_conditions(findings, result, channels.input);
    /* What is left under a cuff that clamps the artery may have any shape. */
    pw_polarity polarity = state->has_cuff ? (pw_polarity){0} : state->oximeter.polarity;
    findings->conditions[PW_ALARM_PLETH_INVERTED] =
        pw_truth_if_known(polarity.inverted, polarity.votes >= 0);
    remember_finger(&state->oximeter, &findings->sensor_memory);
    findings->readings[PW_METRIC_PERFUSION_INDEX].value *=
        1 + settings->calibrations.optical_extra_gain;
    add_evidence(findings, &result->evidence, settings->high_sensitivity);
    if (result->scanned && result->probe == PW_PROBE_ON &&
        (state->has_cuff || state->oximeter.separation.moving)) {
        add_scan(findings, result, &state->oximeter.separation);
    }
    for (size_t i = 0; i < result->beat_count; i++) {
        pw_pulse_beat beat = result->beats[i];
        beat.time_s += state->start_s;
        pw_findings_add_pulse(findings, &beat);
    }
    pw_findings_add_wave(findings, &PLETH_WAVE, result->points, result->point_count);
}

const pw_stage pw_oximetry_stage = {
    .state_size = sizeof(oximetry_state),
    .applies = applies,
    .init = init,
    .step = step,
    .recall = recall,
};
