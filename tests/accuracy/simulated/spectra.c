/* The blood spectrum, through lamps that are off their wavelengths and paths that differ. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/errors.h"
#include "tests/accuracy/simulated/performance.h"

enum {
    TRIALS = 100,
    FEWER_TRIALS = 12,
};

typedef enum {
    DONE_WELL,
    LABORATORY_VALUE, /* in place of the coefficient, and then the patient bleeds */
    POOR_LAMPS,
    SCATTERING,
    WRONG_COEFFICIENT,
    WEAK_PULSE,
    RESTLESS,
    FIDGETING,
    DYED,
} condition;

enum {
    OXY,
    DEOXY,
    CARBOXY,
    MET,
    TOTAL,
    PH,
    QUANTITY_COUNT
};

static const char *const NAMES[QUANTITY_COUNT] = {
    "oxyhaemoglobin", "deoxyhaemoglobin",  "carboxyhaemoglobin",
    "methaemoglobin", "total_haemoglobin", "ph",
};

typedef struct {
    pw_errors of[QUANTITY_COUNT];
} tally;

static void prepare(pw_simulator *simulator, pw_random_source *rng, condition kind)
{
    pw_spectral_set *set = &simulator->spectral;
    set->aim.haemoglobin_g_dl = pw_random_between(rng, 7, 18);
    set->aim.carboxy_pct = pw_random_scale(rng, 0.5f, 30);
    set->aim.met_pct = pw_random_scale(rng, 0.3f, 20);
    set->aim.ph = pw_random_between(rng, 7.1f, 7.6f);
    set->aim.dye_mg_l = kind == DYED ? 2 : 0;
    set->now = set->aim;
    for (size_t k = 0; k < set->count; k++) {
        set->lamps[k].off_nm *= kind == POOR_LAMPS ? 7.5f : 1;
    }
    set->path_tilt -= kind == SCATTERING ? 0.3f : 0;
}

static void calibrate_and_bleed(pw_bench *bench, pw_random_source *rng)
{
    pw_spectral_set *set = &bench->simulator.spectral;
    float laboratory_g_dl = set->now.haemoglobin_g_dl + 0.2f * pw_random_normal(rng);
    pw_bench_perform(bench, "blood_spectrum", (float[]){NAN, laboratory_g_dl}, 2);
    set->aim.haemoglobin_g_dl *= 0.7f;
    for (double until_s = bench->time_s + 20; pw_bench_run(bench, until_s);) {
    }
}

static void run_trial(const pw_study *study, condition kind, size_t number, tally *errors)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    trial.options.sensors = PW_SENSORS_SPECTRAL;
    trial.options.rate_hz = fmin(trial.options.rate_hz, 125);
    trial.physiology.arterial_so2_pct = pw_random_between(&trial.rng, 80, 99);
    trial.physiology.perfusion_pct *= kind == WEAK_PULSE ? 0.1f : 1;
    pw_bench *bench = pw_bench_create(&trial.options, false);
    prepare(&bench->simulator, &trial.rng, kind);
    while (pw_bench_run(bench, 10)) {
    }
    float water_path = PW_SPECTRAL_WATER_PATH * (kind == WRONG_COEFFICIENT ? 1.1f : 1);
    if (kind == LABORATORY_VALUE) {
        calibrate_and_bleed(bench, &trial.rng);
        water_path = NAN;
    }
    bench->simulator.patient.aim.movement = kind == FIDGETING ? 0.15f : (float)(kind == RESTLESS);
    pw_manoeuvre_run *run = pw_bench_begin(bench, "blood_spectrum", &water_path, 1);
    double so2_sum = 0;
    double frames = 0;
    while (pw_bench_continue(bench, run)) {
        so2_sum += bench->simulator.patient.now.arterial_so2_pct / 100;
        frames++;
    }
    const pw_blood_contents *blood = &bench->simulator.spectral.now;
    double free_pct = 100 - blood->carboxy_pct - blood->met_pct;
    const double truths[QUANTITY_COUNT] = {
        [OXY] = free_pct * so2_sum / frames, [DEOXY] = free_pct * (1 - so2_sum / frames),
        [CARBOXY] = blood->carboxy_pct,      [MET] = blood->met_pct,
        [TOTAL] = blood->haemoglobin_g_dl,   [PH] = blood->ph,
    };
    for (size_t i = 0; i < QUANTITY_COUNT; i++) {
        pw_errors_add(&errors->of[i], &trial, study, &run->outcome, NAMES[i], truths[i]);
    }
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

static void note_gone_wrong(const pw_study *study, condition kind, const char *what)
{
    tally errors = run_trials(study, kind, FEWER_TRIALS);
    double worst = 0;
    for (size_t i = 0; i < TOTAL; i++) {
        worst = fmax(worst, errors.of[i].worst);
    }
    const struct {
        const char *name;
        double value;
    } rows[] = {
        {"species given", errors.of[OXY].given},
        {"worst species error", worst},
        {"worst haemoglobin error", errors.of[TOTAL].worst},
    };
    for (size_t i = 0; i < (errors.of[OXY].given > 0 ? PW_COUNT_OF(rows) : 1); i++) {
        char subject[100];
        snprintf(subject, sizeof subject, "%s, %s", what, rows[i].name);
        pw_study_note(subject, rows[i].value);
    }
}

void pw_measure_spectra(pw_study *study)
{
    printf("Blood spectrum: %d patients\n", TRIALS);
    tally errors = run_trials(study, DONE_WELL, TRIALS);
    for (size_t i = 0; i <= TOTAL; i++) {
        char what[100];
        snprintf(what, sizeof what, "%s, worst error", NAMES[i]);
        pw_study_at_most(study, what, errors.of[i].worst, i == TOTAL ? 1 : 2);
        pw_errors_report(&errors.of[i], study, NAMES[i]);
    }
    pw_study_at_least(study, "Patients with their species, %", 100 * errors.of[OXY].given / TRIALS,
                      80);
    pw_errors_note(&errors.of[PH], "pH");
    pw_study_at_most(study, "pH outside its interval", errors.of[PH].given - errors.of[PH].held, 0);

    printf("Blood spectrum after a laboratory value and a bleed: %d patients\n", TRIALS / 4);
    errors = run_trials(study, LABORATORY_VALUE, TRIALS / 4);
    pw_study_at_most(study, "total_haemoglobin, worst error", errors.of[TOTAL].worst, 1);
    pw_errors_report(&errors.of[TOTAL], study, NAMES[TOTAL]);

    printf("Blood spectrum gone wrong: %d patients each\n", FEWER_TRIALS);
    note_gone_wrong(study, POOR_LAMPS, "Lamps up to 3 nm off");
    note_gone_wrong(study, SCATTERING, "Paths 15 % apart");
    note_gone_wrong(study, WRONG_COEFFICIENT, "Coefficient 10 % high");
    note_gone_wrong(study, WEAK_PULSE, "A tenth of the pulse");
    note_gone_wrong(study, RESTLESS, "Restless hand");
    note_gone_wrong(study, FIDGETING, "Slight movement");
    note_gone_wrong(study, DYED, "2 mg/L of dye");
}
