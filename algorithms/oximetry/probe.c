#include "algorithms/oximetry/probe.h"

#include <math.h>

#include "algorithms/oximetry/ratio.h"
#include "algorithms/oximetry/strength.h"
#include "algorithms/pulse/upstrokes.h"

/* The source's figures. */
enum {
    FUSE_LIMIT = 5
};
static const float NORMAL_LIMIT_PERCENT = 0.25f;
static const float HIGH_LIMIT_PERCENT = 0.05f;
static const float DENSITY_INTERCEPT = 0.5261f;
static const float DENSITY_SLOPE = 1.3043f;
static const float POOR_ENERGY_RATIO = 0.6f;
static const float POOR_SLOW_ENERGY_RATIO = 0.5f;
static const float SLOW_RATE_PER_MIN = 30;
static const float BLOCK_S = PW_STRENGTH_SPAN / PW_PULSE_HZ;

enum {
    UNLIT_BLOCKS = 4,   /* over a second, so that a knock or a flash raises no alarm */
    MOVING_BLOCKS = 15, /* 6 s: as long as a pulse takes to be found again */
};
/* Three beats of the slowest heart: the first pulse cannot be found sooner. */
static const float FIRST_SEARCH_S = 9;
/* A finger's own light wanders less than this in the few seconds that a verdict takes. */
static const float MAX_LIGHT_CHANGE = 0.08f;
/* A hand that shifts hides its pulse and changes the light for a while. It is given this long, */
static const float PATIENCE_S = 7.5f;
/* and no verdict while blood is seen moving strongly in light that a finger could let through. */
static const float STRONG_PERCENT = 1;
static const float MAX_FINGER_CHANGE = 1.1f; /* as a logarithm: threefold */
/* With the heart stopped, what still moves is under this share of the former pulse. */
static const float STILL_SHARE = 0.25f;
static const float NOISY_STILL_SHARE = 0.5f; /* where the signal is so weak that noise counts */
/* A clip that settles sways the light less than this. After a gap, doubt goes to the arrest. */
static const float SETTLING_PERCENT = 0.1f;
/* A finger keeps out the room's lamps, whether it has a pulse or not. */
static const float MAX_FLICKER = 4;

const pw_probe_evidence pw_no_probe_evidence = {
    .strength_percent = NAN,
    .greatest_strength_percent = NAN,
    .pulse_density = NAN,
    .energy_ratio = NAN,
    .rate_per_min = NAN,
    .perfusion_percent = NAN,
    .light_change = NAN,
    .flicker = NAN,
    .comovement = {PW_LIGHTS_STILL, NAN},
    .sway_percent = NAN,
};

void pw_probe_init(pw_probe *probe)
{
    *probe = (pw_probe){.state = PW_PROBE_SEARCHING, .fuse = -1};
}

bool pw_probe_has_seen_pulse(const pw_probe *probe)
{
    return probe->fuse >= 0;
}

static bool timed_out(int fuse)
{
    return fuse == -1 || fuse > FUSE_LIMIT;
}

float pw_strength_limit_percent(bool high_sensitivity)
{
    return high_sensitivity ? HIGH_LIMIT_PERCENT : NORMAL_LIMIT_PERCENT;
}

bool pw_probe_signal_fails(const pw_probe_evidence *evidence, int fuse, bool high_sensitivity)
{
    /* Each test that holds for the fifth weakest window holds for five or more. */
    float strength = evidence->strength_percent;
    bool poor_strength = strength < pw_strength_limit_percent(high_sensitivity) &&
                         evidence->pulse_density < DENSITY_INTERCEPT - DENSITY_SLOPE * strength;
    bool slow = evidence->rate_per_min < SLOW_RATE_PER_MIN;
    bool poor_energy = evidence->energy_ratio < (slow ? POOR_SLOW_ENERGY_RATIO : POOR_ENERGY_RATIO);
    return strength < PW_FAILURE_STRENGTH_PERCENT ||
           (poor_strength && poor_energy && timed_out(fuse));
}

bool pw_probe_light_moved(const pw_probe_evidence *evidence)
{
    /* A pulse that stops takes up to half its height from the absorbance. */
    return !evidence->turning_blue &&
           fabsf(evidence->light_change) > MAX_LIGHT_CHANGE + evidence->perfusion_percent / 200;
}

