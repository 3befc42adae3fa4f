#include "tests/simulation/events.h"

#include "tests/simulation/gateway.h"
#include "tests/simulation/server.h"
#include "tests/simulation/staff.h"

static const char *const HEALTH[SIM_HEALTH_COUNT] = {"is well", "desaturates", "is in asystole",
                                                     "fibrillates", "has no pulse"};
static const char *const SENSORS[SIM_ALL_SENSORS + 1] = {
    "nothing", "probe", "ECG", "probe and ECG", "line", "probe and line", "ECG and line", "all",
};

/* SplitMix64. */
int sim_events_pick(sim_events *events, int count)
{
    uint64_t bits = events->random += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return (int)((bits ^ bits >> 31) % (uint64_t)count);
}

static bool one_in(sim_events *events, int count)
{
    return sim_events_pick(events, count) == 0;
}

static const char *any_nurse(sim_events *events)
{
    return one_in(events, 2) ? "nurse-a" : "nurse-b";
}

static const char *nurse_or_adt(sim_events *events)
{
    return one_in(events, 2) ? any_nurse(events) : NULL;
}

/* Each event below returns false if it cannot happen now. Most concern one bed or its gateway. */

/* Patients */

static bool change_health(sim_events *events, int bed)
{
    int person = events->world->gateways[bed].person;
    sim_health *health = &events->world->health[person];
    if (person == 0) {
        return false;
    }
    bool recovers = *health != SIM_WELL && !one_in(events, 3);
    *health = recovers ? SIM_WELL : (sim_health)(1 + sim_events_pick(events, SIM_HEALTH_COUNT - 1));
    sim_tell(events->world, "person %d, on gateway %d, %s", person, bed, HEALTH[*health]);
    return true;
}

static void put_on(sim_events *events, int gateway, int person)
{
    events->world->gateways[gateway].person = person;
    events->world->gateways[gateway].loose = 0;
    if (person != 0) {
        sim_tell(events->world, "gateway %d is put on person %d", gateway, person);
    } else {
        sim_tell(events->world, "gateway %d is taken off its patient", gateway);
    }
}

static bool come_or_go(sim_events *events, int bed)
{
    bool comes = events->world->gateways[bed].person == 0;
    put_on(events, bed, comes ? ++events->people : 0);
    return true;
}

static bool loosen_sensors(sim_events *events, int bed)
{
    sim_gateway *gateway = &events->world->gateways[bed];
    gateway->loose =
        gateway->loose != 0 ? 0 : 1U + (unsigned)sim_events_pick(events, SIM_ALL_SENSORS);
    sim_tell(events->world, "loose at gateway %d: %s", bed, SENSORS[gateway->loose]);
    return true;
}

static bool move(sim_events *events, int bed)
{
    sim_world *world = events->world;
    if (!events->second_half.waits) {
        events->second_half.from = bed;
        events->second_half.to = (bed + 1 + sim_events_pick(events, SIM_BEDS - 1)) % SIM_BEDS;
        events->second_half.on_paper = one_in(events, 2);
    }
    int from = events->second_half.from;
    int to = events->second_half.to;
    if (events->second_half.on_paper) {
        pw_identity identity = one_in(events, 4) ? PW_IDENTITY_UNSTATED : PW_IDENTITY_SAME_PERSON;
        sim_transfer(world, from, to, identity, nurse_or_adt(events));
    } else {
        put_on(events, to, world->gateways[from].person);
        put_on(events, from, 0);
    }
    events->second_half.waits = !events->second_half.waits;
    events->second_half.on_paper = !events->second_half.on_paper;
    return true;
}

/* Staff */

static bool acknowledge(sim_events *events, int bed)
{
    (void)bed;
    const sim_screen *screen = sim_station(events->world);
    if (screen->alarms.count == 0) {
        return false;
    }
    sim_shown_alarm alarm =
        screen->alarms.items[sim_events_pick(events, (int)screen->alarms.count)];
    sim_acknowledge(events->world, alarm.bed, alarm.kind, any_nurse(events));
    return true;
}

static bool pause_audio(sim_events *events, int bed)
{
    sim_pause(events->world, bed, any_nurse(events));
    return true;
}

static bool change_chart(sim_events *events, int bed)
{
    const pw_bed *shown = sim_station(events->world)->beds[bed];
    bool occupied = shown->admission_id != 0;
    const char *nurse = any_nurse(events);
    if (one_in(events, 4)) {
        sim_set_low_spo2(events->world, bed, (float)(88 + sim_events_pick(events, 5)), nurse);
    } else {
        sim_set_standby(events->world, bed, !shown->chart->standby, nurse);
    }
    return occupied;
}

static bool admit_or_discharge(sim_events *events, int bed)
{
    sim_world *world = events->world;
    const pw_bed *shown = sim_station(world)->beds[bed];
    const char *user = nurse_or_adt(events);
    if (shown->chart->record_number[0] != '\0' || (shown->admission_id != 0 && one_in(events, 3))) {
        sim_discharge(world, bed, user);
        return true;
    }
    int person = world->gateways[bed].person != 0 ? world->gateways[bed].person : ++events->people;
    bool another = user != NULL && one_in(events, 3);
    sim_admit(world, bed, person, another ? PW_IDENTITY_ANOTHER_PERSON : PW_IDENTITY_SAME_PERSON,
              user);
    return true;
}

