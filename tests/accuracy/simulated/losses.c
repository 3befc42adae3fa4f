/* What is shown when the probe comes off, was never on, or stays on a pulse that stops. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/bench.h"
#include "tests/accuracy/simulated/study.h"

enum {
    LOSS_TRIALS = 500,
    EMPTY_TRIALS = 120,
    ARREST_TRIALS = 50,
};

static const double DEADLINE_S = 10;
static const double WATCHED_S = 25; /* after the mishap: the alarm must also stay */
static const float DESATURATION_PCT = 3;

typedef struct {
    double settled_s; /* from the mishap until the alarm is on, and the numbers off, for good */
    float deepest_fall_pct;
    bool other_alarm; /* a lost probe taken for a lost pulse, or the reverse */
} outcome;

static bool shows_a_number(const pw_bench *bench)
{
    const pw_reading *readings = bench->findings.readings;
    return readings[PW_METRIC_SPO2].shown || readings[PW_METRIC_PULSE_RATE].shown ||
           readings[PW_METRIC_PERFUSION_INDEX].shown;
}

/* A bed that has been monitored for long enough to show its numbers. */
static pw_bench *begin_monitoring(pw_trial *trial, bool high_sensitivity)
{
    trial->physiology.pulse_per_min = pw_random_scale(&trial->rng, 40, 160);
    trial->physiology.perfusion_pct = pw_random_scale(&trial->rng, 0.2f, 12);
    pw_bench *bench = pw_bench_create(&trial->options, high_sensitivity);
    double until_s = pw_random_between(&trial->rng, 14, 18);
    while (pw_bench_run(bench, until_s)) {
    }
    return bench;
}

static outcome watch(pw_bench *bench, pw_alarm_kind expected, pw_alarm_kind other)
{
    outcome seen = {0};
    double mishap_s = bench->time_s;
    float before_pct = bench->simulator.patient.now.arterial_so2_pct;
    while (pw_bench_run(bench, mishap_s + WATCHED_S)) {
        if (bench->findings.conditions[expected] != PW_TRUE || shows_a_number(bench)) {
            seen.settled_s = bench->time_s - mishap_s + 1.0 / PW_FRAMES_PER_S;
        }
        float fall_pct = before_pct - pw_bench_shown(bench, PW_METRIC_SPO2);
        seen.deepest_fall_pct = fmaxf(seen.deepest_fall_pct, fall_pct);
        seen.other_alarm |= bench->findings.conditions[other] == PW_TRUE;
    }
    return seen;
}

static void lose_probes(pw_study *study, bool high_sensitivity)
{
    unsigned in_time = 0;
    unsigned desaturations = 0;
    unsigned taken_for_arrest = 0;
    double total_s = 0;
    for (size_t i = 0; i < LOSS_TRIALS; i++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, i);
        pw_probe_loss loss = (pw_probe_loss)(i % PW_LOSS_COUNT);
        pw_bench *bench = begin_monitoring(&trial, high_sensitivity);
        pw_sim_probe_lose(&bench->simulator.probe, loss);
        outcome seen = watch(bench, PW_ALARM_PROBE_OFF, PW_ALARM_PULSE_LOST);
        bool fell = seen.deepest_fall_pct > DESATURATION_PCT;
        if (seen.settled_s > DEADLINE_S || fell || seen.other_alarm) {
            const pw_loose_probe *loose = &bench->simulator.probe.loose;
            pw_trial_remark(&trial, study, "%s (light x%.2f, depth %.3f): %g s, fell %.1f%s",
                            pw_probe_loss_names[loss], loose->levels[PW_LAMP_IR],
                            loose->depths[PW_LAMP_IR], seen.settled_s, seen.deepest_fall_pct,
                            seen.other_alarm ? ", pulse_lost" : "");
        }
        pw_bench_destroy(bench);
        in_time += seen.settled_s <= DEADLINE_S;
        desaturations += fell;
        taken_for_arrest += seen.other_alarm;
        total_s += seen.settled_s;
    }
    pw_study_at_least(study, "Probe lost: alarm, no number in 10 s, %",
                      100.0 * in_time / LOSS_TRIALS, 99);
    pw_study_note("Mean time to that, s", total_s / LOSS_TRIALS);
    pw_study_at_most(study, "False desaturations of over 3 points", desaturations, 0);
    pw_study_note("Taken at some time for a lost pulse", taken_for_arrest);
}

static void start_without_finger(pw_study *study, bool high_sensitivity)
{
    unsigned with_number = 0;
    for (size_t i = 0; i < EMPTY_TRIALS; i++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, LOSS_TRIALS + i);
        pw_probe_loss loss = (pw_probe_loss)(i % PW_LOSS_COUNT);
        pw_bench *bench = pw_bench_create(&trial.options, high_sensitivity);
        pw_sim_probe_lose(&bench->simulator.probe, loss);
        bench->simulator.probe.slipped = 1;
        while (pw_bench_run(bench, WATCHED_S) && !shows_a_number(bench)) {
        }
        if (shows_a_number(bench)) {
            pw_trial_remark(&trial, study, "%s from the start: a number at %g s",
                            pw_probe_loss_names[loss], bench->time_s);
            with_number++;
        }
        pw_bench_destroy(bench);
    }
    pw_study_at_most(study, "Never on a finger, yet a number, of 120", with_number, 0);
}

static void stop_hearts(pw_study *study, bool high_sensitivity)
{
    unsigned recognised = 0;
    for (size_t i = 0; i < ARREST_TRIALS; i++) {
        pw_trial trial;
        pw_trial_begin(&trial, study, LOSS_TRIALS + EMPTY_TRIALS + i);
        pw_bench *bench = begin_monitoring(&trial, high_sensitivity);
        pw_event_happen(PW_EVENT_PULSE_LOST, &bench->simulator);
        outcome seen = watch(bench, PW_ALARM_PULSE_LOST, PW_ALARM_PROBE_OFF);
        pw_bench_destroy(bench);
        if (seen.settled_s <= WATCHED_S) {
            recognised++;
        } else {
            pw_trial_remark(&trial, study, "an arrest was not recognised");
        }
    }
    pw_study_at_least(study, "Stopped hearts ending in pulse_lost, of 50", recognised,
                      ARREST_TRIALS);
}

void pw_measure_losses(pw_study *study)
{
    for (int high = 0; high <= 1; high++) {
        printf("%s sensitivity: %d probes come off\n", high ? "High" : "Normal", LOSS_TRIALS);
        lose_probes(study, high);
        start_without_finger(study, high);
        stop_hearts(study, high);
    }
}
