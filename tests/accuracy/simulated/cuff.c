/* How true the finger cuff's pressures are: at rest, after a change of tone, and in movement. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/bench.h"
#include "tests/accuracy/simulated/study.h"
#include "tests/accuracy/simulated/true_pressure.h"

enum {
    FINGERS = 60,
    FINGERS_PER_LINE = 3,
    MOVING_FINGERS = 30,
    CLASS_FINGERS = 30,
    PRESSURE_COUNT = 3,
};

static const double FIRST_READING_S = 30;
static const double BIAS_MMHG = 2;
static const double SD_MMHG = 4;
static const double FAR_OUT_MMHG = 15;

typedef struct {
    double sums[PRESSURE_COUNT];
    double squares[PRESSURE_COUNT];
    unsigned shown;
    unsigned far_out;
    unsigned seconds;
    double spo2_squares;
    unsigned spo2_shown;
    double worst_venous;
    double longest_ringing_s;
    double wave_squares; /* a term for each stretch that was scored */
    unsigned stretches;
} tally;

static pw_bench *begin_bed(pw_trial *trial)
{
    trial->options.sensors = PW_SENSORS_CUFF;
    trial->options.rate_hz = PW_CUFF_RATE_HZ;
    pw_bench *bench = pw_bench_create(&trial->options, false);
    pw_true_pressure_record(&bench->simulator);
    return bench;
}

/* One that can follow the steepest pulse: a delay of 2-6 ms, and flow to spare. */
static void fit_quick_valve(pw_bench *bench, pw_random_source *rng)
{
    pw_valve *valve = &bench->simulator.cuff.valve;
    valve->delay_ticks = 1 + (unsigned)pw_random_pick(rng, 3);
    valve->spool_lag_s = 0.001f;
    valve->most_mmhg_per_s = 5000;
}

static void choose_circulation(pw_trial *trial)
{
    pw_physiology *physiology = &trial->physiology;
    physiology->mean_pressure_mmhg = pw_random_between(&trial->rng, 40, 160);
    physiology->pulse_pressure_mmhg =
        physiology->mean_pressure_mmhg * pw_random_between(&trial->rng, 0.35f, 0.6f);
    physiology->pulse_per_min = pw_random_between(&trial->rng, 40, 180);
    physiology->hand_height_cm = pw_random_between(&trial->rng, -15, 5);
}

/* Returns the largest of the three errors; NAN if they are withheld. */
static double score_second(tally *score, pw_bench *bench)
{
    double spo2_error =
        pw_bench_shown(bench, PW_METRIC_SPO2) - bench->simulator.patient.now.arterial_so2_pct;
    double venous_error = pw_bench_shown(bench, PW_METRIC_VENOUS_SO2) -
                          pw_cuff_set_finger(&bench->simulator.cuff)->venous_so2_pct;
    score->seconds++;
    score->worst_venous = fmax(score->worst_venous, fabs(venous_error));
    if (!isnan(spo2_error)) {
        score->spo2_squares += spo2_error * spo2_error;
        score->spo2_shown++;
    }

    pw_pressures truth = pw_true_pressures();
    const double errors[PRESSURE_COUNT] = {
        pw_bench_shown(bench, PW_METRIC_BP_SYS) - truth.systolic_mmhg,
        pw_bench_shown(bench, PW_METRIC_BP_DIA) - truth.diastolic_mmhg,
        pw_bench_shown(bench, PW_METRIC_BP_MEAN) - truth.mean_mmhg,
    };
    if (isnan(errors[0] + errors[1] + errors[2])) {
        return NAN;
    }
    score->shown++;
    double largest = 0;
    for (size_t i = 0; i < PRESSURE_COUNT; i++) {
        score->sums[i] += errors[i];
        score->squares[i] += errors[i] * errors[i];
        largest = fmax(largest, fabs(errors[i]));
    }
    score->far_out += largest > FAR_OUT_MMHG;
    return largest;
}

