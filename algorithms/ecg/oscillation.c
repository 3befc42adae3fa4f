#include "algorithms/ecg/oscillation.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"

enum {
    REACH = 2,     /* of a slope, which then ignores what is above 30 Hz */
    BASELINE = 20, /* samples to either side: the mean over them is wander, not oscillation */
};

/* Copies the span less its wander, and returns its length. */
static size_t level_wave(const pw_ecg_lead *lead, float span_s, float *levelled)
{
    size_t count = (size_t)(span_s * PW_ECG_HZ);
    const float *wave = pw_history_last(&lead->wave, count + (size_t)2 * BASELINE);
    float around = 2 * BASELINE * pw_mean(wave, (size_t)2 * BASELINE);
    for (size_t i = 0; i < count; i++) {
        levelled[i] = wave[i + BASELINE] - around / (2 * BASELINE);
        around += wave[i + (size_t)2 * BASELINE] - wave[i];
    }
    return count;
}

pw_oscillation pw_oscillation_of(const pw_ecg_lead *lead, float span_s)
{
    float wave[PW_HISTORY_LENGTH];
    size_t count = level_wave(lead, span_s, wave);
    float squares = pw_dot(wave, wave, count) + 1e-12f;
    float slopes = 1e-12f;
    float fourths = 0;
    for (size_t i = REACH; i < count; i++) {
        float slope = (wave[i] - wave[i - REACH]) / REACH;
        slopes += slope * slope;
        fourths += slope * slope * slope * slope;
    }
    return (pw_oscillation){
        .rms_mv = sqrtf(squares / (float)count),
        .frequency_hz = sqrtf(slopes / squares) * PW_ECG_HZ / (2 * (float)M_PI),
        .kurtosis = (float)count * fourths / (slopes * slopes),
    };
}

float pw_oscillation_periodicity(const pw_ecg_lead *lead, float span_s, float slowest_per_min,
                                 float fastest_per_min)
{
    float wave[PW_HISTORY_LENGTH];
    size_t count = level_wave(lead, span_s, wave);
    float best = 0;
    size_t shortest = (size_t)lrintf(60 * PW_ECG_HZ / fastest_per_min);
    size_t longest = (size_t)lrintf(60 * PW_ECG_HZ / slowest_per_min);
    for (size_t lag = shortest; lag <= longest && lag < count; lag++) {
        size_t overlap = count - lag;
        float energy = pw_dot(wave, wave, overlap) + pw_dot(wave + lag, wave + lag, overlap);
        best = fmaxf(best, 2 * pw_dot(wave, wave + lag, overlap) / (energy + 1e-12f));
    }
    return best;
}
