/* An analyte in arterial and venous blood, against a film that holds a known amount of it. */
#include "algorithms/blood/mixture.h"
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/spectrometer.h"

enum {
    LEVEL,
    LOWERED,
    FILM_IN,
    FILM_OUT,
    STEP_COUNT
};

static const pw_manoeuvre_step STEPS[STEP_COUNT] = {
    [LEVEL] = {"Keep the hand still, at the height of the heart.", 30, NULL},
    [LOWERED] = {"Let the hand hang down, and keep it still.", 25, "lower_arm"},
    [FILM_IN] = {"Slide the reference film into the probe's slot.", 12, "insert_film"},
    [FILM_OUT] = {"Take the film out, and bring the hand back up.", 10, PW_CUE_REST},
};

enum {
    FILM,
    HAEMOGLOBIN,
    INPUT_COUNT
};

static const pw_manoeuvre_input INPUTS[INPUT_COUNT] = {
    [FILM] = {"film", "Analyte in the film", "mg/m²", 0.01f, 1e7f, false},
    [HAEMOGLOBIN] = {"haemoglobin", "Haemoglobin", "g/dL", 3, 25, false},
};

static const pw_quantity ARTERIAL = {"arterial_analyte", "Analyte, arterial", "mg/L", 2, true};
static const pw_quantity VENOUS = {"venous_analyte", "Analyte, venous", "mg/L", 2, true};

enum {
    /* The fit has the species, the analyte and a grey. Some lights must be left to check it. */
    FEWEST_LIGHTS = PW_SPECIES_COUNT + 4,
    SETTLED_FRAMES = 5 * PW_FRAMES_PER_S, /* the end of a step, over which the light is averaged */
};

/* As absorbances. The first is how well a change in the steady light is known. */
static const double STEADY_SD = 3e-5;
static const double LEAST_FILM_COLOUR = 0.03;
static const double LEAST_VENOUS_FILLING = 0.005;

/* The entered haemoglobin's and the film's errors together, as a share. */
static const double ENTERED_SD = 0.03;
/* A concentration is resolved if it is this many standard deviations from none. */
static const double RESOLVED_SDS = 4;
/* Over the reference light. What is left of a darker one is only haemoglobin's own error. */
static const double DARKEST_DRAWN = 10;
static const double CM_PER_MM = 0.1; /* 1 mg/m² over 1 mm is 1 mg/L */

typedef struct {
    pw_spectrometer meter;
    size_t frames[STEP_COUNT];
    double steady[STEP_COUNT][PW_MAX_COLOURS]; /* absorbance at the end of each step */
} analyte_state;

static bool applies(const pw_layout *layout)
{
    return pw_spectrometer_light_count(layout) >= FEWEST_LIGHTS;
}

static void init(void *memory, const pw_layout *layout)
{
    analyte_state *state = memory;
    pw_spectrometer_init(&state->meter, layout);
}

static void average(analyte_state *state, size_t step, const pw_slice *slice)
{
    const pw_lights *lights = &state->meter.lights;
    for (size_t k = 0; k < lights->colours.count; k++) {
        const float *levels = slice->values[lights->channels[k]];
        size_t count = slice->counts[lights->channels[k]];
        for (size_t i = 0; i < count; i++) {
            bool usable = pw_light_is_usable(&lights->colours.lights[k], levels[i]);
            state->steady[step][k] -=
                usable ? log(levels[i]) / (double)(count * SETTLED_FRAMES) : NAN;
        }
    }
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    analyte_state *state = memory;
    if (++state->frames[step] + SETTLED_FRAMES > (size_t)STEPS[step].duration_s * PW_FRAMES_PER_S) {
        average(state, step, slice);
    }
    if (step == LEVEL) {
        pw_spectrometer_push(&state->meter, slice, findings);
    } else {
        pw_manoeuvre_withhold(findings, PW_METRIC_VENOUS_SO2);
        pw_manoeuvre_withhold(findings, PW_METRIC_BASELINE_VARIABILITY);
    }
}

/* What came into the light during a step. NAN in a light that failed. */
static pw_absorbances change_in(const analyte_state *state, size_t step)
{
    pw_absorbances change = state->meter.blank;
    for (size_t k = 0; k < change.count; k++) {
        change.values[k] = state->steady[step][k] - state->steady[step - 1][k];
        change.sds[k] = STEADY_SD;
    }
    return change;
}

