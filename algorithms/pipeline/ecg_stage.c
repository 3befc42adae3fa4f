/* Heart rate, classified beats, pulse arrival time, the ECG trace and the arrhythmia alarms. */
#include <math.h>

#include "algorithms/alarms/extreme_rates.h"
#include "algorithms/ecg/arrival.h"
#include "algorithms/ecg/rhythm.h"
#include "algorithms/pipeline/stage.h"
#include "support/macros.h"

enum {
    MOST_CROSS_CHECKS = 2, /* one from the finger, and then an arterial line */
    MINUTE_FRAMES = 60 * PW_FRAMES_PER_S,
    ARRIVAL_FRAMES = 2 * PW_FRAMES_PER_S,
};

/* Every arrhythmia that is there shows itself in this much unbroken ECG. */
static const double WARM_UP_S = 6;

static const pw_wave_info ECG_WAVE = {.name = "ecg", .label = "ECG", .unit = "mV"};

static const pw_alarm_kind ALARMS[PW_RHYTHM_FINDING_COUNT] = {
    [PW_RHYTHM_ASYSTOLE] = PW_ALARM_ASYSTOLE,
    [PW_RHYTHM_BRADYCARDIA] = PW_ALARM_BRADYCARDIA,
    [PW_RHYTHM_TACHYCARDIA] = PW_ALARM_TACHYCARDIA,
    [PW_RHYTHM_VENTRICULAR_TACHYCARDIA] = PW_ALARM_VENTRICULAR_TACHYCARDIA,
    [PW_RHYTHM_FIBRILLATION] = PW_ALARM_VENTRICULAR_FIBRILLATION,
    [PW_RHYTHM_LEADS_OFF] = PW_ALARM_LEADS_OFF,
    [PW_RHYTHM_UNREADABLE] = PW_ALARM_POOR_ECG,
};

typedef struct {
    size_t lead_count;
    int leads[PW_ECG_MAX_LEADS];
    size_t cross_check_count;
    int cross_checks[MOST_CROSS_CHECKS];
    bool has_finger;
} ecg_channels;

typedef struct {
    ecg_channels channels;
    double rate_hz;
    double start_s; /* of the first sample; NAN until it comes */
    float arrival_s;
    pw_ecg ecg;
    pw_cross_check cross_checks[MOST_CROSS_CHECKS];
    pw_rhythm rhythm;
    uint8_t ventricular_beats[MINUTE_FRAMES]; /* found in each frame of the last minute */
} ecg_state;

static bool add_cross_check(ecg_channels *channels, const pw_layout *layout, pw_role role)
{
    int channel = pw_layout_find(layout, role, 0);
    if (channel < 0 || layout->channels[channel].rate_hz < PW_CROSS_CHECK_MIN_RATE_HZ) {
        return false;
    }
    channels->cross_checks[channels->cross_check_count++] = channel;
    return true;
}

static ecg_channels find_channels(const pw_layout *layout)
{
    ecg_channels channels = {0};
    for (int i = 0; i < (int)layout->count && channels.lead_count < PW_ECG_MAX_LEADS; i++) {
        const pw_channel *channel = &layout->channels[i];
        if (channel->role == PW_ROLE_ECG && channel->rate_hz >= PW_ECG_MIN_RATE_HZ &&
            (channels.lead_count == 0 ||
             channel->rate_hz == layout->channels[channels.leads[0]].rate_hz)) {
            channels.leads[channels.lead_count++] = i;
        }
    }
    channels.has_finger = add_cross_check(&channels, layout, PW_ROLE_IR) ||
                          add_cross_check(&channels, layout, PW_ROLE_PLETH) ||
                          add_cross_check(&channels, layout, PW_ROLE_LIGHT);
    add_cross_check(&channels, layout, PW_ROLE_ABP);
    return channels;
}

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    ecg_channels channels = find_channels(layout);
    if (channels.lead_count == 0) {
        return false;
    }
    measures[PW_METRIC_HEART_RATE] = true;
    measures[PW_METRIC_PVC_RATE] = true;
    measures[PW_METRIC_ARRIVAL_TIME] = channels.has_finger;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    ecg_state *state = memory;
    state->channels = find_channels(layout);
    state->rate_hz = layout->channels[state->channels.leads[0]].rate_hz;
    state->start_s = NAN;
    state->arrival_s = NAN;
    pw_ecg_init(&state->ecg, state->channels.lead_count, state->rate_hz);
    for (size_t i = 0; i < state->channels.cross_check_count; i++) {
        const pw_channel *channel = &layout->channels[state->channels.cross_checks[i]];
        pw_cross_check_kind kind = channel->role == PW_ROLE_ABP     ? PW_CROSS_CHECK_PRESSURE
                                   : channel->role == PW_ROLE_PLETH ? PW_CROSS_CHECK_PLETH
                                                                    : PW_CROSS_CHECK_LIGHT;
        pw_cross_check_init(&state->cross_checks[i], kind, channel->rate_hz);
    }
    pw_rhythm_init(&state->rhythm);
}

