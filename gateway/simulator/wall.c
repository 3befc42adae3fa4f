#include "gateway/simulator/wall.h"

#include <math.h>
#include <stdbool.h>

/* Of a lopsided wall's stretch, the share that has no limit. */
static const float UNBOUNDED_SHARE = 0.4f;
static const float SHORTEST_LAG_S = 1e-4f;

void pw_wall_init(pw_wall *wall, pw_random_source *rng)
{
    *wall = (pw_wall){.law = (pw_spring_law)pw_random_pick(rng, PW_SPRING_LAW_COUNT)};
    wall->collapse_width_mmhg = pw_random_between(rng, 10, 18);
    float widening = pw_random_between(rng, 1.2f, wall->law == PW_SPRING_EXPONENTIAL ? 3 : 2);
    wall->stretch_width_mmhg = wall->collapse_width_mmhg * widening;
    wall->viscous_lag_s = pw_random_scale(rng, 0.001f, 0.02f);
    wall->friction_mmhg = pw_random_between(rng, 0, 1);
    wall->creep_share = pw_random_between(rng, 0, 0.2f);
    wall->creep_lag_s = pw_random_scale(rng, 0.5f, 5);
}

typedef struct {
    float volume_mmhg;
    float softness; /* the compliance, over its greatest */
} spring_state;

static spring_state spring_under(const pw_wall *wall, float load_mmhg)
{
    float collapse = wall->collapse_width_mmhg;
    bool stretched = load_mmhg > 0 && wall->law != PW_SPRING_ARCTANGENT;
    float width = stretched ? wall->stretch_width_mmhg : collapse;
    float x = load_mmhg / width;
    if (wall->law == PW_SPRING_EXPONENTIAL) {
        float softness = expf(-fabsf(x));
        return (spring_state){collapse + copysignf(width * (1 - softness), x), softness};
    }
    spring_state spring = {collapse * PW_TURN_RAD / 4 + width * atanf(x), 1 / (1 + x * x)};
    if (stretched) {
        float root = sqrtf(1 + x * x);
        spring.volume_mmhg += UNBOUNDED_SHARE * width * (logf(x + root) - atanf(x));
        spring.softness += UNBOUNDED_SHARE * (1 / root - spring.softness);
    }
    return spring;
}

float pw_wall_step(pw_wall *wall, float load_mmhg, float step_s)
{
    wall->sliding_mmhg = fminf(fmaxf(wall->sliding_mmhg, load_mmhg - wall->friction_mmhg),
                               load_mmhg + wall->friction_mmhg);
    float lag_s = wall->viscous_lag_s * spring_under(wall, wall->spring_mmhg).softness;
    wall->spring_mmhg +=
        (wall->sliding_mmhg - wall->spring_mmhg) * (1 - expf(-step_s / (lag_s + SHORTEST_LAG_S)));
    float volume_mmhg = spring_under(wall, wall->spring_mmhg).volume_mmhg;
    pw_approach(&wall->crept_mmhg, volume_mmhg, wall->creep_lag_s, step_s);
    return volume_mmhg + wall->creep_share * wall->crept_mmhg;
}
