/* Acid-base balance, oxygen content and temperature, from the figures of a blood sample. */
#include <math.h>
#include <string.h>

#include "algorithms/blood/gas.h"
#include "algorithms/manoeuvres/manoeuvre.h"

enum {
    PH,
    PCO2,
    HAEMOGLOBIN,
    TEMPERATURE,
    PO2,
    SO2,
    INPUT_COUNT
};

static const pw_manoeuvre_input INPUTS[INPUT_COUNT] = {
    [PH] = {"ph", "pH", "", 6.8f, 7.8f, false},
    [PCO2] = {"pco2", "PCO₂", "mmHg", 10, 150, false},
    [HAEMOGLOBIN] = {"haemoglobin", "Haemoglobin", "g/dL", 3, 25, false},
    [TEMPERATURE] = {"temperature", "Temperature", "°C", 30, 42, true},
    [PO2] = {"po2", "PO₂", "mmHg", 15, 700, true},
    [SO2] = {"so2", "Measured saturation", "%", 10, 100, true},
};

/* What we take a bench analyser's error to be, as one standard deviation. */
static const float INPUT_SDS[INPUT_COUNT] = {
    [PH] = 0.01f, [PCO2] = 1, [HAEMOGLOBIN] = 0.2f, [TEMPERATURE] = 0.2f, [PO2] = 1, [SO2] = 0.5f,
};

/* With none entered the patient is taken to be at 37 °C, but less surely. */
static const float ASSUMED_TEMPERATURE_C = 37;
static const float ASSUMED_TEMPERATURE_SD_C = 1;

/* A temperature that is less sure than this cannot tell fever from hypothermia. */
#define WIDEST_TEMPERATURE_MARGIN_C 2.5f
/* People's own P50s differ by about 4 %, which reads as this much temperature. */
#define OWN_CURVE_SD_C 0.75f

static pw_blood blood_of(const float *in)
{
    return (pw_blood){in[PH], in[PCO2], in[HAEMOGLOBIN], in[TEMPERATURE]};
}

static double bicarbonate(const float *in)
{
    pw_blood blood = blood_of(in);
    return pw_bicarbonate_mmol_l(&blood);
}

static double base_excess(const float *in)
{
    pw_blood blood = blood_of(in);
    return pw_base_excess_mmol_l(&blood);
}

static double p50(const float *in)
{
    pw_blood blood = blood_of(in);
    return pw_standard_po2_mmhg(50) / pw_curve_shift(&blood);
}

static double expected_saturation(const float *in)
{
    pw_blood blood = blood_of(in);
    return pw_standard_saturation_pct(in[PO2] * pw_curve_shift(&blood));
}

static double oxygen_content(const float *in)
{
    pw_blood blood = blood_of(in);
    return pw_oxygen_content_ml_dl(&blood, in[PO2],
                                   isnan(in[SO2]) ? expected_saturation(in) : in[SO2]);
}

static double temperature(const float *in)
{
    pw_blood blood = blood_of(in);
    return pw_temperature_from_shift_c(&blood, in[PO2], in[SO2]);
}

typedef struct {
    pw_quantity quantity;
    double (*formula)(const float *in);
    const char *if_lacking; /* NULL if the required inputs are enough */
    float widest_margin;
    float own_sd; /* of the formula itself, with perfect inputs */
} result;

static const result RESULTS[] = {
    {{"bicarbonate", "Bicarbonate", "mmol/L", 1, false}, bicarbonate, NULL, INFINITY, 0},
    {{"base_excess", "Base excess", "mmol/L", 1, false}, base_excess, NULL, INFINITY, 0},
    {{"p50", "P50", "mmHg", 1, false}, p50, NULL, INFINITY, 0},
    {{"expected_so2", "Expected saturation", "%", 1, false},
     expected_saturation,
     "Needs PO₂.",
     INFINITY,
     0},
    {{"oxygen_content", "Oxygen content", "mL/dL", 1, false},
     oxygen_content,
     "Needs PO₂.",
     INFINITY,
     0},
    {{"curve_temperature", "Temperature from the curve", "°C", 1, true},
     temperature,
     "Needs PO₂ and a measured saturation.",
     WIDEST_TEMPERATURE_MARGIN_C,
     OWN_CURVE_SD_C},
};

/* Carries each input's error through the formula, and adds them as independent. */
static float margin_of(const result *wanted, const pw_entries *given, const float *sds)
{
    double variance = wanted->own_sd * wanted->own_sd;
    for (size_t i = 0; i < INPUT_COUNT; i++) {
        pw_entries above = *given;
        pw_entries below = *given;
        above.values[i] += sds[i];
        below.values[i] -= sds[i];
        variance += pow((wanted->formula(above.values) - wanted->formula(below.values)) / 2, 2);
    }
    return (float)(PW_MARGIN_SDS * sqrt(variance));
}

static void draw_curve(const float *in, pw_outcome *outcome)
{
    outcome->x_label = "PO₂ (mmHg)";
    outcome->y_label = "Saturation (%)";
    pw_blood blood = blood_of(in);
    double shift = pw_curve_shift(&blood);
    const int steps = 100;
    float highest_mmhg = fmaxf(120, in[PO2]);
    for (int i = 0; i <= steps; i++) {
        float po2_mmhg = highest_mmhg * (float)i / (float)steps;
        pw_series_add(&outcome->fit, po2_mmhg, (float)pw_standard_saturation_pct(po2_mmhg * shift));
    }
    pw_series_add(&outcome->data, in[PO2], in[SO2]);
}

static bool conclude(void *state, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)state;
    (void)calibrations;
    pw_entries given = *entries;
    float sds[INPUT_COUNT];
    memcpy(sds, INPUT_SDS, sizeof sds);
    if (isnan(given.values[TEMPERATURE])) {
        given.values[TEMPERATURE] = ASSUMED_TEMPERATURE_C;
        sds[TEMPERATURE] = ASSUMED_TEMPERATURE_SD_C;
    }
    double bicarbonate_mmol_l = bicarbonate(given.values);
    if (bicarbonate_mmol_l < 2 || bicarbonate_mmol_l > 70) {
        return PW_FAIL(&outcome->failure, "No blood has this pH with this PCO₂. Check both, and "
                                          "that PCO₂ is in mmHg.");
    }
    for (const result *each = RESULTS; each < RESULTS + PW_COUNT_OF(RESULTS); each++) {
        double value = each->formula(given.values);
        float margin = margin_of(each, &given, sds);
        if (isnan(value)) {
            pw_outcome_withhold(outcome, &each->quantity, each->if_lacking);
        } else if (margin > each->widest_margin) {
            pw_outcome_withhold(outcome, &each->quantity, "The curve is too flat at this PO₂.");
        } else {
            pw_outcome_add(outcome, &each->quantity, (float)value, margin);
        }
    }
    draw_curve(given.values, outcome);
    return true;
}

const pw_manoeuvre pw_blood_gas_manoeuvre = {
    .name = "blood_gas",
    .label = "Blood gas",
    .purpose = "Acid-base balance and oxygen content, from the figures of a blood sample.",
    .inputs = INPUTS,
    .input_count = INPUT_COUNT,
    .conclude = conclude,
};
