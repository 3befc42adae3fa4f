#include "algorithms/cuff/correction.h"

#include <math.h>

enum {
    SPAN_S = 10,
    /* An arm cuff takes about half a minute over its reading. */
    NEAR_SPANS = 3,
};

/* Beyond these, the arm cuff's pulse pressure is likelier to be wrong than the finger's. */
static const float LEAST_GAIN = 0.5f;
static const float MOST_GAIN = 2;

void pw_correction_push(pw_correction *correction, double time_s, const pw_pressures *finger)
{
    if (isnan(finger->systolic_mmhg)) {
        return;
    }
    int64_t number = (int64_t)(time_s / SPAN_S);
    size_t slot = (size_t)(number % PW_CORRECTION_SPANS);
    if (correction->spans[slot].number != number) {
        correction->spans[slot].number = number;
        correction->spans[slot].systolic_sum = 0;
        correction->spans[slot].diastolic_sum = 0;
        correction->spans[slot].count = 0;
    }
    correction->spans[slot].systolic_sum += finger->systolic_mmhg;
    correction->spans[slot].diastolic_sum += finger->diastolic_mmhg;
    correction->spans[slot].count++;
}

/* The mean over a run of spans. False if they hold nothing. */
static bool recall(const pw_correction *correction, int64_t first, int64_t last, pw_pressures *mean)
{
    pw_pressures sum = {0};
    unsigned count = 0;
    for (size_t i = 0; i < PW_CORRECTION_SPANS; i++) {
        if (correction->spans[i].number >= first && correction->spans[i].number <= last) {
            sum.systolic_mmhg += correction->spans[i].systolic_sum;
            sum.diastolic_mmhg += correction->spans[i].diastolic_sum;
            count += correction->spans[i].count;
        }
    }
    if (count == 0) {
        return false;
    }
    mean->systolic_mmhg = sum.systolic_mmhg / (float)count;
    mean->diastolic_mmhg = sum.diastolic_mmhg / (float)count;
    return true;
}

bool pw_correction_calibrate(pw_correction *correction, double time_s, float systolic_mmhg,
                             float diastolic_mmhg)
{
    if (!(diastolic_mmhg > 0 && systolic_mmhg > diastolic_mmhg) ||
        !isfinite(time_s + systolic_mmhg)) {
        return false;
    }
    int64_t number = (int64_t)floor(time_s / SPAN_S);
    pw_pressures finger;
    if (!recall(correction, number - NEAR_SPANS, number, &finger) &&
        !recall(correction, number, number + NEAR_SPANS, &finger)) {
        return false;
    }
    float gain = (systolic_mmhg - diastolic_mmhg) / (finger.systolic_mmhg - finger.diastolic_mmhg);
    gain = fminf(fmaxf(gain, LEAST_GAIN), MOST_GAIN);
    correction->extra_gain = gain - 1;
    correction->offset_mmhg =
        (systolic_mmhg + diastolic_mmhg - gain * (finger.systolic_mmhg + finger.diastolic_mmhg)) /
        2;
    return true;
}
