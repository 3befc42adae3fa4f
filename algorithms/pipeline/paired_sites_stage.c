/* How the pulse at a second probe differs from that at the first: in time, size and saturation. */
#include <math.h>
#include <string.h>

#include "algorithms/pipeline/probes.h"
#include "algorithms/pipeline/stage.h"
#include "algorithms/vascular/lag.h"
#include "support/macros.h"

/* With the 5 s by which a rate outlasts its pulse, a lost probe is reported within 15 s. */
static const float PATIENCE_S = 9.5f;

/* The last is for any other site. */
static const struct {
    const char *site;
    pw_wave_info wave;
} SITES[] = {
    {"left_hand", {"pleth_2", "2nd site: left hand", ""}},
    {"right_hand", {"pleth_2", "2nd site: right hand", ""}},
    {"left_foot", {"pleth_2", "2nd site: left foot", ""}},
    {"right_foot", {"pleth_2", "2nd site: right foot", ""}},
    {"left_temple", {"pleth_2", "2nd site: left temple", ""}},
    {"right_temple", {"pleth_2", "2nd site: right temple", ""}},
    {"", {"pleth_2", "2nd site", ""}},
};

typedef struct {
    pw_probe_channels channels;
    const pw_wave_info *wave;
    float alone_s; /* for which only the first probe has had a pulse */
    pw_oximeter oximeter;
    pw_lag lag;
} paired_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    pw_probe_channels channels = pw_second_probe(layout);
    if (channels.ir < 0 || !measures[PW_METRIC_PULSE_RATE]) {
        return false;
    }
    measures[PW_METRIC_SITE_DELAY] = true;
    measures[PW_METRIC_SITE_AMPLITUDE] = channels.input != PW_OXIMETER_PLETH;
    measures[PW_METRIC_SITE_SPO2_DIFFERENCE] = channels.input == PW_OXIMETER_RED_AND_IR;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    paired_state *state = memory;
    state->channels = pw_second_probe(layout);
    const char *site = layout->channels[state->channels.ir].site;
    size_t row = 0;
    while (row + 1 < PW_COUNT_OF(SITES) && strcmp(SITES[row].site, site) != 0) {
        row++;
    }
    state->wave = &SITES[row].wave;
    pw_probe_channels_start(&state->channels, layout, &state->oximeter);
    pw_lag_init(&state->lag);
}

static pw_reading time_the_pulse(pw_lag *lag, const pw_oximetry *second,
                                 const pw_findings *findings)
{
    const pw_wave *first = pw_findings_find_wave(findings, "pleth");
    for (size_t i = 0; i < first->count && i < second->point_count; i++) {
        pw_lag_push(lag, first->points[i], second->points[i]);
    }
    if (findings->sequence % PW_FRAMES_PER_S == 0) {
        pw_lag_measure(lag);
    }
    if (!findings->readings[PW_METRIC_PULSE_RATE].shown) {
        return findings->readings[PW_METRIC_PULSE_RATE];
    }
    if (isnan(second->rate_per_min)) {
        return pw_reading_withheld(pw_probe_reason(second));
    }
    return pw_reading_or(1000 * lag->delay_s,
                         pw_lag_is_ready(lag) ? PW_REASON_POOR_SIGNAL : PW_REASON_SEARCHING);
}

static void compare(const paired_state *state, const pw_oximetry *second, pw_reading *readings)
{
    pw_reason reason = pw_probe_reason(second);
    pw_reading size = readings[PW_METRIC_PERFUSION_INDEX];
    pw_reading spo2 = readings[PW_METRIC_SPO2];
    if (state->channels.input != PW_OXIMETER_PLETH) {
        readings[PW_METRIC_SITE_AMPLITUDE] =
            size.shown ? pw_reading_or(100 * second->perfusion_percent / size.value, reason) : size;
    }
    if (state->channels.input == PW_OXIMETER_RED_AND_IR) {
        readings[PW_METRIC_SITE_SPO2_DIFFERENCE] =
            spo2.shown ? pw_reading_or(second->spo2_percent - spo2.value, reason) : spo2;
    }
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    paired_state *state = memory;
    pw_probe_channels channels = state->channels;
    const pw_oximetry *second =
        pw_oximeter_push(&state->oximeter, slice->values[channels.red], slice->values[channels.ir],
                         slice->counts[channels.ir], settings->high_sensitivity);
    findings->readings[PW_METRIC_SITE_DELAY] = time_the_pulse(&state->lag, second, findings);
    compare(state, second, findings->readings);

    bool alone = findings->readings[PW_METRIC_PULSE_RATE].shown && isnan(second->rate_per_min);
    state->alone_s = alone ? state->alone_s + 1.0f / PW_FRAMES_PER_S : 0;
    bool first_is_lost = findings->conditions[PW_ALARM_PROBE_OFF] == PW_TRUE ||
                         findings->conditions[PW_ALARM_PULSE_LOST] == PW_TRUE;
    findings->conditions[PW_ALARM_SECOND_SITE] = pw_truth_if_known(
        state->alone_s > PATIENCE_S, first_is_lost || !isnan(second->rate_per_min));
    pw_findings_add_wave(findings, state->wave, second->points, second->point_count);
}

const pw_stage pw_paired_sites_stage = {
    .state_size = sizeof(paired_state),
    .applies = applies,
    .init = init,
    .step = step,
};
