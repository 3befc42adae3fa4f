/* Cuffless pressure after a change that its calibration has not seen, and the aortic estimate. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/pulse/contour.h"
#include "tests/accuracy/simulated/performance.h"
#include "tests/accuracy/simulated/study.h"

enum {
    TRIALS = 10,
    AORTAS = 40,
    ANALYSED_FROM_S = 6,
};

static float true_systolic_mmhg(const pw_patient *patient)
{
    return patient->now.mean_pressure_mmhg +
           (1 - patient->shape_mean) * patient->now.pulse_pressure_mmhg;
}

/* Calibrates, moves the pressure by 15 to 35 mmHg, and gives our error and the size of the move. */
static float follow_change(const pw_study *study, pw_sensors sensors, size_t number,
                           float *change_mmhg, unsigned *asked)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = sensors;
    pw_bench *bench = pw_bench_create(&trial.options, false);
    pw_patient *patient = &bench->simulator.patient;
    while (pw_bench_run(bench, 30)) {
    }
    float before_mmhg = true_systolic_mmhg(patient);
    bench->settings.arm_cuff =
        (pw_arm_cuff_reading){30, before_mmhg, before_mmhg - patient->now.pulse_pressure_mmhg};
    while (pw_bench_run(bench, 45)) {
    }
    float step_mmhg = pw_random_between(&trial.rng, 15, 35) * (number % 2 ? 1 : -1);
    patient->aim.mean_pressure_mmhg += step_mmhg;
    patient->aim.pulse_pressure_mmhg += step_mmhg * pw_random_between(&trial.rng, 0, 0.6f);
    while (pw_bench_run(bench, 90)) {
    }
    *change_mmhg = fabsf(true_systolic_mmhg(patient) - before_mmhg);
    float error_mmhg =
        pw_bench_shown(bench, PW_METRIC_ESTIMATED_BP_SYS) - true_systolic_mmhg(patient);
    *asked += bench->findings.conditions[PW_ALARM_BP_MAY_HAVE_CHANGED] == PW_TRUE;
    pw_trial_remark(&trial, study, "%+.0f mmHg, wrong by %+.1f", step_mmhg, error_mmhg);
    pw_bench_destroy(bench);
    return fabsf(error_mmhg);
}

static void measure_changes(pw_study *study, pw_sensors sensors)
{
    float errors_mmhg[TRIALS];
    float changes_mmhg[TRIALS];
    size_t shown = 0;
    unsigned asked = 0;
    for (size_t i = 0; i < TRIALS; i++) {
        errors_mmhg[shown] = follow_change(study, sensors, i, &changes_mmhg[shown], &asked);
        shown += isnan(errors_mmhg[shown]) ? 0 : 1;
    }
    printf("Cuffless systolic, %s: %d changes\n", pw_sensor_sets[sensors].name, TRIALS);
    pw_study_note("Never updating, mean error, mmHg", pw_mean(changes_mmhg, shown));
    pw_study_at_most(study, "Mean error, mmHg", pw_mean(errors_mmhg, shown),
                     pw_mean(changes_mmhg, shown));
    pw_study_at_least(study, "Asked for a new reading, %", 100.0 * asked / TRIALS, 80);
    pw_study_at_least(study, "Shown, %", 100.0 * (double)shown / TRIALS, 80);
}

/* The peak of the wave that must enter a tube with a reflecting end to leave it as this beat. */
static float aortic_systolic_mmhg(const pw_contour *beat, size_t delay, float reflection)
{
    float highest = 0;
    for (size_t i = 0; i < beat->count; i++) {
        float forward = beat->mmhg[(i + delay) % beat->count];
        float backward = beat->mmhg[(i + beat->count - delay) % beat->count];
        highest = fmaxf(highest, (forward + reflection * backward) / (1 + reflection));
    }
    return highest;
}

static float try_aorta(const pw_study *study, size_t number, float *margin_mmhg)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = PW_SENSORS_CARDIAC;
    trial.physiology.pulse_pressure_mmhg = pw_random_between(&trial.rng, 30, 80);
    if (study->line_count > 0 && number % 2 == 1) {
        trial.options.line =
            (pw_arterial_line){.pressures_mmhg = study->lines_mmhg[number / 2 % study->line_count],
                               .count = PW_LINE_SAMPLES,
                               .rate_hz = PW_LINE_HZ};
    }
    pw_bench *bench = pw_bench_create(&trial.options, false);
    while (pw_bench_run(bench, ANALYSED_FROM_S)) {
    }
    pw_outcome outcome = pw_bench_perform(bench, "pressure_analysis", NULL, 0);
    pw_bench_destroy(bench);
    pw_measurement aortic = pw_outcome_find(&outcome, "aortic_systolic");
    *margin_mmhg = aortic.margin;
    if (outcome.failed) {
        return NAN;
    }
    /* The chart's dots are the measured beat. The arm takes 48 to 96 ms to cross. */
    pw_contour beat = {.count = outcome.data.count};
    memcpy(beat.mmhg, outcome.data.y, beat.count * sizeof(float));
    size_t delay = 6 + pw_random_pick(&trial.rng, 7);
    return aortic.value -
           aortic_systolic_mmhg(&beat, delay, pw_random_between(&trial.rng, 0.4f, 0.9f));
}

static void measure_aortas(pw_study *study)
{
    float errors_mmhg[AORTAS];
    size_t given = 0;
    double held = 0;
    for (size_t i = 0; i < AORTAS; i++) {
        float margin_mmhg;
        errors_mmhg[given] = try_aorta(study, i, &margin_mmhg);
        held += fabsf(errors_mmhg[given]) <= margin_mmhg;
        given += isnan(errors_mmhg[given]) ? 0 : 1;
    }
    printf("Aortic systolic pressure: %d arms\n", AORTAS);
    pw_study_note("Bias, mmHg", pw_mean(errors_mmhg, given));
    pw_study_note("RMS error, mmHg", sqrtf(pw_dot(errors_mmhg, errors_mmhg, given) / (float)given));
    pw_study_at_least(study, "Given, %", 100.0 * (double)given / AORTAS, 80);
    pw_study_at_least(study, "Within its interval, %", 100 * held / (double)given, 90);
}

void pw_measure_cuffless(pw_study *study)
{
    measure_changes(study, PW_SENSORS_CUFFLESS);
    measure_changes(study, PW_SENSORS_THREE_DETECTORS);
    measure_aortas(study);
}
