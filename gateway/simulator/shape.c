#include "gateway/simulator/shape.h"

#include <math.h>

static const float INVENTED_PERIOD_S = 0.85f;

/* `count` is at least 2, and `position` runs from 0 at the first point to 1 at the last. */
static float interpolate(const float *points, size_t count, float position)
{
    float place = position * (float)(count - 1);
    size_t before = (size_t)place < count - 1 ? (size_t)place : count - 2;
    return points[before] + (points[before + 1] - points[before]) * (place - (float)before);
}

/* Takes out the slope from foot to foot, so that beats join, and makes the height 1. */
static bool level(pw_pulse_shape *shape)
{
    float first = shape->points[0];
    float slope = (shape->points[PW_SHAPE_POINTS] - first) / PW_SHAPE_POINTS;
    float lowest = 0;
    float highest = 0;
    for (size_t i = 0; i <= PW_SHAPE_POINTS; i++) {
        shape->points[i] -= first + slope * (float)i;
        if (!isfinite(shape->points[i])) {
            return false;
        }
        lowest = fminf(lowest, shape->points[i]);
        highest = fmaxf(highest, shape->points[i]);
    }
    if (highest <= lowest) {
        return false;
    }
    for (size_t i = 0; i <= PW_SHAPE_POINTS; i++) {
        shape->points[i] /= highest - lowest;
    }
    return true;
}

static float bell(float time_s, float centre_s, float width_s)
{
    float distance = (time_s - centre_s) / width_s;
    return expf(-0.5f * distance * distance);
}

void pw_pulse_shape_invent(pw_pulse_shape *shape, pw_random_source *rng)
{
    float crest_s = pw_random_between(rng, 0.13f, 0.17f);
    float reflection_s = crest_s + pw_random_between(rng, 0.25f, 0.29f);
    float reflection = pw_random_between(rng, 0.28f, 0.46f);
    float run_off = pw_random_between(rng, 0.5f, 0.8f);
    float run_off_s = pw_random_between(rng, 0.3f, 0.45f);

    shape->period_s = INVENTED_PERIOD_S;
    for (size_t i = 0; i <= PW_SHAPE_POINTS; i++) {
        float time_s = INVENTED_PERIOD_S * (float)i / PW_SHAPE_POINTS;
        float upstroke = pw_smooth_step(time_s / crest_s);
        float since_crest_s = fmaxf(time_s - crest_s, 0);
        shape->points[i] = upstroke * (bell(since_crest_s, 0, 0.09f) +
                                       reflection * bell(time_s, reflection_s, 0.07f) +
                                       run_off * bell(since_crest_s, 0, run_off_s));
    }
    level(shape);
}

bool pw_pulse_shape_copy(pw_pulse_shape *shape, const float *beat, size_t count, float period_s)
{
    if (count < 2 || !(period_s > 0)) {
        return false;
    }
    shape->period_s = period_s;
    for (size_t i = 0; i <= PW_SHAPE_POINTS; i++) {
        shape->points[i] = interpolate(beat, count, (float)i / PW_SHAPE_POINTS);
    }
    return level(shape);
}

/* Systole lengthens only as the root of the period (Bazett's rule); diastole takes up the rest. */
float pw_pulse_shape_at(const pw_pulse_shape *shape, float phase, float period_s)
{
    float haste = sqrtf(period_s / shape->period_s);
    float position = haste * phase / (1 + (haste - 1) * phase);
    return interpolate(shape->points, PW_SHAPE_POINTS + 1, position);
}
