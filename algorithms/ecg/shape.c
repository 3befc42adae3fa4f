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

/* The sample at the middle of the beat. */
static const float *middle_of(const pw_ecg_lead *lead, size_t age)
{
    return pw_history_last(&lead->wave, age + PW_ECG_ENERGY_DELAY + 1);
}

static float length_of(const float *outline)
{
    return sqrtf(pw_dot(outline, outline, PW_QRS_OUTLINE)) + 1e-9f;
}

/* Cuts the outline at the shift where it best fits `model`, and returns their correlation. */
static float fit(const float *middle, const float *model, float outline[PW_QRS_OUTLINE])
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
    pw_detrend(middle - HALF + best, PW_QRS_OUTLINE, PW_TREND_LINE, outline);
    return best_product / (length_of(outline) * length_of(model));
}

static float breadth_of(const float *outline)
{
    float slopes = 1e-12f;
    for (size_t i = 1; i < PW_QRS_OUTLINE; i++) {
        slopes += (outline[i] - outline[i - 1]) * (outline[i] - outline[i - 1]);
    }
    return 2 * (float)M_PI * length_of(outline) / sqrtf(slopes) / PW_ECG_HZ;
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
    shape.repetition = fit(middle, shapes->previous, outline);
    shape.repetition = fmaxf(shape.repetition, fit(middle, shapes->before_previous, outline));
    memcpy(shapes->before_previous, shapes->previous, sizeof shapes->previous);
    shape.correlation = fit(middle, shapes->usual, outline);
    pw_detrend(middle - HALF, PW_QRS_OUTLINE, PW_TREND_LINE, shapes->previous);
    shape.breadth_s = breadth_of(shapes->previous);
    bool known = shapes->support > 0;
    shape.broadening = known ? shape.breadth_s / breadth_of(shapes->usual) : 1;
    shape.size = known ? length_of(shapes->previous) / length_of(shapes->usual) : 1;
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
    /* Favouring the upward wave keeps the choice from flitting between an R and an S as tall. */
    bool up = 1.5f * (middle[highest] - baseline) >= baseline - middle[lowest];
    const float *tip = middle + (up ? highest : lowest);
    float sign = up ? 1 : -1;
    float offset = pw_peak_offset(sign * tip[-1], sign * tip[0], sign * tip[1]);
    return (float)(age + PW_ECG_ENERGY_DELAY) - (float)(tip - middle) - offset;
}
