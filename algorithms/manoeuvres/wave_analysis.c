/* All that the fit of a vessel gives, with its uncertainty: the wall's and the blood's figures too.
 */
#include <math.h>

#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/pipeline/detectors.h"

static const pw_manoeuvre_step STEPS[] = {
    {"Keep the hand still, level with the heart.", 25, NULL},
};

enum {
    DIAMETER,
    DISTENSION,
    PULSE_PRESSURE,
    CLAMP,
    INPUT_COUNT
};

static const pw_manoeuvre_input INPUTS[INPUT_COUNT] = {
    [DIAMETER] = {"diameter", "Diameter by ultrasound", "mm", 0.5f, 20, true},
    [DISTENSION] = {"distension", "Its rise in a beat", "%", 0.5f, 300, true},
    [PULSE_PRESSURE] = {"pulse_pressure", "Pulse pressure", "mmHg", 5, 150, true},
    [CLAMP] = {"clamp", "A clamp's distance past the last detector", "cm", 0.5f, 40, true},
};

static const pw_quantity VELOCITY = {"wave_velocity", "Wave velocity", "m/s", 2, false};
static const pw_quantity SIZE = {"reflection_size", "Reflection", "", 2, false};
static const pw_quantity DISTANCE = {"reflection_distance", "Its distance", "cm", 1, false};
static const pw_quantity RADIUS = {"radius", "Radius", "mm", 1, true};
static const pw_quantity STIFFNESS = {"wall_stiffness", "Wall stiffness, E·h", "N/m", 1, true};
static const pw_quantity VISCOSITY = {"viscosity", "Kinematic viscosity", "mm²/s", 1, true};
static const pw_quantity DENSITY = {"density", "Blood density", "g/mL", 2, true};

/* What we take the 95 % interval of each entry to be, as a share. */
static const double ENTRY_MARGIN = 0.1;
/* A factor of three. */
static const double WIDEST_LOG_MARGIN = 1.1;

static void init(void *detectors, const pw_layout *layout)
{
    pw_detectors_init(detectors, layout);
}

static void observe(void *detectors, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)step;
    pw_detectors_step(detectors, slice, findings);
}

/* For a quantity that is known only to within a factor, so that its interval is lopsided. */
static void add_product(pw_outcome *outcome, const pw_quantity *quantity, double value,
                        double share)
{
    if (share > WIDEST_LOG_MARGIN) {
        pw_outcome_withhold(outcome, quantity, "The fit leaves it too uncertain.");
    } else {
        pw_outcome_add(outcome, quantity, (float)value, (float)(value * expm1(share)));
    }
}

static void add_investigational(pw_outcome *outcome, const pw_vessel_fit *fit, const float *entered)
{
    const pw_vessel *vessel = &fit->vessel;
    double radius_share = fit->margin.radius_cm / vessel->radius_cm;
    double square_share = 2 * fit->margin.velocity_cm_s / vessel->velocity_cm_s;
    double square_cm2_s2 = vessel->velocity_cm_s * vessel->velocity_cm_s;
    add_product(outcome, &RADIUS, 10 * vessel->radius_cm, radius_share);
    /* Moens and Korteweg. A dyne a centimetre is a thousandth of a newton a metre. */
    add_product(outcome, &STIFFNESS,
                2 * PW_BLOOD_DENSITY_G_CM3 * vessel->radius_cm * square_cm2_s2 / 1000,
                hypot(radius_share, square_share));

    /* The waves fix only radius² / viscosity, so a known radius gives the viscosity. */
    if (isnan(entered[DIAMETER])) {
        pw_outcome_withhold(outcome, &VISCOSITY, "Needs the diameter.");
    } else {
        double ratio = entered[DIAMETER] / 20 / vessel->radius_cm;
        add_product(outcome, &VISCOSITY, 100 * PW_BLOOD_VISCOSITY_CM2_S * ratio * ratio,
                    2 * hypot(radius_share, ENTRY_MARGIN));
    }
    /* Pulse pressure is ρ·c²·ln(Vsys / Vdia), and volume goes as the diameter squared. */
    double density = entered[PULSE_PRESSURE] * PW_DYNE_CM2_PER_MMHG /
                     (square_cm2_s2 * 2 * log1p(entered[DISTENSION] / 100.0));
    if (isnan(density)) {
        pw_outcome_withhold(outcome, &DENSITY,
                            "Needs the rise in diameter and the pulse pressure.");
    } else {
        add_product(outcome, &DENSITY, density, hypot(square_share, sqrt(2) * ENTRY_MARGIN));
    }
}

static void draw(pw_outcome *outcome, const pw_harmonic_set *measured, const pw_vessel *vessel,
                 double span_cm)
{
    const double turn_rad = 2 * M_PI;
    outcome->x_label = "Frequency (Hz)";
    outcome->y_label = "Delay, first to last detector (ms)";
    for (size_t k = 0; k < measured->count; k++) {
        double omega = measured->radians_per_s[k];
        double lag =
            carg(measured->values[k][0] / measured->values[k][measured->detector_count - 1]);
        pw_series_add(&outcome->data, (float)(omega / turn_rad), (float)(1000 * lag / omega));
    }
    const int steps = 60;
    for (int i = steps / 10; vessel != NULL && i <= steps; i++) {
        double omega = measured->radians_per_s[measured->count - 1] * i / steps;
        double complex number = pw_wave_number(vessel, omega);
        double lag =
            carg(pw_vessel_wave(vessel, number, span_cm) / pw_vessel_wave(vessel, number, 0));
        pw_series_add(&outcome->fit, (float)(omega / turn_rad), (float)(1000 * lag / omega));
    }
}

static bool conclude(void *state, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)calibrations;
    const pw_detectors *detectors = state;
    const pw_detector_row *row = &detectors->row;
    pw_harmonic_set measured;
    if (!pw_harmonics_summarise(&detectors->harmonics, &measured)) {
        return PW_FAIL(&outcome->failure, "There was no steady pulse. Check the detectors.");
    }
    pw_vessel_fit fit;
    bool fitted = pw_vessel_fit_to(&measured, row->positions_cm, entries->values[CLAMP], &fit);
    draw(outcome, &measured, fitted ? &fit.vessel : NULL,
         row->positions_cm[row->count - 1] - row->positions_cm[0]);
    if (!fitted) {
        return PW_FAIL(&outcome->failure, "The detectors do not show one wave passing. Keep the "
                                          "hand still, and check their order.");
    }
    pw_outcome_add(outcome, &VELOCITY, (float)fit.vessel.velocity_cm_s / 100,
                   (float)fit.margin.velocity_cm_s / 100);
    pw_outcome_add(outcome, &SIZE, (float)fit.vessel.reflection, (float)fit.margin.reflection);
    if (isnan(entries->values[CLAMP])) {
        pw_outcome_add(outcome, &DISTANCE, (float)fit.vessel.reflection_cm,
                       (float)fit.margin.reflection_cm);
    }
    add_investigational(outcome, &fit, entries->values);
    return true;
}

const pw_manoeuvre pw_wave_analysis_manoeuvre = {
    .name = "wave_analysis",
    .label = "Wave analysis",
    .purpose = "The pulse wave's velocity and reflection, and the stiffness of the vessel's wall.",
    .needs = "two or three pleth@CM channels at one sample rate",
    .steps = STEPS,
    .step_count = PW_COUNT_OF(STEPS),
    .inputs = INPUTS,
    .input_count = INPUT_COUNT,
    .state_size = sizeof(pw_detectors),
    .applies = pw_detectors_present,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