/* From the least absorbance to the greatest; NAN if a light failed. */
static double colour_of(const pw_absorbances *seen)
{
    double least = INFINITY;
    double greatest = -INFINITY;
    for (size_t k = 0; k < seen->count; k++) {
        if (isnan(seen->values[k])) {
            return NAN;
        }
        least = fmin(least, seen->values[k]);
        greatest = fmax(greatest, seen->values[k]);
    }
    return greatest - least;
}

static void add_concentration(const pw_quantity *quantity, const pw_mixture *blood,
                              const float *entered, pw_outcome *outcome)
{
    double mg_l_per_film = CM_PER_MM * entered[FILM] * entered[HAEMOGLOBIN];
    pw_uncertain films = blood->films;
    if (films.value > RESOLVED_SDS * films.sd) {
        double sd = hypot(films.sd, ENTERED_SD * films.value);
        pw_outcome_add(outcome, quantity, (float)(mg_l_per_film * films.value),
                       (float)(mg_l_per_film * PW_MARGIN_SDS * sd));
    } else {
        pw_outcome_withhold(outcome, quantity, "Too little of it shows above the noise.");
    }
}

static void add_venous(const analyte_state *state, pw_mixture_options options, const float *entered,
                       pw_outcome *outcome)
{
    pw_absorbances filling = change_in(state, LOWERED);
    pw_mixture blood;
    if (!(filling.values[state->meter.reference] > LEAST_VENOUS_FILLING)) {
        pw_outcome_withhold(outcome, &VENOUS, "The veins hardly filled. Lower the hand further.");
    } else if (!pw_mixture_fit(&filling, options, &blood)) {
        pw_outcome_withhold(outcome, &VENOUS, "More than blood changed. Did the probe shift?");
    } else {
        add_concentration(&VENOUS, &blood, entered, outcome);
    }
}

/* What the blood leaves of the pulse's spectrum, against the film's scaled to fit it. */
static void draw(const pw_absorbances *pulse, const pw_absorbances *film, const pw_mixture *blood,
                 pw_outcome *outcome)
{
    outcome->x_label = "Wavelength (nm)";
    outcome->y_label = "The pulse's absorbance, less haemoglobin";
    for (int nm = PW_SHORTEST_NM; nm <= PW_LONGEST_NM; nm++) {
        int k = pw_absorbances_find(pulse, nm, 0.5);
        if (k >= 0 && pulse->values[k] < DARKEST_DRAWN) {
            double fitted = blood->haemoglobin.value * blood->films.value * film->values[k];
            pw_series_add(&outcome->data, (float)nm,
                          (float)(pulse->values[k] - pw_mixture_at(blood, pulse->nm[k])));
            pw_series_add(&outcome->fit, (float)nm, (float)fitted);
        }
    }
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)calibrations;
    const analyte_state *state = memory;
    pw_absorbances pulse;
    if (!pw_spectrometer_pulse(&state->meter, &pulse, &outcome->failure)) {
        return false;
    }
    pw_absorbances film = change_in(state, FILM_IN);
    if (!(colour_of(&film) > LEAST_FILM_COLOUR)) {
        return PW_FAIL(&outcome->failure, "The film showed no clear colour. Is it in the slot, and "
                                          "does its analyte absorb these lights?");
    }
    pw_mixture_options options = {.film = &film};
    pw_mixture blood;
    if (!pw_mixture_fit(&pulse, options, &blood)) {
        pw_spectrometer_draw(&pulse, outcome);
        return PW_FAIL(&outcome->failure, "Haemoglobin and this film do not explain the spectrum. "
                                          "Another dye may be in the blood.");
    }
    draw(&pulse, &film, &blood, outcome);
    add_concentration(&ARTERIAL, &blood, entries->values, outcome);
    add_venous(state, options, entries->values, outcome);
    return true;
}

const pw_manoeuvre pw_analyte_manoeuvre = {
    .name = "analyte",
    .label = "Analyte",
    .purpose = "How much of a dye or other analyte the blood holds, against a reference film.",
    .needs = "lights of eight or more wavelengths (light@NM), at one rate",
    .steps = STEPS,
    .step_count = STEP_COUNT,
    .inputs = INPUTS,
    .input_count = INPUT_COUNT,
    .state_size = sizeof(analyte_state),
    .applies = applies,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
