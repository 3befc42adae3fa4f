#include "algorithms/ecg/ventricular.h"

#include <math.h>

#include "algorithms/ecg/oscillation.h"

enum {
    /* One fewer than the definition, since the first beat is often half a normal one. */
    RUN_BEATS = 4,
    FEWEST_PULSES = 2, /* that speak against fibrillation */
};

/* A ventricular beat is odd in one of three ways, broad, and like its neighbours. */
static const float ODD_CORRELATION = 0.85f;
static const float ODD_BROADENING = 1.3f;
static const float ODD_SIZE = 1.4f;
static const float LEAST_BREADTH_S = 0.09f;
static const float LEAST_REPETITION = 0.85f;
static const float SLOWEST_INTERVAL_S = 0.6f;
/* So broad and so fast, it need not be odd. */
static const float PLAIN_BREADTH_S = 0.15f;
static const float PLAIN_INTERVAL_S = 0.4f;
static const float UNCHANGED_CORRELATION = 0.96f;
/* Before a run's first beat, in which a pulse should already have faltered. */
static const double LEAD_IN_S = 0.3;

/* A lead that is clearer than this has rests between its beats, and need not be looked at. */
static const float RESTLESS_SNR = 7;

static const float RUN_S = 2;
static const pw_oscillation RUN_BOUNDS = {.rms_mv = 0.08f, .frequency_hz = 5, .kurtosis = 5.5f};
static const float LEAST_PERIODICITY = 0.6f;
static const float SLOWEST_PER_MIN = 100;
static const float FASTEST_PER_MIN = 330;

/* Beats that repeat so exactly, and slower than a flutter, are not fibrillation however smooth. */
static const float ORDERLY_PERIODICITY = 0.85f;
static const float FLUTTER_PER_MIN = 220;
static const float FINEST_PER_MIN = 600;

static const float FIBRILLATION_S = 3.2f;
static const pw_oscillation FIBRILLATION_BOUNDS = {
    .rms_mv = 0.04f, .frequency_hz = 8, .kurtosis = 3.2f};
static const float SLOWEST_FIBRILLATION_HZ = 2.5f;
static const float KURTOSIS_OF_BEATS = 6;

static bool is_odd(const pw_qrs_shape *shape)
{
    return shape->correlation < ODD_CORRELATION || shape->broadening > ODD_BROADENING ||
           shape->size > ODD_SIZE;
}

static bool is_ventricular_in(const pw_ecg_beat *beat, size_t lead)
{
    const pw_qrs_shape *shape = &beat->shapes[lead];
    /* A tachycardia that was there from the start has been learnt as the usual beat. */
    bool plainly = shape->breadth_s > PLAIN_BREADTH_S && beat->interval_s < PLAIN_INTERVAL_S;
    return plainly || (is_odd(shape) && shape->breadth_s > LEAST_BREADTH_S);
}

/* Artefact is odd too, but does not repeat itself. A run's first beat has nothing to repeat. */
static bool is_ventricular(const pw_ecg *ecg, const pw_ecg_beat *beat, bool first)
{
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        if (is_ventricular_in(beat, lead) &&
            (first || beat->shapes[lead].repetition >= LEAST_REPETITION)) {
            return true;
        }
    }
    return false;
}

/* Beats that began in the ventricles would look changed in every lead. */
static bool is_unchanged_in(const pw_ecg *ecg, size_t lead)
{
    size_t unchanged = 0;
    for (size_t back = 0; back < RUN_BEATS; back++) {
        const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, back);
        unchanged += beat->shapes[lead].correlation >= UNCHANGED_CORRELATION &&
                     !is_ventricular_in(beat, lead);
    }
    return 2 * unchanged > RUN_BEATS;
}

/* The length of the fast run of ventricular beats that has just been; else 0. */
static double run_of_beats_s(const pw_ecg *ecg)
{
    double length_s = 0;
    for (size_t back = 0; back < RUN_BEATS; back++) {
        const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, back);
        bool first = back + 1 == RUN_BEATS;
        if (beat == NULL || !is_ventricular(ecg, beat, first)) {
            return 0;
        }
        length_s += first ? 0 : beat->interval_s;
    }
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        if (is_unchanged_in(ecg, lead)) {
            return 0;
        }
    }
    bool fast = length_s < SLOWEST_INTERVAL_S * (RUN_BEATS - 1);
    return fast && pw_ecg_pause_s(ecg) < 2 * SLOWEST_INTERVAL_S ? length_s : 0;
}

