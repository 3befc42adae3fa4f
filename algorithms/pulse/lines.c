#include "algorithms/pulse/lines.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    FIRST_BIN = 10,
    FLOOR_REACH = 6, /* bins to either side: three times a line's own width */
    FLOOR_BINS = 2 * FLOOR_REACH + 1,
};

static const float BIN_PER_MIN = 60 * PW_PULSE_HZ / PW_LINES_DECIMATION / PW_SPECTRUM_SIZE;
static const float TOLERANCE_BINS = 1.5f; /* of a full window */

/* Below the median, since lines may fill half of the bins. */
static float floor_about(const float *amplitudes, size_t bin)
{
    float around[FLOOR_BINS];
    memcpy(around, amplitudes + bin - FLOOR_REACH, sizeof around);
    pw_sort(around, FLOOR_BINS);
    return around[FLOOR_BINS / 4];
}

void pw_spectral_lines_find(pw_spectral_lines *found, pw_fft *fft, const float *wave, size_t count)
{
    static const float SILENCE[PW_SPECTRUM_SIZE];
    float level[PW_SPECTRUM_SIZE];
    pw_spectrum spectrum;
    pw_spectrum unused;
    pw_detrend(wave, count, PW_TREND_PARABOLA, level);
    pw_fft_pair(fft, level, SILENCE, count, &spectrum, &unused);
    float amplitudes[PW_SPECTRUM_BINS];
    for (size_t bin = 0; bin < PW_SPECTRUM_BINS; bin++) {
        amplitudes[bin] = sqrtf(pw_spectrum_power(&spectrum, bin) + FLT_MIN);
    }

    found->tolerance_per_min = TOLERANCE_BINS * BIN_PER_MIN * PW_SPECTRUM_SIZE / (float)count;
    found->count = 0;
    float turn_per_bin = (float)M_PI * (float)(count - 1) / PW_SPECTRUM_SIZE;
    for (size_t bin = FIRST_BIN; bin + FLOOR_REACH < PW_SPECTRUM_BINS; bin++) {
        const float *at = amplitudes + bin;
        if (at[0] > at[-1] && at[0] >= at[1]) {
            float offset = pw_peak_offset(logf(at[-1]), logf(at[0]), logf(at[1]));
            found->lines[found->count++] = (pw_spectral_line){
                .per_min = ((float)bin + offset) * BIN_PER_MIN,
                .amplitude = at[0],
                .prominence = at[0] / floor_about(amplitudes, bin),
                .phase = atan2f(spectrum.im[bin], spectrum.re[bin]) + turn_per_bin * (float)bin,
            };
        }
    }
}

const pw_spectral_line *pw_spectral_line_near(const pw_spectral_lines *found, float per_min,
                                              float min_prominence)
{
    const pw_spectral_line *best = NULL;
    for (const pw_spectral_line *line = found->lines; line < found->lines + found->count; line++) {
        if (fabsf(line->per_min - per_min) < found->tolerance_per_min &&
            line->prominence >= min_prominence &&
            (best == NULL || line->amplitude > best->amplitude)) {
            best = line;
        }
    }
    return best;
}
