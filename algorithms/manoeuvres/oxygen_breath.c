/* One breath of oxygen, followed through the heart to a finger and a toe. */
#include <math.h>
#include <string.h>

#include "algorithms/blood/wash_in.h"
#include "algorithms/manoeuvres/lights.h"
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/pipeline/probes.h"

enum {
    BEFORE_S = 15,
    HOLD_S = 6, /* too short to fake an apnoea or a slow breathing rate */
    AFTER_S = 150,
};

static const pw_manoeuvre_step STEPS[] = {
    {"Have the oxygen mask ready, off the face. Keep the hand and foot still.", BEFORE_S, NULL},
    {"Now: one deep breath of oxygen, and hold it.", HOLD_S, "breathe_oxygen"},
    {"Take the mask away. Breathe as usual, and keep still.", AFTER_S, "breathe_air"},
};

enum {
    HEIGHT,
    WEIGHT,
    INPUT_COUNT
};

static const pw_manoeuvre_input INPUTS[INPUT_COUNT] = {
    [HEIGHT] = {"height", "Height", "cm", 120, 230, true},
    [WEIGHT] = {"weight", "Weight", "kg", 25, 300, true},
};

static const pw_quantity EJECTION = {"ejection_fraction", "Ejection fraction", "%", 0, true};
static const pw_quantity CIRCULATION = {"circulation_time", "Circulation time, lung to finger", "s",
                                        1, true};
static const pw_quantity RETURN = {"return_time", "Time to return half way", "s", 0, true};
static const pw_quantity INDEX = {"cardiac_index", "Cardiac index", "L/min/m²", 1, true};
static const pw_quantity OUTPUT = {"cardiac_output", "Cardiac output", "L/min", 1, true};
static const pw_quantity VOLUME = {"blood_volume_index", "Blood-volume index", "L/m²", 1, true};

/* From the instruction: when the rise may come, and how late the breath is taken to be. */
static const float EARLIEST_S = 4;
static const float LATEST_S = 75;
static const float REACTION_S = 1;
static const float CIRCULATION_MARGIN_S = 2;
static const float FIRST_SHARE = 0.1f;

static const float LEAST_RISE_PCT = 0.7f;
static const float LEAST_RISE_OVER_NOISE = 5;
/* A rise that is slower than the weakest heart would make it is a drift. */
static const float LEAST_EJECTION = 0.12f;
/* What the model of the atrium and arteries leaves out, as a share of the time constant. */
static const float MIXING_SD = 0.08f;
static const float WIDEST_EJECTION_MARGIN = 15;
/* How far a resting saturation wanders in two minutes. */
static const float WANDER_PCT = 0.5f;

/* An assumption: at 3 L/min/m² the blood takes 10 s longer to a toe than to a finger. */
static const float LEG_L_PER_M2 = 0.5f;
/* The limbs' shares of the flow differ from one person to the next. */
static const float INDEX_MARGIN_SHARE = 0.5f;
static const float LEAST_FOOT_DELAY_S = 3;

typedef struct {
    pw_lights lights; /* red, then infrared */
    pw_saturations beats;
} site;

typedef struct {
    pw_spo2_curve curve;
    bool has_toe;
    site finger;
    site toe;
} breath_state;

static bool applies(const pw_layout *layout)
{
    pw_probe_channels probe = pw_first_probe(layout);
    return probe.input == PW_OXIMETER_RED_AND_IR &&
           layout->channels[probe.ir].rate_hz >= PW_OXIMETER_MIN_RATE_HZ &&
           pw_layout_find(layout, PW_ROLE_CUFF, 0) < 0;
}

/* A recording names no site, and is taken at its word. */
static bool may_be_on(const pw_channel *channel, const char *limb)
{
    return channel->site[0] == '\0' || strstr(channel->site, limb) != NULL;
}

static void init(void *memory, const pw_layout *layout)
{
    breath_state *state = memory;
    pw_probe_channels first = pw_first_probe(layout);
    pw_probe_channels second = pw_second_probe(layout);
    state->curve = layout->spo2_curve;
    pw_lights_init(&state->finger.lights, layout, (int[]){first.red, first.ir}, 2);
    state->has_toe = second.ir >= 0 && second.input == PW_OXIMETER_RED_AND_IR &&
                     may_be_on(&layout->channels[first.ir], "hand") &&
                     may_be_on(&layout->channels[second.ir], "foot");
    if (state->has_toe) {
        pw_lights_init(&state->toe.lights, layout, (int[]){second.red, second.ir}, 2);
    }
}

