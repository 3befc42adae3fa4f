#include "algorithms/ecg/rhythm.h"

#include <math.h>

#include "algorithms/ecg/organised.h"
#include "algorithms/ecg/ventricular.h"

enum {
    FEWEST_PULSES = 2, /* that speak against asystole: noise can make one */
    /* Fewer than the definitions' 4 and 16: a real run has milder beats at its start. */
    SLOW_INTERVALS = 3,
    FAST_INTERVALS = 8,
};

static const pw_rhythm_finding NONE = PW_RHYTHM_FINDING_COUNT;

/* Four seconds, less the wait for the next judgement. */
static const double ASYSTOLE_S = 3.8;
/* The same, counted from the top of the last pulse. */
static const double COLLAPSE_S = 3.4;
/* Two intervals are enough for bradycardia if each is this share of the limit's interval. One
 * pause in a faster rhythm is then not enough. */
static const float SLOW_INTERVAL_SHARE = 0.8f;
static const double LONGEST_CHECKED_S = 6;
/* A pulse and a heart rate that differ by more than this factor contradict each other. */
static const float RATE_TOLERANCE = 1.15f;
/* Shares of the beats that are credible: enough by themselves, and enough if nothing objects. */
static const float SURE_SHARE = 0.85f;
static const float LIKELY_SHARE = 0.5f;
static const double STALE_RUN_S = 1.5;
static const double WAVE_SPAN_S = 3;
static const float SLOWEST_VENTRICULAR_PER_MIN = 100;
/* A broad rhythm this fast, or this smooth, is ventricular even if no other was ever seen. */
static const float PLAIN_PER_MIN = 150;
static const float PLAIN_LOG_ODDS = 2.5f;
/* A recovery must last for this share of the lethal rhythm before it, up to a limit. */
static const double PROOF_SHARE = 0.1;
static const double LONGEST_PROOF_S = 3;
static const double LEADS_OFF_S = 3;
static const double UNREADABLE_S = 20;
/* A finding outlasts its last sign by this, so that one episode is one alarm. */
static const double HOLD_S[PW_RHYTHM_FINDING_COUNT] = {
    [PW_RHYTHM_ASYSTOLE] = 1,     [PW_RHYTHM_BRADYCARDIA] = 3,
    [PW_RHYTHM_TACHYCARDIA] = 3,  [PW_RHYTHM_VENTRICULAR_TACHYCARDIA] = 3,
    [PW_RHYTHM_FIBRILLATION] = 3, [PW_RHYTHM_LEADS_OFF] = 1,
};

void pw_rhythm_init(pw_rhythm *rhythm)
{
    *rhythm = (pw_rhythm){.rate_per_min = NAN, .lethal = NONE};
    for (size_t i = 0; i < PW_RHYTHM_FINDING_COUNT; i++) {
        rhythm->seen_s[i] = -INFINITY;
    }
}

static bool shows_asystole(const pw_evidence *evidence)
{
    const pw_ecg *ecg = evidence->ecg;
    bool silent = pw_ecg_pause_s(ecg) > ASYSTOLE_S;
    /* A pacemaker goes on drawing beats when the heart no longer answers it. */
    for (size_t i = 0; i < evidence->cross_check_count; i++) {
        silent |= pw_cross_check_collapse_s(&evidence->cross_checks[i]) > COLLAPSE_S;
    }
    return silent && pw_evidence_pulses(evidence, ASYSTOLE_S) < FEWEST_PULSES;
}

typedef struct {
    double length_s;
    float rate_per_min; /* NAN if there are not so many intervals */
    float shortest_s;
    float credible_share;
} stretch;

static stretch last_intervals(const pw_ecg *ecg, size_t count)
{
    stretch last = {.shortest_s = INFINITY};
    for (size_t back = 0; back < count; back++) {
        const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, back);
        if (beat == NULL || isinf(beat->interval_s) || beat->time_s < ecg->off_s) {
            return (stretch){.rate_per_min = NAN};
        }
        last.length_s += beat->interval_s;
        last.shortest_s = fminf(last.shortest_s, beat->interval_s);
        last.credible_share += (float)pw_ecg_beat_is_credible(ecg, beat) / (float)count;
    }
    last.rate_per_min = (float)(60 * (double)count / last.length_s);
    return last;
}

/* A rate is judged as the screen would show it. A run of beats counts once it reaches the limit,
 * and a pulse, which is the weaker evidence, once it is past it. */
static bool is_under(float rate_per_min, float limit_per_min)
{
    return roundf(rate_per_min) < limit_per_min;
}

static bool is_over(float rate_per_min, float limit_per_min)
{
    return roundf(rate_per_min) > limit_per_min;
}

