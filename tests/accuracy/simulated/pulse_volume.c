/* A pneumatic probe's volumes, and the reactive hyperaemia index, through their manoeuvres. */
#include <math.h>
#include <stdio.h>

#include "algorithms/dsp/statistics.h"
#include "tests/accuracy/simulated/performance.h"
#include "tests/accuracy/simulated/study.h"

enum {
    FINGERS = 60,
    LEAKY_FINGERS = 30,
    HYPERAEMIA_PATIENTS = 10,
};

typedef struct {
    double worst_tissue_pct;
    double worst_sealed_pct;
    double worst_holding_pct;
    unsigned covered;
    unsigned refused;
} tally;

static pw_bench *begin_bed(pw_trial *trial, const pw_study *study, size_t number)
{
    pw_trial_begin(trial, study, number);
    trial->options.sensors = PW_SENSORS_PNEUMATIC;
    trial->options.rate_hz = 125;
    trial->physiology.pulse_per_min = pw_random_scale(&trial->rng, 45, 140);
    pw_bench *bench = pw_bench_create(&trial->options, false);
    while (pw_bench_run(bench, 12)) {
    }
    return bench;
}

/* Of the mean from foot to crest over 30 s; infinite if the pulse volume is ever withheld. */
static double pulse_error_pct(pw_bench *bench)
{
    double until_s = bench->time_s + 30;
    float crest = pw_highest(bench->simulator.patient.shape.points, PW_SHAPE_POINTS);
    double shown_ul = 0;
    double true_ul = 0;
    while (pw_bench_run(bench, until_s)) {
        shown_ul += pw_bench_shown(bench, PW_METRIC_PULSE_VOLUME);
        true_ul += 1000 * crest * bench->simulator.chamber.pulse_ml;
    }
    return isnan(shown_ul) ? INFINITY : 100 * (shown_ul / true_ul - 1);
}

static void calibrate(const pw_study *study, size_t number, float leak_per_s, tally *total)
{
    pw_trial trial;
    pw_bench *bench = begin_bed(&trial, study, number);
    pw_chamber_set *chamber = &bench->simulator.chamber;
    double holding_pct = pulse_error_pct(bench);
    chamber->leak_per_s += leak_per_s;
    pw_outcome outcome = pw_bench_perform(bench, "chamber_calibration", NULL, 0);
    if (outcome.failed) {
        total->refused++;
        if (leak_per_s == 0) {
            pw_trial_remark(&trial, study, "%s", outcome.failure.message);
        }
    } else {
        pw_measurement tissue = pw_outcome_find(&outcome, "tissue_volume");
        double tissue_pct = 100 * (tissue.value / chamber->tissue_ml - 1);
        double sealed_pct = pulse_error_pct(bench);
        total->worst_tissue_pct = fmax(total->worst_tissue_pct, fabs(tissue_pct));
        total->worst_sealed_pct = fmax(total->worst_sealed_pct, fabs(sealed_pct));
        total->worst_holding_pct = fmax(total->worst_holding_pct, fabs(holding_pct));
        total->covered += fabsf(tissue.value - chamber->tissue_ml) <= tissue.margin;
        if (fabs(tissue_pct) > 2 || fabs(sealed_pct) > 4 || fabs(holding_pct) > 4) {
            pw_trial_remark(
                &trial, study, "%.1f mL, method %d: tissue %.1f, sealed %.1f, holding %.1f %%",
                chamber->tissue_ml, chamber->hardware.method, tissue_pct, sealed_pct, holding_pct);
        }
    }
    pw_bench_destroy(bench);
}

/* The truth is the tested finger's mean tone in the last minute, since before the test it is 1. */
static double hyperaemia_error_pct(const pw_study *study, size_t number)
{
    pw_trial trial;
    pw_bench *bench = begin_bed(&trial, study, number);
    pw_manoeuvre_run *run = pw_bench_begin(bench, "reactive_hyperaemia", NULL, 0);
    double tone = 0;
    unsigned frames = 0;
    while (pw_bench_continue(bench, run)) {
        if (run->step + 1 == run->manoeuvre->step_count) {
            tone += bench->simulator.chamber.tone;
            frames++;
        }
    }
    double index = pw_outcome_find(&run->outcome, "hyperaemia_index").value;
    pw_manoeuvre_run_destroy(run);
    pw_bench_destroy(bench);
    return isnan(index) ? INFINITY : 100 * fabs(index / (tone / frames) - 1);
}

void pw_measure_pulse_volume(pw_study *study)
{
    tally sound = {0};
    for (size_t i = 0; i < FINGERS; i++) {
        calibrate(study, i, 0, &sound);
    }
    printf("Pulse volume: %d fingers of 4-14 mL, by expansion, syringe or pump\n", FINGERS);
    pw_study_at_most(study, "Calibrations refused", sound.refused, 0);
    pw_study_at_most(study, "Tissue volume, worst error, %", sound.worst_tissue_pct, 3);
    pw_study_at_least(study, "Its interval holds the truth, %", 100.0 * sound.covered / FINGERS,
                      90);
    pw_study_at_most(study, "Sealed, worst error, %", sound.worst_sealed_pct, 5);
    pw_study_at_most(study, "At constant pressure, worst error, %", sound.worst_holding_pct, 5);
    double worst_pct = 0;
    for (size_t i = 0; i < HYPERAEMIA_PATIENTS; i++) {
        worst_pct = fmax(worst_pct, hyperaemia_error_pct(study, i));
    }
    pw_study_at_most(study, "Hyperaemia index, worst error, %", worst_pct, 10);

    tally leaky = {0};
    for (size_t i = 0; i < LEAKY_FINGERS; i++) {
        calibrate(study, FINGERS + i, 0.0003f * (float)(i + 1), &leaky);
    }
    printf("Pulse volume, leaking: %d probes lose 0.03-0.9 %% of their pressure a second\n",
           LEAKY_FINGERS);
    pw_study_note("Calibrations refused", leaky.refused);
    pw_study_note("Tissue volume, worst error, %", leaky.worst_tissue_pct);
    pw_study_note("Sealed, worst error, %", leaky.worst_sealed_pct);
}
