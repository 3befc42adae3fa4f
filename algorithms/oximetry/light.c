#include "algorithms/oximetry/light.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/pulse/upstrokes.h"

enum {
    LEVEL_SAMPLES = 62
};

/* Keeps the second harmonic of the fastest heart, and stops mains flicker. */
static const double CORNER_HZ = 10;
/* Shares of the converter's range. Below the first, a count is coarser than a weak pulse. */
static const float DARK_SHARE = 0.0005f;
static const float SATURATED_SHARE = 0.995f;
/* A bend below this share of the light is a detector's own noise. */
static const float LEAST_BEND = 2e-4f;

static const double LOWEST_RATE_HZ = 10; /* twice the fastest pulse */

void pw_light_init(pw_light *light, double rate_hz, float ceiling)
{
    *light = (pw_light){.ceiling = ceiling > 0 ? ceiling : INFINITY,
                        .origin = NAN,
                        .finger = NAN,
                        .finger_roughness = NAN};
    pw_resampler_init(&light->resampler, rate_hz >= LOWEST_RATE_HZ ? rate_hz : NAN, PW_PULSE_HZ,
                      CORNER_HZ);
}

void pw_light_gauge_roughness(pw_light *light, const float *samples, size_t count)
{
    float bends = 0;
    float levels = 0;
    for (size_t i = 2; i < count; i++) {
        bends += fabsf(samples[i] - 2 * samples[i - 1] + samples[i - 2]);
        levels += samples[i];
    }
    if (levels > 0 && isfinite(bends / levels)) {
        light->roughness = logf(LEAST_BEND + bends / levels);
    }
}

float pw_light_flicker(const pw_light *light)
{
    return expf(light->roughness - light->finger_roughness);
}

bool pw_light_is_usable(const pw_light *light, float level)
{
    float dark = isfinite(light->ceiling) ? DARK_SHARE * light->ceiling : 0;
    return level > dark && level < SATURATED_SHARE * light->ceiling;
}

void pw_light_push(pw_light *light, float level)
{
    if (isnan(light->origin)) {
        light->origin = level;
    }
    pw_history_push(&light->wave, (float)log((double)light->origin / level));
}

float pw_light_finger_level(const pw_light *light)
{
    return light->origin * expf(-light->finger);
}

bool pw_light_recall_finger(pw_light *light, float level)
{
    if (!pw_light_is_usable(light, level)) {
        return false;
    }
    light->origin = level;
    light->finger = 0;
    return true;
}

static float recent_absorbance(const pw_light *light)
{
    size_t count = pw_history_count(&light->wave);
    count = count < LEVEL_SAMPLES ? count : LEVEL_SAMPLES;
    return pw_mean(pw_history_last(&light->wave, count), count);
}

float pw_light_level(const pw_light *light)
{
    return light->origin * expf(-recent_absorbance(light));
}

float pw_light_change(const pw_light *light)
{
    return light->finger - recent_absorbance(light);
}

float pw_light_dimming(const pw_light *light)
{
    enum {
        SPAN = 32,
        LAG = 125
    };
    if (pw_history_count(&light->wave) < LAG + SPAN) {
        return NAN;
    }
    const float *wave = pw_history_last(&light->wave, LAG + SPAN);
    return pw_mean(wave + LAG, SPAN) - pw_mean(wave, SPAN);
}

static float approach(float known, float now, float share)
{
    return isnan(known) ? now : known + share * (now - known);
}

void pw_light_learn_finger(pw_light *light, float share)
{
    light->finger = approach(light->finger, recent_absorbance(light), share);
    light->finger_roughness = approach(light->finger_roughness, light->roughness, share);
}
