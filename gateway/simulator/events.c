#include "gateway/simulator/events.h"

#include "gateway/simulator/simulator.h"

_Static_assert((int)PW_EVENT_COUNT <= (int)PW_MAX_EVENTS, "a descriptor must hold every event");

enum {
    /* The link holds for long enough to carry the reply to the command that cuts it. */
    LINK_GRACE_US = 500000,
    LINK_LOSS_US = 10000000,
};

static void probe_off(pw_simulator *simulator)
{
    pw_sim_probe_lose(&simulator->probe,
                      (pw_probe_loss)pw_random_pick(&simulator->rng, PW_LOSS_COUNT));
}

static void desaturation(pw_simulator *simulator)
{
    simulator->patient.aim.arterial_so2_pct = 82;
}

static void motion(pw_simulator *simulator)
{
    simulator->patient.aim.movement = 1;
}

static void bradycardia(pw_simulator *simulator)
{
    simulator->patient.aim.pulse_per_min = 36;
}

static void tachycardia(pw_simulator *simulator)
{
    simulator->patient.aim.pulse_per_min = 150;
}

static void low_perfusion(pw_simulator *simulator)
{
    simulator->patient.aim.perfusion_pct = 0.15f;
}

static void pulse_lost(pw_simulator *simulator)
{
    simulator->patient.aim.output = 0;
}

static void hypotension(pw_simulator *simulator)
{
    simulator->patient.aim.mean_pressure_mmhg = 52;
    simulator->patient.aim.pulse_pressure_mmhg = 30;
}

static void hypertension(pw_simulator *simulator)
{
    simulator->patient.aim.mean_pressure_mmhg = 132;
    simulator->patient.aim.pulse_pressure_mmhg = 75;
}

static void cuff_ischemia(pw_simulator *simulator)
{
    pw_cuff_set_finger(&simulator->cuff)->loses_supply = true;
}

static void cuff_congestion(pw_simulator *simulator)
{
    pw_cuff_set_finger(&simulator->cuff)->congests = true;
}

static void cuff_leak(pw_simulator *simulator)
{
    simulator->cuff.valve.fault = PW_VALVE_LEAKING;
}

static void cuff_stuck_valve(pw_simulator *simulator)
{
    simulator->cuff.valve.fault = PW_VALVE_STUCK;
}

static void leads_off(pw_simulator *simulator)
{
    simulator->cardiac.leads_off = true;
}

static void ventricular_tachycardia(pw_simulator *simulator)
{
    simulator->cardiac.conduction = PW_CONDUCTION_VENTRICULAR;
    simulator->patient.aim.pulse_per_min = 170;
    simulator->patient.aim.output = 0.5f;
}

static void ventricular_fibrillation(pw_simulator *simulator)
{
    simulator->cardiac.conduction = PW_CONDUCTION_FIBRILLATING;
    simulator->patient.aim.output = 0;
}

static void line_unplugged(pw_simulator *simulator)
{
    simulator->cardiac.line_unplugged = true;
}

static void vasoconstriction(pw_simulator *simulator)
{
    simulator->chamber.constricted_for_s = 15;
}

static void narrowed_artery(pw_simulator *simulator)
{
    simulator->paired.narrowed = true;
}

static void toe_probe_off(pw_simulator *simulator)
{
    pw_sim_probe_lose(&simulator->paired.probe,
                      (pw_probe_loss)pw_random_pick(&simulator->rng, PW_LOSS_COUNT));
}

static void carbon_monoxide(pw_simulator *simulator)
{
    simulator->spectral.aim.carboxy_pct = 20;
}

static void methaemoglobinaemia(pw_simulator *simulator)
{
    simulator->spectral.aim.met_pct = 15;
}

static void anaemia(pw_simulator *simulator)
{
    simulator->spectral.aim.haemoglobin_g_dl = 7;
}

static void dye(pw_simulator *simulator)
{
    simulator->spectral.aim.dye_mg_l = 4;
}

static void link_loss(pw_simulator *simulator)
{
    simulator->link_cut_us = simulator->time_us + LINK_GRACE_US;
    simulator->link_back_us = simulator->link_cut_us + LINK_LOSS_US;
}

static void recover(pw_simulator *simulator)
{
    if (simulator->board.cuff) {
        pw_cuff_set_recover(simulator);
    }
    simulator->cardiac.conduction = PW_CONDUCTION_SINUS;
    simulator->cardiac.leads_off = false;
    simulator->cardiac.line_unplugged = false;
    simulator->patient.aim = simulator->patient.usual;
    simulator->paired.narrowed = false;
    simulator->spectral.aim = simulator->spectral.usual;
    pw_sim_probe_put_back(&simulator->probe);
    pw_sim_probe_put_back(&simulator->paired.probe);
}

const pw_event_info pw_events[PW_EVENT_COUNT] = {
#define PW_EVENT(id, name, label, offered) {#name, label},
#include "gateway/simulator/events.def"
#undef PW_EVENT
};

static bool any_bed(const pw_simulator *simulator)
{
    (void)simulator;
    return true;
}

static bool has_cuff(const pw_simulator *simulator)
{
    return simulator->board.cuff != NULL;
}

static bool has_ecg(const pw_simulator *simulator)
{
    return pw_layout_find(&simulator->board.layout, PW_ROLE_ECG, 0) >= 0;
}

static bool has_line(const pw_simulator *simulator)
{
    return pw_layout_find(&simulator->board.layout, PW_ROLE_ABP, 0) >= 0;
}

/* Measured, or able to be estimated. */
static bool has_pressure(const pw_simulator *simulator)
{
    return has_cuff(simulator) || has_ecg(simulator) || simulator->detectors.count > 0;
}

static bool has_chamber(const pw_simulator *simulator)
{
    return simulator->board.chamber != NULL;
}

static bool has_toe(const pw_simulator *simulator)
{
    return simulator->sensors == &pw_sensor_sets[PW_SENSORS_PAIRED];
}

static bool has_lamps(const pw_simulator *simulator)
{
    return simulator->spectral.count > 0;
}

pw_event pw_event_on_offer(const pw_simulator *simulator, size_t index)
{
    static bool (*const OFFERED[PW_EVENT_COUNT])(const pw_simulator *) = {
#define PW_EVENT(id, name, label, offered) offered,
#include "gateway/simulator/events.def"
#undef PW_EVENT
    };
    for (pw_event event = 0; event < PW_EVENT_COUNT; event++) {
        if (OFFERED[event](simulator) && index-- == 0) {
            return event;
        }
    }
    return PW_EVENT_COUNT;
}

void pw_event_happen(pw_event event, pw_simulator *simulator)
{
    static void (*const HANDLERS[PW_EVENT_COUNT])(pw_simulator *) = {
#define PW_EVENT(id, name, ...) name,
#include "gateway/simulator/events.def"
#undef PW_EVENT
    };
    HANDLERS[event](simulator);
}
