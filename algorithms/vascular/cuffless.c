#include "algorithms/vascular/cuffless.h"

#include <math.h>

#include "algorithms/vascular/vessel.h"

enum {
    SETTLING_S = 4,
    VELOCITY_STEADY_S = 7,
    MONITOR_STEADY_S = 60,
    UNLIKE_S = 15,
};

/* The share of the way to each second's value. A pulse's height swings with every breath. */
static const float SMOOTHING = 0.5f;
static const float HEIGHT_SMOOTHING = 0.15f;

/* The part of an arrival time that answers to pressure: about a millisecond a mmHg. */
static const float TRANSIT_S = 0.2f;
/* No pressure that a heart can make hurries the pulse by more. */
static const float MOST_HASTE_S = 0.07f;

/* The fit of a vessel can hop between two answers, and its error counts twice in a pressure. */
static const float VELOCITY_JUMP_SHARE = 0.07f;

/* A monitor's delay drifts by 30 ms and then jumps back, as no patient's pulse does. */
static const float MONITOR_WANDER_S = 0.04f;
static const float MONITOR_JUMP_S = 0.01f;
/* That delay can be longer than a beat, and a change of this size is a change of R wave. */
static const float WRONG_R_WAVE_S = 0.2f;

/*
 * Small changes, which that hides, mostly go with the pulse rate. The effect is kept this small
 * because a pulse that races in shock must not raise the estimate.
 */
static const float RATE_EXPONENT = 0.4f;
static const float MOST_RATE_EFFECT = 0.06f;
/* A rate that jitters by this share from second to second is half noise. */
static const float HALVING_JITTER = 0.01f;
static const float JITTER_SMOOTHING = 0.05f;

/*
 * A stiffer artery takes a larger pulse pressure in the same volume, so the pulse's height should
 * stay as it was. Beyond these factors the wall's muscle has changed, and the calibration with it.
 * A monitor also rescales its pleth.
 */
static const float MOST_HEIGHT_FACTOR = 2;
static const float MOST_ROUGH_HEIGHT_FACTOR = 3;
static const float AGREES_AGAIN_SHARE = 0.8f;

static const struct {
    float believed_share; /* of a small change */
    float most_believed;  /* as a share of the calibration */
    /* Beyond any of these, the pressure may have changed. */
    float pressure_share;
    float rate_share;
    float height_factor;
} TRUST[] = {
    [PW_TIMING_VELOCITY] = {0.75f, 1, 0.12f, 0.2f, 1.6f},
    [PW_TIMING_ARRIVAL] = {0.3f, 0.07f, 0.12f, 0.15f, 1.6f},
    [PW_TIMING_ROUGH_ARRIVAL] = {0.3f, 0.07f, 0.12f, 0.15f, 1.8f},
};

static const pw_pressures NO_PRESSURES = {NAN, NAN, NAN};

void pw_cuffless_init(pw_cuffless *cuffless, pw_timing_kind kind)
{
    *cuffless = (pw_cuffless){.kind = kind,
                              .pressures = NO_PRESSURES,
                              .believed = NO_PRESSURES,
                              .signs = {NAN, NAN, NAN}};
}

/* ρ·c², the pressure that would swell the vessel e-fold. */
static float stiffness_mmhg(float velocity_m_s)
{
    float velocity_cm_s = 100 * velocity_m_s;
    return (float)(PW_BLOOD_DENSITY_G_CM3 / PW_DYNE_CM2_PER_MMHG) * velocity_cm_s * velocity_cm_s;
}

static pw_pressures scaled(const pw_pressures *pressures, float factor)
{
    return (pw_pressures){factor * pressures->systolic_mmhg, factor * pressures->diastolic_mmhg,
                          factor * pressures->mean_mmhg};
}

