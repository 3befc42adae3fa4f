#include "algorithms/cuff/unclamp.h"

#include <math.h>

enum {
    LEARNING_SWINGS = 5,
    /* For a swing to die away, and the vibration to begin again. */
    SETTLING_SAMPLES = PW_UNCLAMP_SWING,
};

/* Each is one step's share in a running mean. The answers' are long beside a beat. */
static const float SWING_SHARE = 0.1f;
static const float CYCLE_SHARE = (float)PW_UNCLAMP_CYCLE / PW_UNCLAMP_HZ / 2;
static const float MEAN_SHARE = 1.0f / PW_UNCLAMP_HZ / 4;
/* Movement is what is faster than breathing, above 0.8 Hz or so. */
static const float SLOW_SHARE = 1.0f / PW_UNCLAMP_HZ / 0.2f;
static const float MOVEMENT_SHARE = 1.0f / PW_UNCLAMP_HZ / 1;

/* A vibration of about 0.8 mmHg, as the power of its changes over a cycle. */
static const float LEAST_VIBRATION_POWER = 4;
/* An answer weaker than this share of the compliance may be the tissue's, which has no colour. */
static const float LEAST_ANSWER_SHARE = 0.15f;
/* What the clamp leaves in the light is arterial only while the two lights move as one. */
static const float LEAST_COHERENCE = 0.97f;
static const float RATIO_LASTS_S = 8;

void pw_unclamper_reset(pw_unclamper *unclamp)
{
    *unclamp = (pw_unclamper){.compliance = NAN, .arterial_ratio = NAN, .movement_mmhg = NAN};
}