static bool shows_bradycardia(const pw_evidence *evidence, float limit_per_min)
{
    const pw_ecg *ecg = evidence->ecg;
    stretch last = last_intervals(ecg, 2);
    if (is_over(last.rate_per_min, limit_per_min) ||
        last.shortest_s < SLOW_INTERVAL_SHARE * 60 / limit_per_min) {
        last = last_intervals(ecg, SLOW_INTERVALS);
    }
    if (!(roundf(last.rate_per_min) <= limit_per_min) || pw_ecg_pause_s(ecg) > ASYSTOLE_S) {
        return false;
    }
    /* A span of any length may catch one pulse more than its rate implies. */
    double span_s = fmin(last.length_s + pw_ecg_pause_s(ecg), LONGEST_CHECKED_S);
    return (double)pw_evidence_pulses(evidence, span_s) < span_s * limit_per_min / 60 + 1;
}

static bool shows_tachycardia(const pw_evidence *evidence, float limit_per_min)
{
    stretch last = last_intervals(evidence->ecg, FAST_INTERVALS);
    if (!(roundf(last.rate_per_min) >= limit_per_min) ||
        pw_ecg_pause_s(evidence->ecg) > STALE_RUN_S) {
        return false;
    }
    /* Every other beat of a racing heart may be too weak to show, so sure beats need no pulse. */
    return last.credible_share >= SURE_SHARE ||
           (last.credible_share >= LIKELY_SHARE &&
            !(pw_evidence_steady_rate(evidence) < limit_per_min / RATE_TOLERANCE));
}

/* Noise adds beats that are not credible; beats too small to find only make the rate slow. */
static float confirmed_rate(const pw_evidence *evidence, float slow_per_min)
{
    float credible_share = 0;
    float rate_per_min = pw_ecg_heart_rate(evidence->ecg, &credible_share);
    if (!(credible_share >= LIKELY_SHARE)) {
        return NAN;
    }
    bool sure = credible_share >= SURE_SHARE;
    if (sure && rate_per_min > RATE_TOLERANCE * slow_per_min) {
        return rate_per_min;
    }
    float ratio = pw_evidence_steady_rate(evidence) / rate_per_min;
    return ratio > RATE_TOLERANCE || (!sure && ratio < 1 / RATE_TOLERANCE) ? NAN : rate_per_min;
}

static bool shows_leads_off(const pw_evidence *evidence)
{
    const pw_ecg *ecg = evidence->ecg;
    return ecg->now_s - ecg->live_s > LEADS_OFF_S ||
           (pw_ecg_pause_s(ecg) > ASYSTOLE_S + 1 &&
            pw_evidence_pulses(evidence, ASYSTOLE_S) >= FEWEST_PULSES);
}

/* Smooth oscillations show several things at once. The name decides the treatment. */
static void reconcile(const pw_ecg *ecg, bool fibrillated, bool *shows)
{
    bool racing = shows[PW_RHYTHM_VENTRICULAR_TACHYCARDIA];
    if (racing && shows[PW_RHYTHM_FIBRILLATION] && pw_oscillation_is_orderly(ecg)) {
        shows[PW_RHYTHM_FIBRILLATION] = false;
    }
    bool fibrillating = shows[PW_RHYTHM_FIBRILLATION] || fibrillated;
    /* Where one lead oscillates and another is still, either may be wrong. */
    if (shows[PW_RHYTHM_ASYSTOLE] && (racing || (fibrillating && !pw_a_lead_is_still(ecg)))) {
        shows[PW_RHYTHM_ASYSTOLE] = false;
    }
    shows[PW_RHYTHM_BRADYCARDIA] &= !racing && !fibrillating;
    shows[PW_RHYTHM_LEADS_OFF] &= !racing && !fibrillating;
}

static pw_rhythm_finding lethal_among(const bool *holds)
{
    return holds[PW_RHYTHM_FIBRILLATION]              ? PW_RHYTHM_FIBRILLATION
           : holds[PW_RHYTHM_VENTRICULAR_TACHYCARDIA] ? PW_RHYTHM_VENTRICULAR_TACHYCARDIA
           : holds[PW_RHYTHM_ASYSTOLE]                ? PW_RHYTHM_ASYSTOLE
                                                      : NONE;
}

/* Fibrillation fades, and is overlaid by pacing spikes and by chest compressions. None of that is a
 * recovery, so a lethal rhythm stands until another, or an organised one, is seen. */
static void hold_lethal_rhythm(pw_rhythm *rhythm, const pw_evidence *evidence)
{
    bool *holds = rhythm->holds;
    double now_s = evidence->ecg->now_s;
    pw_rhythm_finding seen = lethal_among(holds);
    if (rhythm->lethal == NONE) {
        rhythm->lethal_from_s = rhythm->disorganised_s = now_s;
    } else if (!pw_shows_organised_rhythm(evidence, &rhythm->wave)) {
        rhythm->disorganised_s = now_s;
    }
    double proof_s = fmin(PROOF_SHARE * (now_s - rhythm->lethal_from_s), LONGEST_PROOF_S);
    if (seen != NONE || now_s - rhythm->disorganised_s >= proof_s) {
        rhythm->lethal = seen;
        return;
    }
    /* With no rate the findings are unknown, which ends no alarm. */
    rhythm->rate_per_min = NAN;
    if (rhythm->lethal != PW_RHYTHM_ASYSTOLE && !holds[PW_RHYTHM_LEADS_OFF]) {
        holds[rhythm->lethal] = true;
        holds[PW_RHYTHM_BRADYCARDIA] = false;
    }
}