/* Pulse pressure is ρ·c²·ln(Vsys / Vdia). The calibration says what swelling a height means. */
static pw_pressures from_velocity(const pw_cuffless *cuffless)
{
    const pw_pressures *known = &cuffless->reference;
    float then_mmhg = stiffness_mmhg(cuffless->reference_signs.timing);
    float now_mmhg = stiffness_mmhg(cuffless->signs.timing);
    float known_pulse_mmhg = known->systolic_mmhg - known->diastolic_mmhg;
    float swelling = expm1f(known_pulse_mmhg / then_mmhg) * cuffless->signs.height /
                     cuffless->reference_signs.height;
    float growth = now_mmhg * log1pf(swelling) / known_pulse_mmhg;
    float mean_mmhg = known->mean_mmhg * now_mmhg / then_mmhg;
    return (pw_pressures){mean_mmhg + growth * (known->systolic_mmhg - known->mean_mmhg),
                          mean_mmhg + growth * (known->diastolic_mmhg - known->mean_mmhg),
                          mean_mmhg};
}

static void follow_arrival(pw_cuffless *cuffless)
{
    float change_s = cuffless->signs.timing - cuffless->reference_signs.timing;
    if (cuffless->kind == PW_TIMING_ARRIVAL) {
        cuffless->lateness_s = change_s;
    } else if (cuffless->steady_s >= MONITOR_STEADY_S && fabsf(change_s) < WRONG_R_WAVE_S) {
        cuffless->lateness_s = copysignf(fdimf(fabsf(change_s), MONITOR_WANDER_S), change_s);
    }
}

static pw_pressures from_arrival(const pw_cuffless *cuffless)
{
    float haste = TRANSIT_S / (TRANSIT_S + cuffless->lateness_s);
    float factor = haste * haste;
    if (cuffless->kind == PW_TIMING_ROUGH_ARRIVAL) {
        float effect = RATE_EXPONENT *
                       logf(cuffless->signs.rate_per_min / cuffless->reference_signs.rate_per_min);
        effect /= 1 + powf(cuffless->rate_jitter / HALVING_JITTER, 2);
        factor *= 1 + MOST_RATE_EFFECT * tanhf(effect / MOST_RATE_EFFECT);
    }
    return scaled(&cuffless->reference, factor);
}

static bool disagree(const pw_cuffless *cuffless)
{
    float most =
        cuffless->kind == PW_TIMING_ROUGH_ARRIVAL ? MOST_ROUGH_HEIGHT_FACTOR : MOST_HEIGHT_FACTOR;
    most *= cuffless->disagrees ? AGREES_AGAIN_SHARE : 1;
    float factor = cuffless->signs.height / cuffless->reference_signs.height;
    return factor > most || factor < 1 / most || cuffless->lateness_s < -MOST_HASTE_S;
}

static float shrunk(pw_timing_kind kind, float mmhg, float known_mmhg)
{
    float most = TRUST[kind].most_believed;
    return known_mmhg *
           (1 + most * tanhf(TRUST[kind].believed_share * (mmhg / known_mmhg - 1) / most));
}

static bool differs(float now, float then, float factor)
{
    return now > factor * then || then > factor * now;
}

static void compare_with_calibration(pw_cuffless *cuffless)
{
    const pw_pulse_signs *now = &cuffless->signs;
    const pw_pulse_signs *then = &cuffless->reference_signs;
    pw_timing_kind kind = cuffless->kind;
    bool unlike = differs(cuffless->pressures.mean_mmhg, cuffless->reference.mean_mmhg,
                          1 + TRUST[kind].pressure_share) ||
                  differs(now->rate_per_min, then->rate_per_min, 1 + TRUST[kind].rate_share) ||
                  differs(now->height, then->height, TRUST[kind].height_factor) ||
                  cuffless->disagrees;
    if (unlike) {
        cuffless->unlike_s += cuffless->unlike_s < UNLIKE_S;
    } else {
        cuffless->unlike_s -= cuffless->unlike_s > 0;
    }
    cuffless->may_have_changed =
        cuffless->unlike_s > (cuffless->may_have_changed ? 0 : UNLIKE_S - 1);
}

