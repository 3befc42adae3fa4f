#include "tests/simulation/server.h"

#include <string.h>

#include "server/ward/monitor.h"
#include "server/ward/roster.h"

enum {
    IDS_PER_MS = 4096 /* as in row_id.c */
};

static const char *const URLS[SIM_SERVERS] = {"server-0", "server-1"};

/* Ports */

static pw_instant now(void *context)
{
    const sim_world *world = ((sim_server *)context)->world;
    return (pw_instant){world->now_ms, sim_wall_ms(world)};
}

/* As in row_id.c, ids follow the wall clock forward and never back. */
static int64_t next_id(void *context)
{
    sim_server *server = context;
    if (server->world->wall_ahead_ms > server->id_clock_ahead_ms) {
        server->id_clock_ahead_ms = server->world->wall_ahead_ms;
    }
    int64_t id = (server->world->now_ms + server->id_clock_ahead_ms) * IDS_PER_MS + server->index;
    server->latest_id = id > server->latest_id ? id : server->latest_id + SIM_SERVERS;
    return server->latest_id;
}

static void *open_device(void *context, const char *id, pw_device *device,
                         const pw_patient_context *patient)
{
    sim_feed *feed = &((sim_server *)context)->feeds[sim_index_of(SIM_GATEWAY_IDS, id)];
    *feed = (sim_feed){.device = device, .patient = *patient};
    return feed;
}

static void set_patient(void *context, void *link, const pw_patient_context *patient)
{
    (void)context;
    ((sim_feed *)link)->patient = *patient;
}

/* No gateway here obeys, so a test says what the cuff does. */
static bool command(void *context, void *link, pw_command *order, pw_ward_reply *reply,
                    void *reply_context, pw_error *error)
{
    (void)link, (void)reply, (void)reply_context;
    ((sim_server *)context)->world->relief_count += order->kind == PW_COMMAND_CUFF_RELIEVE;
    return PW_FAIL(error, "The gateway does not answer.");
}

static void close_device(void *context, void *link)
{
    (void)context;
    ((sim_feed *)link)->device = NULL;
}

static void write_journal(sim_server *server)
{
    sim_world *world = server->world;
    if (!sim_server_has_database(server)) {
        return;
    }
    for (size_t i = 0; i < json_array_size(server->journal); i += 2) {
        json_t *row = json_array_get(server->journal, i + 1);
        json_array_append(world->rows, row);
        sim_database_write(&world->database, server->index,
                           (pw_row_kind)json_integer_value(json_array_get(server->journal, i)), row,
                           world->now_ms);
    }
    json_array_clear(server->journal);
    server->has_unsaved_acts = false;
}

static void record(void *context, pw_row_kind kind, const json_t *row)
{
    sim_server *server = context;
    if (kind != PW_ROW_EVENT) {
        json_array_append_new(server->journal, json_integer(kind));
        json_array_append(server->journal, (json_t *)(uintptr_t)row); /* which nobody changes */
        write_journal(server);
    }
}

static void keep(void *context, const char *key, json_t *value)
{
    json_t *state = ((sim_server *)context)->local_state;
    if (value == NULL) {
        json_object_del(state, key);
    } else {
        json_object_set_new(state, key, value);
    }
}

static json_t *recall(void *context, const char *key)
{
    return json_incref(json_object_get(((sim_server *)context)->local_state, key));
}

static void on_alarm(void *context, const pw_bed_alarm *alarm, pw_alarm_change change)
{
    const sim_server *server = context;
    const sim_listener *listener = &server->world->listener;
    if (change != PW_ALARM_CHANGE_ESCALATED) {
        sim_tell(server->world, "    server %d, %s: %s #%03d %s", server->index,
                 alarm->bed->id[0] != '\0' ? alarm->bed->id : "ward",
                 pw_alarm_describe(alarm->kind)->name, sim_short_id(alarm->id),
                 pw_alarm_change_names[change]);
    }
    if (listener->on_alarm != NULL) {
        listener->on_alarm(listener->context, server->index, alarm, change);
    }
}

/* The lease */

