#include "gateway/simulator/probe.h"

#include <math.h>

/* 4 counts at 100 Hz, or 88 to 100 dB below the light: an ordinary oximeter front end. */
static const float NOISE_COUNTS_PER_ROOT_HZ = 0.4f;

/* The blood that is always in the finger, as infrared absorbance; more when it is well perfused. */
static const float RESTING_BLOOD = 0.03f;
static const float RESTING_BLOOD_PER_PULSE = 1;

/* The clip settles and shifts by this share of the light, over some 20 s. */
static const float CONTACT_DRIFT = 0.001f;

static void describe(pw_layout *layout, double rate_hz)
{
    static const pw_channel CHANNELS[PW_LAMP_COUNT] = {
        [PW_LAMP_RED] = {.name = "red", .role = PW_ROLE_RED},
        [PW_LAMP_IR] = {.name = "ir", .role = PW_ROLE_IR},
    };
    for (size_t light = 0; light < PW_LAMP_COUNT; light++) {
        pw_channel *channel = &layout->channels[layout->count++];
        *channel = CHANNELS[light];
        channel->qualifier = NAN;
        channel->rate_hz = rate_hz;
        channel->scale = 1;
        channel->full_scale = PW_SIM_PROBE_FULL_SCALE;
    }
    layout->spo2_curve = pw_optics_curve();
}

void pw_sim_probe_init(pw_sim_probe *probe, pw_random_source *rng, double rate_hz,
                       pw_layout *layout)
{
    if (layout) {
        describe(layout, rate_hz);
    }
    *probe = (pw_sim_probe){.on_finger = true, .coupling = 1};
    probe->noise = pw_random_split(rng);
    probe->mishaps = pw_random_split(rng);
    probe->noise_counts = NOISE_COUNTS_PER_ROOT_HZ * sqrtf((float)rate_hz);
    float ir_counts = pw_random_between(rng, 180000, 400000);
    probe->bloodless_counts[PW_LAMP_IR] = ir_counts;
    probe->bloodless_counts[PW_LAMP_RED] = ir_counts * pw_random_between(rng, 0.6f, 1);
    pw_wander_init(&probe->contact, rng, 20);
}

void pw_sim_probe_step(pw_sim_probe *probe, const pw_patient *patient, float step_s)
{
    probe->coupling = 1 + CONTACT_DRIFT * pw_wander_step(&probe->contact, step_s);
    if (probe->on_phantom) {
        pw_phantom_step(&probe->phantom, step_s);
    }
    if (probe->on_finger && probe->slipped == 0) {
        return;
    }
    float slip = (probe->on_finger ? -step_s : step_s) / probe->slip_s;
    probe->slipped = fminf(fmaxf(probe->slipped + slip, 0), 1);
    pw_loose_probe_step(&probe->loose, patient->breath, step_s);
}

/* The share of the light that the finger's blood lets through. */
static float transmission(const pw_patient *patient, pw_probe_lamp light)
{
    float so2_pct = patient->now.arterial_so2_pct;
    float pulse = patient->now.perfusion_pct / 100 / pw_optics_absorption(PW_LAMP_IR, so2_pct);
    float resting = RESTING_BLOOD + RESTING_BLOOD_PER_PULSE * pulse;
    float arterial = resting + pulse * patient->arterial_volume;
    float venous = resting + pulse * patient->venous_volume;
    return expf(-arterial * pw_optics_absorption(light, so2_pct) -
                venous * pw_optics_absorption(light, patient->venous_so2_pct));
}

/* Its dye has the colour of well saturated blood. */
static float phantom_transmission(const pw_sim_probe *probe, pw_probe_lamp light)
{
    float colour = pw_optics_absorption(light, 97) / pw_optics_absorption(PW_LAMP_IR, 97);
    return expf(-colour *
                (2 * RESTING_BLOOD + PW_PHANTOM_MODULATION * pw_phantom_height(&probe->phantom)));
}

int32_t pw_sim_probe_read(pw_sim_probe *probe, const pw_patient *patient, pw_probe_lamp light)
{
    float share =
        probe->on_phantom ? phantom_transmission(probe, light) : transmission(patient, light);
    return pw_sim_probe_detect(probe, share + probe->stray_share * (1 - share), light);
}

int32_t pw_sim_probe_detect(pw_sim_probe *probe, float share, pw_probe_lamp light)
{
    if (probe->slipped > 0) {
        float off = pw_smooth_step(probe->slipped);
        share = (1 - off) * share + off * pw_loose_probe_light(&probe->loose, light);
        share *= 1 + probe->slip_glare * 4 * off * (1 - off);
    }
    float counts = probe->bloodless_counts[light] * probe->coupling * share +
                   probe->noise_counts * pw_random_normal(&probe->noise);
    if (counts >= PW_SIM_PROBE_FULL_SCALE) {
        return PW_SIM_PROBE_FULL_SCALE;
    }
    return counts > 0 ? (int32_t)counts : 0;
}

void pw_sim_probe_lose(pw_sim_probe *probe, pw_probe_loss loss)
{
    if (!probe->on_finger) {
        return;
    }
    probe->on_finger = false;
    probe->slip_s = pw_random_scale(&probe->mishaps, 0.2f, 1.5f);
    probe->slip_glare = pw_random_between(&probe->mishaps, 0.1f, 0.6f);
    pw_loose_probe_init(&probe->loose, &probe->mishaps, loss);
}

void pw_sim_probe_put_back(pw_sim_probe *probe)
{
    probe->on_finger = true;
}
