/* The pulse's colour in many lights: the species of haemoglobin, its concentration, and the pH. */
#include "algorithms/blood/acidity.h"
#include "algorithms/blood/mixture.h"
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/spectrometer.h"
#include "algorithms/pipeline/probes.h"

static const pw_manoeuvre_step STEPS[] = {
    {"Keep the hand still, at the height of the heart.", 30, NULL},
};

enum {
    WATER_PATH,
    LABORATORY,
    GREEN_ERROR,
    INPUT_COUNT
};

static const pw_manoeuvre_input INPUTS[INPUT_COUNT] = {
    [WATER_PATH] = {"water_path", "Sensor's water coefficient", "", 0.1f, 3, true},
    [LABORATORY] = {"haemoglobin", "Laboratory haemoglobin", "g/dL", 3, 25, true},
    [GREEN_ERROR] = {"ph_light_error", "Proven error of the pH lights", "%", 0, 10, true},
};

static const pw_quantity SPECIES[PW_SPECIES_COUNT] = {
    [PW_OXYHAEMOGLOBIN] = {"oxyhaemoglobin", "Oxyhaemoglobin", "%", 1, true},
    [PW_DEOXYHAEMOGLOBIN] = {"deoxyhaemoglobin", "Deoxyhaemoglobin", "%", 1, true},
    [PW_CARBOXYHAEMOGLOBIN] = {"carboxyhaemoglobin", "Carboxyhaemoglobin", "%", 1, true},
    [PW_METHAEMOGLOBIN] = {"methaemoglobin", "Methaemoglobin", "%", 1, true},
};
static const pw_quantity TOTAL = {"total_haemoglobin", "Total haemoglobin", "g/dL", 1, true};
static const pw_quantity LEARNED = {"water_path", "Water coefficient for this finger", "", 3, true};
static const pw_quantity PH = {"ph", "pH", "", 2, true};

/* Beyond these a value could not tell the poisoned or the anaemic from the well. */
static const double WIDEST_SPECIES_MARGIN_PCT = 6;
static const double WIDEST_TOTAL_MARGIN_SHARE = 0.15;
static const double WIDEST_PH_SD = 0.1;
/* Noise alone would now and then pass a wrong pH as sure. This is a good sensor's own error. */
static const float USUAL_GREEN_ERROR_PCT = 0.3f;

/* Red and infrared alone are a plain probe. */
static bool applies(const pw_layout *layout)
{
    size_t count = pw_spectrometer_light_count(layout);
    return count > 2 ||
           (count == 2 && layout->channels[pw_first_probe(layout).ir].role != PW_ROLE_LIGHT);
}

static void init(void *state, const pw_layout *layout)
{
    pw_spectrometer_init(state, layout);
}

static void observe(void *state, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)step;
    pw_spectrometer_push(state, slice, findings);
}

static bool separates_species(const pw_mixture *blood)
{
    bool separates = true;
    for (size_t s = 0; s < PW_SPECIES_COUNT; s++) {
        separates &= 100 * PW_MARGIN_SDS * blood->shares[s].sd < WIDEST_SPECIES_MARGIN_PCT;
    }
    return separates;
}

static void add_species(const pw_mixture *blood, pw_outcome *outcome)
{
    for (size_t s = 0; s < PW_SPECIES_COUNT; s++) {
        pw_outcome_add(outcome, &SPECIES[s], (float)(100 * fmax(blood->shares[s].value, 0)),
                       (float)(100 * PW_MARGIN_SDS * blood->shares[s].sd));
    }
}

static void withhold_species(const char *why, pw_outcome *outcome)
{
    for (size_t s = 0; s < PW_SPECIES_COUNT; s++) {
        pw_outcome_withhold(outcome, &SPECIES[s], why);
    }
}

static bool add_if_sure(const pw_quantity *quantity, pw_uncertain found, pw_outcome *outcome)
{
    bool sure = PW_MARGIN_SDS * found.sd < WIDEST_TOTAL_MARGIN_SHARE * found.value;
    if (sure) {
        pw_outcome_add(outcome, quantity, (float)found.value, (float)(PW_MARGIN_SDS * found.sd));
    } else {
        pw_outcome_withhold(outcome, quantity, "The pulse is not clear enough in these lights.");
    }
    return sure;
}