static bool hand_is_moving(const pw_probe_evidence *evidence)
{
    bool blood = evidence->comovement.kind == PW_LIGHTS_TWO_CAUSES || evidence->pulse_glimpsed;
    /* Before the first pulse the change is NAN, and any light may be the finger's. */
    return blood && evidence->strength_percent > STRONG_PERCENT &&
           !(fabsf(evidence->light_change) > MAX_FINGER_CHANGE);
}

/* Why there has been no pulse for some time, or SEARCHING if nothing tells. */
static pw_probe_state explain(const pw_probe *probe, const pw_probe_evidence *evidence,
                              bool high_sensitivity)
{
    bool fails = pw_probe_signal_fails(evidence, probe->fuse, high_sensitivity);
    if (probe->moving_blocks > 0 && !fails) {
        return probe->state;
    }
    bool overdue = evidence->pulseless_s > PATIENCE_S;
    if (evidence->flat || (pw_probe_light_moved(evidence) && (fails || overdue))) {
        return PW_PROBE_OFF;
    }
    /* Only a pulse or the light ends a verdict: chest compressions are not a loose probe. */
    if (probe->state != PW_PROBE_SEARCHING) {
        return probe->state;
    }
    const pw_comovement *lights = &evidence->comovement;
    /* A clip settles on a pulseless finger too, so the colour of so slight a stir means nothing. */
    float most_sway_percent = pw_probe_has_seen_pulse(probe)
                                  ? SETTLING_PERCENT
                                  : STILL_SHARE * evidence->perfusion_percent;
    bool still_finger = !isnan(evidence->light_change) &&
                        evidence->strength_percent < PW_FAILURE_STRENGTH_PERCENT &&
                        evidence->sway_percent < most_sway_percent;
    if (lights->kind == PW_LIGHTS_ONE_CAUSE && pw_ratio_is_colourless(lights->ratio) &&
        !still_finger) {
        return fails || overdue ? PW_PROBE_OFF : PW_PROBE_SEARCHING;
    }
    bool loud =
        lights->kind == PW_LIGHTS_NOISY && evidence->strength_percent > NORMAL_LIMIT_PERCENT;
    if (isnan(evidence->light_change)) {
        bool no_blood = lights->kind == PW_LIGHTS_ONE_CAUSE || loud;
        return fails || no_blood ? PW_PROBE_OFF : PW_PROBE_SEARCHING;
    }
    /* The light is still the finger's. If not one beat stirs it, the pulse has stopped. */
    float stir = evidence->greatest_strength_percent / evidence->perfusion_percent;
    bool stopped = fails ? stir < NOISY_STILL_SHARE : overdue && stir < STILL_SHARE;
    if (stopped) {
        return evidence->flicker > MAX_FLICKER ? PW_PROBE_OFF : PW_PROBE_PULSE_LOST;
    }
    /* Nothing in a finger stirs the two lights so much, and each in its own way. */
    return loud && overdue ? PW_PROBE_OFF : PW_PROBE_SEARCHING;
}

void pw_probe_push(pw_probe *probe, const pw_probe_evidence *evidence, bool high_sensitivity)
{
    if (evidence->pulse_found && evidence->pulseless_s < BLOCK_S) {
        probe->fuse = 0;
    } else if (probe->fuse >= 0 && probe->fuse <= FUSE_LIMIT) {
        probe->fuse++;
    }
    if (!evidence->unlit) {
        probe->unlit_blocks = 0;
    } else if (probe->unlit_blocks < UNLIT_BLOCKS) {
        probe->unlit_blocks++;
    }

    /* Just after the last pulse, the second thing that the lights see may be that pulse. */
    if (!evidence->pulse_found && hand_is_moving(evidence)) {
        bool sure = evidence->pulse_glimpsed || evidence->pulseless_s > PATIENCE_S;
        probe->moving_blocks = sure ? MOVING_BLOCKS : 1;
    } else if (probe->moving_blocks > 0) {
        probe->moving_blocks--;
    }

    /* A slow heart is weak in the source's band, so a pulse overrules even its failure test. */
    if (evidence->pulse_found) {
        probe->state = PW_PROBE_ON;
    } else if (probe->unlit_blocks == UNLIT_BLOCKS) {
        probe->state = PW_PROBE_OFF;
    } else if (probe->state == PW_PROBE_ON) {
        probe->state = PW_PROBE_SEARCHING;
    } else if (probe->fuse > FUSE_LIMIT || evidence->pulseless_s > FIRST_SEARCH_S) {
        probe->state = explain(probe, evidence, high_sensitivity);
    }
}
