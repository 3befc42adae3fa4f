/* A probe with many lamps, and blood that holds more than two species of haemoglobin. */
#ifndef PW_GATEWAY_SIMULATOR_SPECTRAL_SET_H
#define PW_GATEWAY_SIMULATOR_SPECTRAL_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/simulator/random_source.h"
#include "proto/channel.h"

typedef struct pw_simulator pw_simulator;

/* What the maker would print on the sensor and on its film. */
#define PW_SPECTRAL_WATER_PATH 0.6f
#define PW_SPECTRAL_FILM_MG_M2 8.0f

typedef struct {
    float haemoglobin_g_dl;
    float carboxy_pct; /* of all haemoglobin; the patient's saturation divides the rest */
    float met_pct;
    float dye_mg_l; /* a green one, with a band at 800 nm */
    float ph;
} pw_blood_contents;

typedef struct {
    const struct pw_lamp_colour *colour;
    float off_nm;   /* from its stated wavelength */
    float own_path; /* about 1 */
} pw_lamp;

/* Plain data, owned by the simulator. */
typedef struct {
    pw_blood_contents usual;
    pw_blood_contents aim; /* events set this */
    pw_blood_contents now;
    size_t count; /* 0 on a bed with other sensors */
    pw_lamp lamps[PW_MAX_CHANNELS];
    float path_tilt; /* scattering: the path changes by this share from 805 nm to 1610 */
    float vessel_cm; /* light that a vessel has absorbed cannot reach its far side */
    bool film_wanted;

    /* Private. */
    float film_in; /* 0 to 1 */
    float filling; /* of the veins, in pulse heights */
} pw_spectral_set;

/* The functions of a pw_sensor_set.
 */
void pw_spectral_set_fit(pw_simulator *simulator, double rate_hz);

void pw_spectral_set_step(pw_simulator *simulator, float step_s);
int32_t pw_spectral_set_read(pw_simulator *simulator, size_t channel);

#endif
