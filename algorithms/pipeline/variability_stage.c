/* How beats vary, and the notice of an irregular rhythm. Intervals are the ECG's if it has any. */
#include <math.h>

#include "algorithms/pipeline/headline.h"
#include "algorithms/pipeline/stage.h"
#include "algorithms/pulse/variability.h"

enum {
    UPDATE_FRAMES = 5 * PW_FRAMES_PER_S, /* figures over a minute change no faster */
};

/* Beats that stop for this long leave nothing to say about the rhythm now. */
static const double MAX_PAUSE_S = 6;
/* Of pw_unpredictability. Sinus rhythm is mostly under 0.1, and fibrillation over 0.25. */
static const float IRREGULAR_FROM = 0.19f;
static const float IRREGULAR_UNTIL = 0.12f;

typedef struct {
    pw_variability pulses;
    pw_variability ecg;
    bool irregular; /* when it was last judged, so that a gap does not make a new onset */
    bool judged;
    bool uneven_pulse; /* for any reason, ventricular beats included */
    bool after_doubtful;
    float irregularity;
    float interval_ms;
    float amplitude_percent;
    float baseline_percent;
    float variation_percent;
} variability_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    (void)layout;
    bool has_pulse = measures[PW_METRIC_PULSE_RATE];
    measures[PW_METRIC_AMPLITUDE_VARIABILITY] = has_pulse;
    measures[PW_METRIC_BASELINE_VARIABILITY] = has_pulse;
    measures[PW_METRIC_PULSE_VARIATION] = has_pulse;
    measures[PW_METRIC_INTERVAL_VARIABILITY] = has_pulse || measures[PW_METRIC_HEART_RATE];
    return measures[PW_METRIC_INTERVAL_VARIABILITY];
}

static void update(variability_state *state, pw_reading breathing)
{
    const pw_variability *rhythm = state->ecg.count > 0 ? &state->ecg : &state->pulses;
    state->irregularity = pw_irregularity(rhythm);
    float unpredictability = pw_unpredictability(rhythm);
    state->judged = !isnan(unpredictability);
    if (state->judged) {
        state->irregular = unpredictability > (state->irregular ? IRREGULAR_UNTIL : IRREGULAR_FROM);
    }
    state->uneven_pulse = pw_unpredictability(&state->pulses) > IRREGULAR_FROM;
    state->interval_ms = pw_interval_variability_ms(rhythm);
    state->amplitude_percent = pw_amplitude_variability_percent(&state->pulses);
    state->baseline_percent = pw_baseline_variability_percent(&state->pulses);
    bool breathes = breathing.shown && breathing.value > 0;
    state->variation_percent =
        breathes ? pw_pulse_variation_percent(&state->pulses, 60 / breathing.value) : NAN;
}

static void init(void *memory, const pw_layout *layout)
{
    (void)layout;
    update(memory, pw_reading_withheld(PW_REASON_SEARCHING));
}

static double last_beat_s(const pw_variability *variability)
{
    return variability->count > 0 ? variability->beats[variability->count - 1].time_s : NAN;
}

static void take_beats(variability_state *state, const pw_findings *findings)
{
    for (size_t i = 0; i < findings->beat_count; i++) {
        pw_pulse_beat beat = pw_pulse_beat_of(&findings->beats[i]);
        if (findings->beats[i].source == PW_BEAT_ECG) {
            beat.interval_s = (float)(beat.time_s - last_beat_s(&state->ecg));
            /* Noise and ventricular beats say nothing of the atria, on either side of them. */
            pw_beat_kind kind = findings->beats[i].kind;
            bool doubtful = kind == PW_BEAT_UNCLASSIFIED || kind == PW_BEAT_VENTRICULAR;
            beat.interval_s = doubtful || state->after_doubtful ? NAN : beat.interval_s;
            state->after_doubtful = doubtful;
            pw_variability_push(&state->ecg, &beat);
        } else {
            pw_variability_push(&state->pulses, &beat);
        }
    }
}

static bool forget_if_stopped(pw_variability *variability, double now_s)
{
    bool stopped = now_s - last_beat_s(variability) > MAX_PAUSE_S;
    if (stopped) {
        pw_variability_reset(variability);
    }
    return stopped;
}

/* A figure of the pulse is withheld with the pulse, and for the same reason. */
static pw_reading of_pulse(float value, pw_reading pulse)
{
    return pulse.shown ? pw_reading_or(value, PW_REASON_SEARCHING) : pulse;
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    variability_state *state = memory;
    pw_reading *readings = findings->readings;
    double now_s = (double)(slice->sequence + 1) / PW_FRAMES_PER_S;
    take_beats(state, findings);
    bool pulse_stopped = forget_if_stopped(&state->pulses, now_s);
    bool ecg_stopped = forget_if_stopped(&state->ecg, now_s);
    if (pulse_stopped || ecg_stopped || slice->sequence % UPDATE_FRAMES == 0) {
        update(state, pw_headline_of(readings, PW_METRIC_RESP_RATE));
    }

    pw_reading pulse = readings[PW_METRIC_PULSE_RATE];
    bool by_ecg = state->ecg.count > 0 || (!pulse.shown && pulse.reason == PW_REASON_NO_SENSOR);
    readings[PW_METRIC_INTERVAL_VARIABILITY] =
        by_ecg ? pw_reading_or(state->interval_ms, PW_REASON_SEARCHING)
               : of_pulse(state->interval_ms, pulse);
    readings[PW_METRIC_AMPLITUDE_VARIABILITY] = of_pulse(state->amplitude_percent, pulse);
    readings[PW_METRIC_BASELINE_VARIABILITY] = of_pulse(state->baseline_percent, pulse);
    readings[PW_METRIC_PULSE_VARIATION] = of_pulse(state->variation_percent, pulse);
    bool irregular = state->judged && state->irregular;
    if (irregular) {
        /* These would then measure the arrhythmia, and be read as tone or as want of fluid. */
        readings[PW_METRIC_INTERVAL_VARIABILITY] = pw_reading_withheld(PW_REASON_IRREGULAR_RHYTHM);
        pw_findings_add_figure(findings, "irregularity_percent", 100 * state->irregularity);
    }
    if (pulse.shown && (irregular || state->uneven_pulse)) {
        readings[PW_METRIC_PULSE_VARIATION] = pw_reading_withheld(PW_REASON_IRREGULAR_RHYTHM);
    }
    readings[PW_METRIC_INTERVAL_VARIABILITY].source = by_ecg ? PW_SOURCE_ECG : PW_SOURCE_PROBE;
    bool has_rate = by_ecg ? readings[PW_METRIC_HEART_RATE].shown : pulse.shown;
    findings->conditions[PW_ALARM_IRREGULAR_RHYTHM] =
        pw_truth_if_known(irregular, has_rate && state->judged);
}

const pw_stage pw_variability_stage = {
    .state_size = sizeof(variability_state),
    .applies = applies,
    .init = init,
    .step = step,
};
