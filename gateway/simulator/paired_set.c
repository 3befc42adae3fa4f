#include "gateway/simulator/paired_set.h"

#include <string.h>

#include "gateway/simulator/simulator.h"

/* Shares of the body's height, from the aorta's arch. */
static const float AORTA = 0.28f;
static const float LEG = 0.55f;
static const float ARM = 0.47f;

static const float OPEN_SMOOTHING_S = 0.006f;

/* What a narrowed artery adds, and how fast it comes on. */
static const float NARROW_DELAY_S = 0.06f;
static const float NARROW_SMOOTHING_S = 0.05f;
static const float NARROW_LOSS = 0.6f;
static const float NARROWING_S = 4;

void pw_paired_set_fit(pw_simulator *simulator, double rate_hz)
{
    (void)rate_hz;
    static const struct {
        char name[PW_CHANNEL_NAME_SIZE];
        char site[PW_SITE_SIZE];
    } PLACES[2 * PW_LAMP_COUNT] = {
        {"red", "right_hand"}, {"ir", "right_hand"}, {"red_2", "left_foot"}, {"ir_2", "left_foot"}};
    pw_paired_set *set = &simulator->paired;
    pw_random_source *rng = &simulator->rng;
    pw_layout *layout = &simulator->board.layout;
    pw_sim_probe_init(&simulator->probe, rng, PW_PAIRED_HZ, layout);
    pw_sim_probe_init(&set->probe, rng, PW_PAIRED_HZ, layout);
    for (size_t c = 0; c < layout->count; c++) {
        memcpy(layout->channels[c].name, PLACES[c].name, sizeof PLACES[c].name);
        memcpy(layout->channels[c].site, PLACES[c].site, sizeof PLACES[c].site);
    }

    /* The limbs' muscular arteries are faster than the aorta, and stiffen less with age. */
    set->aortic_m_s = pw_random_scale(rng, 5, 11);
    float limb_m_s = 7 + 0.35f * set->aortic_m_s;
    float leg_m_s = limb_m_s * pw_random_between(rng, 0.93f, 1.07f);
    float arm_m_s = limb_m_s * pw_random_between(rng, 0.93f, 1.07f);
    float height_m = simulator->circulation.height_cm / 100;
    set->extra_path_m = height_m * (AORTA + LEG - ARM);
    set->open_delay_s = height_m * (AORTA / set->aortic_m_s + LEG / leg_m_s - ARM / arm_m_s);
    set->open_size = pw_random_between(rng, 0.4f, 0.9f);
}

static float volume_before(const pw_paired_set *set, float delay_s)
{
    float back = delay_s * PW_PAIRED_HZ;
    size_t later = (set->newest + PW_PAIRED_POINTS - (size_t)back) % PW_PAIRED_POINTS;
    size_t earlier = (later + PW_PAIRED_POINTS - 1) % PW_PAIRED_POINTS;
    return set->volumes[later] +
           (back - (float)(size_t)back) * (set->volumes[earlier] - set->volumes[later]);
}

void pw_paired_set_step(pw_simulator *simulator, float step_s)
{
    pw_paired_set *set = &simulator->paired;
    const pw_patient *patient = &simulator->patient;
    set->newest = (set->newest + 1) % PW_PAIRED_POINTS;
    set->volumes[set->newest] = patient->arterial_volume;
    pw_approach(&set->narrowing, set->narrowed, NARROWING_S, step_s);
    float travel_s = set->open_delay_s + NARROW_DELAY_S * set->narrowing;
    float smoothing_s = OPEN_SMOOTHING_S + NARROW_SMOOTHING_S * set->narrowing;
    set->delay_s = travel_s + smoothing_s;

    pw_patient *toe = &set->toe;
    pw_approach(&toe->arterial_volume, volume_before(set, travel_s), smoothing_s, step_s);
    toe->now.perfusion_pct =
        patient->now.perfusion_pct * set->open_size * (1 - NARROW_LOSS * set->narrowing);
    toe->now.arterial_so2_pct = simulator->circulation.toe_so2_pct + set->so2_gap_pct;
    toe->venous_so2_pct = patient->venous_so2_pct + set->so2_gap_pct;
    toe->venous_volume = patient->venous_volume;
    pw_sim_probe_step(&simulator->probe, patient, step_s);
    pw_sim_probe_step(&set->probe, patient, step_s);
}

int32_t pw_paired_set_read(pw_simulator *simulator, size_t channel)
{
    pw_paired_set *set = &simulator->paired;
    pw_probe_lamp light = (pw_probe_lamp)(channel % PW_LAMP_COUNT);
    return channel < PW_LAMP_COUNT
               ? pw_sim_probe_read(&simulator->probe, &simulator->patient, light)
               : pw_sim_probe_read(&set->probe, &set->toe, light);
}
