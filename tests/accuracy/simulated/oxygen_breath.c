/* The oxygen breath, through lungs, a heart of two chambers and arteries that smear it. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/errors.h"
#include "tests/accuracy/simulated/performance.h"

enum {
    TRIALS = 60,
    FEWER_TRIALS = 8,
    FRAMES = 200 * PW_FRAMES_PER_S,
};

typedef enum {
    DONE_WELL,
    LARGE_ATRIUM,
    SMEARING_ARTERIES,
    NO_OXYGEN,
    RESTLESS,
} condition;

enum {
    EJECTION,
    CIRCULATION,
    RETURN,
    INDEX,
    OUTPUT,
    VOLUME,
    QUANTITY_COUNT,
    WEAK_EJECTION = QUANTITY_COUNT, /* the first again, for hearts that eject under half */
    TALLY_COUNT
};

static const char *const NAMES[QUANTITY_COUNT] = {
    "ejection_fraction", "circulation_time", "return_time",
    "cardiac_index",     "cardiac_output",   "blood_volume_index",
};

/* The finger's true enrichment, frame by frame from the instruction to breathe. */
typedef struct {
    size_t count;
    float enrichments[FRAMES];
    float highest;
} course;

static double crossing_s(const course *seen, float share, bool falling)
{
    size_t i = 0;
    while (i < seen->count && seen->enrichments[i] <= share * seen->highest) {
        i++;
    }
    while (falling && i < seen->count && seen->enrichments[i] > share * seen->highest) {
        i++;
    }
    return (double)i / PW_FRAMES_PER_S;
}

static void run_trial(const pw_study *study, condition kind, size_t number, pw_errors *errors)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = PW_SENSORS_PAIRED;
    trial.physiology.arterial_so2_pct = pw_random_between(&trial.rng, 92, 98);
    pw_bench *bench = pw_bench_create(&trial.options, false);
    pw_circulation *heart = &bench->simulator.circulation;
    heart->atrial_residue_ml *= kind == LARGE_ATRIUM ? 4 : 1;
    heart->spreading *= kind == SMEARING_ARTERIES ? 4 : 1;
    heart->breath_mmhg *= kind != NO_OXYGEN;
    while (pw_bench_run(bench, 10)) {
    }
    bench->simulator.patient.aim.movement = kind == RESTLESS;
    pw_manoeuvre_run *run =
        pw_bench_begin(bench, "oxygen_breath", (float[]){heart->height_cm, heart->weight_kg}, 2);
    course seen = {0};
    while (pw_bench_continue(bench, run)) {
        if (heart->stirred) {
            seen.enrichments[seen.count++] = heart->finger.enrichment;
            seen.highest = fmaxf(seen.highest, heart->finger.enrichment);
        }
    }
    double index = heart->output_l_min / heart->area_m2;
    double return_s = crossing_s(&seen, 0.5f, true) - crossing_s(&seen, 0.5f, false);
    const double truths[QUANTITY_COUNT] = {
        [EJECTION] = 100 * heart->ejection_fraction,
        [CIRCULATION] = crossing_s(&seen, 0.1f, false) - heart->reaction_s,
        [RETURN] = return_s,
        [INDEX] = index,
        [OUTPUT] = heart->output_l_min,
        [VOLUME] = index * return_s / 60,
    };
    for (size_t i = 0; i < (kind == DONE_WELL ? QUANTITY_COUNT : RETURN); i++) {
        pw_errors_add(&errors[i], &trial, study, &run->outcome, NAMES[i], truths[i]);
    }
    if (truths[EJECTION] < 50) {
        pw_errors_add(&errors[WEAK_EJECTION], &trial, study, &run->outcome, NAMES[EJECTION],
                      truths[EJECTION]);
    }
    pw_manoeuvre_run_destroy(run);
    pw_bench_destroy(bench);
}

static pw_errors gone_wrong(const pw_study *study, condition kind, size_t quantity)
{
    pw_errors errors[TALLY_COUNT] = {0};
    for (size_t i = 0; i < FEWER_TRIALS; i++) {
        run_trial(study, kind, i, errors);
    }
    return errors[quantity];
}

void pw_measure_oxygen_breath(pw_study *study)
{
    printf("Oxygen breath: %d patients\n", TRIALS);
    pw_errors errors[TALLY_COUNT] = {0};
    for (size_t i = 0; i < TRIALS; i++) {
        run_trial(study, DONE_WELL, i, errors);
    }
    pw_study_at_most(study, "Ejection fraction, worst error", errors[EJECTION].worst, 8);
    pw_study_note("Ejection fraction, worst error under 50 %", errors[WEAK_EJECTION].worst);
    pw_study_at_least(study, "Patients with an ejection fraction, %",
                      100 * errors[EJECTION].given / TRIALS, 80);
    for (size_t i = 0; i < QUANTITY_COUNT; i++) {
        pw_errors_report(&errors[i], study, NAMES[i]);
    }

    printf("Oxygen breath gone wrong: %d patients each\n", FEWER_TRIALS);
    pw_errors atrium = gone_wrong(study, LARGE_ATRIUM, EJECTION);
    pw_errors_note(&atrium, "Ejection fraction with four times the atrium");
    pw_errors smeared = gone_wrong(study, SMEARING_ARTERIES, EJECTION);
    pw_errors_note(&smeared, "Ejection fraction with four times the smear");
    pw_errors restless = gone_wrong(study, RESTLESS, EJECTION);
    pw_errors_note(&restless, "Ejection fraction of a restless hand");
    pw_study_at_most(study, "No oxygen in the mask, results given",
                     gone_wrong(study, NO_OXYGEN, CIRCULATION).given, 0);
}
