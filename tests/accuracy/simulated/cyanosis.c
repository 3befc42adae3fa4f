/* Whether a cuffed finger in danger is relieved in time, and one that is well is left alone. */
#include <math.h>
#include <stdio.h>

#include "tests/accuracy/simulated/bench.h"
#include "tests/accuracy/simulated/study.h"

enum {
    FINGERS = 30,
    ORDINARY_PATIENTS = 8, /* for an hour each, so that every one changes finger */
    EPISODE_S = 300,
};

static const double ALARM_S = 45;
static const double CONGESTION_S = 60;

static pw_bench *begin_bed(pw_trial *trial, const pw_study *study, size_t number)
{
    pw_trial_begin(trial, study, number);
    trial->options.sensors = PW_SENSORS_CUFF;
    trial->options.rate_hz = PW_CUFF_RATE_HZ;
    return pw_bench_create(&trial->options, false);
}

/* True, with the time in the bench, as soon as the alarm's condition holds. */
static bool alarms_within(pw_bench *bench, double seconds)
{
    double until_s = bench->time_s + seconds;
    while (pw_bench_run(bench, until_s)) {
        if (bench->findings.conditions[PW_ALARM_CYANOSIS] == PW_TRUE) {
            return true;
        }
    }
    return false;
}

static void endanger(pw_study *study, pw_event event, const char *name)
{
    double slowest_alarm_s = 0;
    double slowest_vent_s = 0;
    for (size_t i = 0; i < FINGERS; i++) {
        pw_trial trial;
        pw_bench *bench = begin_bed(&trial, study, i);
        /* From before the cuff has locked until well after. One in three patients is restless. */
        bool early = alarms_within(bench, pw_random_between(&trial.rng, 2, 90));
        bench->simulator.patient.aim.movement = i % 3 == 0 ? 0.5f : 0;
        double onset_s = bench->time_s;
        pw_event_happen(event, &bench->simulator);
        double delay_s =
            !early && alarms_within(bench, 2 * ALARM_S) ? bench->time_s - onset_s : INFINITY;
        double alarm_s = bench->time_s;
        while (bench->findings.cuff.state != PW_CUFF_VENTED && pw_bench_run(bench, alarm_s + 10)) {
        }
        slowest_alarm_s = fmax(slowest_alarm_s, delay_s);
        slowest_vent_s = fmax(slowest_vent_s, bench->time_s - alarm_s);
        if (delay_s > ALARM_S) {
            pw_trial_remark(&trial, study, "%s at %g s: alarm after %g s, %s", name, onset_s,
                            delay_s, pw_cuff_causes[bench->findings.cuff.cause].name);
        }
        pw_bench_destroy(bench);
    }
    printf("%s: %d fingers\n", name, FINGERS);
    pw_study_at_most(study, "Slowest cyanosis alarm, s", slowest_alarm_s, ALARM_S);
    pw_study_at_most(study, "Slowest venting after it, s", slowest_vent_s, 1);
}

static void desaturate(pw_study *study)
{
    unsigned alarms = 0;
    unsigned seen_low = 0;
    for (size_t i = 0; i < FINGERS; i++) {
        pw_trial trial;
        pw_bench *bench = begin_bed(&trial, study, FINGERS + i);
        bool alarmed = alarms_within(bench, pw_random_between(&trial.rng, 2, 60));
        bench->simulator.patient.aim.arterial_so2_pct = pw_random_between(&trial.rng, 65, 85);
        alarmed = alarmed || alarms_within(bench, 70);
        if (pw_bench_shown(bench, PW_METRIC_SPO2) < 90) {
            seen_low++;
        } else {
            pw_trial_remark(&trial, study, "shown %g for %.0f, %s",
                            pw_bench_shown(bench, PW_METRIC_SPO2),
                            bench->simulator.patient.now.arterial_so2_pct,
                            pw_reasons[bench->findings.readings[PW_METRIC_SPO2].reason].name);
        }
        pw_event_happen(PW_EVENT_RECOVER, &bench->simulator);
        if (alarmed || alarms_within(bench, 30)) {
            pw_trial_remark(&trial, study, "cyanosis from desaturation, at %g s", bench->time_s);
            alarms++;
        }
        pw_bench_destroy(bench);
    }
    printf("Whole-body desaturation: %d patients fall to 65-85 %%\n", FINGERS);
    pw_study_at_most(study, "Cyanosis alarms", alarms, 0);
    pw_study_at_least(study, "Patients shown under 90 %", seen_low, FINGERS);
}

/* With no server the cause on the wire is the only sign, so the frames go unanswered. */
static bool is_released_within(pw_bench *bench, double seconds)
{
    for (long left = lround(seconds * PW_FRAMES_PER_S); left > 0; left--) {
        pw_core_run(&bench->core);
    }
    return bench->core.cuff.status.cause == PW_CUFF_CAUSE_CYANOSIS;
}

