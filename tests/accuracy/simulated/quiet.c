/* False alarms over long hours with the probe in place, while the patient's state changes. */
#include <stdio.h>

#include "tests/accuracy/simulated/bench.h"
#include "tests/accuracy/simulated/study.h"

enum {
    EPISODE_S = 300,
    /* Few, so that many patients, shapes and sample rates have their turn. */
    EPISODES_PER_PATIENT = 3,
    PATIENTS_PER_HOUR = 3600 / (EPISODE_S * EPISODES_PER_PATIENT),
};

static const float WEAKEST_PCT = 0.05f;
static const float SLOWEST_PER_MIN = 30;

typedef enum {
    WEAK_AND_SLOW,
    AT_REST,
    WEAK,
    MOVING,
    SLOW,
    DESATURATED,
    FAST,
    EPISODE_COUNT
} episode;

static const char *const EPISODE_NAMES[EPISODE_COUNT] = {
    [WEAK_AND_SLOW] = "weak and slow",
    [AT_REST] = "at rest",
    [WEAK] = "weak",
    [MOVING] = "moving",
    [SLOW] = "slow",
    [DESATURATED] = "desaturated",
    [FAST] = "fast",
};

typedef struct {
    unsigned probe_off;
    unsigned pulse_lost;
    unsigned frames;
    unsigned frames_shown;
} tally;

static void begin_episode(pw_simulator *simulator, episode kind)
{
    pw_event_happen(PW_EVENT_RECOVER, simulator);
    if (kind == WEAK || kind == WEAK_AND_SLOW) {
        simulator->patient.aim.perfusion_pct = WEAKEST_PCT;
    }
    if (kind == SLOW || kind == WEAK_AND_SLOW) {
        simulator->patient.aim.pulse_per_min = SLOWEST_PER_MIN;
    } else if (kind == MOVING) {
        pw_event_happen(PW_EVENT_MOTION, simulator);
    } else if (kind == DESATURATED) {
        pw_event_happen(PW_EVENT_DESATURATION, simulator);
    } else if (kind == FAST) {
        pw_event_happen(PW_EVENT_TACHYCARDIA, simulator);
    }
}

static void monitor_patient(const pw_study *study, size_t number, bool high_sensitivity,
                            tally *total)
{
    pw_trial trial;
    pw_trial_begin(&trial, study, number);
    pw_bench *bench = pw_bench_create(&trial.options, high_sensitivity);
    const pw_truth *conditions = bench->findings.conditions;
    bool was_off = false;
    bool was_lost = false;
    for (size_t i = 0; i < EPISODES_PER_PATIENT; i++) {
        episode kind = (episode)((number * EPISODES_PER_PATIENT + i) % EPISODE_COUNT);
        begin_episode(&bench->simulator, kind);
        while (pw_bench_run(bench, (double)(i + 1) * EPISODE_S)) {
            bool off = conditions[PW_ALARM_PROBE_OFF] == PW_TRUE && !was_off;
            bool lost = conditions[PW_ALARM_PULSE_LOST] == PW_TRUE && !was_lost;
            if (off || lost) {
                pw_trial_remark(&trial, study, "%s at %g s, while %s",
                                off ? "probe_off" : "pulse_lost", bench->time_s,
                                EPISODE_NAMES[kind]);
            }
            total->probe_off += off;
            total->pulse_lost += lost;
            total->frames++;
            total->frames_shown += bench->findings.readings[PW_METRIC_SPO2].shown;
            was_off = conditions[PW_ALARM_PROBE_OFF] == PW_TRUE;
            was_lost = conditions[PW_ALARM_PULSE_LOST] == PW_TRUE;
        }
    }
    pw_bench_destroy(bench);
}

void pw_measure_quiet(pw_study *study)
{
    for (int high = 0; high <= 1; high++) {
        printf("%s sensitivity, %u h: the probe stays on\n", high ? "High" : "Normal",
               study->hours);
        tally total = {0};
        for (size_t i = 0; i < (size_t)study->hours * PATIENTS_PER_HOUR; i++) {
            monitor_patient(study, i, high, &total);
        }
        pw_study_at_most(study, "False probe_off alarms", total.probe_off, 0);
        pw_study_at_most(study, "False pulse_lost alarms", total.pulse_lost, 0);
        pw_study_note("Time with SpO2 shown, %", 100.0 * total.frames_shown / total.frames);
    }
}