/* Times are from the instruction to breathe. */
static void follow(site *at, const pw_spo2_curve *curve, const pw_slice *slice,
                   const pw_findings *findings, pw_metric witness)
{
    pw_lights_push(&at->lights, slice);
    pw_saturations *beats = &at->beats;
    for (size_t i = 0; i < findings->beat_count && findings->readings[witness].shown; i++) {
        float ratios[2];
        if (beats->count < PW_MAX_SATURATIONS &&
            pw_lights_of_beat(&at->lights, &findings->beats[i], 1, ratios)) {
            beats->times_s[beats->count] =
                (float)(findings->beats[i].time_s - at->lights.start_s) - BEFORE_S;
            beats->intervals_s[beats->count] = findings->beats[i].interval_s;
            /* Not held under 100 %, which would cut off the end of the rise. */
            beats->percents[beats->count++] =
                curve->a + (curve->b + curve->c * ratios[0]) * ratios[0];
        }
    }
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)step;
    breath_state *state = memory;
    follow(&state->finger, &state->curve, slice, findings, PW_METRIC_SPO2);
    if (state->has_toe) {
        follow(&state->toe, &state->curve, slice, findings, PW_METRIC_SITE_SPO2_DIFFERENCE);
    }
    pw_manoeuvre_withhold(findings, PW_METRIC_SITE_SPO2_DIFFERENCE);
}

static float ejection_pct(const pw_wash_in *fit, float stretch)
{
    return 100 * pw_ejection_fraction(stretch * fit->ventricle_s / fit->beat_s);
}

static bool is_clear(const pw_wash_in *fit)
{
    return fit->rise_pct > fmaxf(LEAST_RISE_PCT, LEAST_RISE_OVER_NOISE * fit->noise_pct) &&
           fit->rise_pct > LEAST_RISE_OVER_NOISE * fit->rise_sd_pct &&
           ejection_pct(fit, 1) > 100 * LEAST_EJECTION;
}

static void add_ejection(const pw_wash_in *fit, pw_outcome *outcome)
{
    float factor = expf(PW_MARGIN_SDS * hypotf(fit->ventricle_sd, MIXING_SD));
    float margin = ejection_pct(fit, 1 / factor) - ejection_pct(fit, 1);
    if (margin < WIDEST_EJECTION_MARGIN) {
        pw_outcome_add(outcome, &EJECTION, ejection_pct(fit, 1), margin);
    } else {
        pw_outcome_withhold(outcome, &EJECTION, "The rise is too small to be timed so finely.");
    }
}

/* Returns the time, and its margin as a share of it; NAN if it is withheld. */
static float add_return(const pw_saturations *beats, const pw_wash_in *fit, float *share,
                        pw_outcome *outcome)
{
    float half_pct = fit->baseline_pct + fit->rise_pct / 2;
    float back_s = pw_wash_out_time_s(beats, fit, half_pct);
    float early_s = pw_wash_out_time_s(beats, fit, half_pct + WANDER_PCT);
    float late_s = pw_wash_out_time_s(beats, fit, half_pct - WANDER_PCT);
    float return_s = back_s - pw_wash_in_time_s(fit, 0.5f);
    float margin_s = fmaxf(back_s - early_s, late_s - back_s);
    *share = margin_s / return_s;
    if (isnan(late_s) || *share > 0.5f) {
        pw_outcome_withhold(outcome, &RETURN, "The saturation did not clearly come back.");
        return NAN;
    }
    pw_outcome_add(outcome, &RETURN, return_s, margin_s);
    return return_s;
}