static void score_stretch(const pw_study *study, const pw_trial *trial, pw_bench *bench,
                          double seconds, tally *score)
{
    double until_s = bench->time_s + seconds;
    double worst = 0;
    unsigned withheld = 0;
    pw_true_pressure_wave_error();
    while (pw_bench_run(bench, until_s)) {
        score->longest_ringing_s =
            fmax(score->longest_ringing_s, bench->core.cuff.clamp.tuner.ringing_s);
        if (bench->findings.sequence % PW_FRAMES_PER_S == 0) {
            double error = score_second(score, bench);
            worst = fmax(worst, error);
            withheld += isnan(error) ? 1U : 0U;
        }
    }
    double wave_error = pw_true_pressure_wave_error();
    score->wave_squares += wave_error * wave_error;
    score->stretches++;
    if (!bench->plain_infrared && (worst > 3 * SD_MMHG || withheld > seconds / 5)) {
        pw_trial_remark(trial, study,
                        "mean %.0f, by %g s: worst %.1f, wave %.1f, withheld %u s, %s %s",
                        trial->physiology.mean_pressure_mmhg, until_s, worst, wave_error, withheld,
                        pw_cuff_states[bench->findings.cuff.state].name,
                        pw_cuff_causes[bench->findings.cuff.cause].name);
    }
}

static void run_until(pw_bench *bench, double until_s)
{
    while (pw_bench_run(bench, until_s)) {
    }
}

static double time_first_reading(pw_bench *bench)
{
    while (pw_bench_run(bench, 2 * FIRST_READING_S)) {
        if (bench->findings.readings[PW_METRIC_BP_MEAN].shown) {
            return bench->time_s;
        }
    }
    return INFINITY;
}

static void report_errors(pw_study *study, const tally *score, double bias_mmhg, double sd_mmhg)
{
    static const char *const NAMES[PRESSURE_COUNT] = {"Systolic", "Diastolic", "Mean"};
    for (size_t i = 0; i < PRESSURE_COUNT; i++) {
        char what[64];
        double bias = score->sums[i] / score->shown;
        snprintf(what, sizeof what, "%s, size of the bias, mmHg", NAMES[i]);
        pw_study_at_most(study, what, fabs(bias), bias_mmhg);
        snprintf(what, sizeof what, "%s, SD, mmHg", NAMES[i]);
        pw_study_at_most(study, what, sqrt(score->squares[i] / score->shown - bias * bias),
                         sd_mmhg);
    }
    pw_study_at_most(study, "Readings over 15 mmHg out, %", 100.0 * score->far_out / score->shown,
                     2);
}

static void report_pressures(pw_study *study, const tally *score)
{
    report_errors(study, score, BIAS_MMHG, SD_MMHG);
    pw_study_at_least(study, "Time with pressures shown, %", 100.0 * score->shown / score->seconds,
                      90);
    pw_study_at_most(study, "Longest oscillation, s", score->longest_ringing_s, 2);
}

static void report_class(pw_study *study, const tally *score, double sd_mmhg)
{
    report_errors(study, score, 3, sd_mmhg);
    pw_study_at_least(study, "Time with pressures shown, %", 100.0 * score->shown / score->seconds,
                      80);
}

static void measure_invented(pw_study *study)
{
    tally at_rest = {0};
    tally after_tone = {0};
    double slowest_s = 0;
    for (size_t i = 0; i < FINGERS; i++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, i);
        choose_circulation(&trial);
        pw_bench *bench = begin_bed(&trial);
        fit_quick_valve(bench, &trial.rng);
        slowest_s = fmax(slowest_s, time_first_reading(bench));
        score_stretch(study, &trial, bench, 40, &at_rest);
        bench->simulator.patient.aim.perfusion_pct *= i % 2 ? 2 : 0.5f;
        run_until(bench, bench->time_s + 60);
        score_stretch(study, &trial, bench, 20, &after_tone);
        pw_bench_destroy(bench);
    }
    printf("Cuff: %d fingers with a quick valve, mean pressure 40-160, pulse 40-180\n", FINGERS);
    report_pressures(study, &at_rest);
    pw_study_at_most(study, "Slowest first reading, s", slowest_s, FIRST_READING_S);
    pw_study_at_most(study, "SpO2, RMS error", sqrt(at_rest.spo2_squares / at_rest.spo2_shown),
                     1.5);
    puts("Cuff, new tone: 60 s after the artery's compliance halves or doubles");
    report_pressures(study, &after_tone);
}

