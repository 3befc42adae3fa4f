#include "gateway/simulator/spectral_set.h"

#include <math.h>
#include <string.h>

#include "gateway/simulator/simulator.h"
#include "support/macros.h"

enum {
    OXY,
    DEOXY,
    CARBOXY,
    MET,
    SPECIES
};

/*
 * Extinction in L/(mol·cm) and its slope for each nm, from the same source as in optics.c. That at
 * 1300 nm, beyond the source, is assumed. Water's absorption in 1/cm is Hale and Querry's.
 */
struct pw_lamp_colour {
    char name[8];
    float nm;
    float extinction[SPECIES];
    float slope[SPECIES];
    float water;
    float alkaline; /* methaemoglobin's extinction as a base, over that at pH 7.4 */
};

static const struct pw_lamp_colour COLOURS[] = {
    {"540nm", 540, {57280, 41880, 57080, 25376}, {620, 1159, -260, -326}, 0, 1.53f},
    {"560nm", 560, {35068, 52440, 49000, 16704}, {-246, -410, 930, -203}, 0, 1.85f},
    {"570nm", 570, {46720, 45680, 57840, 16040}, {2550, -890, -440, 1}, 0, 1.97f},
    {"576nm", 576, {61040, 40080, 47040, 16016}, {990, -926, -2830, -25}, 0, 2.06f},
    {"610nm", 610, {1588, 7784, 2120, 12860}, {-114, -401, -141, 56}, 0.003f, 1},
    {"630nm", 630, {556, 4328, 784, 15580}, {-21, -98, -37, 38}, 0.003f, 1},
    {"640nm", 640, {416, 3744, 500, 13664}, {-7, -33, -20, -463}, 0.003f, 0.42f},
    {"660nm", 660, {400, 3260, 276, 3780}, {3, -29, -5, -275}, 0.004f, 1},
    {"730nm", 730, {508, 1308, 88, 924}, {4, -4, 0, 4}, 0.018f, 1},
    {"760nm", 760, {636, 1656, 72, 1132}, {4, -10, -1, 9}, 0.025f, 1},
    {"805nm", 805, {828, 816, 36, 1660}, {2, -5, -3, 10}, 0.02f, 1},
    {"845nm", 845, {1012, 768, 24, 2132}, {4, 1, 0, 9}, 0.039f, 1},
    {"940nm", 940, {1176, 732, 4, 2916}, {-2, -7, 0, 5}, 0.267f, 1},
    {"1300nm", 1300, {3, 1, 0, 3}, {0}, 1.11f, 1},
};

/* Absorption in 1/cm. */
static const float PER_EXTINCTION_G_DL = 3.572e-4f;
static const float DYE_PER_MG_L = 0.4f;
static const float USUAL_INFRARED = 6;

/* Green light cannot cross a finger, so the probe reads what a thin layer of skin reflects. */
static const float DEPTH = 0.2f;

static const float FILM_SURFACES = 0.08f; /* the absorbance of their reflections */
static const float FILM_SLIDE_S = 0.7f;
static const float HANGING_FILLING = 3;
static const float FILLING_S = 5;
static const float MIXING_S = 3;
static const float RESTING_BLOOD_CM = 0.005f;

void pw_spectral_set_fit(pw_simulator *simulator, double rate_hz)
{
    pw_spectral_set *set = &simulator->spectral;
    pw_random_source *rng = &simulator->rng;
    pw_layout *layout = &simulator->board.layout;
    pw_sim_probe_init(&simulator->probe, rng, rate_hz, NULL);
    layout->spo2_curve = pw_optics_curve();
    for (const struct pw_lamp_colour *each = COLOURS; each < COLOURS + PW_COUNT_OF(COLOURS);
         each++) {
        pw_lamp *lamp = &set->lamps[set->count++];
        lamp->colour = each;
        lamp->off_nm = pw_random_between(rng, -0.4f, 0.4f);
        lamp->own_path = pw_random_between(rng, 0.996f, 1.004f);
        if (each->water > 1) {
            lamp->own_path = PW_SPECTRAL_WATER_PATH * pw_random_between(rng, 0.975f, 1.025f);
        }
        pw_channel *channel = &layout->channels[layout->count++];
        *channel = (pw_channel){.role = PW_ROLE_LIGHT,
                                .qualifier = each->nm,
                                .rate_hz = rate_hz,
                                .scale = 1,
                                .full_scale = PW_SIM_PROBE_FULL_SCALE};
        memcpy(channel->name, each->name, sizeof each->name);
    }
    set->path_tilt = pw_random_between(rng, -0.04f, 0.04f);
    set->vessel_cm = pw_random_between(rng, 0.0005f, 0.0015f);
    set->usual.haemoglobin_g_dl = pw_random_between(rng, 12, 16);
    set->usual.carboxy_pct = pw_random_between(rng, 0.5f, 2);
    set->usual.met_pct = pw_random_between(rng, 0.2f, 1);
    set->usual.ph = pw_random_between(rng, 7.35f, 7.45f);
    set->now = set->aim = set->usual;
}

