#include "tests/unit/ward/scene.h"

#include "tests/simulation/oracle.h"

sim_world *world;
const char NURSE[] = "nurse";

static sim_oracle *oracle;

int open_scene(void **state)
{
    (void)state;
    world = sim_world_create();
    oracle = sim_oracle_create(world);
    world->gateways[0].person = 1;
    sim_admit(world, 0, 1, PW_IDENTITY_SAME_PERSON, NURSE);
    sim_run(world, SIM_CATCH_UP_STEPS);
    return 0;
}

int close_scene(void **state)
{
    (void)state;
    const char *broken = sim_oracle_verdict(oracle);
    if (broken != NULL) {
        print_error("broken: %s\n", broken);
    }
    sim_oracle_destroy(oracle);
    sim_world_destroy(world);
    return broken != NULL ? -1 : 0;
}

const pw_bed *bed_at(int bed)
{
    assert_true(sim_station(world)->watching);
    return sim_station(world)->beds[bed];
}

bool is_listed(int bed, pw_alarm_kind kind)
{
    return sim_screen_find(sim_station(world), bed, kind) != NULL;
}

bool is_active(int bed, pw_alarm_kind kind)
{
    return is_listed(bed, kind) && sim_screen_find(sim_station(world), bed, kind)->active;
}

bool sounds(int bed, pw_alarm_kind kind)
{
    return is_listed(bed, kind) && sim_screen_find(sim_station(world), bed, kind)->sounding;
}

void become(sim_health health, int seconds)
{
    world->health[1] = health;
    sim_run(world, seconds);
}

void restart_server(int index)
{
    sim_server_stop(&world->servers[index], true);
    sim_server_start(&world->servers[index]);
}