static void push_samples(ecg_state *state, const pw_slice *slice)
{
    const ecg_channels *channels = &state->channels;
    const float *leads[PW_ECG_MAX_LEADS];
    for (size_t i = 0; i < channels->lead_count; i++) {
        leads[i] = slice->values[channels->leads[i]];
    }
    pw_ecg_push(&state->ecg, leads, slice->counts[channels->leads[0]]);
    for (size_t i = 0; i < channels->cross_check_count; i++) {
        int channel = channels->cross_checks[i];
        pw_cross_check_push(&state->cross_checks[i], slice->values[channel],
                            slice->counts[channel]);
    }
}

static pw_reason reason_to_withhold(const ecg_state *state)
{
    const bool *holds = state->rhythm.holds;
    if (holds[PW_RHYTHM_ASYSTOLE] || holds[PW_RHYTHM_FIBRILLATION]) {
        return PW_REASON_NO_HEARTBEAT;
    }
    if (holds[PW_RHYTHM_LEADS_OFF] || state->ecg.off_s == state->ecg.now_s) {
        return PW_REASON_LEADS_OFF;
    }
    if (holds[PW_RHYTHM_VENTRICULAR_TACHYCARDIA]) {
        return PW_REASON_IRREGULAR_RHYTHM;
    }
    const double search_s = 10;
    return state->ecg.now_s - state->ecg.off_s < search_s ? PW_REASON_SEARCHING
                                                          : PW_REASON_POOR_SIGNAL;
}

static void add_readings(ecg_state *state, const pw_slice *slice, pw_findings *findings)
{
    pw_reading withheld = pw_reading_withheld(reason_to_withhold(state));
    float rate_per_min = state->rhythm.rate_per_min;
    findings->readings[PW_METRIC_HEART_RATE] =
        isnan(rate_per_min) ? withheld : pw_reading_shown(rate_per_min);
    if (!state->channels.has_finger) {
        return;
    }
    const pw_reading *pulse = &findings->readings[PW_METRIC_PULSE_RATE];
    if (isnan(rate_per_min) || !pulse->shown) {
        state->arrival_s = NAN;
        withheld = isnan(rate_per_min) ? withheld : *pulse;
    } else if (slice->sequence % ARRIVAL_FRAMES == 0) {
        state->arrival_s = pw_arrival_time_s(&state->ecg, &state->cross_checks[0]);
    }
    findings->readings[PW_METRIC_ARRIVAL_TIME] =
        isnan(state->arrival_s) ? withheld : pw_reading_shown(1000 * state->arrival_s);
}

static void add_beats(ecg_state *state, const pw_slice *slice, size_t count, pw_findings *findings)
{
    uint8_t *ventricular = &state->ventricular_beats[slice->sequence % MINUTE_FRAMES];
    *ventricular = 0;
    while (count-- > 0) {
        const pw_ecg_beat *beat = pw_ecg_beat_back(&state->ecg, count);
        pw_findings_add_qrs(findings, state->start_s + beat->time_s, beat->classification.kind);
        if (beat->classification.kind == PW_BEAT_VENTRICULAR) {
            ++*ventricular;
        }
    }
}

/* A count over less than a minute, or over noise, would be wrong. */
static pw_reading pvc_rate(const ecg_state *state, pw_reading heart_rate)
{
    if (!heart_rate.shown) {
        return heart_rate;
    }
    if ((state->ecg.now_s - state->ecg.off_s) * PW_FRAMES_PER_S < MINUTE_FRAMES) {
        return pw_reading_withheld(PW_REASON_SEARCHING);
    }
    unsigned count = 0;
    for (size_t i = 0; i < MINUTE_FRAMES; i++) {
        count += state->ventricular_beats[i];
    }
    return pw_reading_shown((float)count);
}