/* The wave finds what has no clear beats. It goes by the name that the rhythm already has. */
static void heed_wave(const pw_rhythm *rhythm, const pw_evidence *evidence, bool *shows)
{
    const bool *held = rhythm->holds;
    bool standing = held[PW_RHYTHM_VENTRICULAR_TACHYCARDIA] || held[PW_RHYTHM_FIBRILLATION];
    if (!pw_wave_trend_is_ventricular(&rhythm->wave) || shows[PW_RHYTHM_VENTRICULAR_TACHYCARDIA] ||
        pw_pulse_objects(evidence, WAVE_SPAN_S, standing)) {
        return;
    }
    /* A bundle-branch block in a fast rhythm leaves as little baseline. */
    bool conducted = rhythm->wave.log_odds < PLAIN_LOG_ODDS &&
                     pw_evidence_lead_is_undisturbed(evidence, WAVE_SPAN_S) &&
                     last_intervals(evidence->ecg, FAST_INTERVALS).rate_per_min < PLAIN_PER_MIN;
    if (standing || !conducted) {
        bool fibrillating = held[PW_RHYTHM_FIBRILLATION] || shows[PW_RHYTHM_FIBRILLATION];
        shows[fibrillating ? PW_RHYTHM_FIBRILLATION : PW_RHYTHM_VENTRICULAR_TACHYCARDIA] = true;
    }
}

void pw_rhythm_judge(pw_rhythm *rhythm, const pw_evidence *evidence, pw_rhythm_limits limits)
{
    const pw_ecg *ecg = evidence->ecg;
    bool *holds = rhythm->holds;
    pw_wave_trend_follow(&rhythm->wave, ecg);
    float rate_per_min = confirmed_rate(evidence, limits.slow_per_min);
    /* Where the ECG gives no rate, an even pulse may stand in for it. */
    float pulse_per_min = isnan(rate_per_min) ? pw_evidence_steady_rate(evidence) : NAN;
    bool shows[PW_RHYTHM_FINDING_COUNT] = {
        [PW_RHYTHM_FIBRILLATION] = pw_shows_fibrillation(evidence),
        [PW_RHYTHM_VENTRICULAR_TACHYCARDIA] =
            pw_shows_ventricular_tachycardia(evidence, holds[PW_RHYTHM_VENTRICULAR_TACHYCARDIA]),
        [PW_RHYTHM_BRADYCARDIA] = is_under(pulse_per_min, limits.slow_per_min) ||
                                  shows_bradycardia(evidence, limits.slow_per_min),
        [PW_RHYTHM_TACHYCARDIA] = is_over(pulse_per_min, limits.fast_per_min) ||
                                  shows_tachycardia(evidence, limits.fast_per_min),
        [PW_RHYTHM_ASYSTOLE] = shows_asystole(evidence),
        [PW_RHYTHM_LEADS_OFF] = shows_leads_off(evidence),
    };
    heed_wave(rhythm, evidence, shows);
    reconcile(ecg,
              ecg->now_s - rhythm->seen_s[PW_RHYTHM_FIBRILLATION] <= HOLD_S[PW_RHYTHM_FIBRILLATION],
              shows);
    for (size_t i = 0; i < PW_RHYTHM_FINDING_COUNT; i++) {
        rhythm->seen_s[i] = shows[i] ? ecg->now_s : rhythm->seen_s[i];
        holds[i] = ecg->now_s - rhythm->seen_s[i] <= HOLD_S[i];
    }
    bool arrested = holds[PW_RHYTHM_ASYSTOLE] || holds[PW_RHYTHM_FIBRILLATION];
    /* Such a rate comes from missed beats, or from those before the run. */
    bool too_slow =
        holds[PW_RHYTHM_VENTRICULAR_TACHYCARDIA] && rate_per_min < SLOWEST_VENTRICULAR_PER_MIN;
    rhythm->rate_per_min = arrested || too_slow ? NAN : rate_per_min;
    hold_lethal_rhythm(rhythm, evidence);
    bool any = false;
    for (size_t i = 0; i < PW_RHYTHM_FINDING_COUNT; i++) {
        any |= holds[i];
    }
    if (any || !isnan(rhythm->rate_per_min)) {
        rhythm->understood_s = ecg->now_s;
    }
    holds[PW_RHYTHM_UNREADABLE] = ecg->now_s - rhythm->understood_s > UNREADABLE_S;
}
