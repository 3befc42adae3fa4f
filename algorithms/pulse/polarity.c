#include "algorithms/pulse/polarity.h"

#include "algorithms/dsp/statistics.h"

enum {
    INVERTED_VOTES = 4,     /* the lead that the votes for "inverted" need */
    MAX_UPRIGHT_VOTES = 30, /* a wave that has been upright gets a minute's credit */
};

/* Of the slopes and the values together. A sine has 0, and most pulses over 1. */
static const float CLEAR_SKEWNESS = 0.7f;

void pw_polarity_push(pw_polarity *polarity, const float block[PW_POLARITY_BLOCK], bool pulsing)
{
    float skew =
        pw_skewness(block, PW_POLARITY_BLOCK) + pw_slope_skewness(block, PW_POLARITY_BLOCK);
    if (skew > CLEAR_SKEWNESS && polarity->votes < MAX_UPRIGHT_VOTES) {
        polarity->votes++;
    } else if (skew < -CLEAR_SKEWNESS && polarity->votes > -INVERTED_VOTES) {
        polarity->votes--;
    }
    polarity->inverted =
        polarity->inverted ? polarity->votes < 0 : pulsing && polarity->votes == -INVERTED_VOTES;
}