static pw_rhythm_limits limits_of(const pw_pipeline_settings *settings)
{
    pw_limits rates = settings->extreme_rates;
    if (rates.low == 0 && rates.high == 0) {
        rates = pw_profile_extreme_rates(settings->profile);
    }
    return (pw_rhythm_limits){rates.low, rates.high};
}

/* An arrhythmia is ruled out only by an ECG that shows a heart rate, or another arrhythmia. */
static void add_conditions(const pw_rhythm *rhythm, const pw_evidence *evidence,
                           pw_findings *findings)
{
    const pw_ecg *ecg = evidence->ecg;
    const bool *holds = rhythm->holds;
    bool live = ecg->live_s == ecg->now_s;
    bool warm = live && ecg->now_s - ecg->off_s >= WARM_UP_S;
    bool has_rate = !isnan(rhythm->rate_per_min);
    bool named = holds[PW_RHYTHM_ASYSTOLE] || holds[PW_RHYTHM_FIBRILLATION] ||
                 holds[PW_RHYTHM_VENTRICULAR_TACHYCARDIA];
    bool readable = warm && !holds[PW_RHYTHM_LEADS_OFF] && (has_rate || named);
    /* An even pulse can raise the extreme rates in the ECG's place, so it can end them too. */
    bool counted = readable || (!has_rate && !isnan(pw_evidence_steady_rate(evidence)));

    const bool known[PW_RHYTHM_FINDING_COUNT] = {
        [PW_RHYTHM_ASYSTOLE] = readable,
        [PW_RHYTHM_BRADYCARDIA] = counted,
        [PW_RHYTHM_TACHYCARDIA] = counted,
        [PW_RHYTHM_VENTRICULAR_TACHYCARDIA] = readable,
        [PW_RHYTHM_FIBRILLATION] = readable,
        [PW_RHYTHM_LEADS_OFF] = warm || (live && has_rate),
        [PW_RHYTHM_UNREADABLE] = rhythm->understood_s == ecg->now_s,
    };
    for (size_t i = 0; i < PW_COUNT_OF(ALARMS); i++) {
        findings->conditions[ALARMS[i]] = pw_truth_if_known(holds[i], known[i]);
    }
}

/* Draws the first lead that is on. */
static void add_wave(const pw_ecg *ecg, size_t count, pw_findings *findings)
{
    const pw_ecg_lead *lead = ecg->leads;
    while (lead->state != PW_LEAD_LIVE && lead + 1 < ecg->leads + ecg->lead_count) {
        lead++;
    }
    const float *wave = pw_history_last(&lead->wave, count);
    float points[PW_MAX_WAVE_POINTS];
    for (size_t i = 0; i < count; i++) {
        points[i] = lead->state == PW_LEAD_OFF ? NAN : wave[i];
    }
    pw_findings_add_wave(findings, &ECG_WAVE, points, count);
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    ecg_state *state = memory;
    const pw_ecg *ecg = &state->ecg;
    if (isnan(state->start_s)) {
        state->start_s =
            (double)pw_frame_first_index(state->rate_hz, slice->sequence) / state->rate_hz;
    }
    size_t old_beats = ecg->beat_count;
    size_t old_samples = ecg->samples;
    push_samples(state, slice);

    /* A probe without a pulse under it may still see something rhythmic. */
    size_t skipped =
        state->channels.has_finger && (findings->conditions[PW_ALARM_PROBE_OFF] == PW_TRUE ||
                                       findings->conditions[PW_ALARM_PULSE_LOST] == PW_TRUE);
    pw_evidence evidence = {ecg, state->cross_checks + skipped,
                            state->channels.cross_check_count - skipped};
    pw_rhythm_judge(&state->rhythm, &evidence, limits_of(settings));

    add_conditions(&state->rhythm, &evidence, findings);
    add_readings(state, slice, findings);
    add_beats(state, slice, ecg->beat_count - old_beats, findings);
    findings->readings[PW_METRIC_PVC_RATE] =
        pvc_rate(state, findings->readings[PW_METRIC_HEART_RATE]);
    pw_findings_add_figure(findings, "since_qrs_s", (float)pw_ecg_pause_s(ecg));
    add_wave(ecg, ecg->samples - old_samples, findings);
}

const pw_stage pw_ecg_stage = {
    .state_size = sizeof(ecg_state),
    .applies = applies,
    .init = init,
    .step = step,
};
