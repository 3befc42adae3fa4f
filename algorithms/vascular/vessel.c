#include "algorithms/vascular/vessel.h"

#include <math.h>

#include "algorithms/dsp/least_squares.h"
#include "support/macros.h"

enum {
    LOG_VELOCITY,
    LOG_RADIUS,
    REFLECTION,
    REFLECTION_DM,
    FIRST_LOG_GAIN, /* of the second detector against the first, and then of the third */
    MOST_PARAMETERS = FIRST_LOG_GAIN + PW_MAX_DETECTORS - 1,
    FEWEST_HARMONICS = 4,
};

/* 0.4 to 20 m/s, a radius of 0.05 to 2.7 cm, and a reflection up to 40 cm away. */
static const double LOWEST[MOST_PARAMETERS] = {3.7, -3, -0.5, 0, -2, -2};
static const double HIGHEST[MOST_PARAMETERS] = {7.6, 1, 0.98, 4, 2, 2};

/* No interval is narrower than this, however clean the signal: no vessel is quite the model. */
static const double LEAST_MARGIN[FIRST_LOG_GAIN] = {0.05, 0.2, 0.06, 0.1};
/* A real bed may lie somewhat beyond either form of reflection. */
static const double FORMS_IN_MARGIN = 1.5;
/* Student's t for the few degrees of freedom that six harmonics leave. */
static const double DEVIATIONS_IN_MARGIN = 2.4;

static const double MOST_MISFIT = 0.02;
static const double WIDEST_VELOCITY_MARGIN = 0.2;

/* 2·J1(z) / (z·J0(z)) for z = i^1.5·α, as a continued fraction, which cannot overflow. */
static double complex womersley_f10(double alpha)
{
    double complex quarter_z_squared = -I * alpha * alpha / 4;
    int depth = 8 + (int)alpha;
    double complex tail = depth;
    for (int level = depth - 1; level >= 1; level--) {
        tail = level - quarter_z_squared * conj(tail) / creal(tail * conj(tail));
    }
    return 1 / tail;
}

double complex pw_wave_number(const pw_vessel *vessel, double radians_per_s)
{
    double alpha = vessel->radius_cm * sqrt(radians_per_s / PW_BLOOD_VISCOSITY_CM2_S);
    return radians_per_s / (vessel->velocity_cm_s * csqrt(1 - womersley_f10(alpha)));
}

static double complex wave_at(double complex number, double complex reflection,
                              double reflection_cm, double ahead_cm)
{
    return cexp(I * number * ahead_cm) +
           reflection * cexp(-I * number * (2 * reflection_cm + ahead_cm));
}

double complex pw_vessel_wave(const pw_vessel *vessel, double complex wave_number, double ahead_cm)
{
    return wave_at(wave_number, vessel->reflection, vessel->reflection_cm, ahead_cm);
}

/* A plain resistance meets a viscous vessel's impedance differently at each frequency. */
static double complex resistive_reflection(const pw_vessel *vessel, double complex number,
                                           double radians_per_s)
{
    double complex mismatch = (1 + vessel->reflection) / (1 - vessel->reflection) * radians_per_s /
                              (number * vessel->velocity_cm_s);
    return (mismatch - 1) / (mismatch + 1);
}

typedef struct {
    const pw_harmonic_set *measured;
    double ahead_cm[PW_MAX_DETECTORS];
    double clamp_cm;
    bool resistive;
} evidence;

static pw_vessel vessel_of(const evidence *given, const double *parameters)
{
    double reflection_cm =
        isnan(given->clamp_cm) ? 10 * parameters[REFLECTION_DM] : given->clamp_cm;
    return (pw_vessel){exp(parameters[LOG_VELOCITY]), exp(parameters[LOG_RADIUS]),
                       parameters[REFLECTION], reflection_cm};
}

/* The heart's own harmonic is unknown, so each takes the size and phase that suit it best. */
static void find_residuals(const void *context, const double *parameters, double *residuals)
{
    const evidence *given = context;
    const pw_harmonic_set *measured = given->measured;
    pw_vessel vessel = vessel_of(given, parameters);
    for (size_t k = 0; k < measured->count; k++) {
        double complex wave_number = pw_wave_number(&vessel, measured->radians_per_s[k]);
        double complex reflection =
            given->resistive
                ? resistive_reflection(&vessel, wave_number, measured->radians_per_s[k])
                : vessel.reflection;
        double complex model[PW_MAX_DETECTORS];
        double complex overlap = 0;
        double size = 0;
        for (size_t d = 0; d < measured->detector_count; d++) {
            double gain = d == 0 ? 1 : exp(parameters[FIRST_LOG_GAIN + d - 1]);
            model[d] =
                gain * wave_at(wave_number, reflection, vessel.reflection_cm, given->ahead_cm[d]);
            overlap += measured->values[k][d] * conj(model[d]);
            size += creal(model[d] * conj(model[d]));
        }
        for (size_t d = 0; d < measured->detector_count; d++) {
            double complex left = measured->values[k][d] - model[d] * (overlap / size);
            *residuals++ = creal(left);
            *residuals++ = cimag(left);
        }
    }
}

