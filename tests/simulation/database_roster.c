/* The database's lease and roster. Its clock is the true one. */
#include "server/ward/functions.h"
#include "server/ward/json_fields.h"
#include "tests/simulation/database.h"

static uint64_t mix(uint64_t digest, int64_t value)
{
    return (digest ^ (uint64_t)value) * UINT64_C(0x100000001b3); /* as in FNV-1a */
}

/* roster_digest */
static uint64_t digest_of(const sim_database *database, int64_t now_ms)
{
    uint64_t digest = mix(mix(1, database->holder), database->expires_ms < now_ms);
    for (int bed = 0; bed < SIM_BEDS; bed++) {
        digest = mix(mix(digest, database->beds[bed].revision), database->beds[bed].admission_id);
        const json_t *monitoring = json_object_get(database->beds[bed].snapshot, "monitoring");
        pw_functions functions = pw_functions_from_json(json_object_get(monitoring, "functions"));
        digest = mix(mix(digest, functions.sources), (int64_t)functions.metrics);
    }
    for (size_t i = 0; i < database->alarms.count; i++) {
        const sim_alarm_row *row = &database->alarms.items[i];
        if (row->closed_ms == 0 && row->server != database->holder) {
            digest = mix(digest, row->id);
        }
    }
    return digest;
}

uint64_t sim_database_renew(sim_database *database, int server, int64_t now_ms)
{
    if (database->seen_ms[server] < now_ms - SIM_LEASE_MS) {
        database->steady_since_ms[server] = now_ms;
    }
    database->seen_ms[server] = now_ms;
    bool steady = database->steady_since_ms[server] <= now_ms - SIM_LEASE_MS;
    if (database->holder == SIM_NONE || database->holder == server ||
        (steady && database->expires_ms < now_ms)) {
        database->holder = server;
        database->expires_ms = now_ms + SIM_LEASE_MS;
    }
    return digest_of(database, now_ms);
}

void sim_database_release(sim_database *database, int server)
{
    database->seen_ms[server] = 0;
    if (database->holder == server) {
        database->holder = SIM_NONE;
        database->expires_ms = 0;
    }
}

static json_t *open_alarms(const sim_database *database, int server, int bed)
{
    json_t *list = json_array();
    for (size_t i = database->alarms.count; database->holder == server && i-- > 0;) {
        const sim_alarm_row *row = &database->alarms.items[i];
        if (row->closed_ms != 0) {
            continue;
        }
        const sim_admission_row *holder =
            sim_database_admission(database, pw_json_integer(row->state, "holder"));
        if ((holder != NULL ? holder->bed : row->bed) != bed) {
            continue;
        }
        json_t *alarm = json_copy(row->state);
        json_object_set_new(alarm, "id", json_integer(row->id));
        json_object_set_new(alarm, "admission", json_integer(row->admission_id));
        json_object_set_new(alarm, "started_ms", json_integer(row->started_ms));
        json_object_set_new(alarm, "mine", json_boolean(row->server == server));
        if (row->is_high) {
            json_object_set_new(alarm, "priority", json_string("high"));
        }
        json_array_append_new(list, alarm);
    }
    return list;
}

/* bed_chart */
static json_t *bed_chart(const sim_database *database, const sim_bed_row *bed)
{
    const sim_admission_row *admission = sim_database_admission(database, bed->admission_id);
    return json_pack("{s:I, s:I, s:s, s:O?, s:O?}", "placement", (json_int_t)bed->placement,
                     "revision", (json_int_t)bed->revision, "nurse",
                     pw_json_text(bed->snapshot, "nurse"), "monitoring",
                     json_object_get(bed->snapshot, "monitoring"), "admission",
                     admission != NULL ? admission->stay : NULL);
}

json_t *sim_database_roster(const sim_database *database, int server, int64_t now_ms)
{
    json_t *roster = json_array();
    for (int bed = SIM_NONE; bed < SIM_BEDS; bed++) {
        bool real = bed != SIM_NONE;
        const char *id = real ? SIM_BED_IDS[bed] : "";
        json_array_append_new(
            roster, json_pack("{s:s, s:s, s:s, s:s, s:b, s:b, s:b, s:o?, s:o}", "ward", "ward",
                              "id", id, "label", id, "gateway", real ? SIM_GATEWAY_IDS[bed] : "",
                              "portable", bed == SIM_PORTABLE, "held", database->holder == server,
                              "vacant", database->expires_ms < now_ms, "bed",
                              real ? bed_chart(database, &database->beds[bed]) : NULL, "alarms",
                              open_alarms(database, server, bed)));
    }
    return roster;
}
