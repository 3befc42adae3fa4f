/*
 * A tick is a row whose stamp differs from the one before. However the stamps are rounded, ticks
 * lie about a straight line whose slope is the period. A gap moves the line without tilting it,
 * so the ticks are cut into runs at the gaps, and one slope is fitted to all the runs.
 */
#include "proto/recording/cadence.h"

#include <math.h>
#include <stdlib.h>

#include "support/memory.h"

/* One lost sample doubles a step; rounding stretches one by half at most, unless it is coarse. */
static const double LONG_STEP_RATIO = 1.6;
static const double SHORT_STEP_RATIO = 0.6;
/* Where long steps are the stamps' habit, a gap is this many times longer still. */
static const double GAP_RATIO = 2.5;
/* Rounded stamps err in a pattern, which the standard error does not cover. */
static const double LEAST_TOLERANCE = 2e-5;
static const double STANDARD_ERRORS = 4;

enum {
    FEWEST_FOR_A_HABIT = 5,
    FEWEST_ROWS_IN_A_COARSE_TICK = 4,
    FEWEST_TICKS_OF_A_RATE = 16,
    SPLITS_TRIED = 16, /* in each round of the search for a change of rate */
};

typedef struct {
    double row;
    double stamp;
    double rows; /* since the tick before */
    double step;
} tick;

typedef struct {
    tick *ticks;
    size_t count;
    double *scratch;
} tick_list;

static void find_ticks(const double *stamps, size_t stride, size_t count, tick_list *list)
{
    tick last = {.stamp = NAN};
    for (size_t i = 0; i < count; i++) {
        double stamp = stamps[i * stride];
        if (isnan(stamp) || stamp == last.stamp) {
            continue;
        }
        tick next = {(double)i, stamp, (double)i - last.row, stamp - last.stamp};
        if (!isnan(last.stamp)) {
            list->ticks[list->count++] = next;
        }
        last = next;
    }
}

static int compare_numbers(const void *left, const void *right)
{
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

double pw_lower_median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_numbers);
    return count > 0 ? values[(count - 1) / 2] : 0;
}

static double median_step_above(const tick_list *list, double least)
{
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (list->ticks[i].step > least) {
            list->scratch[count++] = list->ticks[i].step;
        }
    }
    return pw_lower_median(list->scratch, count);
}

static double median_rows(const tick_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        list->scratch[i] = list->ticks[i].rows;
    }
    return pw_lower_median(list->scratch, list->count);
}

/* Whether long steps come of how the stamps were made, and not of lost samples. */
static bool long_steps_are_habit(const tick_list *list, double usual, double usual_long)
{
    size_t longs = 0;
    size_t shorts = 0;
    size_t evenly_spaced = 0;
    double last_row = 0;
    double last_spacing = 0;
    for (size_t i = 0; i < list->count; i++) {
        const tick *at = &list->ticks[i];
        shorts += at->step < SHORT_STEP_RATIO * usual;
        if (at->step > LONG_STEP_RATIO * usual) {
            longs++;
            evenly_spaced += fabs(at->row - last_row - last_spacing) <= 1;
            last_spacing = at->row - last_row;
            last_row = at->row;
        }
    }
    if (longs < FEWEST_FOR_A_HABIT) {
        return false;
    }
    bool one_digit = fabs(log10(usual) - round(log10(usual))) < 1e-3;
    bool rounding = one_digit && usual_long < GAP_RATIO * usual && evenly_spaced * 2 > longs;
    bool jitter = shorts * 50 > list->count && longs * 100 > list->count;
    bool bursts =
        longs * 100 > list->count && usual_long * (double)longs > 3 * usual * (double)list->count;
    return rounding || jitter || bursts;
}

typedef struct {
    double longest_step;
    double usual_step;
    double usual_rows;
} gap_rule;

static bool follows_gap(const tick *at, const gap_rule *rule)
{
    /* A loss shorter than a coarse tick shows only as a tick with too few rows. */
    bool lacks_rows = rule->usual_rows >= FEWEST_ROWS_IN_A_COARSE_TICK &&
                      fabs(at->step / rule->usual_step - 1) < 1e-3 &&
                      at->rows < rule->usual_rows - 1;
    return fabs(at->step) > rule->longest_step || lacks_rows;
}

/* Sums of squares and products about each run's own mean. */
typedef struct {
    double rows_rows;
    double rows_stamps;
    double stamps_stamps;
    double freedom;
} line_sums;

static void add_run(const tick *ticks, size_t count, line_sums *sums)
{
    double mean_row = 0;
    double mean_stamp = 0; /* from the first, since dates are large */
    for (size_t i = 0; i < count; i++) {
        mean_row += ticks[i].row / (double)count;
        mean_stamp += (ticks[i].stamp - ticks[0].stamp) / (double)count;
    }
    for (size_t i = 0; i < count; i++) {
        double row = ticks[i].row - mean_row;
        double stamp = ticks[i].stamp - ticks[0].stamp - mean_stamp;
        sums->rows_rows += row * row;
        sums->rows_stamps += row * stamp;
        sums->stamps_stamps += stamp * stamp;
    }
    sums->freedom += count > 0 ? (double)count - 1 : 0;
}

