/* Stroke volume and output, from the pulse's delay between two sites and the water hammer. */
#include <math.h>

#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/running_mean.h"
#include "algorithms/pipeline/probes.h"
#include "algorithms/pulse/contour.h"
#include "algorithms/vascular/vessel.h"

static const pw_manoeuvre_step STEPS[] = {
    {"Lie flat, and keep both sites still.", 20, NULL},
};

enum {
    PATH,
    AORTA,
    PULSE_PRESSURE,
    INPUT_COUNT
};

static const pw_manoeuvre_input INPUTS[INPUT_COUNT] = {
    [PATH] = {"path_difference", "How much further the 2nd site is from the heart", "cm", 2, 120,
              false},
    [AORTA] = {"aortic_diameter", "Aortic root's diameter", "mm", 10, 60, false},
    [PULSE_PRESSURE] = {"pulse_pressure", "Pulse pressure, by arm cuff", "mmHg", 10, 150, false},
};

static const pw_quantity VELOCITY = {"site_velocity", "Wave velocity", "m/s", 1, true};
static const pw_quantity STROKE = {"stroke_volume", "Stroke volume", "mL", 0, true};
static const pw_quantity OUTPUT = {"cardiac_output", "Cardiac output", "L/min", 1, true};

/* Of an arm's pulse pressure, the forward wave's share. The rest is reflection and filling. */
static const double FORWARD_SHARE = 0.55;
/* Ejection is taken to be half a sine, whose mean is this share of its peak. */
static const double SHAPE_FACTOR = 2 / M_PI;

/* 95 % intervals: of a tape measure, of the timing, and as shares for what is assumed. */
static const double PATH_MARGIN_CM = 4;
static const double DELAY_MARGIN_S = 0.008;
static const double LIMB_VELOCITY_MARGIN = 0.25;
static const double HAMMER_MARGIN = 0.35;
static const double WIDEST_VELOCITY_MARGIN = 0.5;
static const double SLOWEST_CM_S = 400;
static const double FASTEST_CM_S = 2000;
static const double LARGEST_STROKE_ML = 200;

/* The pressure meter finds the beats, so it is given the pulse at about an artery's size. */
static const float SCALED_HEIGHT_MMHG = 40;

typedef struct {
    pw_probe_channels probe;
    float pulse_height; /* in the wave's unit; 0 until a beat tells it */
    pw_running_mean delay_ms;
    pw_running_mean rate;
    pw_pressure_meter meter;
    pw_contour_set beats;
} stroke_state;

static bool applies(const pw_layout *layout)
{
    int second = pw_second_probe(layout).ir;
    return second >= 0 && layout->channels[second].rate_hz >= PW_PRESSURE_MIN_RATE_HZ;
}

static void init(void *memory, const pw_layout *layout)
{
    stroke_state *state = memory;
    state->probe = pw_first_probe(layout);
    pw_pressure_meter_init(&state->meter, layout->channels[state->probe.ir].rate_hz);
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)step;
    stroke_state *state = memory;
    pw_running_mean_add(&state->delay_ms, &findings->readings[PW_METRIC_SITE_DELAY]);
    pw_running_mean_add(&state->rate, &findings->readings[PW_METRIC_PULSE_RATE]);
    for (size_t i = 0; i < findings->beat_count && state->pulse_height == 0; i++) {
        state->pulse_height = fmaxf(findings->beats[i].height, 0);
    }
    if (state->pulse_height == 0) {
        return;
    }
    float scaled[PW_MAX_FRAME_SAMPLES];
    size_t count = slice->counts[state->probe.ir];
    for (size_t i = 0; i < count; i++) {
        float sample = slice->values[state->probe.ir][i];
        float blood = state->probe.input == PW_OXIMETER_PLETH ? sample : -logf(sample);
        scaled[i] = SCALED_HEIGHT_MMHG * blood / state->pulse_height;
    }
    pw_pressure_meter_push(&state->meter, scaled, count);
    pw_contour_collect(&state->beats, &state->meter);
}