void pw_spectral_set_step(pw_simulator *simulator, float step_s)
{
    pw_spectral_set *set = &simulator->spectral;
    pw_approach(&set->now.haemoglobin_g_dl, set->aim.haemoglobin_g_dl, MIXING_S, step_s);
    pw_approach(&set->now.carboxy_pct, set->aim.carboxy_pct, MIXING_S, step_s);
    pw_approach(&set->now.met_pct, set->aim.met_pct, MIXING_S, step_s);
    pw_approach(&set->now.dye_mg_l, set->aim.dye_mg_l, MIXING_S, step_s);
    pw_approach(&set->film_in, set->film_wanted, FILM_SLIDE_S, step_s);
    bool hanging = simulator->arm.pose == PW_POSE_LOWERED;
    pw_approach(&set->filling, hanging ? HANGING_FILLING : 0, FILLING_S, step_s);
    pw_sim_probe_step(&simulator->probe, &simulator->patient, step_s);
}

static float dye_absorption(const pw_lamp *lamp)
{
    float from_peak = (lamp->colour->nm + lamp->off_nm - 800) / 45;
    float from_shoulder = from_peak + 1.6f;
    return DYE_PER_MG_L *
           (expf(-from_peak * from_peak) + 0.35f * expf(-from_shoulder * from_shoulder));
}

/* In 1/cm. */
static float blood_absorption(const pw_spectral_set *set, const pw_lamp *lamp, float so2_pct)
{
    const pw_blood_contents *blood = &set->now;
    const struct pw_lamp_colour *colour = lamp->colour;
    /* Methaemoglobin is an acid with a pK of 8.1, so a sixth of it is the base at pH 7.4. */
    float base = 1 / (1 + expf(2.303f * (8.1f - blood->ph)));
    float free_pct = 100 - blood->carboxy_pct - blood->met_pct;
    const float percents[SPECIES] = {
        [OXY] = free_pct * so2_pct / 100,
        [DEOXY] = free_pct * (1 - so2_pct / 100),
        [CARBOXY] = blood->carboxy_pct,
        [MET] = blood->met_pct * (1 + (colour->alkaline - 1) * (6 * base - 1) / 5),
    };
    float extinction = 0;
    for (size_t s = 0; s < SPECIES; s++) {
        extinction += percents[s] / 100 * (colour->extinction[s] + colour->slope[s] * lamp->off_nm);
    }
    float haematocrit = blood->haemoglobin_g_dl / 34;
    float water = 0.93f * (1 - haematocrit) + 0.71f * haematocrit;
    float thin = PER_EXTINCTION_G_DL * blood->haemoglobin_g_dl * extinction +
                 water * colour->water + blood->dye_mg_l * dye_absorption(lamp);
    return thin / (1 + thin * set->vessel_cm / 2);
}

int32_t pw_spectral_set_read(pw_simulator *simulator, size_t channel)
{
    const pw_spectral_set *set = &simulator->spectral;
    const pw_patient *patient = &simulator->patient;
    const pw_lamp *lamp = &set->lamps[channel];
    pw_probe_lamp like = lamp->colour->nm < 750 ? PW_LAMP_RED : PW_LAMP_IR;
    float pulse_cm = patient->now.perfusion_pct / 100 / USUAL_INFRARED;
    float arterial_cm = RESTING_BLOOD_CM + pulse_cm * patient->arterial_volume;
    float venous_cm = RESTING_BLOOD_CM + pulse_cm * (patient->venous_volume + set->filling);
    float path = DEPTH * lamp->own_path * (1 + set->path_tilt * (lamp->colour->nm / 805 - 1));
    float blood = arterial_cm * blood_absorption(set, lamp, patient->now.arterial_so2_pct) +
                  venous_cm * blood_absorption(set, lamp, patient->venous_so2_pct);
    /* 1 mg/m² is 1 mg/L over a millimetre. */
    float film = FILM_SURFACES + 0.1f * PW_SPECTRAL_FILM_MG_M2 * dye_absorption(lamp);
    return pw_sim_probe_detect(&simulator->probe, expf(-path * blood - set->film_in * film), like);
}
