/* Wave velocity against a tube that is stepped in time, and whether the intervals hold the truth.
 */
#include <math.h>
#include <stdio.h>

#include "algorithms/dsp/statistics.h"
#include "tests/accuracy/simulated/performance.h"
#include "tests/accuracy/simulated/study.h"

enum {
    TRIALS = 30
};

typedef enum {
    AS_ASSUMED,
    SECOND_REFLECTION,
    STIFFENING_WALL,
    MOVEMENT,
} condition;

static const char *const INTERVALS[] = {"wave_velocity", "reflection_size", "reflection_distance",
                                        "radius",        "wall_stiffness",  "viscosity",
                                        "density"};

typedef struct {
    float errors_pct[TRIALS];
    size_t shown;
    unsigned given[PW_COUNT_OF(INTERVALS)];
    unsigned held[PW_COUNT_OF(INTERVALS)];
} tally;

/* The entries are as far out as an ultrasound's and a cuff's would be. */
static void check_intervals(pw_bench *bench, pw_random_source *rng, tally *sum)
{
    const pw_detector_set *set = &bench->simulator.detectors;
    const pw_tube *tube = &set->tube;
    const double density = 1.055;
    const double pulse_mmhg = 20;
    double square = tube->velocity_cm_s * tube->velocity_cm_s;
    double strain = pulse_mmhg * 1333.22 / (density * square) / 2;
    float entries[3];
    entries[0] = 20 * tube->radius_cm * (1 + 0.05f * pw_random_normal(rng));
    entries[1] = (float)(100 * expm1(strain)) * (1 + 0.05f * pw_random_normal(rng));
    entries[2] = (float)pulse_mmhg * (1 + 0.05f * pw_random_normal(rng));
    pw_outcome outcome = pw_bench_perform(bench, "wave_analysis", entries, PW_COUNT_OF(entries));
    const double truths[] = {
        tube->velocity_cm_s / 100,
        (tube->mismatch - 1) / (tube->mismatch + 1),
        (double)(tube->segment_count - set->detectors[set->count - 1].node) * PW_TUBE_SEGMENT_CM,
        10 * tube->radius_cm,
        2 * density * tube->radius_cm * square / 1000,
        3.81,
        density,
    };
    for (size_t i = 0; i < PW_COUNT_OF(INTERVALS); i++) {
        pw_measurement measured = pw_outcome_find(&outcome, INTERVALS[i]);
        sum->given[i] += isnan(measured.value) ? 0 : 1;
        sum->held[i] += fabs(measured.value - truths[i]) <= measured.margin;
    }
}

static void run_trial(const pw_study *study, pw_sensors sensors, condition kind, size_t number,
                      tally *sum)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = sensors;
    trial.options.shape =
        study->shape_count > 0 ? &study->shapes[number % study->shape_count] : NULL;
    pw_bench *bench = pw_bench_create(&trial.options, false);
    pw_detector_set *set = &bench->simulator.detectors;
    set->tube.branch_at = set->detectors[set->count - 1].node + 2;
    set->tube.narrowing = kind == SECOND_REFLECTION ? 0.3f : 0;
    set->tube.stiffening = kind == STIFFENING_WALL ? 1 / 90.0f : 0;
    while (pw_bench_run(bench, 8)) {
    }
    bench->simulator.patient.aim.movement = kind == MOVEMENT ? 0.3f : 0;
    if (kind == AS_ASSUMED) {
        check_intervals(bench, &trial.rng, sum);
    }
    while (pw_bench_run(bench, 33)) {
    }
    float shown_cm_s = 100 * pw_bench_shown(bench, PW_METRIC_WAVE_VELOCITY);
    if (!isnan(shown_cm_s)) {
        sum->errors_pct[sum->shown++] = 100 * fabsf(shown_cm_s / set->tube.velocity_cm_s - 1);
    }
    pw_bench_destroy(bench);
}

static void measure_row(pw_study *study, pw_sensors sensors, tally *intervals)
{
    static const char *const WRONGS[] = {[SECOND_REFLECTION] = "a second reflection",
                                         [STIFFENING_WALL] = "a wall that stiffens in each beat",
                                         [MOVEMENT] = "movement"};
    printf("Wave velocity, %s: %d fingers\n", pw_sensor_sets[sensors].name, TRIALS);
    intervals->shown = 0;
    for (size_t i = 0; i < TRIALS; i++) {
        run_trial(study, sensors, AS_ASSUMED, i, intervals);
    }
    pw_study_at_most(study, "Median error, %", pw_median(intervals->errors_pct, intervals->shown),
                     5);
    pw_study_note("Worst error, %", pw_highest(intervals->errors_pct, intervals->shown));
    pw_study_at_least(study, "Shown, %", 100.0 * (double)intervals->shown / TRIALS, 80);
    for (condition kind = SECOND_REFLECTION; kind <= MOVEMENT; kind++) {
        tally wrong = {0};
        for (size_t i = 0; i < TRIALS / 2; i++) {
            run_trial(study, sensors, kind, i, &wrong);
        }
        char what[80];
        snprintf(what, sizeof what, "With %s, shown, %%", WRONGS[kind]);
        pw_study_note(what, 200.0 * (double)wrong.shown / TRIALS);
        if (wrong.shown > 0) {
            snprintf(what, sizeof what, "With %s, median error, %%", WRONGS[kind]);
            pw_study_note(what, pw_median(wrong.errors_pct, wrong.shown));
        }
    }
}

void pw_measure_wave_velocity(pw_study *study)
{
    tally intervals = {0};
    measure_row(study, PW_SENSORS_TWO_DETECTORS, &intervals);
    measure_row(study, PW_SENSORS_THREE_DETECTORS, &intervals);
    printf("Wave analysis: of the values shown, those whose interval holds the truth\n");
    for (size_t i = 0; i < PW_COUNT_OF(INTERVALS); i++) {
        char what[80];
        snprintf(what, sizeof what, "%s, of %u, %%", INTERVALS[i], intervals.given[i]);
        pw_study_at_least(study, what, 100.0 * intervals.held[i] / intervals.given[i], 90);
    }
}
