#include "algorithms/ecg/shape.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    HALF = PW_QRS_OUTLINE / 2,
    MOST_SHIFT = 5, /* samples: the energy's peak is only roughly the beat's middle */
    R_REACH = 8,
};

static const float ALIKE = 0.85f;
static const float LEARNING_RATE = 0.1f;
static const float MOST_SUPPORT = 20;
static const float FAST_BEAT_WEIGHT = 0.05f;
static const float ODD_BEAT_WEIGHT = 0.5f;
/* An S wave times the beat only if it is this many times as large as the R wave. */
static const float UPWARD_FAVOUR = 1.5f;
/* The chosen deflection is given up when it has shrunk to this share of the largest. */
static const float LEAST_R_WAVE_SHARE = 0.4f;

/* The sample at the middle of the beat. */
static const float *middle_of(const pw_ecg_lead *lead, size_t age)
{
    return pw_history_last(&lead->wave, age + PW_ECG_ENERGY_DELAY + 1);
}

float pw_outline_length(const float outline[PW_QRS_OUTLINE])
{
    return sqrtf(pw_dot(outline, outline, PW_QRS_OUTLINE)) + 1e-9f;
}

float pw_outline_correlation(const float a[PW_QRS_OUTLINE], const float b[PW_QRS_OUTLINE])
{
    return pw_dot(a, b, PW_QRS_OUTLINE) / (pw_outline_length(a) * pw_outline_length(b));
}

typedef struct {
    float correlation;
    float shift; /* samples, with their fraction */
} alignment;

/* Cuts the outline at the shift where it best fits `model`. */
static alignment fit(const float *middle, const float *model, float outline[PW_QRS_OUTLINE])
{
    int best = 0;
    float best_product = 0;
    for (int shift = -MOST_SHIFT; shift <= MOST_SHIFT; shift++) {
        /* The model has no trend, so the wave's own does not count. */
        float product = pw_dot(middle - HALF + shift, model, PW_QRS_OUTLINE);
        if (product > best_product) {
            best_product = product;
            best = shift;
        }
    }
    const float *start = middle - HALF + best;
    pw_detrend(start, PW_QRS_OUTLINE, PW_TREND_LINE, outline);
    return (alignment){
        best_product / (pw_outline_length(outline) * pw_outline_length(model)),
        (float)best + pw_peak_offset(pw_dot(start - 1, model, PW_QRS_OUTLINE), best_product,
                                     pw_dot(start + 1, model, PW_QRS_OUTLINE)),
    };
}

/* Where the usual beat's R wave is, from its middle. It keeps to one deflection while it can. */
static float follow_r_wave(pw_qrs_shapes *shapes)
{
    const float *usual = shapes->usual;
    size_t highest = HALF;
    size_t lowest = HALF;
    for (size_t i = HALF - R_REACH; i <= HALF + R_REACH; i++) {
        highest = usual[i] > usual[highest] ? i : highest;
        lowest = usual[i] < usual[lowest] ? i : lowest;
    }
    size_t largest = UPWARD_FAVOUR * usual[highest] >= -usual[lowest] ? highest : lowest;
    size_t at = shapes->r_wave;
    if (at == 0 || fabsf(usual[at]) < LEAST_R_WAVE_SHARE * fabsf(usual[largest])) {
        at = largest;
    }
    float sign = copysignf(1, usual[at]);
    at += at < HALF + R_REACH && sign * usual[at + 1] > sign * usual[at];
    at -= at > HALF - R_REACH && sign * usual[at - 1] > sign * usual[at];
    shapes->r_wave = at;
    return (float)at - HALF +
           pw_peak_offset(sign * usual[at - 1], sign * usual[at], sign * usual[at + 1]);
}

