#include "gateway/simulator/cuff_set.h"

#include <math.h>

#include "gateway/simulator/simulator.h"
#include "support/macros.h"

static const float PRESSURE_NOISE_MMHG = 0.05f;
static const float HEIGHT_NOISE_CM = 0.2f;
static const float HEIGHT_COUNTS_PER_CM = 10;

static pw_cuff_reading sense(pw_board *board, unsigned finger)
{
    pw_simulator *simulator = PW_CONTAINER_OF(board, pw_simulator, board);
    pw_cuff_set *cuff = &simulator->cuff;
    int32_t counts[PW_LAMP_COUNT];
    for (pw_probe_lamp light = 0; light < PW_LAMP_COUNT; light++) {
        float share = pw_finger_transmission(&cuff->fingers[finger], &simulator->patient, light);
        counts[light] = pw_sim_probe_detect(&simulator->probe, share, light);
    }
    pw_cuff_reading reading = {
        .red = counts[PW_LAMP_RED],
        .ir = counts[PW_LAMP_IR],
        .pressure_mmhg = fmaxf(cuff->valve.cuffs_mmhg[0], cuff->valve.cuffs_mmhg[1]) +
                         PRESSURE_NOISE_MMHG * pw_random_normal(&cuff->noise),
        .watchdog_tripped = cuff->valve.watchdog_tripped,
        .start_pressed = cuff->start_pressed,
    };
    cuff->start_pressed = false;
    return reading;
}

static void drive(pw_board *board, unsigned finger, float pressure_mmhg)
{
    pw_valve_drive(&PW_CONTAINER_OF(board, pw_simulator, board)->cuff.valve, finger, pressure_mmhg);
}

static void vent(pw_board *board)
{
    pw_valve_vent(&PW_CONTAINER_OF(board, pw_simulator, board)->cuff.valve);
}

void pw_cuff_set_fit(pw_simulator *simulator, double rate_hz)
{
    static const pw_board_cuff HARDWARE = {PW_SIM_PROBE_FULL_SCALE, sense, drive, vent};
    (void)rate_hz;
    pw_layout *layout = &simulator->board.layout;
    layout->channels[layout->count++] = (pw_channel){.name = "height",
                                                     .role = PW_ROLE_HEIGHT,
                                                     .qualifier = NAN,
                                                     .rate_hz = 20,
                                                     .scale = 1.0 / HEIGHT_COUNTS_PER_CM};
    layout->spo2_curve = pw_optics_curve();
    simulator->board.cuff = &HARDWARE;

    pw_cuff_set *cuff = &simulator->cuff;
    pw_sim_probe_init(&simulator->probe, &simulator->rng, PW_CUFF_LOOP_HZ, NULL);
    pw_valve_init(&cuff->valve, &simulator->rng);
    for (unsigned finger = 0; finger < PW_CUFF_FINGERS; finger++) {
        pw_finger_init(&cuff->fingers[finger], &simulator->rng);
    }
    cuff->noise = pw_random_split(&simulator->rng);
    /* The nurse who put the cuff on also starts it. */
    cuff->start_pressed = true;
}

void pw_cuff_set_step(pw_simulator *simulator, float step_s)
{
    pw_cuff_set *cuff = &simulator->cuff;
    pw_sim_probe_step(&simulator->probe, &simulator->patient, step_s);
    pw_valve_step(&cuff->valve, step_s);
    for (unsigned finger = 0; finger < PW_CUFF_FINGERS; finger++) {
        pw_finger_step(&cuff->fingers[finger], &simulator->patient, cuff->valve.cuffs_mmhg[finger],
                       step_s);
    }
}

int32_t pw_cuff_set_read(pw_simulator *simulator, size_t channel)
{
    (void)channel;
    float noise_cm = HEIGHT_NOISE_CM * pw_random_normal(&simulator->cuff.noise);
    return (int32_t)lroundf((simulator->patient.now.hand_height_cm + noise_cm) *
                            HEIGHT_COUNTS_PER_CM);
}

pw_finger *pw_cuff_set_finger(pw_cuff_set *cuff)
{
    return &cuff->fingers[cuff->valve.finger];
}

void pw_cuff_set_recover(pw_simulator *simulator)
{
    pw_cuff_set *cuff = &simulator->cuff;
    cuff->start_pressed |= cuff->valve.fault != PW_VALVE_SOUND || !simulator->probe.on_finger ||
                           simulator->patient.aim.output == 0;
    cuff->valve.fault = PW_VALVE_SOUND;
    for (unsigned i = 0; i < PW_CUFF_FINGERS; i++) {
        pw_finger *finger = &cuff->fingers[i];
        cuff->start_pressed |= finger->loses_supply || finger->congests;
        finger->loses_supply = false;
        finger->congests = false;
    }
}
