#include "algorithms/pulse/polarity.h"

#include "algorithms/dsp/statistics.h"

enum {
    INVERTED_VOTES = 4,     /* the lead that the votes for "inverted" need */
    MAX_UPRIGHT_VOTES = 30, /* a wave that has been upright gets a minute's credit */
};

/* Of the slopes and the values together. A sine has 0, and most pulses over 1. */
static const float CLEAR_SKEWNESS = 0.7f;

/* About the values' trend, which it takes from them. */
static float skewness(float *values, size_t count)
{
    pw_detrend(values, count, PW_TREND_LINE, values);
    float cubes = 0;
    for (size_t i = 0; i < count; i++) {
        cubes += values[i] * values[i] * values[i];
    }
    return cubes / (float)count / powf(pw_dot(values, values, count) / (float)count, 1.5f);
}

void pw_polarity_push(pw_polarity *polarity, const float block[PW_POLARITY_BLOCK], bool pulsing)
{
    enum {
        COUNT = PW_POLARITY_BLOCK - 1
    };
    float values[COUNT];
    float slopes[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        values[i] = block[i];
        slopes[i] = block[i + 1] - block[i];
    }
    float skew = skewness(values, COUNT) + skewness(slopes, COUNT);
    if (skew > CLEAR_SKEWNESS && polarity->votes < MAX_UPRIGHT_VOTES) {
        polarity->votes++;
    } else if (skew < -CLEAR_SKEWNESS && polarity->votes > -INVERTED_VOTES) {
        polarity->votes--;
    }
    polarity->inverted =
        polarity->inverted ? polarity->votes < 0 : pulsing && polarity->votes == -INVERTED_VOTES;
}
