#include "algorithms/vascular/harmonics.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"

enum {
    WINDOW_S = 4,
    FEWEST_WINDOWS = 6,
};

static const double TURN_RAD = 6.283185307179586;
static const double HIGHEST_SHARE_OF_RATE = 0.4;
/* A window is spoiled if its ratios stray this many times further than is usual. */
static const float MOST_STRAYING = 3;

void pw_harmonics_init(pw_harmonics *harmonics, size_t detector_count, double rate_hz)
{
    if (detector_count == 0 || detector_count > PW_MAX_DETECTORS || !(rate_hz > 0) ||
        isinf(rate_hz)) {
        *harmonics = (pw_harmonics){0};
        return;
    }
    unsigned thinning = (unsigned)ceil(rate_hz * WINDOW_S / PW_HISTORY_LENGTH);
    *harmonics = (pw_harmonics){.detector_count = detector_count,
                                .rate_hz = rate_hz / thinning,
                                .thinning = thinning,
                                .previous = {NAN}};
}

/* Slopes are kept in place of samples, since they hold far less of breathing and drift. */
void pw_harmonics_push(pw_harmonics *harmonics, const float *samples)
{
    bool whole = true;
    for (size_t d = 0; d < harmonics->detector_count; d++) {
        harmonics->sums[d] += samples[d];
        whole = whole && isfinite(harmonics->sums[d] - harmonics->previous[d]);
    }
    if (++harmonics->summed < harmonics->thinning) {
        return;
    }
    harmonics->summed = 0;
    for (size_t d = 0; d < harmonics->detector_count; d++) {
        if (whole) {
            pw_history_push(&harmonics->slopes[d], harmonics->sums[d] - harmonics->previous[d]);
        } else {
            pw_history_reset(&harmonics->slopes[d]);
        }
        harmonics->previous[d] = harmonics->sums[d];
        harmonics->sums[d] = 0;
    }
}

/*
 * Transforms one harmonic through a Hann window. A velocity is only as good as its frequency, and
 * the pulse rate lags, so the window's derivative is used to find the true one.
 */
static void transform(const pw_harmonics *harmonics, size_t length, double radians_per_sample,
                      pw_harmonic_set *window)
{
    double complex *values = window->values[window->count];
    double complex through_derivative = 0;
    double complex tone = 1;
    double complex taper = 1;
    const double complex tone_step = cexp(-I * radians_per_sample);
    const double complex taper_step = cexp(I * TURN_RAD / (double)length);
    for (size_t i = 0; i < length; i++) {
        for (size_t d = 0; d < harmonics->detector_count; d++) {
            values[d] +=
                tone * (1 - creal(taper)) * pw_history_last(&harmonics->slopes[d], length)[i];
        }
        through_derivative +=
            tone * cimag(taper) * pw_history_last(&harmonics->slopes[0], length)[i];
        tone *= tone_step;
        taper *= taper_step;
    }
    double bins_off = fmax(fmin(-cimag(through_derivative / values[0]), 2), -2);
    window->radians_per_s[window->count++] =
        (radians_per_sample + bins_off * TURN_RAD / (double)length) * harmonics->rate_hz;
    /* Undoes the gain of taking slopes, so that noise weighs the same in every harmonic. */
    for (size_t d = 0; d < harmonics->detector_count; d++) {
        values[d] /= sin(radians_per_sample / 2);
    }
}

void pw_harmonics_measure(pw_harmonics *harmonics, float pulse_per_min)
{
    if (harmonics->detector_count == 0) {
        return;
    }
    size_t length = (size_t)(WINDOW_S * harmonics->rate_hz);
    if (isnan(pulse_per_min) || pw_history_count(&harmonics->slopes[0]) < length) {
        harmonics->window_count = 0;
        return;
    }
    pw_harmonic_set *window = &harmonics->windows[harmonics->window_count++ % PW_HARMONIC_WINDOWS];
    *window = (pw_harmonic_set){.detector_count = harmonics->detector_count};
    double share_of_rate = pulse_per_min / 60 / harmonics->rate_hz;
    for (int k = 1; k <= PW_HARMONIC_COUNT && k * share_of_rate < HIGHEST_SHARE_OF_RATE; k++) {
        transform(harmonics, length, TURN_RAD * k * share_of_rate, window);
    }
}

