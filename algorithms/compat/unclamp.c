#include "algorithms/compat/unclamp.h"

#include <math.h>

enum {
    LEARNING_SAMPLES = PW_UNCLAMP_HZ / 2
};

/* Each is one step's share in a running mean. The answers' is long beside a beat. */
static const float ANSWER_SHARE = (float)PW_UNCLAMP_CYCLE / PW_UNCLAMP_HZ / 2;
static const float MEAN_SHARE = 1.0f / PW_UNCLAMP_HZ / 4;
/* Movement is what is faster than breathing, above 0.8 Hz or so. */
static const float SLOW_SHARE = 1.0f / PW_UNCLAMP_HZ / 0.2f;
static const float MOVEMENT_SHARE = 1.0f / PW_UNCLAMP_HZ / 1;

void pw_unclamp_reset(pw_unclamp *unclamp)
{
    *unclamp = (pw_unclamp){.compliance = NAN, .arterial_ratio = NAN, .movement_mmhg = NAN};
}

static float power_of(float complex value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

static void end_cycle(pw_unclamp *unclamp)
{
    float complex pressure = unclamp->changes[2];
    unclamp->red_answer +=
        ANSWER_SHARE * (unclamp->changes[0] * conjf(pressure) - unclamp->red_answer);
    unclamp->ir_answer +=
        ANSWER_SHARE * (unclamp->changes[1] * conjf(pressure) - unclamp->ir_answer);
    unclamp->vibration_power += ANSWER_SHARE * (power_of(pressure) - unclamp->vibration_power);
    for (int i = 0; i < 3; i++) {
        unclamp->changes[i] = 0;
    }

    /*
     * The wall lags, which shrinks its answer at the vibration's frequency but leaves the real part
     * of the inverse alone. A lag of over 60° is no wall's.
     */
    float in_phase = -crealf(unclamp->ir_answer);
    float power = power_of(unclamp->ir_answer);
    bool known = unclamp->samples >= LEARNING_SAMPLES && in_phase > sqrtf(power) / 2;
    unclamp->compliance = known ? power / in_phase / unclamp->vibration_power : NAN;
    unclamp->arterial_ratio =
        known ? crealf(unclamp->red_answer * conjf(unclamp->ir_answer)) / power : NAN;
}

/* Changes are correlated, not levels, so that a steady slope adds nothing. */
static void listen(pw_unclamp *unclamp, const pw_cuff_sample *now)
{
    static const float complex TURNS[PW_UNCLAMP_CYCLE] = {1, -0.5f - 0.8660254f * I,
                                                          -0.5f + 0.8660254f * I};
    unsigned phase = unclamp->phase;
    const pw_cuff_sample *before =
        &unclamp->cycle[(phase + PW_UNCLAMP_CYCLE - 1) % PW_UNCLAMP_CYCLE];
    unclamp->changes[0] += (now->red - before->red) * TURNS[phase];
    unclamp->changes[1] += (now->ir - before->ir) * TURNS[phase];
    unclamp->changes[2] += (now->pressure_mmhg - before->pressure_mmhg) * TURNS[phase];
    unclamp->cycle[phase] = *now;
    unclamp->phase = (phase + 1) % PW_UNCLAMP_CYCLE;
    if (unclamp->phase == 0) {
        end_cycle(unclamp);
    }
    pw_cuff_sample sum = {0};
    for (int i = 0; i < PW_UNCLAMP_CYCLE; i++) {
        sum.red += unclamp->cycle[i].red;
        sum.ir += unclamp->cycle[i].ir;
        sum.pressure_mmhg += unclamp->cycle[i].pressure_mmhg;
    }
    unclamp->level = (pw_cuff_sample){sum.red / PW_UNCLAMP_CYCLE, sum.ir / PW_UNCLAMP_CYCLE,
                                      sum.pressure_mmhg / PW_UNCLAMP_CYCLE};
}

static void gauge_movement(pw_unclamp *unclamp)
{
    float red = unclamp->level.red - unclamp->slow_red;
    float ir = unclamp->level.ir - unclamp->slow_ir;
    unclamp->slow_red += SLOW_SHARE * red;
    unclamp->slow_ir += SLOW_SHARE * ir;
    float mmhg = (red - unclamp->arterial_ratio * ir) / unclamp->compliance;
    if (!isnan(mmhg)) {
        unclamp->movement_power += MOVEMENT_SHARE * (mmhg * mmhg - unclamp->movement_power);
        unclamp->movement_mmhg = sqrtf(unclamp->movement_power);
    }
}

static void begin(pw_unclamp *unclamp, const pw_cuff_sample *first)
{
    for (int i = 0; i < PW_UNCLAMP_CYCLE; i++) {
        unclamp->cycle[i] = *first;
    }
    unclamp->mean_mmhg = first->pressure_mmhg;
    unclamp->slow_red = first->red;
    unclamp->slow_ir = first->ir;
}

void pw_unclamp_push(pw_unclamp *unclamp, pw_cuff_sample *sample)
{
    if (!(sample->red > 0 && sample->ir > 0 && isfinite(sample->pressure_mmhg))) {
        pw_unclamp_reset(unclamp);
        sample->red = NAN;
        sample->ir = NAN;
        return;
    }
    pw_cuff_sample absorbed = {-logf(sample->red), -logf(sample->ir), sample->pressure_mmhg};
    if (unclamp->samples == 0) {
        begin(unclamp, &absorbed);
    }
    unclamp->samples += unclamp->samples < LEARNING_SAMPLES;
    listen(unclamp, &absorbed);
    gauge_movement(unclamp);

    float swing_mmhg = unclamp->level.pressure_mmhg - unclamp->mean_mmhg;
    unclamp->mean_mmhg += MEAN_SHARE * swing_mmhg;
    float squeezed_out = unclamp->compliance * swing_mmhg;
    sample->red = expf(-unclamp->level.red - unclamp->arterial_ratio * squeezed_out);
    sample->ir = expf(-unclamp->level.ir - squeezed_out);
}
