/* The breathing rate from chest impedance, with apnoea, and the breathing rate from the pulse. */
#include <math.h>

#include "algorithms/breathing/from_pulse.h"
#include "algorithms/breathing/impedance.h"
#include "algorithms/pipeline/stage.h"

/* A slower channel would fill a frame with more points than the estimator takes at once. */
static const double MIN_IMPEDANCE_HZ = 8;

/* Longer than it takes to learn the depth of a breath and then to tell apnoea. */
static const float PATIENCE_S = 30;
/* The memory follows changes of this factor. A breath may be a seventh of the usual depth. */
static const float DEPTH_FACTOR = 1.5f;

static const pw_wave_info RESP_WAVE = {.name = "resp", .label = "Resp", .unit = ""};

typedef struct {
    /* These outlast a hole. */
    pw_impedance impedance;
    bool has_breathed; /* until then the depth of a breath is only a memory, which may be wrong */

    int channel;     /* of the impedance; -1 if there is none */
    float unknown_s; /* for which apnoea could be neither told nor ruled out */
    pw_pulse_breathing from_pulse;
} breathing_state;

static int find_impedance(const pw_layout *layout)
{
    int channel = pw_layout_find(layout, PW_ROLE_RESP, 0);
    return channel >= 0 && layout->channels[channel].rate_hz >= MIN_IMPEDANCE_HZ ? channel : -1;
}

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    measures[PW_METRIC_PLETH_RESP_RATE] = measures[PW_METRIC_PULSE_RATE];
    measures[PW_METRIC_IMPEDANCE_RESP_RATE] = find_impedance(layout) >= 0;
    return measures[PW_METRIC_PLETH_RESP_RATE] || measures[PW_METRIC_IMPEDANCE_RESP_RATE];
}

/* A hole is taken as a gap, which keeps the depth of a breath. Apnoea cannot be told without it. */
static void push_gap(pw_impedance *impedance, double rate_hz)
{
    float missing[PW_MAX_FRAME_SAMPLES];
    size_t count = pw_frame_sample_count(rate_hz, 0);
    for (size_t i = 0; i < count; i++) {
        missing[i] = NAN;
    }
    pw_impedance_push(impedance, missing, count, NAN);
}

static void init(void *memory, const pw_layout *layout)
{
    breathing_state *state = memory;
    state->channel = find_impedance(layout);
    if (state->impedance.depth_count > 0) {
        push_gap(&state->impedance, layout->channels[state->channel].rate_hz);
    } else if (state->channel >= 0) {
        pw_impedance_init(&state->impedance, layout->channels[state->channel].rate_hz);
    }
    pw_pulse_breathing_init(&state->from_pulse);
}

static void recall(void *memory, const pw_sensor_memory *remembered)
{
    breathing_state *state = memory;
    if (state->channel >= 0) {
        pw_impedance_recall_depth(&state->impedance,
                                  pw_sensor_memory_get(remembered, PW_REMEMBERED_BREATH_DEPTH));
    }
}

static pw_reading read_pulse(pw_pulse_breathing *breathing, const pw_findings *findings)
{
    for (size_t i = 0; i < findings->beat_count; i++) {
        if (findings->beats[i].source == PW_BEAT_PPG) {
            pw_pulse_beat beat = pw_pulse_beat_of(&findings->beats[i]);
            pw_pulse_breathing_push(breathing, &beat);
        }
    }
    pw_pulse_breathing_age(breathing, (double)(findings->sequence + 1) / PW_FRAMES_PER_S);
    pw_reading pulse = findings->readings[PW_METRIC_PULSE_RATE];
    if (!pulse.shown) {
        return pulse;
    }
    return pw_reading_or(breathing->rate_per_min,
                         breathing->ready ? PW_REASON_POOR_SIGNAL : PW_REASON_SEARCHING);
}

static float heart_per_min(const pw_findings *findings)
{
    pw_reading pulse = findings->readings[PW_METRIC_PULSE_RATE];
    pw_reading heart = findings->readings[PW_METRIC_HEART_RATE];
    return heart.shown ? heart.value : pulse.shown ? pulse.value : NAN;
}

static void report_impedance(breathing_state *state, pw_findings *findings)
{
    const pw_impedance *impedance = &state->impedance;
    bool breathes = pw_impedance_shows_breathing(impedance);
    bool known = breathes || impedance->apnoea;
    state->has_breathed |= breathes;
    state->unknown_s = known ? 0 : state->unknown_s + 1.0f / PW_FRAMES_PER_S;

    findings->readings[PW_METRIC_IMPEDANCE_RESP_RATE] =
        pw_reading_or(state->has_breathed ? impedance->rate_per_min : NAN,
                      impedance->in_gap ? PW_REASON_NO_DATA : PW_REASON_SEARCHING);
    findings->conditions[PW_ALARM_APNOEA] = pw_truth_if_known(impedance->apnoea, breathes);
    findings->conditions[PW_ALARM_BREATHING_LOST] =
        pw_truth_if_known(state->unknown_s > PATIENCE_S, known);
    pw_sensor_memory_note(&findings->sensor_memory, PW_REMEMBERED_BREATH_DEPTH,
                          pw_impedance_known_depth(impedance), DEPTH_FACTOR);
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    breathing_state *state = memory;
    findings->readings[PW_METRIC_PLETH_RESP_RATE] = read_pulse(&state->from_pulse, findings);
    if (state->channel < 0) {
        return;
    }
    pw_impedance *impedance = &state->impedance;
    pw_impedance_push(impedance, slice->values[state->channel], slice->counts[state->channel],
                      heart_per_min(findings));
    report_impedance(state, findings);
    pw_findings_add_figure(findings, "breathless_s", impedance->breathless_s);
    pw_findings_add_wave(findings, &RESP_WAVE, impedance->points, impedance->point_count);
}

const pw_stage pw_breathing_stage = {
    .state_size = sizeof(breathing_state),
    .kept_size = offsetof(breathing_state, channel),
    .applies = applies,
    .init = init,
    .step = step,
    .recall = recall,
};