/* Why there is no delay from hand to foot; NULL if there is one. */
static const char *time_the_foot(const breath_state *state, const pw_wash_in *finger,
                                 float *delay_s)
{
    pw_wash_in toe;
    if (!state->has_toe) {
        return "Needs a probe on a finger and a second on a toe.";
    }
    if (!pw_wash_in_fit(&state->toe.beats, EARLIEST_S, LATEST_S, &toe) || !is_clear(&toe)) {
        return "The rise did not show clearly at the toe.";
    }
    *delay_s = pw_wash_in_time_s(&toe, 0.5f) - pw_wash_in_time_s(finger, 0.5f);
    return *delay_s < LEAST_FOOT_DELAY_S ? "The rise came hardly later at the second probe. Is it "
                                           "on a toe?"
                                         : NULL;
}

static void add_flow(const breath_state *state, const pw_wash_in *fit, const float *entered,
                     pw_outcome *outcome)
{
    float return_share;
    float return_s = add_return(&state->finger.beats, fit, &return_share, outcome);
    float delay_s;
    const char *lack = time_the_foot(state, fit, &delay_s);
    if (lack != NULL) {
        pw_outcome_withhold(outcome, &INDEX, lack);
        pw_outcome_withhold(outcome, &OUTPUT, lack);
        pw_outcome_withhold(outcome, &VOLUME, lack);
        return;
    }
    float index = 60 * LEG_L_PER_M2 / delay_s;
    pw_outcome_add(outcome, &INDEX, index, INDEX_MARGIN_SHARE * index);
    /* Mosteller's body surface area. */
    float output = index * sqrtf(entered[HEIGHT] * entered[WEIGHT]) / 60;
    if (isnan(output)) {
        pw_outcome_withhold(outcome, &OUTPUT, "Needs the height and weight.");
    } else {
        pw_outcome_add(outcome, &OUTPUT, output, INDEX_MARGIN_SHARE * output);
    }
    float volume = index * return_s / 60;
    if (isnan(volume)) {
        pw_outcome_withhold(outcome, &VOLUME, "Needs the time to return.");
    } else {
        pw_outcome_add(outcome, &VOLUME, volume, volume * hypotf(INDEX_MARGIN_SHARE, return_share));
    }
}

static void draw_beats(const pw_saturations *beats, pw_outcome *outcome)
{
    outcome->x_label = "Time from the breath (s)";
    outcome->y_label = "Each beat's saturation at the finger (%)";
    for (size_t i = 0; i < beats->count; i++) {
        pw_series_add(&outcome->data, beats->times_s[i], beats->percents[i]);
    }
}

static void draw_fit(const pw_wash_in *fit, pw_outcome *outcome)
{
    const int steps = 100;
    for (int i = 0; i <= steps; i++) {
        float time_s = fit->from_s + (fit->to_s - fit->from_s) * (float)i / (float)steps;
        pw_series_add(&outcome->fit, time_s, pw_wash_in_at(fit, time_s));
    }
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)calibrations;
    const breath_state *state = memory;
    draw_beats(&state->finger.beats, outcome);
    pw_wash_in fit;
    if (!pw_wash_in_fit(&state->finger.beats, EARLIEST_S, LATEST_S, &fit)) {
        return PW_FAIL(&outcome->failure,
                       "Too many beats were lost. Check the probe, and keep the hand still.");
    }
    if (!is_clear(&fit)) {
        return PW_FAIL(&outcome->failure,
                       "The saturation made no clear step. It needs a deep breath of oxygen, a "
                       "still hand, and a saturation under about 98 %% beforehand.");
    }
    draw_fit(&fit, outcome);
    add_ejection(&fit, outcome);
    pw_outcome_add(outcome, &CIRCULATION, pw_wash_in_time_s(&fit, FIRST_SHARE) - REACTION_S,
                   CIRCULATION_MARGIN_S);
    add_flow(state, &fit, entries->values, outcome);
    return true;
}

const pw_manoeuvre pw_oxygen_breath_manoeuvre = {
    .name = "oxygen_breath",
    .label = "Oxygen breath",
    .purpose = "Ejection fraction and circulation time; with a probe on a toe, cardiac output.",
    .needs = "red and infrared light, from a finger with no cuff on it",
    .steps = STEPS,
    .step_count = PW_COUNT_OF(STEPS),
    .inputs = INPUTS,
    .input_count = INPUT_COUNT,
    .state_size = sizeof(breath_state),
    .applies = applies,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
