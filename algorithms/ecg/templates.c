#include "algorithms/ecg/templates.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    MOST_SHIFT = 14, /* samples: the energy of a broad beat may peak on either of its flanks */
};

static const float MATCHING_CORRELATION = 0.9f;
static const float MATCHING_SIZE_RATIO = 1.6f;
static const float MEMORY_BEATS = 128;
static const float MEAN_OF_BEATS = 12;
/* Beats over 100 a minute that are not normal count for less, so that a long ventricular
 * tachycardia does not soon displace the normal beat. */
static const float FAST_INTERVAL_S = 0.6f;
static const float FAST_BEAT_COUNT = 0.25f;
/* Even in runs of ectopic beats, the normal beat is this share as common as the commonest. */
static const float LEAST_NORMAL_SHARE = 0.2f;
/* What prematurity and rarity cost a candidate for the normal beat, against its log breadth. */
static const float PREMATURITY_COST = 2;
static const float RARITY_COST = 0.2f;

pw_beat_view pw_beat_view_of(const pw_ecg_lead *leads, size_t lead_count, size_t age)
{
    pw_beat_view view = {.leads = leads, .age = age};
    float total = FLT_MIN;
    for (size_t i = 0; i < lead_count; i++) {
        view.shares[i] = leads[i].state == PW_LEAD_LIVE ? leads[i].snr * leads[i].snr : 0;
        total += view.shares[i];
    }
    for (size_t i = 0; i < lead_count; i++) {
        view.shares[i] /= total;
    }
    return view;
}

static const float *outline_start(const pw_beat_view *view, size_t lead)
{
    return pw_history_last(&view->leads[lead].wave,
                           view->age + PW_ECG_ENERGY_DELAY + 1 + PW_QRS_OUTLINE / 2);
}

/* The samples that have come since the end of the unshifted outline. */
static int samples_after(const pw_beat_view *view)
{
    return (int)view->age + PW_ECG_ENERGY_DELAY + 1 - PW_QRS_OUTLINE / 2;
}

static int best_shift(const pw_beat_view *view, const pw_complex *model)
{
    int last = MOST_SHIFT + (samples_after(view) < MOST_SHIFT ? samples_after(view) : MOST_SHIFT);
    float fits[2 * MOST_SHIFT + 1] = {0};
    for (size_t lead = 0; lead < PW_ECG_MAX_LEADS; lead++) {
        if (view->shares[lead] > 0) {
            const float *outline = model->outlines[lead];
            const float *start = outline_start(view, lead) - MOST_SHIFT;
            float scale =
                view->shares[lead] / (pw_outline_length(outline) * view->leads[lead].level);
            for (int i = 0; i <= last; i++) {
                fits[i] += scale * pw_dot(start + i, outline, PW_QRS_OUTLINE);
            }
        }
    }
    int best = MOST_SHIFT;
    for (int i = 0; i <= last; i++) {
        best = fits[i] > fits[best] ? i : best;
    }
    return best - MOST_SHIFT;
}

float pw_complex_fit(const pw_beat_view *view, const pw_complex *model, pw_complex *beat)
{
    int shift = best_shift(view, model);
    float correlation = 0;
    *beat = (pw_complex){0};
    for (size_t lead = 0; lead < PW_ECG_MAX_LEADS; lead++) {
        if (view->shares[lead] > 0) {
            const float *start = outline_start(view, lead) + shift;
            memcpy(beat->waves[lead], start - PW_TEMPLATE_P_WAVE, sizeof beat->waves[lead]);
            pw_detrend(start, PW_QRS_OUTLINE, PW_TREND_LINE, beat->outlines[lead]);
            correlation += view->shares[lead] *
                           pw_outline_correlation(beat->outlines[lead], model->outlines[lead]);
        }
    }
    return correlation;
}

