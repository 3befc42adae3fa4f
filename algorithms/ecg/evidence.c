#include "algorithms/ecg/evidence.h"

#include <math.h>

/* From the R wave to the pulse, at the most: a monitor's pleth lags by much of this. */
static const float ARRIVAL_S = 0.6f;
/* A pulse is seen only once most of it has passed. */
static const float LATENCY_PERIODS = 1.9f;
static const float INTERVAL_TOLERANCE = 0.2f;
static const float LEAST_HEIGHT_SHARE = 0.65f;
/* Slower waves in a pleth are more likely a ventilator's. */
static const float LONGEST_PERIOD_S = 2.1f;
static const float USUAL_CORRELATION = 0.9f;
static const float LARGEST_USUAL_SIZE = 1.4f;
static const double LONGEST_DISTURBANCE_S = 4;
static const float LEAST_USUAL_SHARE = 0.6f;
static const double STEADY_SPAN_S = 6;

size_t pw_evidence_pulses(const pw_evidence *evidence, double span_s)
{
    size_t most = 0;
    for (size_t w = 0; w < evidence->cross_check_count; w++) {
        const pw_clear_pulses *found = pw_cross_check_pulses(&evidence->cross_checks[w]);
        size_t count = 0;
        for (size_t i = 0; i < found->count && found->period_s < LONGEST_PERIOD_S; i++) {
            count += found->upstrokes_s[i] > evidence->ecg->now_s - span_s + ARRIVAL_S;
        }
        most = count > most ? count : most;
    }
    return most;
}

/* Whether even pulses run from before `from_s` until now, two or more of them after it. */
static bool runs_evenly(const pw_clear_pulses *found, double from_s, double now_s)
{
    size_t last = found->count - 1;
    if (found->count < 3 || found->upstrokes_s[last - 1] < from_s ||
        now_s - found->upstrokes_s[last] > LATENCY_PERIODS * found->period_s) {
        return false;
    }
    float lowest = found->heights[last];
    for (size_t i = last; i > 0; i--) {
        double interval_s = found->upstrokes_s[i] - found->upstrokes_s[i - 1];
        if (fabs(interval_s / found->period_s - 1) > INTERVAL_TOLERANCE) {
            return false;
        }
        if (found->upstrokes_s[i - 1] < from_s) {
            return lowest > LEAST_HEIGHT_SHARE * found->heights[i - 1];
        }
        lowest = fminf(lowest, found->heights[i - 1]);
    }
    return false;
}

float pw_evidence_undisturbed_period_s(const pw_evidence *evidence, double span_s)
{
    double now_s = evidence->ecg->now_s;
    float period_s = NAN;
    for (size_t w = 0; w < evidence->cross_check_count; w++) {
        const pw_clear_pulses *found = pw_cross_check_pulses(&evidence->cross_checks[w]);
        if (runs_evenly(found, now_s - span_s, now_s)) {
            period_s = found->period_s;
        }
    }
    return period_s;
}

float pw_evidence_steady_rate(const pw_evidence *evidence)
{
    return 60 / pw_evidence_undisturbed_period_s(evidence, STEADY_SPAN_S);
}

bool pw_evidence_lead_is_undisturbed(const pw_evidence *evidence, double span_s)
{
    const pw_ecg *ecg = evidence->ecg;
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        size_t usual = 0;
        size_t back = 0;
        const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, 0);
        for (; beat != NULL && beat->time_s > ecg->now_s - span_s;
             beat = pw_ecg_beat_back(ecg, ++back)) {
            usual += beat->shapes[lead].correlation >= USUAL_CORRELATION;
        }
        if (usual > 0 && (float)usual >= LEAST_USUAL_SHARE * (float)back) {
            return true;
        }
    }
    return false;
}

double pw_evidence_disturbed_s(const pw_evidence *evidence)
{
    const pw_ecg *ecg = evidence->ecg;
    const pw_ecg_beat *beat;
    for (size_t back = 0; (beat = pw_ecg_beat_back(ecg, back)) != NULL; back++) {
        for (size_t lead = 0; lead < ecg->lead_count; lead++) {
            if (beat->shapes[lead].correlation >= USUAL_CORRELATION &&
                beat->shapes[lead].size < LARGEST_USUAL_SIZE) {
                return fmin(ecg->now_s - beat->time_s, LONGEST_DISTURBANCE_S);
            }
        }
    }
    return LONGEST_DISTURBANCE_S;
}