static double power(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* Adds how far each window's ratio of one detector to the first lies from the median ratio. */
static void add_straying(const pw_harmonics *harmonics, size_t count, size_t detector,
                         float *straying)
{
    double complex ratios[PW_HARMONIC_WINDOWS];
    float reals[PW_HARMONIC_WINDOWS];
    float imaginaries[PW_HARMONIC_WINDOWS];
    for (size_t w = 0; w < count; w++) {
        const double complex *fundamental = harmonics->windows[w].values[0];
        ratios[w] = fundamental[detector] * conj(fundamental[0]) / (power(fundamental[0]) + 1e-60);
        reals[w] = (float)creal(ratios[w]);
        imaginaries[w] = (float)cimag(ratios[w]);
    }
    double complex usual = pw_median(reals, count) + I * pw_median(imaginaries, count);
    for (size_t w = 0; w < count; w++) {
        straying[w] += (float)(cabs(ratios[w] - usual) / (cabs(usual) + 1e-30));
    }
}

static size_t choose_windows(const pw_harmonics *harmonics, const pw_harmonic_set **chosen)
{
    size_t count = harmonics->window_count < PW_HARMONIC_WINDOWS ? harmonics->window_count
                                                                 : PW_HARMONIC_WINDOWS;
    float straying[PW_HARMONIC_WINDOWS] = {0};
    for (size_t d = 1; d < harmonics->detector_count; d++) {
        add_straying(harmonics, count, d, straying);
    }
    float sorted[PW_HARMONIC_WINDOWS];
    memcpy(sorted, straying, sizeof sorted);
    float limit = MOST_STRAYING * pw_median(sorted, count);
    size_t chosen_count = 0;
    for (size_t w = 0; w < count; w++) {
        if (straying[w] <= limit) {
            chosen[chosen_count++] = &harmonics->windows[w];
        }
    }
    return chosen_count;
}

/* Each window is turned to the phase of the detectors' sum, which is less noisy than any one. */
static void average_harmonic(const pw_harmonic_set **windows, size_t count, const double *scales,
                             pw_harmonic_set *summary)
{
    size_t k = summary->count++;
    double weight = 0;
    for (size_t w = 0; w < count; w++) {
        double complex reference = 0;
        for (size_t d = 0; d < summary->detector_count; d++) {
            reference += windows[w]->values[k][d] / scales[d];
        }
        for (size_t d = 0; d < summary->detector_count; d++) {
            summary->values[k][d] += windows[w]->values[k][d] / scales[d] * conj(reference);
        }
        summary->radians_per_s[k] += power(reference) * windows[w]->radians_per_s[k];
        weight += power(reference);
    }
    summary->radians_per_s[k] /= weight;
    for (size_t d = 0; d < summary->detector_count; d++) {
        summary->values[k][d] /= sqrt(weight);
    }
}

bool pw_harmonics_summarise(const pw_harmonics *harmonics, pw_harmonic_set *summary)
{
    const pw_harmonic_set *windows[PW_HARMONIC_WINDOWS];
    size_t count = choose_windows(harmonics, windows);
    size_t harmonic_count = PW_HARMONIC_COUNT;
    double scales[PW_MAX_DETECTORS] = {0};
    for (size_t w = 0; w < count; w++) {
        harmonic_count = windows[w]->count < harmonic_count ? windows[w]->count : harmonic_count;
        for (size_t d = 0; d < harmonics->detector_count; d++) {
            scales[d] = hypot(scales[d], cabs(windows[w]->values[0][d]));
        }
    }
    *summary = (pw_harmonic_set){.detector_count = harmonics->detector_count};
    while (count >= FEWEST_WINDOWS && summary->count < harmonic_count) {
        average_harmonic(windows, count, scales, summary);
    }
    return summary->count > 0;
}
