#include "algorithms/cuff/cyanosis.h"

#include <math.h>

/* A supply is lost when the pressure stays this flat, or under any mean that sustains a finger. */
static const float PULSE_MMHG = 8;
static const float PULSELESS_S = 12;

/* An ordinary spell darkens a finger by up to 0.05, over a minute or two. */
static const float DEEP_DARKENING = 0.15f;
static const float FAST_DARKENING = 0.09f; /* within the 56 s that the marks cover */
static const float MARK_S = 4;
static const float DEEP_EXTRACTION_PERCENT = 50;
static const float CONGESTED_S = 4;

/*
 * The infrared's change over the red's. Blood that pools at 50 % saturation gives 0.44, and blood
 * that only loses its oxygen -0.16. Under that, blood is leaving the finger.
 */
static const float MOST_BLUE_RATIO = 0.44f;
static const float LEAST_BLUE_RATIO = -0.3f;
/* A blue change counts from this size, beyond what ordinary pooling may still add. */
static const float BLUE_DARKENING = 0.012f;
static const float POOLING_DARKENING = 0.045f;
static const float POOLING_LAG_S = 55;
/* A finger that pools more blood may darken more: this much for each unit of infrared. */
static const float POOLED_BLOOD_DARKENING = 1;
/* About this share of a restless finger's movement is left in the slow colour. */
static const float RESTLESS_SHARE = 0.8f;

/* Desaturation, cold and shock also take oxygen from the veins, and go on doing so for a while. */
static const float UNSETTLED_RATIO = 0.1f;
static const float UNSETTLED_COMPLIANCE_SHARE = 0.6f;
static const float UNSETTLED_PRESSURE_SHARE = 0.8f;
static const float UNSETTLED_S = 75;
static const float UNSETTLED_DARKENING = 0.05f;

/* The most blood that a finger holds, as infrared absorbance: all of it darkens with the artery. */
static const float FINGER_BLOOD = 0.2f;
static const float HEALTHY_RATIO = 0.45f;

/* Colour is followed slowly, so that neither movement nor a jolt of the lamps passes for it. */
static const float COLOUR_LAG_S = 3;
static const float MOST_CHANGE_PER_S = 0.02f;

void pw_cyanosis_reset(pw_cyanosis *cyanosis)
{
    *cyanosis = (pw_cyanosis){.lowest_mmhg = INFINITY, .highest_mmhg = -INFINITY};
}

static void time_pulse(pw_cyanosis *cyanosis, const pw_finger_signs *signs, float step_s)
{
    cyanosis->lowest_mmhg = fminf(cyanosis->lowest_mmhg, signs->lowest_mmhg);
    cyanosis->highest_mmhg = fmaxf(cyanosis->highest_mmhg, signs->highest_mmhg);
    cyanosis->pulseless_s = signs->pulse_in_light ? 0 : cyanosis->pulseless_s + step_s;
    if (cyanosis->highest_mmhg - cyanosis->lowest_mmhg > PULSE_MMHG) {
        /* Movement can lift one swing, but not the mean. */
        float level_mmhg =
            fminf((cyanosis->lowest_mmhg + cyanosis->highest_mmhg) / 2, signs->mean_mmhg);
        if (level_mmhg > PW_STARVING_MMHG) {
            cyanosis->pulseless_s = 0;
        }
        cyanosis->lowest_mmhg = INFINITY;
        cyanosis->highest_mmhg = -INFINITY;
    }
}

static void follow(float *value, float latest, float step_s)
{
    float change_per_s = (latest - *value) / COLOUR_LAG_S;
    *value += fminf(fmaxf(change_per_s, -MOST_CHANGE_PER_S), MOST_CHANGE_PER_S) * step_s;
}

static void follow_colour(pw_cyanosis *cyanosis, const pw_finger_colour *seen, float step_s)
{
    if (isnan(cyanosis->first.arterial_ratio)) {
        /* The first colour is from before the ratio was known, and the blood may have darkened
         * since. */
        cyanosis->first.arterial_ratio = fminf(seen->arterial_ratio, HEALTHY_RATIO);
        cyanosis->now = *seen;
        for (unsigned i = 0; i < PW_CYANOSIS_MARKS; i++) {
            cyanosis->marks[i] = cyanosis->first;
        }
    }
    float stray =
        seen->red - cyanosis->now.red - seen->arterial_ratio * (seen->ir - cyanosis->now.ir);
    follow(&cyanosis->restlessness, fabsf(stray), step_s);
    follow(&cyanosis->now.red, seen->red, step_s);
    follow(&cyanosis->now.ir, seen->ir, step_s);
    cyanosis->now.arterial_ratio = seen->arterial_ratio;
    cyanosis->now.compliance = seen->compliance;
    cyanosis->now.mean_mmhg = seen->mean_mmhg;
    cyanosis->now.watched_s += step_s;
    cyanosis->since_mark_s += step_s;
    if (cyanosis->since_mark_s >= MARK_S) {
        cyanosis->since_mark_s = 0;
        cyanosis->marks[cyanosis->next_mark] = cyanosis->now;
        cyanosis->next_mark = (cyanosis->next_mark + 1) % PW_CYANOSIS_MARKS;
    }
}