/* The plain delay from first to last, weighted to the upstroke as a foot-to-foot delay is. */
static double plain_delay_s(const pw_harmonic_set *measured)
{
    double sum = 0;
    double weights = 0;
    for (size_t k = 0; k < measured->count; k++) {
        double complex turn =
            measured->values[k][0] * conj(measured->values[k][measured->detector_count - 1]);
        double omega = measured->radians_per_s[k];
        sum += cabs(turn) * omega * carg(turn);
        weights += cabs(turn) * omega * omega;
    }
    return sum / weights;
}

/* A reflection shortens the plain delay by a factor that depends on its distance, so try several.
 */
static double search(const pw_fit_problem *problem, double plain_cm_s, double *best)
{
    static const struct {
        double share_of_plain;
        double reflection_cm;
    } STARTS[] = {{0.4, 1}, {0.4, 4}, {0.7, 4}, {0.7, 10}, {1, 10}, {1, 25}};
    double least = INFINITY;
    for (size_t i = 0; i < PW_COUNT_OF(STARTS); i++) {
        double log_velocity = log(plain_cm_s * STARTS[i].share_of_plain);
        double parameters[MOST_PARAMETERS] = {
            fmin(fmax(log_velocity, LOWEST[LOG_VELOCITY]), HIGHEST[LOG_VELOCITY]), log(0.25), 0.5,
            STARTS[i].reflection_cm / 10};
        double sum = pw_fit_minimise(problem, parameters);
        if (sum < least) {
            least = sum;
            memcpy(best, parameters, sizeof parameters);
        }
    }
    return least;
}

bool pw_vessel_fit_to(const pw_harmonic_set *measured, const double *positions_cm, double clamp_cm,
                      pw_vessel_fit *fit)
{
    size_t detectors = measured->detector_count;
    if (detectors < 2 || detectors > PW_MAX_DETECTORS || measured->count > PW_HARMONIC_COUNT) {
        return false;
    }
    double delay_s = plain_delay_s(measured);
    if (measured->count < FEWEST_HARMONICS || !(delay_s > 0)) {
        return false;
    }
    evidence given = {.measured = measured, .clamp_cm = clamp_cm};
    for (size_t d = 0; d < detectors; d++) {
        given.ahead_cm[d] = positions_cm[detectors - 1] - positions_cm[d];
    }
    const pw_fit_problem problem = {FIRST_LOG_GAIN + detectors - 1,
                                    2 * measured->count * detectors,
                                    LOWEST,
                                    HIGHEST,
                                    find_residuals,
                                    &given};
    double best[MOST_PARAMETERS] = {0};
    double sum = search(&problem, given.ahead_cm[0] / delay_s, best);
    size_t freedom = 2 * measured->count * (detectors - 1) - problem.parameter_count;
    fit->misfit = sqrt(sum / (double)freedom);
    if (!(fit->misfit < MOST_MISFIT) || best[LOG_VELOCITY] <= LOWEST[LOG_VELOCITY] ||
        best[LOG_VELOCITY] >= HIGHEST[LOG_VELOCITY]) {
        return false;
    }
    double margins[MOST_PARAMETERS];
    pw_fit_deviations(&problem, best, margins);
    /* The data seldom tell the two forms of reflection apart, so the interval spans both. */
    double other[MOST_PARAMETERS];
    memcpy(other, best, sizeof other);
    given.resistive = true;
    pw_fit_minimise(&problem, other);
    for (size_t p = 0; p < FIRST_LOG_GAIN; p++) {
        margins[p] = hypot(hypot(DEVIATIONS_IN_MARGIN * fit->misfit * margins[p], LEAST_MARGIN[p]),
                           FORMS_IN_MARGIN * (other[p] - best[p]));
    }
    pw_vessel vessel = vessel_of(&given, best);
    fit->vessel = vessel;
    fit->margin = (pw_vessel){vessel.velocity_cm_s * margins[LOG_VELOCITY],
                              vessel.radius_cm * margins[LOG_RADIUS], margins[REFLECTION],
                              isnan(clamp_cm) ? 10 * margins[REFLECTION_DM] : 0};
    return fit->margin.velocity_cm_s < WIDEST_VELOCITY_MARGIN * vessel.velocity_cm_s;
}
