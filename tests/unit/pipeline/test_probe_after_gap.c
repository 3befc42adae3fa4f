/*
 * Tells a lost probe from an arrest after a hole or the server's restart, when the moment itself
 * may not have been seen. It prints how often each is taken for the other. An argument gives the
 * number of patients in each row.
 */
#include <stdio.h>
#include <stdlib.h>

#include "tests/unit/pipeline/rig.h"
#include "tests/unit/unit.h"

enum {
    SAVING_INTERVAL_S = 10, /* the ward's, in server/ward/monitor.c */
    VERDICT_S = 15,
};

static uint64_t patient_count = 120;

typedef struct {
    pipeline_rig *rig;
    pw_sensor_memory saved;
    int until_saving_s;
} watched_bed;

typedef void bed_event(pw_simulator *simulator, uint64_t seed);

typedef struct {
    uint64_t probe_off;
    uint64_t pulse_lost;
} verdict_counts;

static void lose_probe(pw_simulator *simulator, uint64_t seed)
{
    pw_sim_probe_lose(&simulator->probe, (pw_probe_loss)(seed % PW_LOSS_COUNT));
}

/* A third of the fingers turn blue as well. */
static void arrest(pw_simulator *simulator, uint64_t seed)
{
    pw_event_happen(PW_EVENT_PULSE_LOST, simulator);
    if (seed % 3 == 0) {
        simulator->patient.aim.arterial_so2_pct = 50;
    }
}

static void watch(watched_bed *bed, int seconds)
{
    for (; seconds > 0; seconds--) {
        rig_run(bed->rig, 1);
        const pw_sensor_memory *memory = &bed->rig->findings.sensor_memory;
        bool changed = false;
        for (size_t slot = 0; slot < PW_SENSOR_MEMORY_VALUES; slot++) {
            changed |= memory->values[slot] != bed->saved.values[slot];
        }
        if (--bed->until_saving_s <= 0 && changed) {
            bed->saved = *memory;
            bed->until_saving_s = SAVING_INTERVAL_S;
        }
    }
}

static verdict_counts count_verdicts(bed_event *event, bool in_gap, bool restart)
{
    verdict_counts counts = {0};
    for (uint64_t seed = 1; seed <= patient_count; seed++) {
        pw_random_source rng = pw_random_seeded(~seed);
        watched_bed bed = {.rig = rig_begin(seed, RIG_PROBE)};
        watch(&bed, 10 + (int)pw_random_pick(&rng, 20));
        if (in_gap) {
            rig_drop_link(bed.rig, 1);
        }
        event(&bed.rig->simulator, seed);
        watch(&bed, in_gap ? 0 : 1 + (int)pw_random_pick(&rng, 15));
        rig_drop_link(bed.rig, pw_random_scale(&rng, 3, 60));
        if (restart) {
            rig_restart_server(bed.rig, bed.saved);
        }
        rig_run(bed.rig, VERDICT_S);
        counts.probe_off += bed.rig->was[PW_ALARM_PROBE_OFF][PW_TRUE];
        counts.pulse_lost += bed.rig->was[PW_ALARM_PULSE_LOST][PW_TRUE];
    }
    printf("%s the gap, after a %s: %llu probe_off and %llu pulse_lost in %llu\n",
           in_gap ? "In" : "Before", restart ? "restart" : "hole",
           (unsigned long long)counts.probe_off, (unsigned long long)counts.pulse_lost,
           (unsigned long long)patient_count);
    return counts;
}

static void a_lost_probe_is_seldom_taken_for_an_arrest(void **state)
{
    (void)state;
    for (unsigned row = 0; row < 4; row++) {
        verdict_counts counts = count_verdicts(lose_probe, row & 2, row & 1);
        /* Now and then a loose probe lies still in just the light that a finger would give. */
        assert_in_range(counts.pulse_lost, 0, patient_count / 50);
        assert_in_range(counts.probe_off, patient_count - patient_count / 50, patient_count);
    }
}

static void an_arrest_is_never_taken_for_a_lost_probe(void **state)
{
    (void)state;
    for (unsigned row = 0; row < 4; row++) {
        verdict_counts counts = count_verdicts(arrest, row & 2, row & 1);
        assert_int_equal(counts.probe_off, 0);
        assert_int_equal(counts.pulse_lost, patient_count);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        patient_count = strtoull(argv[1], NULL, 10);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lost_probe_is_seldom_taken_for_an_arrest),
        cmocka_unit_test(an_arrest_is_never_taken_for_a_lost_probe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