static void measure_real(pw_study *study, bool quick_valve)
{
    tally score = {0};
    double slowest_s = 0;
    for (size_t i = 0; i < study->line_count * FINGERS_PER_LINE; i++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, FINGERS + i);
        trial.options.line =
            (pw_arterial_line){.pressures_mmhg = study->lines_mmhg[i / FINGERS_PER_LINE],
                               .count = PW_LINE_SAMPLES,
                               .rate_hz = PW_LINE_HZ};
        pw_bench *bench = begin_bed(&trial);
        if (quick_valve) {
            fit_quick_valve(bench, &trial.rng);
        }
        slowest_s = fmax(slowest_s, time_first_reading(bench));
        score_stretch(study, &trial, bench,
                      (double)PW_LINE_SAMPLES / PW_LINE_HZ - 1 - bench->time_s, &score);
        pw_bench_destroy(bench);
    }
    printf("Cuff, real lines%s: %zu arterial lines, each in %d fingers\n",
           quick_valve ? "" : " and any valve", study->line_count, FINGERS_PER_LINE);
    if (quick_valve) {
        report_pressures(study, &score);
        pw_study_at_most(study, "Slowest first reading, s", slowest_s, FIRST_READING_S);
    } else {
        report_class(study, &score, 6);
    }
}

/* The score begins with the movement, so the time that the ratios take to come counts. */
static tally move(const pw_study *study, float movement, bool plain_infrared)
{
    static const float SATURATIONS_PCT[] = {82, 87, 92, 96, 99};
    tally score = {0};
    for (size_t i = 0; i < MOVING_FINGERS; i++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, 2 * (size_t)FINGERS + i);
        trial.physiology.arterial_so2_pct = SATURATIONS_PCT[i % PW_COUNT_OF(SATURATIONS_PCT)];
        trial.physiology.pulse_per_min = pw_random_scale(&trial.rng, 50, 140);
        pw_bench *bench = begin_bed(&trial);
        bench->plain_infrared = plain_infrared;
        run_until(bench, FIRST_READING_S);
        bench->simulator.patient.aim.movement = movement;
        score_stretch(study, &trial, bench, 90, &score);
        pw_bench_destroy(bench);
    }
    return score;
}

static void report_movement(pw_study *study, const tally *score, double spo2_tolerance)
{
    pw_study_note("Systolic on show, RMS error, mmHg", sqrt(score->squares[0] / score->shown));
    pw_study_note("Time with pressures shown, %", 100.0 * score->shown / score->seconds);
    pw_study_at_most(study, "SpO2, RMS error", sqrt(score->spo2_squares / score->spo2_shown),
                     spo2_tolerance);
    pw_study_at_least(study, "Time with SpO2 shown, %", 100.0 * score->spo2_shown / score->seconds,
                      80);
    pw_study_at_most(study, "Venous saturation, worst error", score->worst_venous, 3);
}

static void measure_movement(pw_study *study)
{
    tally plain = move(study, 1, true);
    tally separated = move(study, 1, false);
    double plain_mmhg = sqrt(plain.wave_squares / plain.stretches);
    double separated_mmhg = sqrt(separated.wave_squares / separated.stretches);
    printf("Cuff, movement 1: %d fingers, venous movement as large as the pulse\n", MOVING_FINGERS);
    pw_study_note("Wave, RMS error on plain infrared, mmHg", plain_mmhg);
    pw_study_note("Wave, RMS error separated, mmHg", separated_mmhg);
    pw_study_at_most(study, "Separated over plain", separated_mmhg / plain_mmhg, 0.5);
    report_movement(study, &separated, 3);
    tally violent = move(study, 2, false);
    puts("Cuff, movement 2: twice as large");
    report_movement(study, &violent, 4);
}

