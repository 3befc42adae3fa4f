#include "server/analyze/beat_gaps.h"

#include <math.h>

static bool carries_beats(pw_role role, pw_beat_source source)
{
    return source == PW_BEAT_ECG ? role == PW_ROLE_ECG
                                 : role == PW_ROLE_IR || role == PW_ROLE_PLETH;
}

/* Whether every channel that could show the source's beats lacks some of its samples. */
static bool lacks_samples(const pw_layout *layout, const pw_slice *slice, pw_beat_source source)
{
    bool lacks = false;
    for (size_t c = 0; c < layout->count; c++) {
        if (!carries_beats(layout->channels[c].role, source)) {
            continue;
        }
        lacks = false;
        for (size_t i = 0; i < slice->counts[c]; i++) {
            lacks |= isnan(slice->values[c][i]);
        }
        if (!lacks) {
            break;
        }
    }
    return lacks;
}

/* A pause of the heart is no gap: the signal was there, and showed no beat. */
static bool is_unreadable(const pw_findings *findings, pw_beat_source source)
{
    const pw_reading *rate =
        &findings->readings[source == PW_BEAT_ECG ? PW_METRIC_HEART_RATE : PW_METRIC_PULSE_RATE];
    return !rate->shown &&
           (rate->reason == PW_REASON_POOR_SIGNAL || rate->reason == PW_REASON_LEADS_OFF ||
            rate->reason == PW_REASON_PROBE_OFF);
}

void pw_beat_gaps_step(pw_beat_gaps *gaps, const pw_layout *layout, const pw_slice *slice,
                       const pw_findings *findings, bool follows_gap[PW_MAX_BEATS])
{
    double start_s = (double)slice->sequence / PW_FRAMES_PER_S;
    for (pw_beat_source source = PW_BEAT_PPG; source <= PW_BEAT_ECG; source++) {
        if (lacks_samples(layout, slice, source) || is_unreadable(findings, source)) {
            gaps->of[source].from_s = gaps->of[source].is_past ? start_s : gaps->of[source].from_s;
            gaps->of[source].until_s = start_s + 1.0 / PW_FRAMES_PER_S;
            gaps->of[source].is_past = false;
        }
    }
    /* A beat is confirmed late, and so may be older than a gap that has begun since. */
    for (size_t i = 0; i < findings->beat_count; i++) {
        const pw_beat *beat = &findings->beats[i];
        bool *is_past = &gaps->of[beat->source].is_past;
        follows_gap[i] = (!*is_past && beat->time_s >= gaps->of[beat->source].from_s) ||
                         (beat->source == PW_BEAT_PPG && !(beat->interval_s > 0));
        *is_past |= beat->time_s >= gaps->of[beat->source].until_s;
    }
}
