#include "gateway/simulator/circulation.h"

#include <math.h>

static const float INHALING_S = 1.5f;

void pw_circulation_init(pw_circulation *circulation, pw_random_source rng,
                         const pw_physiology *usual)
{
    pw_circulation *c = circulation;
    *c = (pw_circulation){.toe_so2_pct = usual->arterial_so2_pct};
    c->height_cm = pw_random_between(&rng, 155, 190);
    c->weight_kg = pw_random_between(&rng, 20, 31) * c->height_cm * c->height_cm / 10000;
    /* Du Bois. */
    c->area_m2 = 0.007184f * powf(c->weight_kg, 0.425f) * powf(c->height_cm, 0.725f);
    c->output_l_min = pw_random_between(&rng, 2, 4) * c->area_m2;
    c->blood_l = pw_random_between(&rng, 0.055f, 0.08f) * c->weight_kg;
    c->ejection_fraction = pw_random_between(&rng, 0.25f, 0.7f);
    c->atrial_residue_ml = pw_random_between(&rng, 8, 18) * c->area_m2;
    c->spreading = pw_random_between(&rng, 0.03f, 0.05f);
    c->reaction_s = pw_random_between(&rng, 0.3f, 1.5f);
    c->breath_mmhg = pw_random_between(&rng, 220, 380);
    c->washout_s = pw_random_between(&rng, 22, 36);
    c->shunt = pw_random_between(&rng, 0.05f, 0.2f);

    /* Longer limbs hold more blood, and each takes its own share of the flow. */
    float stature = c->height_cm / 172;
    float chest = pw_random_between(&rng, 0.2f, 0.3f);
    c->finger.litres_per_m2 = chest + stature * pw_random_scale(&rng, 0.37f, 0.53f);
    c->toe.litres_per_m2 = chest + stature * pw_random_scale(&rng, 0.8f, 1.12f);
}

/* Severinghaus's dissociation curve. */
static float desaturated_share(float po2_mmhg)
{
    return 23400 / (23400 + po2_mmhg * (po2_mmhg * po2_mmhg + 150));
}

/* Returns the enrichment of the blood that leaves the lungs. */
static float breathe(pw_circulation *c, const pw_physiology *usual, float step_s)
{
    c->told_s = c->on_oxygen ? c->told_s + step_s : 0;
    float inhaling_s = c->told_s - c->reaction_s;
    if (inhaling_s > 0) {
        c->extra_mmhg =
            fmaxf(c->extra_mmhg, c->breath_mmhg * pw_smooth_step(inhaling_s / INHALING_S));
    } else {
        pw_approach(&c->extra_mmhg, 0, c->washout_s, step_s);
    }
    float so2_pct = fminf(usual->arterial_so2_pct, 99.5f);
    float resting_mmhg = cbrtf(23400 * so2_pct / (100 - so2_pct));
    float aired =
        1 - desaturated_share(resting_mmhg + c->extra_mmhg) / desaturated_share(resting_mmhg);
    /* Some blood passes the lungs by, and gains only what has come round through the veins. */
    pw_approach(&c->veins, c->ventricle, 60 * c->blood_l / c->output_l_min, step_s);
    return (1 - c->shunt) * aired + c->shunt * c->veins;
}

static void pump(pw_circulation *c, const pw_heartbeat *beat, float inflow, float step_s)
{
    if (beat->phase < c->beat_phase) {
        float stroke_ml = c->output_l_min * 1000 / 60 * beat->period_s * beat->strength;
        c->atrium += (inflow - c->atrium) * stroke_ml / (stroke_ml + c->atrial_residue_ml);
        c->ventricle += (c->atrium - c->ventricle) * c->ejection_fraction * beat->strength;
    }
    c->beat_phase = beat->phase;
    c->since_point_s += step_s;
    while (c->since_point_s >= 1.0f / PW_EJECTED_HZ) {
        c->since_point_s -= 1.0f / PW_EJECTED_HZ;
        c->newest = (c->newest + 1) % PW_EJECTED_POINTS;
        c->ejected[c->newest] = c->ventricle;
    }
}

/* Returns the saturation there. */
static float carry(const pw_circulation *c, pw_extremity *to, float resting_pct, float step_s)
{
    float journey_s = 60 * to->litres_per_m2 * c->area_m2 / c->output_l_min;
    size_t back = (size_t)fminf(journey_s * PW_EJECTED_HZ, PW_EJECTED_POINTS - 1);
    float arriving = c->ejected[(c->newest + PW_EJECTED_POINTS - back) % PW_EJECTED_POINTS];
    /* Three stirred stretches in a row, for the faster blood at the middle of each vessel. */
    float lag_s = c->spreading * journey_s / sqrtf(3);
    pw_approach(&to->on_the_way[0], arriving, lag_s, step_s);
    pw_approach(&to->on_the_way[1], to->on_the_way[0], lag_s, step_s);
    pw_approach(&to->enrichment, to->on_the_way[1], lag_s, step_s);
    return resting_pct + to->enrichment * (100 - resting_pct);
}

void pw_circulation_step(pw_circulation *circulation, pw_patient *patient, float step_s)
{
    pw_circulation *c = circulation;
    float resting_pct = patient->now.arterial_so2_pct;
    c->toe_so2_pct = resting_pct;
    c->stirred |= c->on_oxygen;
    if (c->stirred) {
        pump(c, &patient->beat, breathe(c, &patient->course, step_s), step_s);
        patient->now.arterial_so2_pct = carry(c, &c->finger, resting_pct, step_s);
        c->toe_so2_pct = carry(c, &c->toe, resting_pct, step_s);
    }
}
