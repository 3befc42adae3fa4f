/*
 * Notices channels that are lost while frames still come: one whose samples are missing, one that
 * should move and is dead still, or all of them at once, when the sensor is unplugged.
 */
#include <math.h>

#include "algorithms/pipeline/stage.h"

/* Longer than a sensor's hiccup, and short enough to be on the screen within 5 s. */
static const double UNPLUGGED_S = 3;
/* Time for a stage to name the cause, such as a probe that is off, and still within 15 s. */
static const double LOST_S = 12;

typedef struct {
    pw_alarm_kind alarm;
    bool may_be_still;
    uint64_t explained_by; /* the PW_ALARM_BITs of conditions under which it is still, not dead */
} channel_rule;

typedef struct {
    channel_rule rule;
    double patience_s;
    float last; /* sample; NAN before the first */
    double missing_s;
    double still_s; /* the time for which it is missing included */
    bool has_lived;
} channel_watch;

typedef struct {
    size_t channel_count;
    channel_watch channels[PW_MAX_CHANNELS];
    double empty_s;
    bool has_had_samples;
} connection_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    (void)measures;
    return layout->count > 0;
}

static channel_rule rule_for(const pw_layout *layout, size_t channel)
{
    pw_role role = layout->channels[channel].role;
    bool is_first = pw_layout_find(layout, role, 0) == (int)channel; /* a stage reads no other */
    channel_rule rule = {.alarm = PW_ALARM_CHANNEL_LOST};
    switch (role) {
    case PW_ROLE_RED:
    case PW_ROLE_IR:
    case PW_ROLE_LIGHT:
    case PW_ROLE_PLETH:
        rule.explained_by =
            PW_ALARM_BIT(PROBE_OFF) | PW_ALARM_BIT(PULSE_LOST) | PW_ALARM_BIT(SECOND_SITE);
        break;
    case PW_ROLE_RESP:
        rule.alarm = is_first ? PW_ALARM_BREATHING_LOST : rule.alarm;
        rule.explained_by = is_first ? PW_ALARM_BIT(APNOEA) : 0;
        break;
    case PW_ROLE_ABP:
        rule.alarm = is_first ? PW_ALARM_LINE_UNREADABLE : rule.alarm;
        rule.explained_by = PW_ALARM_BIT(ARTERIAL_PULSE_LOST);
        break;
    case PW_ROLE_ECG:
        rule.alarm = PW_ALARM_LEADS_OFF;
        break;
    case PW_ROLE_EEG:
    case PW_ROLE_EMG:
        break;
    default: /* a status, a position, or a cuff or chamber that is held at one pressure */
        rule.may_be_still = true;
    }
    return rule;
}

static void init(void *memory, const pw_layout *layout)
{
    connection_state *state = memory;
    state->channel_count = layout->count;
    for (size_t c = 0; c < layout->count; c++) {
        state->channels[c] = (channel_watch){
            .rule = rule_for(layout, c),
            .patience_s = fmax(LOST_S, 2 / layout->channels[c].rate_hz),
            .last = NAN,
        };
    }
}

/* Returns whether there was a sample. */
static bool watch(channel_watch *channel, const float *samples, size_t count)
{
    bool present = false;
    bool moved = false;
    for (size_t i = 0; i < count && !moved; i++) {
        if (!isnan(samples[i])) {
            present = true;
            moved = channel->rule.may_be_still ||
                    (!isnan(channel->last) && samples[i] != channel->last);
            channel->last = samples[i];
        }
    }
    channel->missing_s = present ? 0 : channel->missing_s + 1.0 / PW_FRAMES_PER_S;
    channel->still_s = moved ? 0 : channel->still_s + 1.0 / PW_FRAMES_PER_S;
    channel->has_lived |= moved;
    return present;
}

static bool any_holds(const pw_findings *findings, uint64_t kinds)
{
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        if ((kinds >> kind & 1) != 0 && findings->conditions[kind] == PW_TRUE) {
            return true;
        }
    }
    return false;
}

static pw_truth is_lost(const channel_watch *channel, const pw_findings *findings)
{
    if (channel->still_s < channel->patience_s) {
        return channel->has_lived ? PW_FALSE : PW_UNKNOWN;
    }
    return pw_truth_of(channel->missing_s >= channel->patience_s ||
                       !any_holds(findings, channel->rule.explained_by));
}

static void report_lost(const connection_state *state, pw_findings *findings)
{
    for (size_t c = 0; c < state->channel_count; c++) {
        const channel_watch *channel = &state->channels[c];
        /* One lead of several may be quiet. The ECG's own stage says when all are. */
        if (channel->rule.alarm != PW_ALARM_LEADS_OFF) {
            pw_truth *truth = &findings->conditions[channel->rule.alarm];
            *truth = pw_truth_or(*truth, is_lost(channel, findings));
        }
    }
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    connection_state *state = memory;
    bool present = false;
    for (size_t c = 0; c < state->channel_count; c++) {
        present |= watch(&state->channels[c], slice->values[c], slice->counts[c]);
    }
    state->empty_s = present ? 0 : state->empty_s + 1.0 / PW_FRAMES_PER_S;
    state->has_had_samples |= present;
    bool unplugged = state->empty_s >= UNPLUGGED_S;
    findings->conditions[PW_ALARM_SENSOR_DISCONNECTED] =
        pw_truth_if_known(unplugged, state->has_had_samples);
    if (unplugged) {
        findings->conditions[PW_ALARM_POOR_SIGNAL] = PW_FALSE; /* this says more */
    } else {
        report_lost(state, findings);
    }
}

const pw_stage pw_connection_stage = {
    .state_size = sizeof(connection_state),
    .reads_raw = true,
    .applies = applies,
    .init = init,
    .step = step,
};
