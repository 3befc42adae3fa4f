#include "algorithms/dsp/least_squares.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    MOST_STEPS = 40
};

static const double NUDGE = 1e-6;
static const double SETTLED = 1e-4; /* the share of the sum that a step must still remove */
/* Keeps the equations solvable when the data leave a parameter free. */
static const double LEAST_DAMPING = 1e-12;
static const double MOST_DAMPING = 1e6;

/* The normal equations: curvature · step = slope. */
typedef struct {
    double curvature[PW_FIT_MAX_PARAMETERS][PW_FIT_MAX_PARAMETERS];
    double slope[PW_FIT_MAX_PARAMETERS];
} equations;

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

static double sum_of_squares(const pw_fit_problem *problem, const double *parameters)
{
    double residuals[PW_FIT_MAX_RESIDUALS];
    problem->residuals(problem->context, parameters, residuals);
    return dot(residuals, residuals, problem->residual_count);
}

static equations linearise(const pw_fit_problem *problem, const double *parameters)
{
    size_t count = problem->residual_count;
    double here[PW_FIT_MAX_RESIDUALS];
    double columns[PW_FIT_MAX_PARAMETERS][PW_FIT_MAX_RESIDUALS];
    equations normal = {0};
    problem->residuals(problem->context, parameters, here);
    for (size_t p = 0; p < problem->parameter_count; p++) {
        double nudged[PW_FIT_MAX_PARAMETERS];
        memcpy(nudged, parameters, problem->parameter_count * sizeof *nudged);
        nudged[p] += NUDGE;
        problem->residuals(problem->context, nudged, columns[p]);
        for (size_t i = 0; i < count; i++) {
            columns[p][i] = (columns[p][i] - here[i]) / NUDGE;
        }
        normal.slope[p] = -dot(columns[p], here, count);
        for (size_t q = 0; q <= p; q++) {
            normal.curvature[p][q] = dot(columns[p], columns[q], count);
            normal.curvature[q][p] = normal.curvature[p][q];
        }
    }
    return normal;
}

/* The matrix is positive definite once it is damped, so elimination needs no pivoting. */
static void solve(equations normal, size_t count, double damping, double *step)
{
    for (size_t p = 0; p < count; p++) {
        normal.curvature[p][p] += damping * normal.curvature[p][p] + 1e-30;
    }
    for (size_t p = 0; p < count; p++) {
        for (size_t row = 0; row < count; row++) {
            double factor = row == p ? 0 : normal.curvature[row][p] / normal.curvature[p][p];
            for (size_t column = p; column < count; column++) {
                normal.curvature[row][column] -= factor * normal.curvature[p][column];
            }
            normal.slope[row] -= factor * normal.slope[p];
        }
    }
    for (size_t p = 0; p < count; p++) {
        step[p] = normal.slope[p] / normal.curvature[p][p];
    }
}

/* A parameter that presses on its bound stays there, so that the others can move freely. */
static void pin_bounded(const pw_fit_problem *problem, const double *parameters, equations *normal)
{
    for (size_t p = 0; p < problem->parameter_count; p++) {
        bool pressing = normal->slope[p] < 0 ? parameters[p] <= problem->lowest[p]
                                             : parameters[p] >= problem->highest[p];
        for (size_t q = 0; pressing && q < problem->parameter_count; q++) {
            normal->curvature[p][q] = p == q;
            normal->curvature[q][p] = p == q;
            normal->slope[p] = 0;
        }
    }
}

static bool is_within_limits(const pw_fit_problem *problem)
{
    return problem->parameter_count <= PW_FIT_MAX_PARAMETERS && problem->residual_count > 0 &&
           problem->residual_count <= PW_FIT_MAX_RESIDUALS;
}

double pw_fit_minimise(const pw_fit_problem *problem, double *parameters)
{
    if (!is_within_limits(problem)) {
        return NAN;
    }
    size_t count = problem->parameter_count;
    double sum = sum_of_squares(problem, parameters);
    double damping = 1e-3;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        equations normal = linearise(problem, parameters);
        pin_bounded(problem, parameters, &normal);
        double trial[PW_FIT_MAX_PARAMETERS];
        double trial_sum = INFINITY;
        while (!(trial_sum < sum)) {
            if (damping > MOST_DAMPING) {
                return sum;
            }
            solve(normal, count, damping, trial);
            for (size_t p = 0; p < count; p++) {
                trial[p] =
                    fmin(fmax(parameters[p] + trial[p], problem->lowest[p]), problem->highest[p]);
            }
            trial_sum = sum_of_squares(problem, trial);
            damping = trial_sum < sum ? fmax(damping / 10, LEAST_DAMPING) : damping * 10;
        }
        memcpy(parameters, trial, count * sizeof *trial);
        if (sum - trial_sum < SETTLED * sum) {
            return trial_sum;
        }
        sum = trial_sum;
    }
    return sum;
}

void pw_fit_deviations(const pw_fit_problem *problem, const double *parameters, double *deviations)
{
    if (!is_within_limits(problem)) {
        for (size_t p = 0; p < problem->parameter_count; p++) {
            deviations[p] = NAN;
        }
        return;
    }
    equations normal = linearise(problem, parameters);
    for (size_t p = 0; p < problem->parameter_count; p++) {
        double inverse_column[PW_FIT_MAX_PARAMETERS];
        memset(normal.slope, 0, sizeof normal.slope);
        normal.slope[p] = 1;
        solve(normal, problem->parameter_count, LEAST_DAMPING, inverse_column);
        deviations[p] = sqrt(fabs(inverse_column[p]));
    }
}
