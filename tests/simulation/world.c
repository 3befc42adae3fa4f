#include "tests/simulation/world.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/memory.h"
#include "tests/simulation/gateway.h"
#include "tests/simulation/server.h"

static const int64_t START_MS = 1000000; /* far from 0, which often stands for no time */
static const int64_t START_WALL_MS = INT64_C(1800000000000);

void sim_tell(const sim_world *world, const char *format, ...)
{
    if (!world->tells_story) {
        return;
    }
    int seconds = (int)((world->now_ms - START_MS) / 1000);
    printf("%02d:%02d:%02d  ", seconds / 3600, seconds / 60 % 60, seconds % 60);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
}

/* Screens */

static void add_alarm(void *context, const pw_bed_alarm *alarm)
{
    sim_screen *screen = context;
    *SIM_APPEND(screen->alarms) = (sim_shown_alarm){
        .id = alarm->id,
        .kind = alarm->kind,
        .bed = sim_index_of(SIM_BED_IDS, alarm->bed->id),
        .is_high = alarm->priority == PW_PRIORITY_HIGH,
        .active = alarm->state == PW_ALARM_STATE_ACTIVE,
        .sounding = alarm->sounding,
        .acknowledged = alarm->acknowledged_by != NULL,
    };
}

static void note_patient(sim_server *server, int index, const pw_bed *bed)
{
    sim_screen *screen = &server->screen;
    if (screen->admission_ids[index] != bed->admission_id ||
        screen->standby[index] != bed->chart->standby) {
        screen->admission_ids[index] = bed->admission_id;
        screen->standby[index] = bed->chart->standby;
        sim_tell(server->world, "    server %d, %s: admission #%03d, named \"%s\"%s%s",
                 server->index, bed->id, sim_short_id(bed->admission_id), bed->chart->record_number,
                 bed->chart->standby ? ", in standby" : "", bed->death_confirmed ? ", dead" : "");
    }
}

static void read_screen(sim_server *server)
{
    sim_screen *screen = &server->screen;
    if (!screen->watching) {
        server->watching_since_ms = server->world->now_ms;
    }
    screen->watching = server->ward != NULL && pw_ward_bed_count(server->ward) > 0;
    screen->alarms.count = 0;
    if (!screen->watching) {
        return;
    }
    for (int index = 0; index < SIM_BEDS; index++) {
        const pw_bed *bed = pw_ward_bed_at(server->ward, (size_t)index);
        note_patient(server, index, bed);
        screen->beds[index] = bed;
        screen->gateways[index] = 0;
        for (size_t i = 0; i < bed->device_count; i++) {
            ptrdiff_t gateway = (const sim_feed *)bed->devices[i].link - server->feeds;
            screen->gateways[index] |= 1U << gateway;
            screen->bed_of[gateway] = index;
            screen->unnamed_ids[gateway] =
                bed->chart->record_number[0] == '\0' ? bed->admission_id : 0;
        }
    }
    pw_ward_each_alarm(server->ward, add_alarm, screen);
}

void sim_look(sim_world *world)
{
    for (int i = 0; i < SIM_SERVERS; i++) {
        read_screen(&world->servers[i]);
    }
    if (!sim_station(world)->watching && world->servers[!world->station].screen.watching) {
        world->station = !world->station;
        sim_tell(world, "staff turn to server %d", world->station);
    }
    const sim_screen *screen = sim_station(world);
    bool informed = screen->watching && world->servers[world->station].lacking_steps == 0;
    for (int gateway = 0; informed && gateway < SIM_BEDS; gateway++) {
        world->gateways[gateway].on_paper_id = screen->beds[screen->bed_of[gateway]]->admission_id;
    }
}

const sim_shown_alarm *sim_screen_find(const sim_screen *screen, int bed, pw_alarm_kind kind)
{
    for (size_t i = 0; i < screen->alarms.count; i++) {
        if (screen->alarms.items[i].bed == bed && screen->alarms.items[i].kind == kind) {
            return &screen->alarms.items[i];
        }
    }
    return NULL;
}

/* Time */

static void step(sim_world *world)
{
    world->now_ms += SIM_STEP_MS;
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        sim_gateway_step(world, gateway);
    }
    for (int i = 0; i < SIM_SERVERS; i++) {
        sim_server_step(&world->servers[i]);
    }
    sim_look(world);
    if (world->listener.on_step != NULL) {
        world->listener.on_step(world->listener.context);
    }
}

void sim_run(sim_world *world, int seconds)
{
    for (int i = 0; i < seconds; i++) {
        step(world);
    }
}

void sim_leap(sim_world *world, int64_t seconds)
{
    int64_t leap_ms = seconds * 1000;
    for (int i = 0; i < SIM_SERVERS; i++) {
        if (world->database.seen_ms[i] == world->now_ms) {
            world->database.seen_ms[i] += leap_ms;
            world->database.expires_ms += world->database.holder == i ? leap_ms : 0;
            world->servers[i].renewed_ms += leap_ms;
        }
    }
    world->now_ms += leap_ms;
    step(world);
}

void sim_step_clock(sim_world *world, int seconds)
{
    int holder = world->database.holder;
    sim_tell(world, "the servers' clocks step by %+d s", seconds);
    world->wall_ahead_ms += seconds * INT64_C(1000);
    world->clock_stepped_unseen |= holder == SIM_NONE || !world->servers[holder].screen.watching ||
                                   world->servers[holder].lacking_steps > 0;
    size_t spooled_from[SIM_BEDS];
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        spooled_from[gateway] = world->gateways[gateway].spooled_from;
    }
    step(world);
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        bool sent_backlog = world->gateways[gateway].spooled_from > spooled_from[gateway] + 1;
        world->clock_stepped_unseen |= sent_backlog;
    }
}

void sim_roll_back(sim_world *world, const sim_database *backup)
{
    /* The samples that were stored since the backup are lost, and so are under no patient. */
    int64_t backed_up_ms = backup->seen_ms[backup->holder];
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        for (size_t i = 0; i < world->samples[gateway].count; i++) {
            sim_sample *sample = &world->samples[gateway].items[i];
            sample->admission_id = sample->stored_ms > backed_up_ms ? 0 : sample->admission_id;
        }
    }
    world->database = *backup;
    world->restored_ms = world->now_ms;
    for (int i = 0; i < SIM_SERVERS; i++) {
        world->servers[i].must_save_all = true;
    }
}

sim_world *sim_world_create(void)
{
    sim_world *world = pw_allocate(sizeof *world);
    world->now_ms = START_MS;
    world->wall_ahead_ms = START_WALL_MS - START_MS;
    world->rows = json_array();
    pw_assessment_clear(&world->without_sensors);
    world->database.samples = world->samples;
    world->database.holder = SIM_NONE;
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        sim_gateway_boot(world, gateway, SIM_PROBE | SIM_ECG);
    }
    for (int i = 0; i < SIM_SERVERS; i++) {
        sim_server_init(&world->servers[i], world, i);
    }
    for (int i = 0; i < SIM_SERVERS; i++) {
        sim_server_start(&world->servers[i]);
    }
    sim_run(world, 1 + SIM_WARM_UP_MS / SIM_STEP_MS);
    return world;
}

void sim_world_destroy(sim_world *world)
{
    for (int i = 0; i < SIM_SERVERS; i++) {
        sim_server_free(&world->servers[i]);
    }
    json_decref(world->rows);
    free(world);
}