static void estimate(pw_cuffless *cuffless)
{
    cuffless->pressures = NO_PRESSURES;
    cuffless->believed = NO_PRESSURES;
    if (!cuffless->calibrated || cuffless->known_s == 0) {
        return;
    }
    bool has_velocity = cuffless->kind == PW_TIMING_VELOCITY;
    if (!has_velocity) {
        follow_arrival(cuffless);
    }
    cuffless->disagrees = disagree(cuffless);
    if (!cuffless->disagrees) {
        cuffless->pressures = has_velocity ? from_velocity(cuffless) : from_arrival(cuffless);
    }
    const pw_pressures *raw = &cuffless->pressures;
    const pw_pressures *known = &cuffless->reference;
    cuffless->believed =
        (pw_pressures){shrunk(cuffless->kind, raw->systolic_mmhg, known->systolic_mmhg),
                       shrunk(cuffless->kind, raw->diastolic_mmhg, known->diastolic_mmhg),
                       shrunk(cuffless->kind, raw->mean_mmhg, known->mean_mmhg)};
    compare_with_calibration(cuffless);
}

/* NAN passes through, and the next value starts afresh. */
static void smooth(float *value, float latest, float share)
{
    *value = isnan(*value) ? latest : *value + share * (latest - *value);
}

static bool is_timed(const pw_cuffless *cuffless)
{
    if (cuffless->kind == PW_TIMING_VELOCITY) {
        return cuffless->steady_s >= VELOCITY_STEADY_S;
    }
    return cuffless->kind == PW_TIMING_ROUGH_ARRIVAL || cuffless->signs.timing > 0;
}

void pw_cuffless_push(pw_cuffless *cuffless, const pw_pulse_signs *signs)
{
    pw_pulse_signs *smoothed = &cuffless->signs;
    float jump = cuffless->kind == PW_TIMING_VELOCITY ? VELOCITY_JUMP_SHARE * smoothed->timing
                                                      : MONITOR_JUMP_S;
    bool steady = fabsf(signs->timing - smoothed->timing) < jump;
    cuffless->steady_s = steady ? cuffless->steady_s + 1 : 0;
    float step = fabsf(logf(signs->rate_per_min / cuffless->last_rate_per_min));
    smooth(&cuffless->rate_jitter, isfinite(step) ? step : 0, JITTER_SMOOTHING);
    cuffless->last_rate_per_min = signs->rate_per_min;
    smooth(&smoothed->timing, signs->timing, SMOOTHING);
    smooth(&smoothed->rate_per_min, signs->rate_per_min, SMOOTHING);
    smooth(&smoothed->height, signs->height, HEIGHT_SMOOTHING);

    bool known = signs->rate_per_min > 0 && signs->height > 0 && is_timed(cuffless);
    cuffless->known_s = known ? cuffless->known_s + 1 : 0;
    estimate(cuffless);
}

bool pw_cuffless_calibrate(pw_cuffless *cuffless, const pw_pressures *known)
{
    if (cuffless->known_s < SETTLING_S) {
        return false;
    }
    cuffless->calibrated = true;
    cuffless->reference = *known;
    cuffless->reference_signs = cuffless->signs;
    cuffless->lateness_s = 0;
    cuffless->unlike_s = 0;
    estimate(cuffless);
    return true;
}

float pw_cuffless_wave_mmhg(const pw_cuffless *cuffless, float share)
{
    const pw_pressures *pressures = &cuffless->believed;
    float pulse_mmhg = pressures->systolic_mmhg - pressures->diastolic_mmhg;
    if (cuffless->kind != PW_TIMING_VELOCITY) {
        return pressures->diastolic_mmhg + share * pulse_mmhg;
    }
    /* P = Psys − ρ·c²·ln(Vsys / V), with the volumes as shares of Vsys. */
    float stiffness = stiffness_mmhg(cuffless->signs.timing);
    float least_volume = expf(-pulse_mmhg / stiffness);
    return pressures->systolic_mmhg + stiffness * logf(least_volume + share * (1 - least_volume));
}