static bool is_as_large(const pw_beat_view *view, const pw_complex *a, const pw_complex *b)
{
    float log_ratio = 0;
    for (size_t lead = 0; lead < PW_ECG_MAX_LEADS; lead++) {
        log_ratio += view->shares[lead] * fabsf(logf(pw_outline_length(a->outlines[lead]) /
                                                     pw_outline_length(b->outlines[lead])));
    }
    return log_ratio < logf(MATCHING_SIZE_RATIO);
}

static pw_template *find_match(pw_templates *templates, const pw_beat_view *view, pw_complex *beat)
{
    pw_template *match = NULL;
    float best = MATCHING_CORRELATION;
    for (pw_template *each = templates->all; each < templates->all + PW_TEMPLATE_COUNT; each++) {
        pw_complex cut;
        float correlation = each->count > 0 ? pw_complex_fit(view, &each->mean, &cut) : 0;
        if (correlation > best && is_as_large(view, &cut, &each->mean)) {
            best = correlation;
            match = each;
            *beat = cut;
        }
    }
    return match;
}

static pw_template *replace_rarest(pw_templates *templates)
{
    pw_template *rarest = &templates->all[(templates->normal + 1) % PW_TEMPLATE_COUNT];
    for (size_t i = 0; i < PW_TEMPLATE_COUNT; i++) {
        if (i != templates->normal && templates->all[i].count < rarest->count) {
            rarest = &templates->all[i];
        }
    }
    *rarest = (pw_template){0};
    return rarest;
}

static void blend(float *mean, const float *values, size_t count, float share)
{
    for (size_t i = 0; i < count; i++) {
        mean[i] += share * (values[i] - mean[i]);
    }
}

static void choose_normal(pw_templates *templates)
{
    float commonest = 0;
    for (size_t i = 0; i < PW_TEMPLATE_COUNT; i++) {
        commonest = fmaxf(commonest, templates->all[i].count);
    }
    float least_cost = INFINITY;
    for (size_t i = 0; i < PW_TEMPLATE_COUNT; i++) {
        const pw_template *each = &templates->all[i];
        if (each->count >= LEAST_NORMAL_SHARE * commonest) {
            float cost = logf(each->breadth_s) + PREMATURITY_COST * fmaxf(each->prematurity, 0) -
                         RARITY_COST * logf(each->count);
            templates->normal = cost < least_cost ? i : templates->normal;
            least_cost = fminf(cost, least_cost);
        }
    }
}

const pw_template *pw_templates_learn(pw_templates *templates, const pw_beat_view *view,
                                      float interval_s, float prematurity)
{
    pw_complex beat;
    pw_template *own = find_match(templates, view, &beat);
    if (own == NULL) {
        own = replace_rarest(templates);
        pw_complex_fit(view, &own->mean, &beat);
    }
    float share = 1 / fminf(own->count + 1, MEAN_OF_BEATS);
    own->breadth_s = FLT_MIN;
    for (size_t lead = 0; lead < PW_ECG_MAX_LEADS; lead++) {
        if (view->shares[lead] > 0) {
            blend(own->mean.waves[lead], beat.waves[lead], PW_TEMPLATE_LENGTH, share);
            blend(own->mean.outlines[lead], beat.outlines[lead], PW_QRS_OUTLINE, share);
            own->breadth_s += view->shares[lead] * pw_outline_breadth_s(own->mean.outlines[lead]);
        }
    }
    blend(&own->interval_s, &interval_s, 1, share);
    blend(&own->prematurity, &prematurity, 1, share);

    bool racing = interval_s < FAST_INTERVAL_S && own != &templates->all[templates->normal];
    float count = racing ? FAST_BEAT_COUNT : 1;
    for (size_t i = 0; i < PW_TEMPLATE_COUNT; i++) {
        templates->all[i].count *= 1 - count / MEMORY_BEATS;
    }
    own->count += own->count > 0 ? count : 1;
    choose_normal(templates);
    return own;
}
