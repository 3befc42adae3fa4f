#include "algorithms/dsp/statistics.h"

#include <math.h>

/* Sums kept side by side, which lets the compiler use vectors without reordering any sum. */
enum {
    LANES = 4
};

void pw_sort(float *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        float value = values[i];
        size_t at = i;
        for (; at > 0 && values[at - 1] > value; at--) {
            values[at] = values[at - 1];
        }
        values[at] = value;
    }
}

float pw_median(float *values, size_t count)
{
    if (count == 0) {
        return NAN;
    }
    pw_sort(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

float pw_midmean(float *values, size_t count)
{
    pw_sort(values, count);
    size_t trimmed = (count + 1) / 4;
    return pw_mean(values + trimmed, count - 2 * trimmed);
}

static float total_of(const float sums[LANES])
{
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

float pw_mean(const float *values, size_t count)
{
    float sums[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += values[i + lane];
        }
    }
    float sum = total_of(sums);
    for (; i < count; i++) {
        sum += values[i];
    }
    return count > 0 ? sum / (float)count : NAN;
}

float pw_dot(const float *a, const float *b, size_t count)
{
    float sums[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += a[i + lane] * b[i + lane];
        }
    }
    float sum = total_of(sums);
    for (; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

void pw_detrend(const float *values, size_t count, pw_trend trend, float *output)
{
    if (count == 0 || count > PW_MAX_DETREND) {
        for (size_t i = 0; i < count; i++) {
            output[i] = NAN;
        }
        return;
    }
    /* About the middle, and with this spread, 1, x and x² - spread can each be fitted alone. */
    float n = (float)count;
    float middle = (n - 1) / 2;
    float spread = (n * n - 1) / 12;
    float origin = values[0]; /* keeps a small wave on a large level precise */
    float xs[PW_MAX_DETREND];
    float moments[PW_MAX_DETREND];
    for (int i = 0; i < (int)count; i++) {
        xs[i] = (float)i - middle;
        output[i] = values[i] - origin;
        moments[i] = output[i] * xs[i];
    }
    float level = pw_mean(output, count);
    float slope = pw_mean(moments, count) / spread;
    float bend = 0;
    if (trend == PW_TREND_PARABOLA) {
        bend = (pw_dot(moments, xs, count) / (n * spread) - level) * 15 / (n * n - 4);
    }
    for (size_t i = 0; i < count; i++) {
        output[i] -= level - bend * spread + (slope + bend * xs[i]) * xs[i];
    }
}

float pw_peak_offset(float before, float peak, float after)
{
    float curvature = 2 * peak - before - after;
    if (peak < before || peak < after || curvature <= 0) {
        return 0;
    }
    return (after - before) / (2 * curvature);
}

float pw_skewness(const float *values, size_t count)
{
    float level[PW_MAX_DETREND] = {0};
    pw_detrend(values, count, PW_TREND_LINE, level);
    double squares = 0;
    double cubes = 0;
    for (size_t i = 0; i < count; i++) {
        double square = (double)level[i] * level[i];
        squares += square;
        cubes += square * level[i];
    }
    return squares > 0 ? (float)(cubes / squares * sqrt((double)count / squares)) : 0;
}

float pw_slope_skewness(const float *values, size_t count)
{
    float slopes[PW_MAX_DETREND] = {0};
    size_t steps = 0;
    for (; steps + 1 < count; steps++) {
        slopes[steps] = values[steps + 1] - values[steps];
    }
    return pw_skewness(slopes, steps);
}