/* Veins are slow to brighten, so the arterial blood is taken at its darkest of late. */
static float darkening_since(const pw_cyanosis *cyanosis, const pw_finger_colour *then)
{
    float darkest_ratio = cyanosis->now.arterial_ratio;
    for (unsigned i = 0; i < PW_CYANOSIS_MARKS; i++) {
        darkest_ratio = fmaxf(darkest_ratio, cyanosis->marks[i].arterial_ratio);
    }
    float venous =
        cyanosis->now.red - then->red - then->arterial_ratio * (cyanosis->now.ir - then->ir);
    float pooled = fmaxf(cyanosis->now.ir - then->ir, 0) * expf(-then->watched_s / POOLING_LAG_S);
    return venous - POOLED_BLOOD_DARKENING * pooled -
           FINGER_BLOOD * fmaxf(darkest_ratio - then->arterial_ratio, 0);
}

static bool patient_has_changed(const pw_finger_colour *now, const pw_finger_colour *then)
{
    return now->arterial_ratio > then->arterial_ratio + UNSETTLED_RATIO ||
           now->compliance < UNSETTLED_COMPLIANCE_SHARE * then->compliance ||
           now->mean_mmhg < UNSETTLED_PRESSURE_SHARE * then->mean_mmhg;
}

static bool is_bluer(const pw_cyanosis *cyanosis, const pw_finger_colour *then)
{
    const pw_finger_colour *now = &cyanosis->now;
    float ratio = (now->ir - then->ir) / (now->red - then->red);
    float pooling = POOLING_DARKENING * (expf(-then->watched_s / POOLING_LAG_S) -
                                         expf(-now->watched_s / POOLING_LAG_S));
    float excused = pooling + RESTLESS_SHARE * cyanosis->restlessness +
                    (cyanosis->unsettled_s > 0 ? UNSETTLED_DARKENING : 0);
    return ratio > LEAST_BLUE_RATIO && ratio < MOST_BLUE_RATIO &&
           darkening_since(cyanosis, then) > BLUE_DARKENING + excused;
}

static bool has_turned_blue(pw_cyanosis *cyanosis, float step_s)
{
    bool bluer = false;
    cyanosis->unsettled_s = fmaxf(cyanosis->unsettled_s - step_s, 0);
    for (unsigned i = 0; i < PW_CYANOSIS_MARKS; i++) {
        const pw_finger_colour *then = &cyanosis->marks[i];
        /* The first colour is from before the artery was held, which moves blood too. */
        if (then->watched_s == 0) {
            continue;
        }
        if (patient_has_changed(&cyanosis->now, then)) {
            cyanosis->unsettled_s = UNSETTLED_S;
        }
        bluer |= is_bluer(cyanosis, then);
    }
    return bluer;
}

void pw_cyanosis_push(pw_cyanosis *cyanosis, const pw_finger_signs *signs, float step_s)
{
    pw_finger_colour seen = {.red = signs->red_absorbance,
                             .ir = signs->ir_absorbance,
                             .arterial_ratio = signs->arterial_ratio,
                             .compliance = signs->compliance,
                             .mean_mmhg = signs->mean_mmhg};
    bool lit = isfinite(seen.red + seen.ir);
    if (lit && !cyanosis->begun) {
        cyanosis->begun = true;
        cyanosis->first = (pw_finger_colour){.red = seen.red, .ir = seen.ir, .arterial_ratio = NAN};
    }
    if (signs->checking) {
        cyanosis->pulseless_s += signs->mean_mmhg < PW_STARVING_MMHG ? step_s : 0;
        cyanosis->lowest_mmhg = INFINITY;
        cyanosis->highest_mmhg = -INFINITY;
    } else if (signs->locked && signs->highest_mmhg >= signs->lowest_mmhg) {
        time_pulse(cyanosis, signs, step_s);
    }
    if (lit && signs->locked && isfinite(seen.arterial_ratio)) {
        follow_colour(cyanosis, &seen, step_s);
        cyanosis->darkening = darkening_since(cyanosis, &cyanosis->first);
        cyanosis->recent_darkening =
            darkening_since(cyanosis, &cyanosis->marks[cyanosis->next_mark]);
        bool congested = has_turned_blue(cyanosis, step_s) ||
                         cyanosis->darkening > DEEP_DARKENING ||
                         cyanosis->recent_darkening > FAST_DARKENING ||
                         signs->extraction_percent > DEEP_EXTRACTION_PERCENT;
        cyanosis->congested_s = congested ? cyanosis->congested_s + step_s : 0;
    }
    cyanosis->cyanosed |=
        cyanosis->pulseless_s >= PULSELESS_S || cyanosis->congested_s >= CONGESTED_S;
}
