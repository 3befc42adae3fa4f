/* The differences between a finger and a toe, and the stroke volume that their delay gives. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/errors.h"
#include "tests/accuracy/simulated/performance.h"

enum {
    TRIALS = 60,
    FEWER_TRIALS = 8,
};

typedef struct {
    double readings;
    double shown;
    double delay_ms; /* the worst errors */
    double amplitude_pct;
    double saturation;
    pw_errors velocity;
    pw_errors stroke;
    pw_errors output;
} tally;

/* The arm's pulse pressure, from a Windkessel of three elements that the heart fills. */
static double pulse_pressure_mmhg(pw_trial *trial, double stroke_ml, double area_cm2,
                                  double velocity_cm_s)
{
    const double density = 1.055 / 1333.22; /* so that pressures are in mmHg */
    const int steps = 200;
    double period_s = 60 / trial->physiology.pulse_per_min;
    double ejection_s = pw_random_between(&trial->rng, 0.31f, 0.37f) * sqrt(period_s);
    double impedance = density * velocity_cm_s / area_cm2;
    double compliance = area_cm2 * pw_random_between(&trial->rng, 80, 130) /
                        (density * velocity_cm_s * velocity_cm_s);
    double stored_mmhg = 0;
    double highest_mmhg = 0;
    for (int i = 0; i < steps; i++) {
        /* A flow that peaks a third of the way through ejection. */
        double x = (i + 0.5) / steps;
        double flow_ml_s = stroke_ml / ejection_s * 3.75 * sqrt(x) * (1 - x);
        stored_mmhg += (flow_ml_s - stroke_ml / period_s) * ejection_s / steps / compliance;
        highest_mmhg = fmax(highest_mmhg, stored_mmhg + impedance * flow_ml_s);
    }
    return highest_mmhg * pw_random_between(&trial->rng, 1.1f, 1.4f);
}

static void note_differences(const pw_bench *bench, tally *sum)
{
    const pw_paired_set *set = &bench->simulator.paired;
    double size = set->toe.now.perfusion_pct / bench->simulator.patient.now.perfusion_pct;
    double delay = pw_bench_shown(bench, PW_METRIC_SITE_DELAY) - 1000 * set->delay_s;
    double amplitude = pw_bench_shown(bench, PW_METRIC_SITE_AMPLITUDE) / size - 100;
    double saturation = pw_bench_shown(bench, PW_METRIC_SITE_SPO2_DIFFERENCE) - set->so2_gap_pct;
    sum->readings++;
    sum->shown += !isnan(delay + amplitude + saturation);
    sum->delay_ms = fmax(sum->delay_ms, fabs(delay));
    sum->amplitude_pct = fmax(sum->amplitude_pct, fabs(amplitude));
    sum->saturation = fmax(sum->saturation, fabs(saturation));
}

static void run_trial(const pw_study *study, bool narrowed, size_t number, tally *sum)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = PW_SENSORS_PAIRED;
    pw_bench *bench = pw_bench_create(&trial.options, false);
    pw_paired_set *set = &bench->simulator.paired;
    const pw_circulation *heart = &bench->simulator.circulation;
    set->narrowed = narrowed;
    set->so2_gap_pct = -pw_random_between(&trial.rng, 0, 10);
    while (pw_bench_run(bench, narrowed ? 30 : 12)) {
    }
    double stroke_ml = 1000 * heart->output_l_min / trial.physiology.pulse_per_min;
    double diameter_mm = pw_random_between(&trial.rng, 20, 25) * sqrt(heart->area_m2);
    double pulse_mmhg = pulse_pressure_mmhg(&trial, stroke_ml, M_PI * pow(diameter_mm / 20, 2),
                                            100 * set->aortic_m_s);
    float entered[3];
    entered[0] = 100 * set->extra_path_m + 2 * pw_random_normal(&trial.rng);
    entered[1] = (float)diameter_mm + pw_random_normal(&trial.rng);
    entered[2] = (float)pulse_mmhg + 4 * pw_random_normal(&trial.rng);
    pw_manoeuvre_run *run = pw_bench_begin(bench, "stroke_volume", entered, PW_COUNT_OF(entered));
    while (pw_bench_continue(bench, run)) {
        note_differences(bench, sum);
    }
    const pw_outcome *outcome = &run->outcome;
    pw_errors_add(&sum->velocity, &trial, study, outcome, "site_velocity", set->aortic_m_s);
    pw_errors_add(&sum->stroke, &trial, study, outcome, "stroke_volume", stroke_ml);
    pw_errors_add(&sum->output, &trial, study, outcome, "cardiac_output", heart->output_l_min);
    pw_manoeuvre_run_destroy(run);
    pw_bench_destroy(bench);
}

static tally run_trials(const pw_study *study, bool narrowed, size_t count)
{
    tally sum = {0};
    for (size_t i = 0; i < count; i++) {
        run_trial(study, narrowed, i, &sum);
    }
    return sum;
}

void pw_measure_paired_sites(pw_study *study)
{
    printf("Paired sites: %d patients\n", TRIALS);
    tally open = run_trials(study, false, TRIALS);
    pw_study_at_least(study, "All three differences shown, %", 100 * open.shown / open.readings,
                      95);
    pw_study_at_most(study, "Delay, worst error, ms", open.delay_ms, 5);
    pw_study_at_most(study, "Amplitude, worst error, % of itself", open.amplitude_pct, 10);
    pw_study_at_most(study, "Saturation difference, worst error", open.saturation, 1);
    pw_errors_report(&open.velocity, study, "site_velocity");
    pw_errors_report(&open.stroke, study, "stroke_volume");
    pw_errors_report(&open.output, study, "cardiac_output");

    printf("Paired sites with a narrowed artery: %d patients\n", FEWER_TRIALS);
    tally narrow = run_trials(study, true, FEWER_TRIALS);
    pw_study_note("All three differences shown, %", 100 * narrow.shown / narrow.readings);
    pw_study_note("Delay, worst error, ms", narrow.delay_ms);
    pw_errors_note(&narrow.stroke, "stroke_volume");
}