/* A new reference, whose entries pw_roster_start may change. */
static json_t *recall_roster(const sim_server *server)
{
    json_t *roster = json_array();
    for (size_t i = 0; i < json_array_size(server->last_roster); i++) {
        json_array_append_new(roster, json_copy(json_array_get(server->last_roster, i)));
    }
    return roster;
}

/* True if it has read a new roster. */
static bool renew(sim_server *server)
{
    sim_world *world = server->world;
    bool held = world->database.holder == server->index;
    uint64_t digest = sim_database_renew(&world->database, server->index, world->now_ms);
    if (!held && world->database.holder == server->index) {
        sim_tell(world, "    server %d is given the lease", server->index);
    }
    server->renewed_ms = world->now_ms;
    if (digest == server->digest && !server->in_doubt) {
        return false;
    }
    server->digest = digest;
    json_decref(server->last_roster);
    server->last_roster = sim_database_roster(&world->database, server->index, world->now_ms);
    return true;
}

static void tick_lease(sim_server *server)
{
    const sim_world *world = server->world;
    if (sim_server_has_database(server)) {
        server->roster_is_arriving = renew(server);
    } else if (!server->in_doubt && world->now_ms - server->renewed_ms > SIM_LEASE_MS &&
               !world->broker_down) {
        sim_tell(world, "    server %d is in doubt", server->index);
        server->in_doubt = true;
        pw_roster_apply(server->ward, server->last_roster, PW_ROSTER_IN_DOUBT);
    }
}

void sim_server_step(sim_server *server)
{
    if (server->ward == NULL) {
        return;
    }
    if (server->roster_is_arriving) {
        server->roster_is_arriving = server->in_doubt = false;
        pw_roster_apply(server->ward, server->last_roster, PW_ROSTER_CURRENT);
    }
    write_journal(server);
    bool has_database = sim_server_has_database(server);
    if (has_database && server->lacking_steps > 0 &&
        !server->world->servers[!server->index].has_unsaved_acts) {
        server->lacking_steps--;
    }
    pw_ward_set_condition(server->ward, PW_ALARM_DATABASE_DOWN, !has_database);
    if (server->must_save_all && has_database) {
        server->must_save_all = false;
        pw_ward_save_all(server->ward);
    }
    if (has_database) {
        sim_database_refile(&server->world->database, server->world->now_ms);
    }
    pw_monitor_tick(server->ward);
    tick_lease(server);
}

/* Starting and stopping */

void sim_server_start(sim_server *server)
{
    const pw_ward_ports ports = {server,  now,          next_id, open_device, set_patient,
                                 command, close_device, record,  keep,        recall};
    server->ward = pw_ward_create(&ports, URLS[server->index]);
    server->observer = (pw_ward_observer){.context = server, .on_alarm = on_alarm};
    pw_ward_add_observer(server->ward, &server->observer);
    server->renewed_ms = server->world->now_ms;
    server->digest = 0;
    pw_start_kind kind = PW_START_WITHOUT_DATABASE;
    if (sim_server_has_database(server)) {
        write_journal(server);
        renew(server);
        kind = server->must_save_all ? PW_START_AFTER_LOSS : PW_START_WITH_DATABASE;
    }
    json_t *roster = recall_roster(server);
    server->must_save_all |= pw_roster_start(server->ward, roster, kind);
    json_decref(roster);
    sim_look(server->world);
}

void sim_server_stop(sim_server *server, bool killed)
{
    if (!killed && sim_server_has_database(server)) {
        sim_database_release(&server->world->database, server->index);
    }
    pw_ward_destroy(server->ward);
    server->ward = NULL;
    server->roster_is_arriving = server->in_doubt = false;
    memset(server->feeds, 0, sizeof server->feeds);
    sim_look(server->world);
}

void sim_server_init(sim_server *server, sim_world *world, int index)
{
    *server = (sim_server){
        .world = world, .index = index, .local_state = json_object(), .journal = json_array()};
}

void sim_server_free(sim_server *server)
{
    if (server->ward != NULL) {
        pw_ward_destroy(server->ward);
    }
    json_decref(server->local_state);
    json_decref(server->journal);
    json_decref(server->last_roster);
}
