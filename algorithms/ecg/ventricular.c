#include "algorithms/ecg/ventricular.h"

#include <math.h>

#include "algorithms/ecg/oscillation.h"
#include "algorithms/ecg/ventricular_run.h"

enum {
    FEWEST_PULSES = 2, /* that speak against fibrillation */
};

static const float SLOWEST_INTERVAL_S = 0.6f;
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

bool pw_pulse_objects(const pw_evidence *evidence, double span_s, bool standing)
{
    float period_s = pw_evidence_undisturbed_period_s(
        evidence, fmax(span_s + LEAD_IN_S, pw_evidence_disturbed_s(evidence)));
    return !isnan(period_s) && !(standing && period_s < SLOWEST_INTERVAL_S);
}

bool pw_shows_ventricular_tachycardia(const pw_evidence *evidence, bool standing)
{
    const pw_ecg *ecg = evidence->ecg;
    pw_ventricular_run run = pw_ventricular_run_of(ecg, standing);
    double length_s = run.length_s;
    if (length_s == 0 && !pw_evidence_lead_is_undisturbed(evidence, RUN_S)) {
        for (size_t lead = 0; lead < ecg->lead_count; lead++) {
            length_s = oscillates_in_rhythm(&ecg->leads[lead]) ? RUN_S : length_s;
        }
    }
    return run.outruns_pulse || (length_s > 0 && !pw_pulse_objects(evidence, length_s, standing));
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
