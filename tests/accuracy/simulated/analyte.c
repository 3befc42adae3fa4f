/* A dye in the blood, against its reference film. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/errors.h"
#include "tests/accuracy/simulated/performance.h"

enum {
    TRIALS = 50,
    FEWER_TRIALS = 12,
};

typedef enum {
    DONE_WELL,
    TRACE, /* absorbs a thousandth of what the blood does */
    NO_FILM,
    HAND_NOT_LOWERED,
} condition;

typedef struct {
    pw_errors arterial;
    pw_errors venous;
    double worst_spo2_change;
    double probe_alarms;
} tally;

static void run_trial(const pw_study *study, condition kind, size_t number, tally *errors)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = PW_SENSORS_SPECTRAL;
    trial.options.rate_hz = fmin(trial.options.rate_hz, 125);
    pw_bench *bench = pw_bench_create(&trial.options, false);
    pw_spectral_set *set = &bench->simulator.spectral;
    set->aim.dye_mg_l = kind == TRACE ? 0.01f : pw_random_scale(&trial.rng, 1, 10);
    set->now = set->aim;
    while (pw_bench_run(bench, 12)) {
    }
    float laboratory_g_dl = set->now.haemoglobin_g_dl + 0.2f * pw_random_normal(&trial.rng);
    float spo2 = pw_bench_shown(bench, PW_METRIC_SPO2);
    bool alarmed = false;
    pw_manoeuvre_run *run =
        pw_bench_begin(bench, "analyte", (float[]){PW_SPECTRAL_FILM_MG_M2, laboratory_g_dl}, 2);
    while (pw_bench_continue(bench, run)) {
        set->film_wanted &= kind != NO_FILM;
        if (kind == HAND_NOT_LOWERED) {
            bench->simulator.arm.pose = PW_POSE_LEVEL;
        }
        errors->worst_spo2_change =
            fmax(errors->worst_spo2_change, fabsf(pw_bench_shown(bench, PW_METRIC_SPO2) - spo2));
        alarmed |= bench->findings.conditions[PW_ALARM_PROBE_OFF] == PW_TRUE;
    }
    errors->probe_alarms += alarmed;
    double truth = set->now.dye_mg_l;
    pw_errors_add(&errors->arterial, &trial, study, &run->outcome, "arterial_analyte", truth);
    pw_errors_add(&errors->venous, &trial, study, &run->outcome, "venous_analyte", truth);
    pw_manoeuvre_run_destroy(run);
    pw_bench_destroy(bench);
}

static tally run_trials(const pw_study *study, condition kind, size_t count)
{
    tally errors = {0};
    for (size_t i = 0; i < count; i++) {
        run_trial(study, kind, i, &errors);
    }
    return errors;
}

void pw_measure_analyte(pw_study *study)
{
    printf("Analyte: %d patients with 1 to 10 mg/L of dye\n", TRIALS);
    tally errors = run_trials(study, DONE_WELL, TRIALS);
    pw_errors_report(&errors.arterial, study, "arterial_analyte");
    pw_errors_report(&errors.venous, study, "venous_analyte");
    pw_study_at_most(study, "Worst change in the SpO2 shown", errors.worst_spo2_change, 3);
    pw_study_at_most(study, "Films taken for a probe that is off", errors.probe_alarms, 0);

    printf("Analyte gone wrong: %d patients each\n", FEWER_TRIALS);
    errors = run_trials(study, TRACE, FEWER_TRIALS);
    pw_study_at_most(study, "A trace, results given", errors.arterial.given + errors.venous.given,
                     0);
    errors = run_trials(study, NO_FILM, FEWER_TRIALS);
    pw_study_at_most(study, "No film, results given", errors.arterial.given + errors.venous.given,
                     0);
    errors = run_trials(study, HAND_NOT_LOWERED, FEWER_TRIALS);
    pw_study_at_most(study, "Hand not lowered, venous results given", errors.venous.given, 0);
}
