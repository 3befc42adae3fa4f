/* The temperature that a blood gas gives, for blood that follows other people's equations. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/errors.h"
#include "tests/accuracy/simulated/performance.h"

enum {
    TRIALS = 300
};

/* Severinghaus's curve with Kelman's shifts. `own_p50` is this person's over the usual. */
static double saturation_pct(double po2_mmhg, double ph, double pco2_mmhg, double temperature_c,
                             double own_p50)
{
    double shift = 0.024 * (37 - temperature_c) + 0.4 * (ph - 7.4) + 0.06 * log10(40 / pco2_mmhg);
    double standard_mmhg = po2_mmhg * pow(10, shift) / own_p50;
    return 100 / (1 + 23400 / (standard_mmhg * (standard_mmhg * standard_mmhg + 150)));
}

static pw_errors run_trials(const pw_study *study, float own_p50)
{
    pw_errors errors = {0};
    pw_bench *bench = pw_bench_create(&(pw_simulator_options){0}, false);
    for (size_t number = 0; number < TRIALS; number++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, number);
        pw_random_source *rng = &trial.rng;
        float temperature_c = pw_random_between(rng, 33, 41);
        float ph = pw_random_between(rng, 7.2f, 7.5f);
        float pco2_mmhg = pw_random_between(rng, 32, 60);
        float po2_mmhg = pw_random_between(rng, 25, 60);
        float so2_pct = (float)saturation_pct(po2_mmhg, ph, pco2_mmhg, temperature_c,
                                              own_p50 * (1 + 0.04 * pw_random_normal(rng)));
        float entered[] = {ph, pco2_mmhg, 14, NAN, po2_mmhg, so2_pct};
        const float analyser_sds[] = {0.01f, 1, 0.2f, 0, 1, 0.5f};
        for (size_t i = 0; i < PW_COUNT_OF(entered); i++) {
            entered[i] += analyser_sds[i] * pw_random_normal(rng);
        }
        pw_outcome outcome = pw_bench_perform(bench, "blood_gas", entered, PW_COUNT_OF(entered));
        pw_errors_add(&errors, &trial, study, &outcome, "curve_temperature", temperature_c);
    }
    pw_bench_destroy(bench);
    return errors;
}

void pw_measure_blood_gas(pw_study *study)
{
    printf("Blood gas: %d venous samples\n", TRIALS);
    pw_errors usual = run_trials(study, 1);
    pw_errors_report(&usual, study, "curve_temperature");
    pw_errors stored = run_trials(study, 0.8f);
    pw_errors_note(&stored, "Temperature with a P50 a fifth lower");
}
