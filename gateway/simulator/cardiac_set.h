/*
 * The sensors of a cardiac bed: a probe, two ECG leads and an arterial line. The ECG is a sum of
 * bell curves that keeps step with the patient's pulse. Plain data, owned by the simulator.
 */
#ifndef PW_GATEWAY_SIMULATOR_CARDIAC_SET_H
#define PW_GATEWAY_SIMULATOR_CARDIAC_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/simulator/random_source.h"

typedef struct pw_simulator pw_simulator;

/* From the R wave to the foot of the pulse, unless a simulated arm says otherwise. */
#define PW_SIM_TRANSIT_S 0.18f

typedef enum {
    PW_CONDUCTION_SINUS,
    PW_CONDUCTION_VENTRICULAR,
    PW_CONDUCTION_FIBRILLATING,
} pw_conduction;

typedef struct {
    pw_conduction conduction;
    bool line_unplugged;
    bool leads_off;
    float transit_s;

    /* Private. */
    size_t first_channel;
    pw_random_source rng;
    float height_mv;
    float fibrillation_phase;
    pw_wander pace;
    pw_wander swell;
    float fibrillation_mv;
} pw_cardiac_set;

/* The three functions of a pw_sensor_set. */
void pw_cardiac_set_fit(pw_simulator *simulator, double rate_hz);
void pw_cardiac_set_step(pw_simulator *simulator, float step_s);
int32_t pw_cardiac_set_read(pw_simulator *simulator, size_t channel);

/* The leads alone, for other sets. pw_cardiac_set_read reads them. */
void pw_cardiac_leads_fit(pw_simulator *simulator);
void pw_cardiac_leads_step(pw_cardiac_set *set, float step_s);

#endif
