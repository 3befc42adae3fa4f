#include "gateway/simulator/sensors.h"

#include <string.h>

#include "gateway/simulator/cuffless_set.h"
#include "gateway/simulator/simulator.h"

static void fit_probe(pw_simulator *simulator, double rate_hz)
{
    pw_sim_probe_init(&simulator->probe, &simulator->rng, rate_hz, &simulator->board.layout);
}

static void step_probe(pw_simulator *simulator, float step_s)
{
    pw_sim_probe_step(&simulator->probe, &simulator->patient, step_s);
}

static int32_t read_probe(pw_simulator *simulator, size_t channel)
{
    return pw_sim_probe_read(&simulator->probe, &simulator->patient, (pw_probe_lamp)channel);
}

const pw_sensor_set pw_sensor_sets[PW_SENSORS_COUNT] = {
    [PW_SENSORS_PROBE] = {"probe", fit_probe, step_probe, read_probe},
    [PW_SENSORS_CUFF] = {"cuff", pw_cuff_set_fit, pw_cuff_set_step, pw_cuff_set_read},
    [PW_SENSORS_CARDIAC] = {"cardiac", pw_cardiac_set_fit, pw_cardiac_set_step,
                            pw_cardiac_set_read},
    [PW_SENSORS_PNEUMATIC] = {"pneumatic", pw_chamber_set_fit, pw_chamber_set_step, read_probe},
    [PW_SENSORS_TWO_DETECTORS] = {"two_detectors", pw_two_detectors_fit, pw_detector_set_step,
                                  pw_detector_set_read},
    [PW_SENSORS_THREE_DETECTORS] = {"three_detectors", pw_three_detectors_fit, pw_detector_set_step,
                                    pw_detector_set_read},
    [PW_SENSORS_CUFFLESS] = {"cuffless", pw_cuffless_set_fit, pw_cuffless_set_step,
                             pw_cuffless_set_read},
    [PW_SENSORS_CUFF_AND_ECG] = {"cuff_and_ecg", pw_cuff_and_ecg_fit, pw_cuff_and_ecg_step,
                                 pw_cuff_and_ecg_read},
    [PW_SENSORS_PAIRED] = {"paired", pw_paired_set_fit, pw_paired_set_step, pw_paired_set_read},
    [PW_SENSORS_SPECTRAL] = {"spectral", pw_spectral_set_fit, pw_spectral_set_step,
                             pw_spectral_set_read},
};

bool pw_sensors_find(const char *name, pw_sensors *sensors)
{
    for (size_t i = 0; i < PW_SENSORS_COUNT; i++) {
        if (strcmp(pw_sensor_sets[i].name, name) == 0) {
            *sensors = (pw_sensors)i;
            return true;
        }
    }
    return false;
}
