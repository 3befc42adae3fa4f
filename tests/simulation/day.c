#include "tests/simulation/day.h"

#include <stdlib.h>

#include "support/memory.h"
#include "tests/simulation/events.h"
#include "tests/simulation/oracle.h"

/* Events come in bursts, since it takes several at once to lose an alarm. */
enum {
    BURSTS = 5,
    EVENTS_PER_BURST = 14,
    LONGEST_GAP_S = 8,
    /* Longer than a takeover and a warm-up together, and than a lost function may take. */
    SETTLE_S = 18,
    DAY_S = 24 * 60 * 60,
};

static void run_burst(sim_events *events, const sim_oracle *oracle)
{
    for (int i = 0; i < EVENTS_PER_BURST && sim_oracle_verdict(oracle) == NULL; i++) {
        sim_events_happen(events);
        sim_run(events->world, sim_events_pick(events, LONGEST_GAP_S));
    }
    sim_run(events->world, SETTLE_S);
}

sim_day_result sim_run_day(uint64_t seed, bool tells_story)
{
    sim_world *world = sim_world_create();
    world->tells_story = tells_story;
    sim_oracle *oracle = sim_oracle_create(world);
    sim_events *events = pw_allocate(sizeof *events);
    sim_events_begin(events, world, seed);
    for (int i = 0; i < BURSTS && sim_oracle_verdict(oracle) == NULL; i++) {
        run_burst(events, oracle);
        sim_leap(world, DAY_S / BURSTS);
    }
    if (sim_oracle_verdict(oracle) == NULL) {
        sim_events_end_outages(events);
        sim_run(world, SETTLE_S);
        sim_leap(world, SIM_REFILE_MS / 1000);
        sim_run(world, SIM_CATCH_UP_STEPS);
        sim_oracle_audit(oracle);
    }
    sim_day_result result = {.broken = sim_oracle_verdict(oracle),
                             .event_count = events->count,
                             .step_count = world->samples[0].count,
                             .alarm_count = world->database.alarms.count};
    free(events);
    sim_oracle_destroy(oracle);
    sim_world_destroy(world);
    return result;
}