typedef struct {
    const char *name;
    float viscous_lags_s[2];
    unsigned delays_ticks[2];
    double sd_mmhg;
    void (*alter)(pw_cuff_set *cuff, pw_random_source *rng); /* may be NULL */
} finger_class;

static void slow_the_spool(pw_cuff_set *cuff, pw_random_source *rng)
{
    cuff->valve.spool_lag_s = pw_random_between(rng, 0.01f, 0.015f);
    cuff->valve.filling_lag_s = pw_random_between(rng, 0.012f, 0.018f);
    cuff->valve.emptying_lag_s = cuff->valve.filling_lag_s;
}

/* Beyond the ranges that the simulator draws from, and so beyond those of development. */
static void go_beyond_ranges(pw_cuff_set *cuff, pw_random_source *rng)
{
    pw_finger *finger = &cuff->fingers[0];
    float widening = pw_random_pick(rng, 2) ? 1.5f : 0.7f;
    finger->wall.collapse_width_mmhg *= widening;
    finger->wall.stretch_width_mmhg *= widening;
    finger->wall.friction_mmhg = pw_random_between(rng, 1, 2.5f);
    finger->wall.creep_share = pw_random_between(rng, 0.2f, 0.4f);
    finger->tissue_share = pw_random_between(rng, 0.02f, 0.05f);
    cuff->valve.backlash_mmhg = pw_random_between(rng, 1, 2.5f);
    cuff->valve.most_mmhg_per_s = pw_random_between(rng, 700, 1000);
}

static void measure_class(pw_study *study, const finger_class *class, size_t first_trial)
{
    tally score = {0};
    double first_s = 0;
    for (size_t i = 0; i < CLASS_FINGERS; i++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, first_trial + i);
        trial.physiology.mean_pressure_mmhg = pw_random_between(&trial.rng, 60, 130);
        pw_bench *bench = begin_bed(&trial);
        pw_cuff_set *cuff = &bench->simulator.cuff;
        cuff->fingers[0].wall.viscous_lag_s =
            pw_random_between(&trial.rng, class->viscous_lags_s[0], class->viscous_lags_s[1]);
        cuff->valve.delay_ticks =
            class->delays_ticks[0] +
            (unsigned)pw_random_pick(&trial.rng,
                                     class->delays_ticks[1] - class->delays_ticks[0] + 1);
        if (class->alter) {
            class->alter(cuff, &trial.rng);
        }
        first_s += fmin(time_first_reading(bench), 2 * FIRST_READING_S) / CLASS_FINGERS;
        score_stretch(study, &trial, bench, 90, &score);
        pw_bench_destroy(bench);
    }
    printf("Cuff, %s: %d fingers\n", class->name, CLASS_FINGERS);
    report_class(study, &score, class->sd_mmhg);
    pw_study_note("First reading, on average, s", first_s);
    pw_study_note("SpO2, RMS error", sqrt(score.spo2_squares / score.spo2_shown));
    pw_study_note("Time with SpO2 shown, %", 100.0 * score.spo2_shown / score.seconds);
}

void pw_measure_cuff_classes(pw_study *study)
{
    static const finger_class CLASSES[] = {
        {"wall viscosity 1-5 ms", {0.001f, 0.005f}, {1, 3}, 4, NULL},
        {"wall viscosity 12 ms", {0.012f, 0.012f}, {1, 3}, 6, NULL},
        {"valve delay 5-25 ms", {0.001f, 0.005f}, {3, 13}, 6, NULL},
        {"a valve that cannot vibrate", {0.001f, 0.012f}, {1, 5}, 6, slow_the_spool},
        {"beyond the simulator's ranges", {0.001f, 0.012f}, {1, 8}, 6, go_beyond_ranges},
    };
    for (size_t i = 0; i < PW_COUNT_OF(CLASSES); i++) {
        measure_class(study, &CLASSES[i], (3 + i) * FINGERS);
    }
}

void pw_measure_cuff(pw_study *study)
{
    measure_invented(study);
    if (study->line_count > 0) {
        measure_real(study, true);
        measure_real(study, false);
    }
    measure_movement(study);
}
