/* How true the numbers are, and how soon they come, over a grid of still patients. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/bench.h"
#include "tests/accuracy/simulated/study.h"

static const float SATURATIONS_PCT[] = {70, 78, 87, 93, 97, 100};
static const float PULSES_PER_MIN[] = {25, 30, 40, 55, 75, 100, 130, 170, 210, 250};
static const float PERFUSIONS_PCT[] = {0.05f, 0.1f, 0.3f, 1, 3, 8, 20};

static const double TRIAL_S = 30;
static const double FIRST_VALUES_S = 10;
static const double PULSE_TOLERANCE_PER_MIN = 2;
static const double SPO2_TOLERANCE_PCT = 1.5;

/* Far nearer than half or double, so that a third or two thirds counts too. */
static const double WRONG_HARMONIC_SHARE = 0.25;

typedef struct {
    double squares;
    double worst;
    unsigned count;
} errors;

typedef struct {
    errors spo2;
    errors pulse;
    errors perfusion;
    double first_values_s;
    unsigned frames; /* after the first values are due */
    unsigned frames_shown;
    unsigned pulse_outside;
    unsigned wrong_harmonics;
    unsigned over_100;
} tally;

static void add_error(errors *sum, double error)
{
    if (!isnan(error)) {
        sum->squares += error * error;
        sum->worst = fmax(sum->worst, fabs(error));
        sum->count++;
    }
}

static double rms(const errors *sum)
{
    return sqrt(sum->squares / sum->count);
}

static void merge_errors(errors *total, const errors *part)
{
    total->squares += part->squares;
    total->worst = fmax(total->worst, part->worst);
    total->count += part->count;
}

static void merge(tally *total, const tally *part)
{
    merge_errors(&total->spo2, &part->spo2);
    merge_errors(&total->pulse, &part->pulse);
    merge_errors(&total->perfusion, &part->perfusion);
    total->first_values_s = fmax(total->first_values_s, part->first_values_s);
    total->frames += part->frames;
    total->frames_shown += part->frames_shown;
    total->pulse_outside += part->pulse_outside;
    total->wrong_harmonics += part->wrong_harmonics;
    total->over_100 += part->over_100;
}

static void score_frame(tally *score, const pw_bench *bench)
{
    const pw_physiology *truth = &bench->simulator.patient.now;
    float spo2 = pw_bench_shown(bench, PW_METRIC_SPO2);
    float pulse = pw_bench_shown(bench, PW_METRIC_PULSE_RATE);
    float perfusion = pw_bench_shown(bench, PW_METRIC_PERFUSION_INDEX);
    double pulse_error = fabsf(pulse - truth->pulse_per_min);
    add_error(&score->spo2, spo2 - truth->arterial_so2_pct);
    add_error(&score->pulse, pulse_error);
    add_error(&score->perfusion, 100 * (perfusion / truth->perfusion_pct - 1));
    score->pulse_outside += pulse_error > PULSE_TOLERANCE_PER_MIN;
    score->wrong_harmonics += pulse_error > WRONG_HARMONIC_SHARE * truth->pulse_per_min;
    score->over_100 += spo2 > 100;

    bool shown = !isnan(spo2) && !isnan(pulse);
    if (shown) {
        score->first_values_s = fmin(score->first_values_s, bench->time_s);
    }
    if (bench->time_s >= FIRST_VALUES_S) {
        score->frames++;
        score->frames_shown += shown;
    }
}

static tally run_trial(const pw_study *study, pw_trial *trial)
{
    bool high_sensitivity = pw_random_pick(&trial->rng, 2);
    pw_bench *bench = pw_bench_create(&trial->options, high_sensitivity);
    tally score = {.first_values_s = INFINITY};
    while (pw_bench_run(bench, TRIAL_S)) {
        score_frame(&score, bench);
    }
    pw_bench_destroy(bench);
    if (rms(&score.spo2) > SPO2_TOLERANCE_PCT || score.pulse_outside > 0 ||
        score.frames_shown < score.frames) {
        pw_trial_remark(trial, study, "first %g s, shown %u/%u, SpO2 RMS %.1f, worst pulse %.1f",
                        score.first_values_s, score.frames_shown, score.frames, rms(&score.spo2),
                        score.pulse.worst);
    }
    return score;
}

static void report(pw_study *study, const tally *total, double worst_spo2_rms)
{
    pw_study_at_most(study, "SpO2, RMS error", rms(&total->spo2), SPO2_TOLERANCE_PCT);
    pw_study_at_most(study, "SpO2, RMS error at the worst perfusion", worst_spo2_rms,
                     SPO2_TOLERANCE_PCT);
    pw_study_at_most(study, "SpO2, readings over 100", total->over_100, 0);
    pw_study_note("Pulse, RMS error, /min", rms(&total->pulse));
    pw_study_at_most(study, "Pulse, worst error, /min", total->pulse.worst,
                     PULSE_TOLERANCE_PER_MIN);
    pw_study_note("Pulse, readings within 2 /min, %",
                  100 - 100.0 * total->pulse_outside / total->pulse.count);
    pw_study_at_most(study, "Pulse, readings halved or doubled", total->wrong_harmonics, 0);
    pw_study_note("Perfusion index, RMS error, % of the truth", rms(&total->perfusion));
    pw_study_at_most(study, "Slowest first values, s", total->first_values_s, FIRST_VALUES_S);
    pw_study_at_least(study, "Time shown after 10 s, %",
                      100.0 * total->frames_shown / total->frames, 99);
}

void pw_measure_readings(pw_study *study)
{
    const size_t per_perfusion = PW_COUNT_OF(SATURATIONS_PCT) * PW_COUNT_OF(PULSES_PER_MIN);
    printf("Readings: %zu patients, SpO2 70-100, pulse 25-250, perfusion 0.05-20 %%\n",
           per_perfusion * PW_COUNT_OF(PERFUSIONS_PCT));
    tally total = {0};
    double worst_spo2_rms = 0;
    for (size_t level = 0; level < PW_COUNT_OF(PERFUSIONS_PCT); level++) {
        tally at_level = {0};
        for (size_t i = 0; i < per_perfusion; i++) {
            pw_trial trial;
            pw_trial_begin(&trial, study, level * per_perfusion + i);
            trial.physiology.perfusion_pct = PERFUSIONS_PCT[level];
            trial.physiology.arterial_so2_pct = SATURATIONS_PCT[i / PW_COUNT_OF(PULSES_PER_MIN)];
            trial.physiology.pulse_per_min = PULSES_PER_MIN[i % PW_COUNT_OF(PULSES_PER_MIN)];
            tally score = run_trial(study, &trial);
            merge(&at_level, &score);
        }
        worst_spo2_rms = fmax(worst_spo2_rms, rms(&at_level.spo2));
        merge(&total, &at_level);
    }
    report(study, &total, worst_spo2_rms);
}
