/* A simulated finger probe: red and infrared light through the patient. Owned by the simulator. */
#ifndef PW_GATEWAY_SIMULATOR_PROBE_H
#define PW_GATEWAY_SIMULATOR_PROBE_H

#include <stdbool.h>
#include <stdint.h>

#include "gateway/simulator/loose_probe.h"
#include "gateway/simulator/optics.h"
#include "gateway/simulator/patient.h"
#include "gateway/simulator/phantom.h"
#include "gateway/simulator/random_source.h"
#include "proto/channel.h"

enum {
    PW_SIM_PROBE_FULL_SCALE = (1 << 20) - 1
};

typedef struct {
    pw_random_source noise;
    pw_random_source mishaps;
    float noise_counts;
    float bloodless_counts[PW_LAMP_COUNT];
    pw_wander contact;
    float coupling;    /* how well the probe sits, about 1 */
    float stray_share; /* of the light, which goes round the finger and so dilutes the pulse */
    bool on_phantom;
    pw_phantom phantom;

    bool on_finger;
    float slipped; /* 0 on the finger, 1 clear of it */
    float slip_s;
    float slip_glare; /* the change in light as the fingertip passes, as a share of the level */
    pw_loose_probe loose;
} pw_sim_probe;

/* Adds a channel for each pw_probe_lamp, in that order, and the calibration to `layout`, if given.
 */
void pw_sim_probe_init(pw_sim_probe *probe, pw_random_source *rng, double rate_hz,
                       pw_layout *layout);

void pw_sim_probe_step(pw_sim_probe *probe, const pw_patient *patient, float step_s);
int32_t pw_sim_probe_read(pw_sim_probe *probe, const pw_patient *patient, pw_probe_lamp light);

/* The same for a finger that is modelled elsewhere, and lets this share of the light through. */
int32_t pw_sim_probe_detect(pw_sim_probe *probe, float share, pw_probe_lamp light);

/* The probe slides off within a second or so. Nothing happens if it is already off. */
void pw_sim_probe_lose(pw_sim_probe *probe, pw_probe_loss loss);
void pw_sim_probe_put_back(pw_sim_probe *probe);

#endif
