/*
 * Decides whether the probe is on a finger: the rule of WO 00/56209, and the light level and colour
 * beyond it. Plain data, owned by the caller. docs/oximetry.md sets out the rules.
 */
#ifndef PW_ALGORITHMS_OXIMETRY_PROBE_H
#define PW_ALGORITHMS_OXIMETRY_PROBE_H

#include <stdbool.h>

#include "algorithms/oximetry/comovement.h"

enum {
    PW_PROBE_BLOCK_STEP = 25, /* samples at 62.5 Hz from one block to the next */
};

/* Modulation below this, in percent, is no signal at all. */
#define PW_FAILURE_STRENGTH_PERCENT 0.02f

typedef enum {
    PW_PROBE_SEARCHING,  /* no pulse, and no verdict yet */
    PW_PROBE_ON,         /* there is a pulse */
    PW_PROBE_OFF,        /* no finger is in the light */
    PW_PROBE_PULSE_LOST, /* the finger is still in the light, and its pulse has stopped */
} pw_probe_state;

/* What one block shows. A figure that cannot be had is NAN. */
typedef struct {
    bool pulse_found;
    bool unlit;             /* the detector is dark or saturated */
    bool flat;              /* a processed pleth has stopped moving altogether */
    float pulseless_s;      /* since the last acceptable pulse, or else since the start */
    float strength_percent; /* that of the fifth weakest window */
    float greatest_strength_percent;
    float pulse_density;
    float energy_ratio;
    float rate_per_min;      /* at which the energy ratio was taken */
    float perfusion_percent; /* when there last was a pulse */
    float light_change;      /* ln of the light over what the finger let through */
    float flicker;           /* the raw light's roughness, over what it was through the finger */
    bool turning_blue;       /* the red is dimming, and far faster than the infrared */
    pw_comovement comovement;
    float sway_percent;  /* the infrared's range about its drift, however slow */
    bool pulse_glimpsed; /* among steps, or as a few beats in a lone light */
} pw_probe_evidence;

extern const pw_probe_evidence pw_no_probe_evidence;

typedef struct {
    pw_probe_state state;
    int fuse; /* blocks since one had an acceptable pulse; -1 before the first */
    int unlit_blocks;
    int moving_blocks; /* for which a hand that was seen moving still counts as moving */
} pw_probe;

void pw_probe_init(pw_probe *probe);
void pw_probe_push(pw_probe *probe, const pw_probe_evidence *evidence, bool high_sensitivity);

/* Until it has, all that is known of the finger is recalled. */
bool pw_probe_has_seen_pulse(const pw_probe *probe);

/* Strength below this is poor, unless acceptable pulses are dense. */
float pw_strength_limit_percent(bool high_sensitivity);

/* The source's rule alone. */
bool pw_probe_signal_fails(const pw_probe_evidence *evidence, int fuse, bool high_sensitivity);

/* Whether the light is no longer what the finger let through. */
bool pw_probe_light_moved(const pw_probe_evidence *evidence);

#endif
