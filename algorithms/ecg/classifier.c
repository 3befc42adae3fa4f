#include "algorithms/ecg/classifier.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/ecg/pacing.h"
#include "algorithms/ecg/regression.h"

enum {
    LEARNING_BEATS = 3,
    RECENT_BEATS = 8,
};

/* A shape that has come this often is common, however often it comes. */
static const float COMMON_BEATS = 40;
static const float FIRST_INTERVAL_S = 0.8f;
static const float LONGEST_INTERVAL_S = 2;
/* Differences under these are lost in the noise of a clean lead. */
static const float LEAST_MISMATCH = 0.01f;
static const float LEAST_IRREGULARITY = 0.02f;
/* So that one missed beat or one pause does not dominate a mean. */
static const float MOST_LOG_RATIO = 0.7f;
/* Over this correlation a beat has the normal shape, and under the next it has none of it. */
static const float NORMAL_CORRELATION = 0.85f;
static const float UNRELATED_CORRELATION = 0.6f;
/* A premature beat comes this much early, and by several times the rhythm's own unevenness. */
static const float LEAST_PREMATURITY = 0.15f;
static const float PREMATURE_IRREGULARITIES = 3;

static float log_ratio(float a, float b)
{
    return fminf(fmaxf(logf(a / b), -MOST_LOG_RATIO), MOST_LOG_RATIO);
}

static float mismatch(float correlation)
{
    return logf(LEAST_MISMATCH + fmaxf(1 - correlation, 0));
}

static float p_wave_correlation(const float *a, const float *b)
{
    float p_waves[2][PW_QRS_OUTLINE];
    pw_detrend(a, PW_QRS_OUTLINE, PW_TREND_LINE, p_waves[0]);
    pw_detrend(b, PW_QRS_OUTLINE, PW_TREND_LINE, p_waves[1]);
    return pw_outline_correlation(p_waves[0], p_waves[1]);
}

/* Returns the beat's correlation with the normal one. */
static float compare_with_normal(const pw_beat_view *view, const pw_complex *normal,
                                 float *features)
{
    pw_complex beat;
    float correlation = pw_complex_fit(view, normal, &beat);
    float best = correlation;
    for (size_t lead = 0; lead < PW_ECG_MAX_LEADS; lead++) {
        float share = view->shares[lead];
        if (share == 0) {
            continue;
        }
        const float *outline = beat.outlines[lead];
        best = fmaxf(best, pw_outline_correlation(outline, normal->outlines[lead]));
        features[PW_BEAT_BREADTH] += share * logf(pw_outline_breadth_s(outline));
        features[PW_BEAT_P_WAVE] +=
            share * p_wave_correlation(beat.waves[lead], normal->waves[lead]);
    }
    features[PW_BEAT_MISMATCH] = mismatch(correlation);
    features[PW_BEAT_LEAST_MISMATCH] = mismatch(best);
    return correlation;
}

static void measure_template(const pw_beat_view *view, const pw_template *own, float *features)
{
    pw_complex beat;
    features[PW_BEAT_OWN_MISMATCH] =
        mismatch(own->count > 1 ? pw_complex_fit(view, &own->mean, &beat) : NORMAL_CORRELATION);
    features[PW_BEAT_CLASS_COUNT] = logf(fminf(own->count, COMMON_BEATS));
    features[PW_BEAT_CLASS_PREMATURITY] = own->prematurity;
    features[PW_BEAT_CLASS_BREADTH] = logf(own->breadth_s);
}

static void follow_intervals(pw_beat_classifier *classifier, float interval_s, bool normal)
{
    float share = 1 / fminf((float)classifier->beat_count, RECENT_BEATS);
    classifier->recent_interval_s += share * (interval_s - classifier->recent_interval_s);
    if (normal && classifier->after_normal) {
        /* Each step is bounded, so this follows the median change, which ectopic beats spare. */
        float change = pw_disparity(interval_s, classifier->normal_interval_s);
        float bound = 2 * classifier->irregularity + LEAST_IRREGULARITY;
        classifier->irregularity += share * (fminf(change, bound) - classifier->irregularity);
        classifier->normal_interval_s = interval_s;
    }
}

/* The kind of a beat that is neither paced nor ventricular. */
static pw_beat_kind conducted_kind(const pw_beat_classifier *classifier, const pw_template *own,
                                   float correlation, float prematurity)
{
    if (correlation < UNRELATED_CORRELATION && own->count <= 1) {
        return PW_BEAT_UNCLASSIFIED;
    }
    float least = fmaxf(LEAST_PREMATURITY, PREMATURE_IRREGULARITIES * classifier->irregularity);
    return classifier->after_normal && prematurity > least ? PW_BEAT_SUPRAVENTRICULAR
                                                           : PW_BEAT_NORMAL;
}

pw_beat_class pw_classify_beat(pw_beat_classifier *classifier, const pw_beat_view *view,
                               float interval_s)
{
    if (classifier->beat_count == 0) {
        classifier->recent_interval_s = FIRST_INTERVAL_S;
    }
    interval_s =
        isinf(interval_s) ? classifier->recent_interval_s : fminf(interval_s, LONGEST_INTERVAL_S);
    /* The first interval has nothing to be compared with. */
    float prematurity =
        classifier->beat_count > 1 ? log_ratio(classifier->recent_interval_s, interval_s) : 0;
    pw_templates *templates = &classifier->templates;
    const pw_template *own = pw_templates_learn(templates, view, interval_s, prematurity);
    const pw_template *normal = &templates->all[templates->normal];

    pw_beat_class beat = {0};
    float correlation = compare_with_normal(view, &normal->mean, beat.features);
    measure_template(view, own, beat.features);
    beat.features[PW_BEAT_ACCELERATION] = log_ratio(normal->interval_s, interval_s);
    if (classifier->beat_count < LEARNING_BEATS) {
        beat.kind = PW_BEAT_UNCLASSIFIED;
    } else if (pw_template_is_paced(own, view)) {
        beat.kind = PW_BEAT_PACED;
    } else {
        float log_odds =
            pw_log_odds(pw_ventricular_beat_weights, beat.features, PW_BEAT_FEATURE_COUNT);
        beat.ventricular = 1 / (1 + expf(-log_odds));
        beat.kind = log_odds > 0 ? PW_BEAT_VENTRICULAR
                                 : conducted_kind(classifier, own, correlation, prematurity);
    }

    if (classifier->beat_count > 0) {
        follow_intervals(classifier, interval_s, correlation > NORMAL_CORRELATION);
    }
    classifier->after_normal = correlation > NORMAL_CORRELATION;
    classifier->beat_count++;
    return beat;
}
