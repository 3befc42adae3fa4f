/* SpO2 and venous saturation while venous blood moves in the pulse's own band. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/bench.h"
#include "tests/accuracy/simulated/study.h"

enum {
    TRIALS = 72
};

static const float SATURATIONS_PCT[] = {75, 82, 87, 92, 96, 99};

/* Half the patients move from the start, and half only once they have had a still reading. */
static const double STILL_S = 15;
static const double FIRST_VALUES_S = 10;
static const double TRIAL_S = 60;
static const double VENOUS_TOLERANCE_PCT = 3;

typedef struct {
    unsigned frames;
    unsigned shown;
    double squares;
    double pulse_errors;
    unsigned venous_shown;
    double worst_venous;
} tally;

static void score_frame(tally *score, const pw_bench *bench)
{
    const pw_patient *truth = &bench->simulator.patient;
    double error = pw_bench_shown(bench, PW_METRIC_SPO2) - truth->now.arterial_so2_pct;
    double venous_error = pw_bench_shown(bench, PW_METRIC_VENOUS_SO2) - truth->venous_so2_pct;
    score->frames++;
    if (!isnan(error)) {
        score->shown++;
        score->squares += error * error;
        score->pulse_errors +=
            fabsf(pw_bench_shown(bench, PW_METRIC_PULSE_RATE) - truth->now.pulse_per_min);
    }
    score->venous_shown += isnan(venous_error) ? 0U : 1U;
    score->worst_venous = fmax(score->worst_venous, fabs(venous_error));
}

static void run_trial(const pw_study *study, size_t number, float movement, tally *total)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.physiology.arterial_so2_pct = SATURATIONS_PCT[number % PW_COUNT_OF(SATURATIONS_PCT)];
    trial.physiology.pulse_per_min = pw_random_scale(&trial.rng, 45, 170);
    trial.physiology.perfusion_pct = pw_random_scale(&trial.rng, 0.3f, 8);
    double onset_s = pw_random_pick(&trial.rng, 2) ? STILL_S : 0;
    pw_bench *bench = pw_bench_create(&trial.options, false);
    tally score = {0};
    while (pw_bench_run(bench, onset_s)) {
    }
    bench->simulator.patient.aim.movement = movement;
    while (pw_bench_run(bench, TRIAL_S)) {
        if (bench->time_s >= FIRST_VALUES_S) {
            score_frame(&score, bench);
            score_frame(total, bench);
        }
    }
    pw_bench_destroy(bench);
    double rms = sqrt(score.squares / score.shown);
    if (rms > 3 || score.shown < score.frames / 2 || score.worst_venous > VENOUS_TOLERANCE_PCT) {
        pw_trial_remark(&trial, study, "shown %u/%u, SpO2 RMS %.1f, worst venous %.1f", score.shown,
                        score.frames, rms, score.worst_venous);
    }
}

static void measure(pw_study *study, float movement, double tolerance_pct)
{
    printf("Movement %g times the pulse: %d patients, SpO2 75-99\n", movement, TRIALS);
    tally total = {0};
    for (size_t i = 0; i < TRIALS; i++) {
        run_trial(study, i, movement, &total);
    }
    pw_study_at_most(study, "SpO2, RMS error", sqrt(total.squares / total.shown), tolerance_pct);
    pw_study_at_least(study, "Time with SpO2 shown, %", 100.0 * total.shown / total.frames, 80);
    pw_study_note("Pulse, mean absolute error, /min", total.pulse_errors / total.shown);
    pw_study_at_most(study, "Venous saturation, worst error", total.worst_venous,
                     VENOUS_TOLERANCE_PCT);
    pw_study_note("Time with venous saturation shown, %",
                  100.0 * total.venous_shown / total.frames);
}

void pw_measure_movement(pw_study *study)
{
    measure(study, 1, 3);
    measure(study, 2, 4);
}
