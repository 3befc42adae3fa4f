#include "algorithms/vascular/veins.h"

#include <math.h>
#include <stdbool.h>

/* The veins' part of the light, in percent, follows the height through a knee. */
enum {
    OFFSET,
    DRIFT,
    SWING,
    KNEE_CM,
    FILLING_CM, /* below the knee, in which the veins come within 1/e of full */
    KNEE_PARAMETERS
};

/* The infrared is the veins' part, the arteries' and a drift. */
enum {
    VENOUS_GAIN = SWING,
    ARTERIAL_GAIN,
    COLOUR_PARAMETERS
};

enum {
    ALIKE_SECONDS = 4, /* whose errors go together */
    REFILLING_S = 6,   /* after the hand has dropped */
};

static const float DROP_CM_S = 8;
/* Draining veins trail the hand by about this long. */
static const double DRAINING_S = 0.8;
/* The veins must swing by this many times the scatter about their curve. */
static const double LEAST_SNR = 8;
/* The knee needs a level stretch above it and a slope below. */
static const double KNEE_CLEARANCE_CM = 10;
/* What no scatter shows: the knee is rounded, and the arteries' law is only roughly known. */
static const double KNEE_SD_CM = 1;
static const double GAIN_SD = 0.06;
static const double LEAST_DISTENDING_MMHG = 5;

typedef struct {
    const pw_arm_record *record;
    float arterial_ratio;
    float mean_mmhg;
} vein_data;

static double venous_percent(const vein_data *known, size_t i)
{
    const pw_arm_second *first = known->record->seconds;
    return 100 * (first[i].red - first->red - known->arterial_ratio * (first[i].ir - first->ir));
}

static double baseline(const double *parameters, size_t second)
{
    return parameters[OFFSET] + parameters[DRIFT] * (double)second / PW_MAX_ARM_SECONDS;
}

/* Veins fill only as fast as the arteries let them, so for a while they say nothing of height. */
static bool is_refilling(const pw_arm_record *record, size_t second)
{
    for (size_t i = second; i > 0 && i + REFILLING_S > second; i--) {
        if (record->seconds[i - 1].hand_cm - record->seconds[i].hand_cm > DROP_CM_S) {
            return true;
        }
    }
    return false;
}

static void knee_residuals(const void *context, const double *parameters, double *residuals)
{
    const vein_data *known = context;
    const pw_arm_second *seconds = known->record->seconds;
    for (size_t i = 0; i < known->record->count; i++) {
        double rise_cm_s = i == 0 ? 0 : seconds[i].hand_cm - seconds[i - 1].hand_cm;
        double depth_cm = fdim(parameters[KNEE_CM], seconds[i].hand_cm - DRAINING_S * rise_cm_s);
        double expected =
            baseline(parameters, i) - parameters[SWING] * expm1(-depth_cm / parameters[FILLING_CM]);
        residuals[i] = is_refilling(known->record, i) ? 0 : venous_percent(known, i) - expected;
    }
}

static void colour_residuals(const void *context, const double *parameters, double *residuals)
{
    const vein_data *known = context;
    const pw_arm_second *seconds = known->record->seconds;
    for (size_t i = 0; i < known->record->count; i++) {
        double mmhg = known->mean_mmhg - PW_BLOOD_MMHG_PER_CM * seconds[i].hand_cm;
        double arterial = log(fmax(mmhg, LEAST_DISTENDING_MMHG) / known->mean_mmhg);
        residuals[i] = 100 * (seconds[i].ir - seconds->ir) - baseline(parameters, i) -
                       parameters[VENOUS_GAIN] * venous_percent(known, i) -
                       parameters[ARTERIAL_GAIN] * arterial;
    }
}

/* Returns the residuals' root mean square. */
static double fit(const pw_fit_problem *problem, double *parameters, double *sds)
{
    double scatter = sqrt(pw_fit_minimise(problem, parameters) / (double)problem->residual_count);
    pw_fit_deviations(problem, parameters, sds);
    for (size_t i = 0; i < problem->parameter_count; i++) {
        sds[i] *= scatter * sqrt(ALIKE_SECONDS);
    }
    return scatter;
}

static bool is_well_inside(const pw_arm_record *record, double knee_cm)
{
    bool above = false;
    bool below = false;
    for (size_t i = 0; i < record->count; i++) {
        above |= record->seconds[i].hand_cm > knee_cm + KNEE_CLEARANCE_CM;
        below |= record->seconds[i].hand_cm < knee_cm - KNEE_CLEARANCE_CM;
    }
    return above && below;
}

static void find_colour(const vein_data *known, pw_veins *veins)
{
    static const double LOWEST[COLOUR_PARAMETERS] = {-100, -100, 0, -100};
    static const double HIGHEST[COLOUR_PARAMETERS] = {100, 100, 100, 100};
    pw_fit_problem problem = {COLOUR_PARAMETERS, known->record->count, LOWEST,
                              HIGHEST,           colour_residuals,     known};
    double parameters[COLOUR_PARAMETERS] = {[VENOUS_GAIN] = 1};
    double sds[COLOUR_PARAMETERS];
    fit(&problem, parameters, sds);
    double gain = parameters[VENOUS_GAIN];
    if (gain > 0) {
        veins->ratio = known->arterial_ratio + (float)(1 / gain);
        veins->ratio_sd = (float)(hypot(sds[VENOUS_GAIN] / gain, GAIN_SD) / gain);
    }
}

pw_veins pw_veins_fit(const pw_arm_record *record, float arterial_ratio, float mean_mmhg)
{
    static const double LOWEST[KNEE_PARAMETERS] = {-100, -100, 0, -30, 5};
    static const double HIGHEST[KNEE_PARAMETERS] = {100, 100, 100, 60, 100};
    vein_data known = {record, arterial_ratio, mean_mmhg};
    pw_fit_problem problem = {KNEE_PARAMETERS, record->count,  LOWEST,
                              HIGHEST,         knee_residuals, &known};
    double parameters[KNEE_PARAMETERS] = {[SWING] = 2, [KNEE_CM] = 10, [FILLING_CM] = 20};
    double sds[KNEE_PARAMETERS];
    double scatter = fit(&problem, parameters, sds);

    pw_veins veins = {NAN, NAN, NAN, NAN};
    if (parameters[SWING] > LEAST_SNR * scatter && is_well_inside(record, parameters[KNEE_CM])) {
        veins.collapse_cm = (float)parameters[KNEE_CM];
        veins.collapse_sd_cm = (float)hypot(sds[KNEE_CM], KNEE_SD_CM);
        find_colour(&known, &veins);
    }
    return veins;
}
