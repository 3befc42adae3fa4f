#include "gateway/simulator/cardiac_set.h"

#include <math.h>

#include "gateway/simulator/simulator.h"
#include "proto/frame.h"
#include "support/macros.h"

enum {
    LEAD_COUNT = 2,
    ECG_HZ = 250,
    SLOW_HZ = 125, /* every other tick, so that no sample is taken late */
};

static const float MV_PER_STEP = 0.005f;
static const float MMHG_PER_STEP = 0.1f;
static const float NOISE_MV = 0.008f;
static const float MUSCLE_MV = 0.05f;
static const float BREATH_MV = 0.06f;
static const float FIBRILLATION_HZ = 5;

/* One deflection. Its time from the R wave and its width are for a beat of one second. */
typedef struct {
    float at_s;
    float width_s;
    float heights[LEAD_COUNT];
    bool stretches; /* with the root of the beat's length, as the QT interval does */
} deflection;

static const deflection SINUS[] = {
    {-0.17f, 0.025f, {0.13f, 0.06f}, true},    /* P */
    {-0.025f, 0.008f, {-0.1f, 0.25f}, false},  /* Q, or a chest lead's small R */
    {0, 0.011f, {1, -0.9f}, false},            /* R */
    {0.028f, 0.009f, {-0.22f, -0.15f}, false}, /* S */
    {0.27f, 0.05f, {0.28f, 0.22f}, true},      /* T */
};
static const deflection VENTRICULAR[] = {
    {0, 0.035f, {-1.3f, 1.4f}, false},
    {0.26f, 0.075f, {0.6f, -0.6f}, true},
};

static void add_channel(pw_layout *layout, pw_channel channel)
{
    layout->channels[layout->count++] = channel;
}

void pw_cardiac_leads_fit(pw_simulator *simulator)
{
    pw_cardiac_set *set = &simulator->cardiac;
    pw_layout *layout = &simulator->board.layout;
    set->transit_s = PW_SIM_TRANSIT_S;
    set->first_channel = layout->count;
    set->rng = pw_random_split(&simulator->rng);
    set->height_mv = pw_random_between(&set->rng, 0.8f, 1.4f);
    pw_wander_init(&set->pace, &set->rng, 0.4f);
    pw_wander_init(&set->swell, &set->rng, 0.7f);

    add_channel(layout, (pw_channel){"II", "", PW_ROLE_ECG, NAN, ECG_HZ, .scale = MV_PER_STEP});
    add_channel(layout, (pw_channel){"V", "", PW_ROLE_ECG, NAN, ECG_HZ, .scale = MV_PER_STEP});
}

void pw_cardiac_set_fit(pw_simulator *simulator, double rate_hz)
{
    (void)rate_hz;
    pw_layout *layout = &simulator->board.layout;
    pw_sim_probe_init(&simulator->probe, &simulator->rng, SLOW_HZ, layout);
    pw_cardiac_leads_fit(simulator);
    add_channel(layout, (pw_channel){"ABP", "", PW_ROLE_ABP, NAN, SLOW_HZ, .scale = MMHG_PER_STEP});
}

void pw_cardiac_set_step(pw_simulator *simulator, float step_s)
{
    pw_sim_probe_step(&simulator->probe, &simulator->patient, step_s);
    pw_cardiac_leads_step(&simulator->cardiac, step_s);
}

void pw_cardiac_leads_step(pw_cardiac_set *set, float step_s)
{
    if (set->conduction == PW_CONDUCTION_FIBRILLATING) {
        float pace_hz = FIBRILLATION_HZ * (1 + 0.35f * pw_wander_step(&set->pace, step_s));
        set->fibrillation_phase = pw_phase_advance(set->fibrillation_phase, pace_hz * step_s);
        set->fibrillation_mv = (0.35f + 0.15f * pw_wander_step(&set->swell, step_s)) *
                               sinf(PW_TURN_RAD * set->fibrillation_phase);
    }
}

static float complex_at(const pw_cardiac_set *set, size_t lead, float since_r_s, float period_s)
{
    bool sinus = set->conduction == PW_CONDUCTION_SINUS;
    const deflection *parts = sinus ? SINUS : VENTRICULAR;
    size_t count = sinus ? PW_COUNT_OF(SINUS) : PW_COUNT_OF(VENTRICULAR);
    float sum = 0;
    for (const deflection *part = parts; part < parts + count; part++) {
        float stretch = part->stretches ? sqrtf(fminf(period_s, 1.2f)) : 1;
        float widths = (since_r_s / stretch - part->at_s) / part->width_s;
        sum += fabsf(widths) < 4 ? part->heights[lead] * expf(-widths * widths / 2) : 0;
    }
    return set->height_mv * sum;
}

static float heart_mv(const pw_cardiac_set *set, const pw_patient *patient, size_t lead)
{
    if (set->conduction == PW_CONDUCTION_FIBRILLATING) {
        return lead == 0 ? set->fibrillation_mv : -0.8f * set->fibrillation_mv;
    }
    if (patient->aim.output == 0) {
        return 0;
    }
    /* The complex that caused this pulse, and the one that will cause the next. */
    float period_s = patient->beat.period_s;
    float since_r_s = patient->beat.phase * period_s + set->transit_s;
    return complex_at(set, lead, since_r_s, period_s) +
           complex_at(set, lead, since_r_s - period_s, period_s);
}

int32_t pw_cardiac_set_read(pw_simulator *simulator, size_t channel)
{
    pw_cardiac_set *set = &simulator->cardiac;
    const pw_patient *patient = &simulator->patient;
    if (channel < set->first_channel) {
        return pw_sim_probe_read(&simulator->probe, patient, (pw_probe_lamp)channel);
    }
    size_t lead = channel - set->first_channel;
    if (lead == LEAD_COUNT) {
        return set->line_unplugged ? PW_SAMPLE_MISSING
                                   : (int32_t)lrintf(patient->pressure_mmhg / MMHG_PER_STEP);
    }
    if (set->leads_off) {
        return PW_SAMPLE_MISSING;
    }
    float noise_mv = (NOISE_MV + MUSCLE_MV * patient->now.movement) * pw_random_normal(&set->rng);
    float mv = heart_mv(set, patient, lead) + BREATH_MV * patient->breath + noise_mv;
    return (int32_t)lrintf(mv / MV_PER_STEP);
}
