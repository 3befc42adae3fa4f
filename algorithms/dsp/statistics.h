/* Summaries of short arrays. The values must not be NAN. */
#ifndef PW_ALGORITHMS_DSP_STATISTICS_H
#define PW_ALGORITHMS_DSP_STATISTICS_H

#include <math.h>
#include <stddef.h>

/* Ascending, by insertion: meant for some dozens of values. */
void pw_sort(float *values, size_t count);

/* These two sort `values`. Of none, they are NAN. */
float pw_median(float *values, size_t count);
/* The mean of the middle half: nearly as robust as the median and as precise as the mean. */
float pw_midmean(float *values, size_t count);

float pw_mean(const float *values, size_t count);
float pw_dot(const float *a, const float *b, size_t count);

typedef enum {
    PW_TREND_LINE,
    PW_TREND_PARABOLA,
} pw_trend;

enum {
    PW_MAX_DETREND = 256
};

/* Copies from 3 to that many values less their least-squares trend. `output` may be `values`. */
void pw_detrend(const float *values, size_t count, pw_trend trend, float *output);

/* Of from 4 to that many values, or of their differences, about a straight trend. 0 if flat. */
float pw_skewness(const float *values, size_t count);
float pw_slope_skewness(const float *values, size_t count);

/* Where a parabola through three evenly spaced values peaks: from -0.5 to 0.5 about the middle. */
float pw_peak_offset(float before, float peak, float after);

/* How much two positive values differ, as a share of their mean. */
static inline float pw_disparity(float a, float b)
{
    return 2 * fabsf(a - b) / (a + b);
}

/* The extremes of at least one value. */
static inline float pw_highest(const float *values, size_t count)
{
    float highest = count > 0 ? values[0] : NAN;
    for (size_t i = 1; i < count; i++) {
        highest = values[i] > highest ? values[i] : highest;
    }
    return highest;
}

static inline float pw_lowest(const float *values, size_t count)
{
    float lowest = count > 0 ? values[0] : NAN;
    for (size_t i = 1; i < count; i++) {
        lowest = values[i] < lowest ? values[i] : lowest;
    }
    return lowest;
}

#endif
