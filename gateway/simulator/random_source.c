#include "gateway/simulator/random_source.h"

#include <math.h>

/* SplitMix64 (Steele, Lea and Flood): neighbouring seeds give unrelated throws. */
static uint64_t throw_bits(pw_random_source *rng)
{
    rng->state += 0x9e3779b97f4a7c15U;
    uint64_t bits = rng->state;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

pw_random_source pw_random_seeded(uint64_t seed)
{
    return (pw_random_source){.state = seed};
}

pw_random_source pw_random_split(pw_random_source *rng)
{
    return pw_random_seeded(throw_bits(rng));
}

pw_random_source pw_random_branch(const pw_random_source *rng, uint64_t branch)
{
    pw_random_source copy = pw_random_seeded(~rng->state + branch);
    return pw_random_split(&copy);
}

size_t pw_random_pick(pw_random_source *rng, size_t count)
{
    return (size_t)(((throw_bits(rng) >> 32) * count) >> 32);
}

float pw_random_between(pw_random_source *rng, float low, float high)
{
    float share = (float)(uint32_t)(throw_bits(rng) >> 40) * 0x1p-24f;
    return low + (high - low) * share;
}

float pw_random_scale(pw_random_source *rng, float low, float high)
{
    return low * powf(high / low, pw_random_between(rng, 0, 1));
}

/* The sum of four even throws is near enough to normal, and costs no logarithm. */
float pw_random_normal(pw_random_source *rng)
{
    uint64_t bits = throw_bits(rng);
    uint32_t sum = 0;
    for (int i = 0; i < 4; i++) {
        sum += (uint16_t)(bits >> (16 * i));
    }
    const float mean = 2.0f * UINT16_MAX;
    const float deviation = UINT16_MAX / 1.7320508f;
    return ((float)sum - mean) * (1 / deviation);
}

static void begin_glide(pw_wander *wander)
{
    wander->from = wander->to;
    wander->to = pw_random_between(&wander->rng, -1, 1);
    wander->progress_per_s = 1 / (wander->glide_s * pw_random_between(&wander->rng, 0.6f, 1.4f));
}

void pw_wander_init(pw_wander *wander, pw_random_source *rng, float glide_s)
{
    *wander = (pw_wander){.rng = pw_random_split(rng), .glide_s = glide_s};
    begin_glide(wander);
}

float pw_wander_step(pw_wander *wander, float step_s)
{
    wander->progress += wander->progress_per_s * step_s;
    if (wander->progress >= 1) {
        float over_s = (wander->progress - 1) / wander->progress_per_s;
        begin_glide(wander);
        wander->progress = over_s * wander->progress_per_s;
    }
    return wander->from + (wander->to - wander->from) * pw_smooth_step(wander->progress);
}