static bool is_restless(const pw_ecg_lead *lead)
{
    return lead->state == PW_LEAD_LIVE && lead->snr < RESTLESS_SNR;
}

/* At least as large, and at most as quick and as peaked. */
static bool is_within(pw_oscillation oscillation, const pw_oscillation *bounds)
{
    return oscillation.rms_mv > bounds->rms_mv && oscillation.frequency_hz < bounds->frequency_hz &&
           oscillation.kurtosis < bounds->kurtosis;
}

static bool oscillates_in_rhythm(const pw_ecg_lead *lead)
{
    return is_restless(lead) && is_within(pw_oscillation_of(lead, RUN_S), &RUN_BOUNDS) &&
           pw_oscillation_periodicity(lead, RUN_S, SLOWEST_PER_MIN, FASTEST_PER_MIN) >
               LEAST_PERIODICITY;
}

bool pw_shows_ventricular_tachycardia(const pw_evidence *evidence, bool standing)
{
    const pw_ecg *ecg = evidence->ecg;
    double length_s = run_of_beats_s(ecg);
    if (length_s == 0 && !pw_evidence_lead_is_undisturbed(evidence, RUN_S)) {
        for (size_t lead = 0; lead < ecg->lead_count; lead++) {
            length_s = oscillates_in_rhythm(&ecg->leads[lead]) ? RUN_S : length_s;
        }
    }
    if (length_s == 0) {
        return false;
    }
    float period_s = pw_evidence_undisturbed_period_s(
        evidence, fmax(length_s + LEAD_IN_S, pw_evidence_disturbed_s(evidence)));
    return isnan(period_s) || (standing && period_s < SLOWEST_INTERVAL_S);
}

bool pw_oscillation_is_orderly(const pw_ecg *ecg)
{
    for (const pw_ecg_lead *lead = ecg->leads; lead < ecg->leads + ecg->lead_count; lead++) {
        if (lead->state == PW_LEAD_LIVE &&
            pw_oscillation_periodicity(lead, RUN_S, SLOWEST_PER_MIN, FLUTTER_PER_MIN) >
                ORDERLY_PERIODICITY &&
            pw_oscillation_periodicity(lead, RUN_S, FLUTTER_PER_MIN, FINEST_PER_MIN) <
                LEAST_PERIODICITY) {
            return true;
        }
    }
    return false;
}

bool pw_a_lead_is_still(const pw_ecg *ecg)
{
    for (const pw_ecg_lead *lead = ecg->leads; lead < ecg->leads + ecg->lead_count; lead++) {
        if (lead->state == PW_LEAD_LIVE && !is_restless(lead) &&
            pw_oscillation_of(lead, RUN_S).rms_mv < FIBRILLATION_BOUNDS.rms_mv) {
            return true;
        }
    }
    return false;
}

bool pw_shows_fibrillation(const pw_evidence *evidence)
{
    const pw_ecg *ecg = evidence->ecg;
    bool fibrillates = false;
    for (const pw_ecg_lead *lead = ecg->leads; lead < ecg->leads + ecg->lead_count; lead++) {
        if (is_restless(lead)) {
            pw_oscillation oscillation = pw_oscillation_of(lead, FIBRILLATION_S);
            fibrillates |= is_within(oscillation, &FIBRILLATION_BOUNDS) &&
                           oscillation.frequency_hz > SLOWEST_FIBRILLATION_HZ;
        }
    }
    for (size_t i = 0; i < ecg->lead_count && fibrillates; i++) {
        pw_oscillation oscillation = pw_oscillation_of(&ecg->leads[i], FIBRILLATION_S);
        fibrillates = oscillation.rms_mv < FIBRILLATION_BOUNDS.rms_mv ||
                      oscillation.kurtosis < KURTOSIS_OF_BEATS;
    }
    return fibrillates && pw_evidence_pulses(evidence, FIBRILLATION_S) < FEWEST_PULSES;
}