static bool attach_or_detach(sim_events *events, int bed)
{
    sim_world *world = events->world;
    bool attaches = sim_station(world)->bed_of[SIM_PORTABLE] == SIM_PORTABLE;
    if (attaches) {
        sim_attach(world, bed, PW_IDENTITY_SAME_PERSON, any_nurse(events));
    } else {
        sim_detach(world, any_nurse(events));
    }
    if (!one_in(events, 4)) {
        put_on(events, SIM_PORTABLE, attaches ? world->gateways[bed].person : 0);
    }
    return true;
}

/* Machines. An outage is likelier to end than to begin, so that most of a day has few. */

static bool toggle(sim_events *events, bool *down, const char *what, int which)
{
    if (!*down && !one_in(events, 4)) {
        return false;
    }
    *down = !*down;
    sim_tell(events->world, "%s %d is %s", what, which, *down ? "down" : "up");
    return true;
}

static bool toggle_link(sim_events *events, int bed)
{
    return toggle(events, &events->world->gateways[bed].unplugged, "the link of gateway", bed);
}

static bool toggle_broker(sim_events *events, int bed)
{
    (void)bed;
    return toggle(events, &events->world->broker_down, "broker", 0);
}

static bool toggle_database(sim_events *events, int bed)
{
    sim_server *server = &events->world->servers[bed % SIM_SERVERS];
    return bed < SIM_SERVERS
               ? toggle(events, &server->cut_off, "the database link of server", server->index)
               : toggle(events, &events->world->database_down, "database", 0);
}

static bool reboot(sim_events *events, int bed)
{
    unsigned fitted = 1U + (unsigned)sim_events_pick(events, SIM_ALL_SENSORS);
    sim_tell(events->world, "gateway %d boots with %s", bed, SENSORS[fitted]);
    sim_gateway_boot(events->world, bed, fitted);
    return true;
}

static void start(sim_server *server)
{
    sim_tell(server->world, "server %d starts", server->index);
    sim_server_start(server);
}

static bool stop_or_start(sim_events *events, int bed)
{
    sim_server *server = &events->world->servers[bed % SIM_SERVERS];
    if (server->ward == NULL) {
        start(server);
        return true;
    }
    if (!one_in(events, 3)) {
        return false;
    }
    bool killed = !one_in(events, 3);
    sim_tell(events->world, "server %d %s", server->index, killed ? "is killed" : "stops");
    sim_server_stop(server, killed);
    if (one_in(events, 2)) {
        start(server);
    }
    return true;
}

static bool step_clock(sim_events *events, int bed)
{
    static const int STEPS_S[SIM_BEDS] = {-3600, -45, 45, 3600};
    sim_step_clock(events->world, STEPS_S[bed]);
    return true;
}

/* Under a server that holds the ward, held it at the backup, and has time to save it again. */
static bool back_up_or_roll_back(sim_events *events, int bed)
{
    sim_world *world = events->world;
    const sim_server *station = &world->servers[world->station];
    if (!sim_server_has_database(station) || world->database.holder != world->station) {
        return false;
    }
    if (bed % 2 == 0 || events->backup.holder != world->station) {
        sim_tell(world, "the database is backed up");
        events->backup = world->database;
    } else {
        sim_tell(world, "the database is rolled back to its backup");
        sim_roll_back(world, &events->backup);
        sim_run(world, 1);
    }
    return true;
}

static const struct {
    bool (*happen)(sim_events *events, int bed);
    int weight;
    bool needs_station;
} EVENTS[] = {
    {change_health, 24, false},  {come_or_go, 5, false},
    {loosen_sensors, 4, false},  {move, 10, true},
    {acknowledge, 12, true},     {pause_audio, 2, true},
    {change_chart, 7, true},     {admit_or_discharge, 11, true},
    {attach_or_detach, 4, true}, {toggle_link, 8, false},
    {toggle_broker, 4, false},   {toggle_database, 16, false},
    {reboot, 3, false},          {stop_or_start, 14, false},
    {step_clock, 2, false},      {back_up_or_roll_back, 3, true},
};

void sim_events_happen(sim_events *events)
{
    int total = 0;
    for (size_t i = 0; i < PW_COUNT_OF(EVENTS); i++) {
        total += EVENTS[i].weight;
    }
    for (bool happened = false; !happened;) {
        size_t i = 0;
        for (int left = sim_events_pick(events, total); left >= EVENTS[i].weight; i++) {
            left -= EVENTS[i].weight;
        }
        happened = (!EVENTS[i].needs_station || sim_station(events->world)->watching) &&
                   EVENTS[i].happen(events, sim_events_pick(events, SIM_BEDS));
    }
    events->count++;
}

void sim_events_begin(sim_events *events, sim_world *world, uint64_t seed)
{
    events->world = world;
    events->random = seed;
    for (int bed = 0; bed < SIM_PORTABLE; bed++) {
        put_on(events, bed, ++events->people);
        sim_admit(world, bed, events->people, PW_IDENTITY_SAME_PERSON, NULL);
    }
    sim_run(world, 2);
    events->backup = world->database;
}

void sim_events_end_outages(sim_events *events)
{
    sim_world *world = events->world;
    sim_tell(world, "every outage ends");
    world->broker_down = world->database_down = false;
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        world->gateways[gateway].unplugged = false;
    }
    for (int i = 0; i < SIM_SERVERS; i++) {
        world->servers[i].cut_off = false;
        if (world->servers[i].ward == NULL) {
            start(&world->servers[i]);
        }
    }
}