static float power_of(float complex value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

static float ratio_of(const pw_light_answer *answer)
{
    return crealf(answer->red * conjf(answer->ir)) / power_of(answer->ir);
}

/* Changes are correlated, not levels, so that a steady slope adds nothing. */
static void correlate(pw_light_answer *answer, const pw_cuff_sample *change, unsigned twelfths)
{
    static const float COSINES[PW_UNCLAMP_SWING] = {1,  0.8660254f,  0.5f,  0, -0.5f, -0.8660254f,
                                                    -1, -0.8660254f, -0.5f, 0, 0.5f,  0.8660254f};
    float complex turn =
        COSINES[twelfths % PW_UNCLAMP_SWING] + COSINES[(twelfths + 3) % PW_UNCLAMP_SWING] * I;
    answer->changes[0] += change->red * turn;
    answer->changes[1] += change->ir * turn;
    answer->changes[2] += change->pressure_mmhg * turn;
}

static void end_period(pw_light_answer *answer, float share)
{
    float complex pressure = answer->changes[2];
    answer->red += share * (answer->changes[0] * conjf(pressure) - answer->red);
    answer->ir += share * (answer->changes[1] * conjf(pressure) - answer->ir);
    answer->pressure_power += share * (power_of(pressure) - answer->pressure_power);
    for (int i = 0; i < 3; i++) {
        answer->changes[i] = 0;
    }
}

static void take_ratio(pw_unclamper *unclamp, float ratio)
{
    unclamp->arterial_ratio = ratio;
    unclamp->ratio_age_s = 0;
}

static void end_swing(pw_unclamper *unclamp)
{
    pw_light_answer *swing = &unclamp->swing;
    bool whole = unclamp->checked_samples >= PW_UNCLAMP_SWING;
    end_period(swing, whole ? SWING_SHARE : 0);
    unclamp->swings += whole && unclamp->swings < LEARNING_SWINGS;
    if (whole && unclamp->swings == LEARNING_SWINGS) {
        /* Pressure squeezes blood out: an answer of the other sign is no artery's. */
        bool known = crealf(swing->ir) < 0;
        if (isnan(unclamp->compliance)) {
            /* Until now the mean has been on its way down from the top of the sweep. */
            unclamp->mean_mmhg = unclamp->level.pressure_mmhg;
        }
        unclamp->compliance = known ? sqrtf(power_of(swing->ir)) / swing->pressure_power : NAN;
        if (known && !(unclamp->ratio_age_s < RATIO_LASTS_S / 2 && unclamp->arterial_ratio > 0)) {
            take_ratio(unclamp, ratio_of(swing));
        }
    }
}

static void end_cycle(pw_unclamper *unclamp, float red_change, float ir_change)
{
    pw_light_answer *vibration = &unclamp->vibration;
    bool closed = unclamp->closed_samples >= SETTLING_SAMPLES;
    end_period(vibration, closed ? CYCLE_SHARE : 0);
    if (!closed) {
        return;
    }
    float *red_red = &unclamp->remainder.red_red;
    float *red_ir = &unclamp->remainder.red_ir;
    float *ir_ir = &unclamp->remainder.ir_ir;
    *red_red += CYCLE_SHARE * (red_change * red_change - *red_red);
    *red_ir += CYCLE_SHARE * (red_change * ir_change - *red_ir);
    *ir_ir += CYCLE_SHARE * (ir_change * ir_change - *ir_ir);

    float answer = sqrtf(power_of(vibration->ir)) / vibration->pressure_power;
    if (vibration->pressure_power > LEAST_VIBRATION_POWER &&
        answer > LEAST_ANSWER_SHARE * unclamp->compliance) {
        take_ratio(unclamp, ratio_of(vibration));
    } else if (*red_ir > LEAST_COHERENCE * sqrtf(*red_red) * sqrtf(*ir_ir)) {
        take_ratio(unclamp, *red_ir / *ir_ir);
    }
}

static pw_cuff_sample change_since(const pw_unclamper *unclamp, const pw_cuff_sample *now,
                                   unsigned samples_ago)
{
    const pw_cuff_sample *then =
        &unclamp->recent[(unclamp->phase + PW_UNCLAMP_SWING - samples_ago) % PW_UNCLAMP_SWING];
    return (pw_cuff_sample){now->red - then->red, now->ir - then->ir,
                            now->pressure_mmhg - then->pressure_mmhg};
}

static void listen(pw_unclamper *unclamp, const pw_cuff_sample *now)
{
    pw_cuff_sample change = change_since(unclamp, now, 1);
    pw_cuff_sample slow_change = change_since(unclamp, now, 2 * PW_UNCLAMP_CYCLE);
    correlate(&unclamp->swing, &change, unclamp->phase);
    correlate(&unclamp->vibration, &change, unclamp->phase * PW_UNCLAMP_SWING / PW_UNCLAMP_CYCLE);
    unclamp->recent[unclamp->phase] = *now;
    unclamp->phase = (unclamp->phase + 1) % PW_UNCLAMP_SWING;
    if (unclamp->phase % PW_UNCLAMP_CYCLE == 0) {
        end_cycle(unclamp, slow_change.red, slow_change.ir);
    }
    if (unclamp->phase == 0) {
        end_swing(unclamp);
    }
    unclamp->ratio_age_s += 1.0f / PW_UNCLAMP_HZ;
    if (unclamp->ratio_age_s > RATIO_LASTS_S) {
        unclamp->arterial_ratio = NAN;
    }
    /* Summed as differences, which keep the digits that a faint pulse lives in. */
    pw_cuff_sample sum = {0};
    for (int i = 0; i < PW_UNCLAMP_SWING; i++) {
        sum.red += unclamp->recent[i].red - now->red;
        sum.ir += unclamp->recent[i].ir - now->ir;
        sum.pressure_mmhg += unclamp->recent[i].pressure_mmhg;
    }
    unclamp->level =
        (pw_cuff_sample){now->red + sum.red / PW_UNCLAMP_SWING, now->ir + sum.ir / PW_UNCLAMP_SWING,
                         sum.pressure_mmhg / PW_UNCLAMP_SWING};
}

static void gauge_movement(pw_unclamper *unclamp)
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

static void begin(pw_unclamper *unclamp, const pw_cuff_sample *first)
{
    for (int i = 0; i < PW_UNCLAMP_SWING; i++) {
        unclamp->recent[i] = *first;
    }
    unclamp->begun = true;
    unclamp->mean_mmhg = first->pressure_mmhg;
    unclamp->slow_red = first->red;
    unclamp->slow_ir = first->ir;
}

void pw_unclamper_push(pw_unclamper *unclamp, pw_cuff_sample *sample, bool checking)
{
    if (!(sample->red > 0 && sample->ir > 0 && isfinite(sample->pressure_mmhg))) {
        pw_unclamper_reset(unclamp);
        sample->red = NAN;
        sample->ir = NAN;
        return;
    }
    pw_cuff_sample absorbed = {-logf(sample->red), -logf(sample->ir), sample->pressure_mmhg};
    if (!unclamp->begun) {
        begin(unclamp, &absorbed);
    }
    unclamp->checked_samples = checking ? unclamp->checked_samples + 1 : 0;
    unclamp->closed_samples =
        checking ? 0 : unclamp->closed_samples + (unclamp->closed_samples < SETTLING_SAMPLES);
    listen(unclamp, &absorbed);
    gauge_movement(unclamp);

    float swing_mmhg = unclamp->level.pressure_mmhg - unclamp->mean_mmhg;
    unclamp->mean_mmhg += MEAN_SHARE * swing_mmhg;
    float squeezed_out = unclamp->compliance * swing_mmhg;
    sample->red = expf(-unclamp->level.red - unclamp->arterial_ratio * squeezed_out);
    sample->ir = expf(-unclamp->level.ir - squeezed_out);
}

pw_finger_signs pw_unclamper_signs(const pw_unclamper *unclamp)
{
    return (pw_finger_signs){.red_absorbance = unclamp->begun ? unclamp->level.red : NAN,
                             .ir_absorbance = unclamp->begun ? unclamp->level.ir : NAN,
                             .arterial_ratio = unclamp->arterial_ratio,
                             .compliance = unclamp->compliance,
                             .mean_mmhg = unclamp->mean_mmhg,
                             .lowest_mmhg = INFINITY,
                             .highest_mmhg = -INFINITY,
                             .extraction_percent = NAN};
}
