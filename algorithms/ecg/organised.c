#include "algorithms/ecg/organised.h"

enum {
    BEATS = 3
};

static const float USUAL_CORRELATION = 0.9f;
static const float FAST_PER_MIN = 100;
static const double LONGEST_PAUSE_S = 3;
/* Log-odds of a ventricular wave. The patient's usual beats may be broad, and need less proof. */
static const float MOST_USUAL_LOG_ODDS = 1;
static const float MOST_LOG_ODDS = -1.5f;
/* Of PW_WAVE_REST. Noise and fibrillation are near -1.1, and slow beats on a baseline under -2. */
static const float BASELINE_REST = -1.7f;
/* A wandering line has slopes, but is as quiet as a baseline in the band of a QRS. */
static const float BASELINE_SNR = 6;

static bool is_usual(const pw_ecg *ecg, const pw_ecg_beat *beat)
{
    bool usual = true;
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        const pw_qrs_shape *shape = &beat->shapes[lead];
        usual &= shape->breadth_s == 0 || shape->correlation >= USUAL_CORRELATION;
    }
    pw_beat_kind kind = beat->classification.kind;
    return usual && (kind == PW_BEAT_NORMAL || kind == PW_BEAT_SUPRAVENTRICULAR);
}

static bool has_baseline(const pw_ecg *ecg, const pw_wave_trend *wave)
{
    bool baseline = wave->rest < BASELINE_REST;
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        baseline |= ecg->leads[lead].state == PW_LEAD_LIVE && ecg->leads[lead].snr > BASELINE_SNR;
    }
    return baseline;
}

bool pw_shows_organised_rhythm(const pw_evidence *evidence, const pw_wave_trend *wave)
{
    if (pw_evidence_steady_rate(evidence) < FAST_PER_MIN) {
        return true;
    }
    const pw_ecg *ecg = evidence->ecg;
    size_t usual = 0;
    size_t ventricular = 0;
    float length_s = 0;
    for (size_t back = 0; back < BEATS; back++) {
        const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, back);
        if (beat == NULL || beat->time_s < ecg->off_s || !pw_ecg_beat_is_credible(ecg, beat)) {
            return false;
        }
        usual += is_usual(ecg, beat);
        ventricular += beat->classification.kind == PW_BEAT_VENTRICULAR;
        length_s += beat->interval_s;
    }
    if (pw_ecg_pause_s(ecg) > LONGEST_PAUSE_S) {
        return false;
    }
    if (usual == BEATS) {
        return wave->log_odds < MOST_USUAL_LOG_ODDS;
    }
    /* Pacing spikes repeat over fibrillation too, but with no baseline between them. */
    bool fast = 60 * BEATS / length_s > FAST_PER_MIN;
    return wave->log_odds < MOST_LOG_ODDS &&
           (fast ? 2 * ventricular < BEATS : has_baseline(ecg, wave));
}