/* `kept_path` is the coefficient that this patient's earlier spectra left, or 0. */
static void add_total(const pw_absorbances *pulse, const pw_mixture *blood, const float *entered,
                      float *kept_path, pw_outcome *outcome)
{
    if (pw_water_light(pulse) < 0) {
        pw_outcome_withhold(outcome, &TOTAL, "Needs a light near 1300 nm, for the blood's water.");
        return;
    }
    if (!isnan(entered[LABORATORY])) {
        pw_outcome_withhold(outcome, &TOTAL,
                            "The laboratory's value calibrates the next spectrum.");
        pw_uncertain path = pw_water_path(pulse, blood, entered[LABORATORY]);
        if (add_if_sure(&LEARNED, path, outcome)) {
            *kept_path = (float)path.value;
        }
        return;
    }
    float path = isnan(entered[WATER_PATH]) ? *kept_path : entered[WATER_PATH];
    pw_uncertain total = pw_total_haemoglobin(pulse, blood, path);
    if (path == 0) {
        pw_outcome_withhold(outcome, &TOTAL,
                            "Enter the sensor's water coefficient, or a laboratory value, once.");
    } else if (total.value < INPUTS[LABORATORY].min / 2 || total.value > INPUTS[LABORATORY].max) {
        pw_outcome_withhold(outcome, &TOTAL,
                            "No blood has this much water. Check the coefficient.");
    } else if (add_if_sure(&TOTAL, total, outcome)) {
        *kept_path = path;
    }
}

static void add_ph(const pw_absorbances *pulse, float error_pct, pw_outcome *outcome)
{
    pw_uncertain ph =
        pw_acidity_fit(pulse, (isnan(error_pct) ? USUAL_GREEN_ERROR_PCT : error_pct) / 100);
    if (!pw_acidity_has_lights(pulse)) {
        pw_outcome_withhold(outcome, &PH, "Needs lights at 540, 560, 570, 576 and 640 nm.");
    } else if (ph.sd < WIDEST_PH_SD) {
        pw_outcome_add(outcome, &PH, (float)ph.value, (float)(PW_MARGIN_SDS * ph.sd));
    } else {
        pw_outcome_withhold(outcome, &PH, "Its effect on the light is lost in the noise.");
    }
}

static void draw_fit(const pw_mixture *blood, pw_outcome *outcome)
{
    for (int nm = PW_SHORTEST_NM; nm <= PW_LONGEST_NM; nm += 4) {
        pw_series_add(&outcome->fit, (float)nm, (float)log10(pw_mixture_at(blood, nm)));
    }
}

static void add_haemoglobin(const pw_absorbances *pulse, const float *entered, float *kept_path,
                            pw_outcome *outcome)
{
    pw_mixture blood;
    if (!pw_mixture_fit(pulse, (pw_mixture_options){0}, &blood)) {
        const char *why = "Not the colour of blood alone: a dye, or a faulty light?";
        withhold_species(why, outcome);
        pw_outcome_withhold(outcome, &TOTAL, why);
        return;
    }
    if (separates_species(&blood)) {
        add_species(&blood, outcome);
        draw_fit(&blood, outcome);
    } else {
        withhold_species("These lights cannot separate the species.", outcome);
        if (!pw_mixture_fit(pulse, (pw_mixture_options){.assume_usual = true}, &blood)) {
            blood.haemoglobin.sd = INFINITY;
        }
    }
    add_total(pulse, &blood, entered, kept_path, outcome);
}

static bool conclude(void *state, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    pw_absorbances pulse;
    if (!pw_spectrometer_pulse(state, &pulse, &outcome->failure)) {
        return false;
    }
    pw_spectrometer_draw(&pulse, outcome);
    add_haemoglobin(&pulse, entries->values, &calibrations->water_path, outcome);
    add_ph(&pulse, entries->values[GREEN_ERROR], outcome);
    return true;
}

const pw_manoeuvre pw_blood_spectrum_manoeuvre = {
    .name = "blood_spectrum",
    .label = "Blood spectrum",
    .purpose = "Carboxy- and methaemoglobin, total haemoglobin and pH, from the pulse's colour.",
    .needs = "lights of several wavelengths (light@NM) beyond red and infrared, at one rate",
    .steps = STEPS,
    .step_count = PW_COUNT_OF(STEPS),
    .inputs = INPUTS,
    .input_count = INPUT_COUNT,
    .state_size = sizeof(pw_spectrometer),
    .applies = applies,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
