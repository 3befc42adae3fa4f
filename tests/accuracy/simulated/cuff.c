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
    PRESSURE_COUNT = 3,
};

static const double FIRST_READING_S = 30;
static const double BIAS_MMHG = 2;
static const double SD_MMHG = 4;

typedef struct {
    double sums[PRESSURE_COUNT];
    double squares[PRESSURE_COUNT];
    unsigned shown;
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

static void report_pressures(pw_study *study, const tally *score)
{
    static const char *const NAMES[PRESSURE_COUNT] = {"Systolic", "Diastolic", "Mean"};
    for (size_t i = 0; i < PRESSURE_COUNT; i++) {
        char what[64];
        double bias = score->sums[i] / score->shown;
        snprintf(what, sizeof what, "%s, size of the bias, mmHg", NAMES[i]);
        pw_study_at_most(study, what, fabs(bias), BIAS_MMHG);
        snprintf(what, sizeof what, "%s, SD, mmHg", NAMES[i]);
        pw_study_at_most(study, what, sqrt(score->squares[i] / score->shown - bias * bias),
                         SD_MMHG);
    }
    pw_study_at_least(study, "Time with pressures shown, %", 100.0 * score->shown / score->seconds,
                      90);
    pw_study_at_most(study, "Longest oscillation, s", score->longest_ringing_s, 2);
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
        slowest_s = fmax(slowest_s, time_first_reading(bench));
        score_stretch(study, &trial, bench, 40, &at_rest);
        bench->simulator.patient.aim.perfusion_pct *= i % 2 ? 2 : 0.5f;
        run_until(bench, bench->time_s + 60);
        score_stretch(study, &trial, bench, 20, &after_tone);
        pw_bench_destroy(bench);
    }
    printf("Cuff: %d fingers, mean pressure 40-160, pulse 40-180\n", FINGERS);
    report_pressures(study, &at_rest);
    pw_study_at_most(study, "Slowest first reading, s", slowest_s, FIRST_READING_S);
    pw_study_at_most(study, "SpO2, RMS error", sqrt(at_rest.spo2_squares / at_rest.spo2_shown),
                     1.5);
    puts("Cuff, new tone: 60 s after the artery's compliance halves or doubles");
    report_pressures(study, &after_tone);
}

static void measure_real(pw_study *study)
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
        slowest_s = fmax(slowest_s, time_first_reading(bench));
        score_stretch(study, &trial, bench,
                      (double)PW_LINE_SAMPLES / PW_LINE_HZ - 1 - bench->time_s, &score);
        pw_bench_destroy(bench);
    }
    printf("Cuff, real lines: %zu arterial lines, each in %d fingers\n", study->line_count,
           FINGERS_PER_LINE);
    report_pressures(study, &score);
    pw_study_at_most(study, "Slowest first reading, s", slowest_s, FIRST_READING_S);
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

void pw_measure_cuff(pw_study *study)
{
    measure_invented(study);
    if (study->line_count > 0) {
        measure_real(study);
    }
    measure_movement(study);
}