/* From foot to notch. Many fingers show no notch, and get what is usual at their rate. */
static double ejection_s(const pw_contour *beat)
{
    size_t notch = pw_contour_notch(beat);
    return notch > 0 ? (double)notch / PW_PRESSURE_HZ
                     : 0.34 * sqrt((double)beat->count / PW_PRESSURE_HZ);
}

static void draw(const pw_contour *beat, pw_outcome *outcome)
{
    outcome->x_label = "Time from the foot (ms)";
    outcome->y_label = "Pulse (dots) and assumed ejection (line), %";
    for (size_t i = 0; i < beat->count; i++) {
        double time_s = (double)i / PW_PRESSURE_HZ;
        pw_series_add(&outcome->data, (float)(1000 * time_s),
                      100 * (beat->mmhg[i] - beat->mmhg[0]) / SCALED_HEIGHT_MMHG);
        pw_series_add(&outcome->fit, (float)(1000 * time_s),
                      (float)(100 * sin(M_PI * fmin(time_s / ejection_s(beat), 1))));
    }
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)calibrations;
    const stroke_state *state = memory;
    const float *entered = entries->values;
    double delay_s = pw_running_mean_value(&state->delay_ms) / 1000;
    if (isnan(delay_s)) {
        return PW_FAIL(&outcome->failure, "There was no steady pulse at both sites. Check both "
                                          "probes, and keep the limbs still.");
    }
    pw_contour beat;
    if (!pw_contour_average(&state->beats, &beat)) {
        return PW_FAIL(&outcome->failure, "The rhythm is too uneven to have a typical beat.");
    }
    draw(&beat, outcome);
    double velocity_cm_s = entered[PATH] / delay_s;
    if (!(velocity_cm_s > SLOWEST_CM_S && velocity_cm_s < FASTEST_CM_S)) {
        return PW_FAIL(&outcome->failure,
                       "No open artery carries the pulse %.0f cm in %.0f ms. Check the distance, "
                       "and which probe is where.",
                       entered[PATH], 1000 * delay_s);
    }
    double share = hypot(hypot(PATH_MARGIN_CM / entered[PATH], DELAY_MARGIN_S / delay_s),
                         LIMB_VELOCITY_MARGIN);
    if (share > WIDEST_VELOCITY_MARGIN) {
        return PW_FAIL(&outcome->failure, "The two paths are too alike. Use a finger and a toe.");
    }
    double flow_cm_s = FORWARD_SHARE * entered[PULSE_PRESSURE] * PW_DYNE_CM2_PER_MMHG /
                       (PW_BLOOD_DENSITY_G_CM3 * velocity_cm_s);
    double area_cm2 = M_PI * pow(entered[AORTA] / 20, 2);
    double stroke_ml = area_cm2 * flow_cm_s * ejection_s(&beat) * SHAPE_FACTOR;
    if (stroke_ml > LARGEST_STROKE_ML) {
        return PW_FAIL(&outcome->failure, "No heart ejects so much. Check the entries. A narrowed "
                                          "artery to the second site also does this.");
    }
    double output_l_min = stroke_ml * pw_running_mean_value(&state->rate) / 1000;
    /* A product is known only to within a factor, so its interval is lopsided. */
    double stroke_share = expm1(hypot(share, HAMMER_MARGIN));
    pw_outcome_add(outcome, &VELOCITY, (float)(velocity_cm_s / 100),
                   (float)(share * velocity_cm_s / 100));
    pw_outcome_add(outcome, &STROKE, (float)stroke_ml, (float)(stroke_share * stroke_ml));
    pw_outcome_add(outcome, &OUTPUT, (float)output_l_min, (float)(stroke_share * output_l_min));
    return true;
}

const pw_manoeuvre pw_stroke_volume_manoeuvre = {
    .name = "stroke_volume",
    .label = "Stroke volume",
    .purpose = "Stroke volume and cardiac output, from the pulse's delay between two sites.",
    .needs = "two probes of one kind and one sample rate",
    .steps = STEPS,
    .step_count = PW_COUNT_OF(STEPS),
    .inputs = INPUTS,
    .input_count = INPUT_COUNT,
    .state_size = sizeof(stroke_state),
    .applies = applies,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
