/* The arm raise, on arms whose walls and veins follow other laws than those that are fitted. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/performance.h"
#include "tests/accuracy/simulated/study.h"

enum {
    TRIALS = 24,
    FEWER_TRIALS = 6,
};

typedef enum {
    DONE_WELL,
    ARCTANGENT_WALL,
    HUGHES_WALL,
    BARELY_MOVED,
    RESTLESS,
} condition;

enum {
    MEAN,
    VENOUS,
    SATURATION,
    QUANTITY_COUNT
};

static const char *const NAMES[QUANTITY_COUNT] = {"mean_pressure", "central_venous_pressure",
                                                  "venous_so2"};

typedef struct {
    struct {
        double given;
        double held; /* by the interval */
        double sum;
        double squares;
        double worst;
        double margins;
    } of[QUANTITY_COUNT];
    unsigned upset; /* trials in which the probe alarmed or SpO2 was wrong */
} tally;

static bool is_upset(const pw_bench *bench)
{
    const pw_truth *conditions = bench->findings.conditions;
    float truth = bench->simulator.patient.now.arterial_so2_pct;
    return conditions[PW_ALARM_PROBE_OFF] == PW_TRUE ||
           conditions[PW_ALARM_PULSE_LOST] == PW_TRUE ||
           conditions[PW_ALARM_POOR_SIGNAL] == PW_TRUE ||
           fabsf(pw_bench_shown(bench, PW_METRIC_SPO2) - truth) > 4;
}

static void run_trial(const pw_study *study, condition kind, size_t number, tally *sum)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = PW_SENSORS_CUFFLESS;
    trial.physiology.mean_pressure_mmhg = pw_random_between(&trial.rng, 70, 120);
    pw_bench *bench = pw_bench_create(&trial.options, false);
    pw_arm *arm = &bench->simulator.arm;
    pw_patient *patient = &bench->simulator.patient;
    arm->wall = kind == ARCTANGENT_WALL
                    ? PW_WALL_ARCTANGENT
                    : (kind == HUGHES_WALL ? PW_WALL_HUGHES : PW_WALL_EXPONENTIAL);
    if (kind == BARELY_MOVED) {
        arm->reach_up_cm = arm->reach_down_cm = pw_random_between(&trial.rng, 0, 18);
    }
    while (pw_bench_run(bench, 10)) {
    }
    patient->aim.movement = kind == RESTLESS ? 2 : 0;
    pw_manoeuvre_run *run = pw_bench_begin(bench, "arm_raise", NULL, 0);
    bool upset = false;
    while (pw_bench_continue(bench, run)) {
        upset |= is_upset(bench);
    }
    sum->upset += upset;

    const float truths[QUANTITY_COUNT] = {
        trial.physiology.mean_pressure_mmhg, arm->central_venous_mmhg,
        trial.physiology.arterial_so2_pct - patient->extraction_pct};
    for (size_t i = 0; i < QUANTITY_COUNT; i++) {
        pw_measurement measured = pw_outcome_find(&run->outcome, NAMES[i]);
        double error = measured.value - truths[i];
        if (!(fabs(error) <= measured.margin) && kind == DONE_WELL) {
            pw_trial_remark(&trial, study, "%s %.1f ± %.1f for %.1f %s", NAMES[i], measured.value,
                            measured.margin, truths[i], run->outcome.failure.message);
        }
        if (!isnan(error)) {
            sum->of[i].given++;
            sum->of[i].held += fabs(error) <= measured.margin;
            sum->of[i].sum += error;
            sum->of[i].margins += measured.margin;
            sum->of[i].squares += error * error;
            sum->of[i].worst = fmax(sum->of[i].worst, fabs(error));
        }
    }
    pw_manoeuvre_run_destroy(run);
    pw_bench_destroy(bench);
}

static tally run_trials(const pw_study *study, condition kind, size_t count)
{
    tally sum = {0};
    for (size_t i = 0; i < count; i++) {
        run_trial(study, kind, i, &sum);
    }
    return sum;
}

static double bias(const tally *sum, size_t quantity)
{
    return sum->of[quantity].sum / sum->of[quantity].given;
}

static void measure_wall(pw_study *study, condition kind, const char *name)
{
    printf("Arm raise, %s: %d patients\n", name, TRIALS);
    tally sum = run_trials(study, kind, TRIALS);
    pw_study_note("Mean pressures given", sum.of[MEAN].given);
    pw_study_at_most(study, "Given and outside their interval, %",
                     100 * (sum.of[MEAN].given - sum.of[MEAN].held) / TRIALS, 10);
    if (sum.of[MEAN].given > 0) {
        pw_study_note("Mean pressure, bias, mmHg", bias(&sum, MEAN));
        pw_study_note("Venous pressure, worst error, mmHg", sum.of[VENOUS].worst);
        pw_study_note("Venous saturation, worst error", sum.of[SATURATION].worst);
    }
}

void pw_measure_arm_raise(pw_study *study)
{
    printf("Arm raise: %d patients\n", TRIALS);
    tally well = run_trials(study, DONE_WELL, TRIALS);
    double mean_square = well.of[MEAN].squares / well.of[MEAN].given;
    pw_study_note("Mean pressure, bias, mmHg", bias(&well, MEAN));
    pw_study_at_most(study, "Mean pressure, SD, mmHg",
                     sqrt(mean_square - pow(bias(&well, MEAN), 2)), 8);
    pw_study_at_most(study, "Central venous pressure, worst error, mmHg", well.of[VENOUS].worst, 2);
    pw_study_at_most(study, "Venous saturation, worst error", well.of[SATURATION].worst, 4);
    for (size_t i = 0; i < QUANTITY_COUNT; i++) {
        char what[80];
        snprintf(what, sizeof what, "%s given, %%", NAMES[i]);
        pw_study_at_least(study, what, 100 * well.of[i].given / TRIALS, 80);
        snprintf(what, sizeof what, "%s within its interval, %%", NAMES[i]);
        pw_study_at_least(study, what, 100 * well.of[i].held / well.of[i].given, 90);
    }
    pw_study_at_most(study, "With a probe alarm or SpO2 wrong by 4", well.upset, 0);

    pw_study_note("Mean pressure, usual margin, mmHg", well.of[MEAN].margins / well.of[MEAN].given);
    measure_wall(study, ARCTANGENT_WALL, "an arctangent wall");
    measure_wall(study, HUGHES_WALL, "Hughes's wall");

    printf("Arm raise gone wrong: %d patients each\n", FEWER_TRIALS);
    pw_study_at_most(study, "Arm barely moved, results given",
                     run_trials(study, BARELY_MOVED, FEWER_TRIALS).of[MEAN].given, 0);
    tally restless = run_trials(study, RESTLESS, FEWER_TRIALS);
    pw_study_note("Restless fingers, results given", restless.of[MEAN].given);
    pw_study_note("Restless fingers, mean pressure within its interval", restless.of[MEAN].held);
    pw_study_note("Restless fingers, venous pressure's worst error", restless.of[VENOUS].worst);
}