static line_sums sum_runs(const tick *ticks, size_t count, const gap_rule *rule)
{
    line_sums sums = {0};
    size_t start = 0;
    for (size_t i = 0; i <= count; i++) {
        if (i == count || follows_gap(&ticks[i], rule)) {
            add_run(ticks + start, i - start, &sums);
            start = i + 1; /* the samples may have resumed in the middle of this tick */
        }
    }
    return sums;
}

static double slope(line_sums sums)
{
    return sums.rows_stamps > 0 ? sums.rows_stamps / sums.rows_rows : 0;
}

static double unexplained(line_sums sums)
{
    return fmax(0, sums.stamps_stamps - slope(sums) * sums.rows_stamps);
}

/* Where two lines fit the ticks best, found in ever finer steps. */
static size_t best_split(const tick *ticks, size_t count, const gap_rule *rule)
{
    size_t low = FEWEST_TICKS_OF_A_RATE;
    size_t high = count - FEWEST_TICKS_OF_A_RATE;
    size_t best = low;
    for (size_t step = count; step > 1;) {
        step = (high - low) / SPLITS_TRIED + 1;
        double least = INFINITY;
        for (size_t split = low; split <= high; split += step) {
            double misfit = unexplained(sum_runs(ticks, split, rule)) +
                            unexplained(sum_runs(ticks + split, count - split, rule));
            best = misfit < least ? split : best;
            least = fmin(least, misfit);
        }
        low = best > low + step ? best - step : low;
        high = best + step < high ? best + step : high;
    }
    return best;
}

/* How many of the ticks keep to the first one's rate. */
static size_t count_steady(const tick *ticks, size_t count, const gap_rule *rule)
{
    while (count >= 2 * (size_t)FEWEST_TICKS_OF_A_RATE) {
        line_sums whole = sum_runs(ticks, count, rule);
        /* Rounding, jitter and bursts leave a stamp nearer to its line than a gap is long. */
        if (unexplained(whole) <= whole.freedom * pow(rule->longest_step / 2, 2)) {
            break;
        }
        size_t split = best_split(ticks, count, rule);
        line_sums before = sum_runs(ticks, split, rule);
        line_sums after = sum_runs(ticks + split, count - split, rule);
        if (!(fabs(slope(after) / slope(before) - 1) > PW_CADENCE_CHANGE) ||
            unexplained(before) + unexplained(after) > unexplained(whole) / 2) {
            break;
        }
        count = split;
    }
    return count;
}

static pw_cadence fit(const tick_list *list, const gap_rule *rule)
{
    size_t steady = count_steady(list->ticks, list->count, rule);
    line_sums sums = sum_runs(list->ticks, steady, rule);
    pw_cadence cadence = {.period = slope(sums), .tick = rule->usual_step};
    cadence.change_row = steady < list->count ? (size_t)list->ticks[steady].row : 0;
    if (cadence.period > 0) {
        cadence.uncertainty =
            sqrt(unexplained(sums) / sums.freedom / sums.rows_rows) / cadence.period;
    } else if (list->count <= 2 && rule->usual_rows == 1) {
        cadence.period = rule->usual_step; /* VitalDB stamps its first two rows and its last */
    }
    return cadence;
}

pw_cadence pw_cadence_measure(const double *stamps, size_t stride, size_t count)
{
    tick_list list = {.ticks = pw_allocate((count + 1) * sizeof(tick)),
                      .scratch = pw_allocate((count + 1) * sizeof(double))};
    find_ticks(stamps, stride, count, &list);
    gap_rule rule = {.usual_step = median_step_above(&list, 0), .usual_rows = median_rows(&list)};
    rule.longest_step = LONG_STEP_RATIO * rule.usual_step;
    double usual_long = median_step_above(&list, rule.longest_step);
    if (long_steps_are_habit(&list, rule.usual_step, usual_long)) {
        rule.longest_step = GAP_RATIO * usual_long;
    }
    pw_cadence cadence = fit(&list, &rule);
    free(list.ticks);
    free(list.scratch);
    return cadence;
}

double pw_cadence_rate_hz(const pw_cadence *cadence, double unit_s)
{
    static const double STEPS_IN_A_HERTZ[] = {1, 2, 10, 100, 1000, 10000};
    double rate_hz = 1 / (cadence->period * unit_s);
    double tolerance_hz = rate_hz * fmax(LEAST_TOLERANCE, STANDARD_ERRORS * cadence->uncertainty);
    for (size_t i = 0; i < sizeof STEPS_IN_A_HERTZ / sizeof STEPS_IN_A_HERTZ[0]; i++) {
        double rounded_hz = round(rate_hz * STEPS_IN_A_HERTZ[i]) / STEPS_IN_A_HERTZ[i];
        if (rounded_hz > 0 && fabs(rounded_hz - rate_hz) <= tolerance_hz) {
            return rounded_hz;
        }
    }
    return rate_hz;
}
