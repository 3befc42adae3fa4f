#include "algorithms/ecg/rejection.h"

#include <math.h>

/* A lead with a lower signal-to-noise ratio than this has too much noise for its silence to mean
 * anything. */
static const float LEAST_SNR = 3;
/* Where none is so clear, those with this share of the best one's are heeded. */
static const float HEEDED_SHARE = 0.7f;
/* Times the energy between beats, which noise itself seldom reaches. */
static const float NOISE_MARGIN = 4;

/* Shares of the usual beat's size and energy. */
static const float SMALL_SIZE = 0.35f;
static const float SMALL_ENERGY = 0.25f;

static const float TALLEST_P_WAVE_MV = 0.3f;
static const float LEAST_P_WAVE_BROADENING = 1.3f;
static const float UNRELATED_CORRELATION = 0.7f;
static const float FAMILIAR_CORRELATION = 0.9f;

/* A T wave peaks this soon after its R wave, is this much smoother, and is less steep. */
static const float LATEST_T_WAVE_S = 0.36f;
static const float LEAST_T_WAVE_BROADENING = 1.5f;
/* A beat of a run is this like the one before, and this share of its height. */
static const float RUN_REPETITION = 0.8f;
static const float RUN_HEIGHT_SHARE = 0.6f;

static bool is_clear(const pw_ecg_lead *lead)
{
    return lead->state == PW_LEAD_LIVE && lead->snr > LEAST_SNR;
}

static float best_snr(const pw_ecg_lead *leads, size_t count)
{
    float best = 0;
    for (size_t i = 0; i < count; i++) {
        best = leads[i].state == PW_LEAD_LIVE ? fmaxf(best, leads[i].snr) : best;
    }
    return best;
}

/* When the ventricles stand still, the detector reaches down to P waves and to noise. */
static bool is_p_wave(const pw_ecg_lead *leads, const pw_qrs_shape *shapes, size_t count)
{
    float enough = fminf(LEAST_SNR, HEEDED_SHARE * best_snr(leads, count));
    bool p_wave = false;
    bool noise = true;
    for (size_t i = 0; i < count; i++) {
        const pw_ecg_lead *lead = &leads[i];
        const pw_qrs_shape *shape = &shapes[i];
        if (lead->state != PW_LEAD_LIVE || lead->snr < enough) {
            continue;
        }
        if (shape->size > SMALL_SIZE || shape->height_mv > TALLEST_P_WAVE_MV) {
            return false;
        }
        p_wave |= shape->broadening > LEAST_P_WAVE_BROADENING;
        noise &= shape->correlation < FAMILIAR_CORRELATION &&
                 shape->energy * lead->level < NOISE_MARGIN * lead->noise;
    }
    return p_wave || noise;
}

/* Most heartbeats show in every good lead, and an artefact at one electrode need not. */
static bool is_artefact(const pw_ecg_lead *leads, const pw_qrs_shape *shapes, size_t count)
{
    bool unheard = false;
    for (size_t i = 0; i < count; i++) {
        const pw_qrs_shape *shape = &shapes[i];
        if (shape->size > SMALL_SIZE &&
            fmaxf(shape->correlation, shape->repetition) > FAMILIAR_CORRELATION) {
            return false;
        }
        unheard |= is_clear(&leads[i]) && shape->size < SMALL_SIZE &&
                   shape->energy < SMALL_ENERGY && shape->correlation < UNRELATED_CORRELATION;
    }
    return unheard;
}

bool pw_qrs_is_rejected(const pw_ecg_lead *leads, const pw_qrs_shape *shapes, size_t count,
                        bool early)
{
    return is_p_wave(leads, shapes, count) || (early && is_artefact(leads, shapes, count));
}

bool pw_qrs_is_t_wave(const pw_qrs_shape *shapes, const pw_qrs_shape *last, size_t count,
                      float interval_s)
{
    bool t_wave = false;
    for (size_t i = 0; i < count && interval_s < LATEST_T_WAVE_S; i++) {
        if (shapes[i].breadth_s > 0 && last[i].breadth_s > 0) {
            float broadening = shapes[i].breadth_s / last[i].breadth_s;
            t_wave = broadening > LEAST_T_WAVE_BROADENING &&
                     shapes[i].height_mv < broadening * last[i].height_mv;
            if (!t_wave) {
                return false;
            }
        }
    }
    return t_wave;
}

bool pw_qrs_continues_run(const pw_qrs_shape *shapes, const pw_qrs_shape *last, size_t count)
{
    bool familiar = false;
    for (size_t i = 0; i < count; i++) {
        if (shapes[i].breadth_s > 0 &&
            (shapes[i].repetition < RUN_REPETITION ||
             shapes[i].height_mv < RUN_HEIGHT_SHARE * last[i].height_mv)) {
            return false;
        }
        familiar |= shapes[i].repetition > FAMILIAR_CORRELATION;
    }
    return familiar;
}
