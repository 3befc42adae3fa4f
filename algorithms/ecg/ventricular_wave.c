#include "algorithms/ecg/ventricular_wave.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/ecg/oscillation.h"
#include "algorithms/ecg/regression.h"

enum {
    SPAN = 375, /* samples: 3 s */
    REACH = 3,  /* of a slope, which then ignores what is above 20 Hz */
    STRIDE = 6,
    SLOPES = SPAN / STRIDE - 1,
};

static const float SPAN_S = SPAN / PW_ECG_HZ;
static const float SLOWEST_PER_MIN = 100;
static const float FASTEST_PER_MIN = 400;
static const float USUAL_CORRELATION = 0.9f;
/* The noise of a good amplifier. */
static const float FLOOR_MV = 0.002f;
/* Above this, the gain of a lead says nothing about the rhythm. */
static const float LARGEST_RMS_MV = 0.5f;
/* A turn counts if the wave comes back by this many times its median slope. */
static const float TURN_SLOPES = 2;

static const double STEP_S = 0.45;
/* Log-odds times seconds. */
static const float ENOUGH_EVIDENCE_S = 8;

static float turns_hz(const float *wave, float least_mv)
{
    float sign = 1;
    float extreme = wave[0];
    size_t turns = 2;
    for (size_t i = 1; i < SPAN; i++) {
        float advance = sign * (wave[i] - extreme);
        if (advance < -least_mv) {
            sign = -sign;
            turns++;
        }
        extreme = advance > 0 || advance < -least_mv ? wave[i] : extreme;
    }
    return (float)turns / (2 * SPAN_S);
}

/* Quantiles, which a pacing spike or a knock cannot move. */
static void measure_slopes(const pw_ecg_lead *lead, float *features)
{
    const float *wave = pw_history_last(&lead->wave, SPAN);
    float slopes[SLOPES];
    for (size_t i = 0; i < SLOPES; i++) {
        const float *at = wave + (i + 1) * STRIDE;
        slopes[i] = FLOOR_MV + fabsf(at[0] - at[-REACH]);
    }
    float slope = pw_median(slopes, SLOPES);
    features[PW_WAVE_REST] = logf(slopes[SLOPES / 3] / slopes[SLOPES * 5 / 6]);
    features[PW_WAVE_TURNS] = logf(turns_hz(wave, TURN_SLOPES * slope));
}

static void measure_beats(const pw_ecg *ecg, size_t lead, float *features)
{
    size_t count = 0;
    float usual = 0;
    float ventricular = 0;
    for (const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, 0);
         beat != NULL && beat->time_s > ecg->now_s - SPAN_S;
         beat = pw_ecg_beat_back(ecg, ++count)) {
        usual += beat->shapes[lead].correlation >= USUAL_CORRELATION;
        ventricular += beat->classification.ventricular;
    }
    float share = 1 / fmaxf((float)count, 1);
    features[PW_WAVE_USUAL] = share * usual;
    features[PW_WAVE_VENTRICULAR] = share * ventricular;
}

void pw_wave_features(const pw_ecg *ecg, size_t lead, float features[PW_WAVE_FEATURE_COUNT])
{
    const pw_ecg_lead *own = &ecg->leads[lead];
    pw_oscillation oscillation = pw_oscillation_of(own, SPAN_S);
    features[PW_WAVE_SIZE] = logf(FLOOR_MV + fminf(oscillation.rms_mv, LARGEST_RMS_MV));
    features[PW_WAVE_FREQUENCY] = logf(oscillation.frequency_hz);
    features[PW_WAVE_KURTOSIS] = logf(fmaxf(oscillation.kurtosis, 1));
    features[PW_WAVE_PERIODICITY] =
        pw_oscillation_periodicity(own, SPAN_S, SLOWEST_PER_MIN, FASTEST_PER_MIN);
    features[PW_WAVE_NOISE] = -logf(fmaxf(own->snr, 1));
    measure_slopes(own, features);
    measure_beats(ecg, lead, features);
}

static void judge_leads(pw_wave_trend *trend, const pw_ecg *ecg)
{
    float sum = 0;
    size_t count = 0;
    trend->rest = 0;
    for (size_t lead = 0; lead < ecg->lead_count && ecg->now_s - ecg->off_s > SPAN_S; lead++) {
        if (ecg->leads[lead].state == PW_LEAD_LIVE) {
            float features[PW_WAVE_FEATURE_COUNT];
            pw_wave_features(ecg, lead, features);
            sum += pw_log_odds(pw_ventricular_wave_weights, features, PW_WAVE_FEATURE_COUNT);
            trend->rest = fminf(trend->rest, features[PW_WAVE_REST]);
            count++;
        }
    }
    trend->log_odds = count > 0 ? sum / (float)count : NAN;
}

void pw_wave_trend_follow(pw_wave_trend *trend, const pw_ecg *ecg)
{
    double elapsed_s = ecg->now_s - trend->judged_s;
    if (elapsed_s < STEP_S) {
        return;
    }
    trend->judged_s = ecg->now_s;
    judge_leads(trend, ecg);
    /* NAN leaves no evidence. */
    float evidence_s = fmaxf(trend->evidence_s + trend->log_odds * (float)elapsed_s, 0);
    trend->evidence_s = fminf(evidence_s, ENOUGH_EVIDENCE_S);
}

bool pw_wave_trend_is_ventricular(const pw_wave_trend *trend)
{
    return trend->evidence_s >= ENOUGH_EVIDENCE_S;
}
