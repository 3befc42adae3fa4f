#include "gateway/simulator/chamber_set.h"

#include <math.h>

#include "gateway/simulator/simulator.h"
#include "support/macros.h"

static const float CHAMBER_ML = 25;
static const float VESSEL_ML = 1.5f;
static const float STROKE_ML = 0.012f;
static const float AIR_GAMMA = 1.4f;

static const float VENT_PER_S = 15;
static const float VESSEL_LAG_S = 0.15f;
static const float PISTON_LAG_S = 0.004f;
static const float PISTON_ML_PER_S = 8;
static const float PRESSURE_NOISE_MMHG = 0.004f;

/* The pulse's share of the finger's volume, for each percent of perfusion index. */
static const float PULSE_SHARE = 0.0015f;

/* The veins empty under the first few mmHg; the rest of the finger hardly gives. */
static const float VEINS_SHARE = 0.02f;
static const float VEINS_MMHG = 6;
static const float TISSUE_SHARE_PER_MMHG = 1e-5f;
static const float YIELD_LAG_S = 0.3f;

static const float CONSTRICTED_TONE = 0.45f;
static const float TONE_LAG_S = 2;
static const float DEBT_LAG_S = 150;

static pw_chamber_reading sense(pw_board *board)
{
    pw_chamber_set *chamber = &PW_CONTAINER_OF(board, pw_simulator, board)->chamber;
    float noise_mmhg = PRESSURE_NOISE_MMHG * pw_random_normal(&chamber->noise);
    return (pw_chamber_reading){chamber->pressure_mmhg + noise_mmhg, chamber->piston_ml};
}

static void act(pw_board *board, const pw_chamber_outputs *outputs)
{
    PW_CONTAINER_OF(board, pw_simulator, board)->chamber.outputs = *outputs;
}

void pw_chamber_set_fit(pw_simulator *simulator, double rate_hz)
{
    static const pw_chamber_state METHODS[] = {PW_CHAMBER_EXPANDED, PW_CHAMBER_PUSHED,
                                               PW_CHAMBER_PUMPED};
    (void)rate_hz;
    pw_random_source *rng = &simulator->rng;
    pw_sim_probe_init(&simulator->probe, rng, PW_CHAMBER_LOOP_HZ / 2.0, &simulator->board.layout);
    simulator->probe.stray_share = pw_random_between(rng, 0, 0.15f);

    pw_chamber_set *chamber = &simulator->chamber;
    *chamber = (pw_chamber_set){.outputs.vent = true, .tone = 1};
    chamber->hardware = (pw_board_chamber){METHODS[pw_random_pick(rng, PW_COUNT_OF(METHODS))],
                                           VESSEL_ML, STROKE_ML, sense, act};
    simulator->board.chamber = &chamber->hardware;
    chamber->noise = pw_random_split(rng);
    chamber->tissue_ml = pw_random_between(rng, 4, 14);
    chamber->hyperaemia = pw_random_between(rng, 0.6f, 3);
    chamber->leak_per_s = pw_random_scale(rng, 2e-5f, 2e-4f);
    chamber->room_mmhg = pw_random_between(rng, 700, 775);
    chamber->cooling_s = pw_random_between(rng, 0.5f, 0.9f);
    chamber->pressure_mmhg = chamber->room_mmhg;
    chamber->gas_ml = CHAMBER_ML - chamber->tissue_ml;
    chamber->excess = -chamber->room_mmhg * chamber->tissue_ml;
}

/* Vessels that have gone without blood open wide when it comes back, until the debt is paid. */
static void follow_tone(pw_chamber_set *chamber, float step_s)
{
    chamber->oxygen_debt += ((float)chamber->occluded - chamber->oxygen_debt) * step_s / DEBT_LAG_S;
    chamber->constricted_for_s = fmaxf(chamber->constricted_for_s - step_s, 0);
    float tone = (1 + chamber->hyperaemia * chamber->oxygen_debt) *
                 (chamber->constricted_for_s > 0 ? CONSTRICTED_TONE : 1);
    pw_approach(&chamber->tone, chamber->occluded ? 0 : tone, TONE_LAG_S, step_s);
}

static float content_ml(pw_chamber_set *chamber, const pw_patient *patient, float step_s)
{
    float gauge_mmhg = fmaxf(chamber->pressure_mmhg - chamber->room_mmhg, 0);
    float yield = TISSUE_SHARE_PER_MMHG * gauge_mmhg - VEINS_SHARE * expf(-gauge_mmhg / VEINS_MMHG);
    pw_approach(&chamber->yield, yield, YIELD_LAG_S, step_s);
    follow_tone(chamber, step_s);
    chamber->pulse_ml =
        PULSE_SHARE * patient->now.perfusion_pct * chamber->tissue_ml * chamber->tone;
    switch (chamber->content) {
    case PW_CONTENT_FINGER:
        return chamber->tissue_ml * (1 - chamber->yield) +
               chamber->pulse_ml * (patient->arterial_volume + patient->venous_volume);
    case PW_CONTENT_PHANTOM:
        return PW_PHANTOM_ML + PW_PHANTOM_PULSE_ML * pw_phantom_step(&chamber->phantom, step_s);
    default:
        return 0;
    }
}

void pw_chamber_set_step(pw_simulator *simulator, float step_s)
{
    pw_chamber_set *chamber = &simulator->chamber;
    const pw_chamber_outputs *outputs = &chamber->outputs;
    pw_sim_probe_step(&simulator->probe, &simulator->patient, step_s);

    float reach_ml = PISTON_ML_PER_S * (PISTON_LAG_S + step_s);
    float aim_ml = fminf(fmaxf(outputs->piston_ml, chamber->piston_ml - reach_ml),
                         chamber->piston_ml + reach_ml);
    pw_approach(&chamber->piston_ml, aim_ml, PISTON_LAG_S, step_s);
    pw_approach(&chamber->vessel_ml, outputs->vessel_open ? VESSEL_ML : 0, VESSEL_LAG_S, step_s);
    float gas_ml = CHAMBER_ML + chamber->vessel_ml - chamber->piston_ml -
                   content_ml(chamber, &simulator->patient, step_s);

    float loss_per_s = chamber->leak_per_s + (outputs->vent ? VENT_PER_S : 0);
    float gained = (outputs->pump_stroke ? chamber->room_mmhg * STROKE_ML : 0) -
                   loss_per_s * step_s * (chamber->pressure_mmhg - chamber->room_mmhg) * gas_ml;
    chamber->excess += gained;
    float gas = chamber->room_mmhg * CHAMBER_ML + chamber->excess;
    float compression = gained / gas + (chamber->gas_ml - gas_ml) / gas_ml;
    chamber->warmth +=
        (AIR_GAMMA - 1) * compression - chamber->warmth * step_s / chamber->cooling_s;
    if (outputs->vent) {
        /* An open chamber also changes its air. */
        pw_approach(&chamber->warmth, 0, 1 / VENT_PER_S, step_s);
    }
    chamber->gas_ml = gas_ml;
    chamber->pressure_mmhg = gas * (1 + chamber->warmth) / gas_ml;
}