float pw_outline_breadth_s(const float outline[PW_QRS_OUTLINE])
{
    float slopes = 1e-12f;
    for (size_t i = 1; i < PW_QRS_OUTLINE; i++) {
        slopes += (outline[i] - outline[i - 1]) * (outline[i] - outline[i - 1]);
    }
    return 2 * (float)M_PI * pw_outline_length(outline) / sqrtf(slopes) / PW_ECG_HZ;
}

static void learn(pw_qrs_shapes *shapes, const float *outline, float correlation, bool fast)
{
    if (correlation >= ALIKE) {
        shapes->support = fminf(shapes->support + 1, MOST_SUPPORT);
        for (size_t i = 0; i < PW_QRS_OUTLINE; i++) {
            shapes->usual[i] += LEARNING_RATE * (outline[i] - shapes->usual[i]);
        }
        return;
    }
    shapes->support -= fast ? FAST_BEAT_WEIGHT : ODD_BEAT_WEIGHT;
    if (shapes->support <= 0) {
        shapes->support = 0;
        shapes->r_wave = 0;
        memcpy(shapes->usual, shapes->previous, sizeof shapes->usual);
    }
}

pw_qrs_shape pw_qrs_shapes_push(pw_qrs_shapes *shapes, const pw_ecg_lead *lead, size_t age,
                                bool fast)
{
    if (lead->state != PW_LEAD_LIVE) {
        return (pw_qrs_shape){0}; /* like nothing, and too narrow to be ventricular */
    }
    const float *middle = middle_of(lead, age);
    float outline[PW_QRS_OUTLINE];
    pw_qrs_shape shape = {0};
    shape.repetition = fmaxf(fit(middle, shapes->previous, outline).correlation,
                             fit(middle, shapes->before_previous, outline).correlation);
    memcpy(shapes->before_previous, shapes->previous, sizeof shapes->previous);
    alignment usual = fit(middle, shapes->usual, outline);
    shape.correlation = usual.correlation;
    /* The whole outline times a beat more steadily than the tip of any one deflection. */
    shape.r_wave_age = usual.correlation >= ALIKE ? (float)(age + PW_ECG_ENERGY_DELAY) -
                                                        usual.shift - follow_r_wave(shapes)
                                                  : pw_qrs_locate(lead, age);
    pw_detrend(middle - HALF, PW_QRS_OUTLINE, PW_TREND_LINE, shapes->previous);
    shape.breadth_s = pw_outline_breadth_s(shapes->previous);
    bool known = shapes->support > 0;
    shape.broadening = known ? shape.breadth_s / pw_outline_breadth_s(shapes->usual) : 1;
    shape.size = known ? pw_outline_length(shapes->previous) / pw_outline_length(shapes->usual) : 1;
    shape.energy = *pw_history_last(&lead->energy, age + 1) / lead->level;
    shape.height_mv =
        pw_highest(shapes->previous, PW_QRS_OUTLINE) - pw_lowest(shapes->previous, PW_QRS_OUTLINE);
    learn(shapes, outline, shape.correlation, fast);
    return shape;
}

float pw_qrs_locate(const pw_ecg_lead *lead, size_t age)
{
    const float *middle = middle_of(lead, age);
    float around[PW_QRS_OUTLINE];
    memcpy(around, middle - HALF, sizeof around);
    float baseline = pw_median(around, PW_QRS_OUTLINE);
    int highest = 0;
    int lowest = 0;
    for (int i = -R_REACH; i <= R_REACH; i++) {
        highest = middle[i] > middle[highest] ? i : highest;
        lowest = middle[i] < middle[lowest] ? i : lowest;
    }
    bool up = UPWARD_FAVOUR * (middle[highest] - baseline) >= baseline - middle[lowest];
    const float *tip = middle + (up ? highest : lowest);
    float sign = up ? 1 : -1;
    float offset = pw_peak_offset(sign * tip[-1], sign * tip[0], sign * tip[1]);
    return (float)(age + PW_ECG_ENERGY_DELAY) - (float)(tip - middle) - offset;
}
