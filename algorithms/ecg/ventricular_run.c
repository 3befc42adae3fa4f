#include "algorithms/ecg/ventricular_run.h"

#include <math.h>

enum {
    /* One fewer than the Challenge's definition, since the first beat is often half a normal one.
     */
    RUN_BEATS = 4,
    BEATS_BEFORE = 6,
};

static const float SLOWEST_INTERVAL_S = 0.6f;
/* Probabilities of being ventricular: of each beat of a run, of their mean, and of a plain run. */
static const float LEAST_PROBABILITY = 0.35f;
static const float LEAST_MEAN_PROBABILITY = 0.7f;
static const float PLAIN_PROBABILITY = 0.85f;
/* Artefact is odd too, but does not repeat itself. */
static const float LEAST_REPETITION = 0.83f;
static const float PLAIN_REPETITION = 0.95f;
static const float UNCHANGED_CORRELATION = 0.96f;
static const float UNCHANGED_RATIO = 1.35f; /* of breadth and of size */
/* A bundle-branch block comes as the rate drifts up. A ventricular tachycardia begins with a jump
 * to this share of the intervals before, unless it is plain or so fast that little else is likely.
 */
static const float ONSET_SHARE = 0.85f;
static const float PLAIN_INTERVAL_S = 0.4f;
static const float PLAIN_BREADTH_S = 0.15f;
/* A monitor's pleth may take this long to show that the pulse has changed. */
static const double PULSE_LAG_S = 3;

/* A tachycardia that was there from the start has been learnt as the normal beat. */
static bool is_broad_and_fast(const pw_ecg_beat *beat)
{
    bool broad = false;
    for (size_t lead = 0; lead < PW_ECG_MAX_LEADS; lead++) {
        broad |= beat->shapes[lead].breadth_s > PLAIN_BREADTH_S;
    }
    return broad && beat->interval_s < PLAIN_INTERVAL_S;
}

static float probability_of(const pw_ecg_beat *beat)
{
    return fmaxf(beat->classification.ventricular, is_broad_and_fast(beat) ? PLAIN_PROBABILITY : 0);
}

static size_t leads_that_repeat(const pw_ecg *ecg, const pw_ecg_beat *beat, float correlation)
{
    size_t count = 0;
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        count += beat->shapes[lead].repetition >= correlation;
    }
    return count;
}

/* Beats that began in the ventricles would look changed in every lead. */
static bool is_unchanged_in_a_lead(const pw_ecg *ecg)
{
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        size_t unchanged = 0;
        for (size_t back = 0; back < RUN_BEATS; back++) {
            const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, back);
            const pw_qrs_shape *shape = &beat->shapes[lead];
            unchanged += !(shape->breadth_s > PLAIN_BREADTH_S && is_broad_and_fast(beat)) &&
                         shape->correlation >= UNCHANGED_CORRELATION &&
                         shape->broadening < UNCHANGED_RATIO && shape->size < UNCHANGED_RATIO;
        }
        if (2 * unchanged > RUN_BEATS) {
            return true;
        }
    }
    return false;
}

/* Of the latest beats, those in a row that may be ventricular. */
static size_t count_run(const pw_ecg *ecg)
{
    size_t count = 0;
    const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, 0);
    while (beat != NULL && probability_of(beat) >= LEAST_PROBABILITY) {
        beat = pw_ecg_beat_back(ecg, ++count);
    }
    return count;
}

/* The mean interval before the last `count` beats; NAN if those beats are not kept. */
static float interval_before_s(const pw_ecg *ecg, size_t count)
{
    const pw_ecg_beat *first = pw_ecg_beat_back(ecg, count + BEATS_BEFORE);
    return first != NULL
               ? (float)(pw_ecg_beat_back(ecg, count)->time_s - first->time_s) / BEATS_BEFORE
               : NAN;
}

pw_ventricular_run pw_ventricular_run_of(const pw_ecg *ecg, bool standing)
{
    size_t count = count_run(ecg);
    if (count < RUN_BEATS || is_unchanged_in_a_lead(ecg)) {
        return (pw_ventricular_run){0};
    }
    const pw_ecg_beat *first = pw_ecg_beat_back(ecg, RUN_BEATS - 1);
    float probability = probability_of(first) / RUN_BEATS;
    float length_s = 0;
    bool repeats = true;
    for (size_t back = 0; back + 1 < RUN_BEATS; back++) {
        const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, back);
        probability += probability_of(beat) / RUN_BEATS;
        length_s += beat->interval_s;
        repeats &= leads_that_repeat(ecg, beat, LEAST_REPETITION) > 0;
    }
    float interval_s = length_s / (RUN_BEATS - 1);
    const pw_ecg_beat *latest = pw_ecg_beat_back(ecg, 0);
    /* In a longer run, three fast beats are enough, as in the classical definition. */
    if (count > RUN_BEATS) {
        interval_s =
            fminf(interval_s, (latest->interval_s + pw_ecg_beat_back(ecg, 1)->interval_s) / 2);
    }
    float onset_s = ONSET_SHARE * interval_before_s(ecg, count);
    bool plain = probability > PLAIN_PROBABILITY &&
                 leads_that_repeat(ecg, latest, PLAIN_REPETITION) == ecg->lead_count;
    bool fast = interval_s < SLOWEST_INTERVAL_S && pw_ecg_pause_s(ecg) < 2 * SLOWEST_INTERVAL_S;
    bool early = count > RUN_BEATS || first->interval_s < fmaxf(SLOWEST_INTERVAL_S, onset_s);
    bool sudden = plain || interval_s < fmaxf(PLAIN_INTERVAL_S, onset_s);
    if (!fast || !repeats || probability < LEAST_MEAN_PROBABILITY ||
        !(standing || (early && sudden))) {
        return (pw_ventricular_run){0};
    }
    double age_s = ecg->now_s - pw_ecg_beat_back(ecg, count - 1)->time_s;
    return (pw_ventricular_run){length_s, plain && age_s < PULSE_LAG_S};
}