static void congest(pw_study *study, float least_veins, float most_veins)
{
    unsigned caught[2] = {0};
    for (size_t i = 0; i < 2 * (size_t)FINGERS; i++) {
        pw_trial trial;
        pw_bench *bench = begin_bed(&trial, study, 3 * (size_t)FINGERS + i / 2);
        pw_finger *finger = &bench->simulator.cuff.fingers[0];
        finger->resting_veins = pw_random_between(&trial.rng, least_veins, most_veins);
        finger->congestion_share = pw_random_between(&trial.rng, 0.2f, 1.2f);
        bool (*finds)(pw_bench *, double) = i % 2 ? is_released_within : alarms_within;
        bool early = finds(bench, pw_random_between(&trial.rng, 20, 120));
        finger->congests = true;
        bool found = !early && finds(bench, CONGESTION_S);
        caught[i % 2] += found;
        if (!found) {
            pw_trial_remark(&trial, study, "veins %.3f: %s by %g s", finger->resting_veins,
                            early ? "false alarm" : "missed", bench->time_s);
        }
        pw_bench_destroy(bench);
    }
    printf("Congestion: %d fingers with a venous absorbance of %g-%g\n", FINGERS, least_veins,
           most_veins);
    pw_study_at_least(study, "Alarms within 60 s, %", 100.0 * caught[0] / FINGERS, 90);
    pw_study_at_least(study, "Released within 60 s with no server, %", 100.0 * caught[1] / FINGERS,
                      90);
}

/* Either slows the finger's flow, so that its veins give up more oxygen. */
static void chill_or_shock(pw_study *study)
{
    unsigned alarms = 0;
    for (size_t i = 0; i < FINGERS; i++) {
        pw_trial trial;
        pw_bench *bench = begin_bed(&trial, study, 4 * (size_t)FINGERS + i);
        pw_patient *patient = &bench->simulator.patient;
        bool alarmed = alarms_within(bench, pw_random_between(&trial.rng, 20, 120));
        patient->aim.perfusion_pct *= pw_random_between(&trial.rng, 0.25f, 0.5f);
        patient->aim.mean_pressure_mmhg *= i % 2 ? 0.6f : 1;
        float points = pw_random_between(&trial.rng, 8, 20);
        for (int second = 0; second < 120 && !alarmed; second++) {
            patient->extraction_pct += second < 60 ? points / 60 : 0;
            alarmed = alarms_within(bench, 1);
        }
        if (alarmed) {
            pw_trial_remark(&trial, study, "cyanosis from %s, at %g s, %s",
                            i % 2 ? "shock" : "cold", bench->time_s,
                            pw_cuff_causes[bench->findings.cuff.cause].name);
        }
        alarms += alarmed;
        pw_bench_destroy(bench);
    }
    printf("Cold or shock: %d patients, whose veins lose 8-20 points\n", FINGERS);
    pw_study_at_most(study, "Cyanosis alarms", alarms, 0);
}

typedef struct {
    unsigned raised[PW_CONDITION_COUNT];
    unsigned frames;
    unsigned frames_shown;
} tally;

static void use_for_an_hour(const pw_study *study, size_t number, tally *total)
{
    static const pw_event EPISODES[] = {
        PW_EVENT_RECOVER,      PW_EVENT_MOTION,       PW_EVENT_HYPOTENSION, PW_EVENT_TACHYCARDIA,
        PW_EVENT_DESATURATION, PW_EVENT_HYPERTENSION, PW_EVENT_BRADYCARDIA,
    };
    pw_trial trial;
    pw_bench *bench = begin_bed(&trial, study, 2 * (size_t)FINGERS + number);
    bool held[PW_CONDITION_COUNT] = {false};
    for (size_t i = 0; i < 3600 / EPISODE_S; i++) {
        pw_event episode = EPISODES[(number + i) % PW_COUNT_OF(EPISODES)];
        pw_event_happen(PW_EVENT_RECOVER, &bench->simulator);
        pw_event_happen(episode, &bench->simulator);
        while (pw_bench_run(bench, (double)(i + 1) * EPISODE_S)) {
            for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
                if (bench->findings.conditions[kind] == PW_TRUE && !held[kind]) {
                    total->raised[kind]++;
                    pw_trial_remark(&trial, study, "%s at %g s, in %s, %s",
                                    pw_alarm_describe(kind)->name, bench->time_s,
                                    pw_events[episode].name,
                                    pw_cuff_causes[bench->findings.cuff.cause].name);
                }
                held[kind] = bench->findings.conditions[kind] == PW_TRUE;
            }
            total->frames++;
            total->frames_shown += bench->findings.readings[PW_METRIC_BP_MEAN].shown;
        }
    }
    pw_bench_destroy(bench);
}

void pw_measure_cyanosis(pw_study *study)
{
    endanger(study, PW_EVENT_CUFF_ISCHEMIA, "Lost supply");
    endanger(study, PW_EVENT_CUFF_CONGESTION, "Deep congestion");
    congest(study, 0.02f, 0.04f);
    congest(study, 0.04f, 0.2f);
    desaturate(study);
    chill_or_shock(study);
    tally total = {0};
    for (size_t i = 0; i < ORDINARY_PATIENTS; i++) {
        use_for_an_hour(study, i, &total);
    }
    printf("Cuff, %d h: ordinary use, with movement and changes of pressure, pulse and SpO2\n",
           ORDINARY_PATIENTS);
    pw_study_at_most(study, "Cyanosis alarms", total.raised[PW_ALARM_CYANOSIS], 0);
    pw_study_at_most(study, "Times that the cuff gave up", total.raised[PW_ALARM_CUFF_FAULT], 0);
    pw_study_at_most(study, "False probe_off and pulse_lost alarms",
                     total.raised[PW_ALARM_PROBE_OFF] + total.raised[PW_ALARM_PULSE_LOST], 0);
    pw_study_note("Time with pressures shown, %", 100.0 * total.frames_shown / total.frames);
}
