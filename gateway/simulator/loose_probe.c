#include "gateway/simulator/loose_probe.h"

#include <math.h>

const char *const pw_probe_loss_names[PW_LOSS_COUNT] = {
    [PW_LOSS_CREEP] = "creep",           [PW_LOSS_SWAY] = "breathing sway",
    [PW_LOSS_JOLTS] = "jolts",           [PW_LOSS_DARKNESS] = "darkness",
    [PW_LOSS_SATURATION] = "saturation", [PW_LOSS_FLICKER] = "mains flicker",
};

/* Where the range of levels holds 1, the light may be just as bright as it was on the finger. */
static const struct {
    float lowest_level;
    float highest_level;
    float least_depth;
    float greatest_depth;
} RANGES[PW_LOSS_COUNT] = {
    [PW_LOSS_CREEP] = {0.8f, 2, 0.02f, 0.4f},
    [PW_LOSS_SWAY] = {0.3f, 2.5f, 0.001f, 0.03f},
    [PW_LOSS_JOLTS] = {0.3f, 2.5f, 0.005f, 0.1f},
    [PW_LOSS_DARKNESS] = {0.0001f, 0.005f, 0.001f, 0.03f},
    [PW_LOSS_SATURATION] = {20, 100, 0.001f, 0.03f},
    [PW_LOSS_FLICKER] = {0.3f, 2.5f, 0.001f, 0.03f},
};

static const float UNFOLDING_S = 20;
static const float SWING_DECAY_S = 0.6f;

/* How far a cheap oscillator is from the sample rate that it claims. */
static const float CLOCK_TOLERANCE = 0.015f;

void pw_loose_probe_init(pw_loose_probe *loose, pw_random_source *rng, pw_probe_loss loss)
{
    *loose = (pw_loose_probe){.loss = loss, .rng = pw_random_split(rng)};
    float level = pw_random_scale(rng, RANGES[loss].lowest_level, RANGES[loss].highest_level);
    float depth = pw_random_scale(rng, RANGES[loss].least_depth, RANGES[loss].greatest_depth);
    loose->levels[PW_LAMP_IR] = level;
    loose->depths[PW_LAMP_IR] = depth;
    /* The two lamps sit a little apart, so they are never disturbed quite alike. */
    loose->levels[PW_LAMP_RED] = level * pw_random_scale(rng, 0.8f, 1.5f);
    loose->depths[PW_LAMP_RED] = depth * pw_random_scale(rng, 0.85f, 1.18f);

    pw_wander_init(&loose->wander, rng, 1);
    if (loss == PW_LOSS_FLICKER) {
        float mains_hz = pw_random_pick(rng, 2) ? 50 : 60;
        loose->frequency_hz =
            2 * mains_hz * (1 + pw_random_between(rng, -CLOCK_TOLERANCE, CLOCK_TOLERANCE));
    } else {
        loose->frequency_hz = pw_random_between(rng, 1, 4);
    }
}

static float oscillate(pw_loose_probe *loose, float step_s)
{
    loose->phase = pw_phase_advance(loose->phase, loose->frequency_hz * step_s);
    return sinf(PW_TURN_RAD * loose->phase);
}

static float unfold(pw_loose_probe *loose, float step_s)
{
    float ease = 1 + pw_wander_step(&loose->wander, step_s);
    loose->unfolded += (1 - loose->unfolded) * ease * step_s / UNFOLDING_S;
    return loose->unfolded;
}

static float dangle(pw_loose_probe *loose, float step_s)
{
    loose->until_knock_s -= step_s;
    if (loose->until_knock_s <= 0) {
        loose->until_knock_s = pw_random_scale(&loose->rng, 0.5f, 4);
        loose->swing = pw_random_between(&loose->rng, -1, 1);
        loose->phase = 0;
    }
    loose->swing *= SWING_DECAY_S / (SWING_DECAY_S + step_s);
    return loose->swing * oscillate(loose, step_s);
}

void pw_loose_probe_step(pw_loose_probe *loose, float breath, float step_s)
{
    switch (loose->loss) {
    case PW_LOSS_CREEP:
        loose->disturbance = unfold(loose, step_s);
        break;
    case PW_LOSS_JOLTS:
        loose->disturbance = dangle(loose, step_s);
        break;
    case PW_LOSS_FLICKER:
        loose->disturbance = oscillate(loose, step_s);
        break;
    default:
        loose->disturbance = breath + 0.1f * pw_wander_step(&loose->wander, step_s);
        break;
    }
}

float pw_loose_probe_light(const pw_loose_probe *loose, pw_probe_lamp light)
{
    return loose->levels[light] * (1 + loose->depths[light] * loose->disturbance);
}
