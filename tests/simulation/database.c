/* What the database does with the rows that it is given. */
#include "tests/simulation/database.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/ward/json_fields.h"
#include "support/macros.h"

enum {
    TWIN_MS = 60000 /* as in find_twin */
};

const char *const SIM_BED_IDS[SIM_BEDS] = {"bed-0", "bed-1", "bed-2", "bed-3"};
const char *const SIM_GATEWAY_IDS[SIM_BEDS] = {"gateway-0", "gateway-1", "gateway-2", "gateway-3"};

int sim_index_of(const char *const *ids, const char *id)
{
    for (int i = 0; i < SIM_BEDS; i++) {
        if (strcmp(ids[i], id) == 0) {
            return i;
        }
    }
    return SIM_NONE;
}

size_t sim_next_index(size_t *count, size_t capacity)
{
    if (*count == capacity) {
        fprintf(stderr, "a table of the simulation is full, at %zu rows\n", capacity);
        abort();
    }
    return (*count)++;
}

const sim_admission_row *sim_database_admission(const sim_database *database, int64_t id)
{
    for (size_t i = 0; i < database->admissions.count; i++) {
        if (database->admissions.items[i].id == id) {
            return &database->admissions.items[i];
        }
    }
    return NULL;
}

const sim_alarm_row *sim_database_alarm(const sim_database *database, int64_t id)
{
    for (size_t i = database->log.count; i-- > 0;) {
        if (database->log.items[i].seen_as == id) {
            return &database->alarms.items[database->log.items[i].episode];
        }
    }
    return NULL;
}

/* Beds */

/* refile_samples. Boot ids rise here, as the ids of streams do. */
static void refile(sim_samples *samples, const pw_association *late, int64_t wrong_id)
{
    for (size_t i = 0; late->from.boot_id != 0 && i < samples->count; i++) {
        sim_sample *sample = &samples->items[i];
        bool after =
            sample->boot_id == late->from.boot_id
                ? sample->sequence >= late->from.sequence
                : sample->boot_id > late->from.boot_id && sample->wall_ms >= late->from.wall_ms;
        if (sample->admission_id == wrong_id && after) {
            sample->admission_id = late->admission_id;
        }
    }
}

static void check_suspect(const sim_bed_row *home, sim_samples *samples, const sim_suspect *suspect)
{
    for (size_t i = home->associations.count; i-- > 0;) {
        const pw_association *each = &home->associations.items[i];
        if (each->admission_id == suspect->admission_id) {
            return; /* they have had the gateway again */
        }
        if (each->id == suspect->association_id) {
            refile(samples, each, suspect->admission_id);
            return;
        }
    }
}

void sim_database_refile(sim_database *database, int64_t now_ms)
{
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        sim_bed_row *home = &database->beds[gateway];
        sim_suspect *suspects = home->suspects.items;
        size_t due = 0;
        while (due < home->suspects.count && suspects[due].saved_ms < now_ms - SIM_REFILE_MS) {
            due++;
        }
        for (size_t i = 0; i < due; i++) {
            check_suspect(home, &database->samples[gateway], &suspects[i]);
        }
        home->suspects.count -= due;
        memmove(suspects, suspects + due, home->suspects.count * sizeof *suspects);
    }
}

static bool lists(const json_t *list, int64_t id)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (pw_json_integer(json_array_get(list, i), "id") == id) {
            return true;
        }
    }
    return false;
}

static bool has_association(const sim_bed_row *home, int64_t id)
{
    for (size_t i = 0; i < home->associations.count; i++) {
        if (home->associations.items[i].id == id) {
            return true;
        }
    }
    return false;
}

/* save_associations */
static void save_associations(sim_database *database, int gateway, const json_t *list,
                              int64_t now_ms)
{
    sim_bed_row *home = &database->beds[gateway];
    int64_t suspects[SIM_MAX_ROWS + PW_MAX_ASSOCIATIONS];
    size_t suspect_count = 0;
    size_t kept = 0;
    bool begun = false;
    for (size_t i = 0; i < home->associations.count; i++) {
        pw_association stored = home->associations.items[i];
        bool listed = lists(list, stored.id);
        begun |= listed;
        if (begun && !listed) {
            suspects[suspect_count++] = stored.admission_id;
        } else {
            home->associations.items[kept++] = stored;
        }
    }
    home->associations.count = kept;

    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        pw_association late = {.id = pw_json_integer(item, "id"),
                               .admission_id = pw_json_integer(item, "admission"),
                               .from = {pw_json_integer(item, "from_ms"),
                                        (uint64_t)pw_json_integer(item, "boot"),
                                        (uint64_t)pw_json_integer(item, "sequence")}};
        if (!has_association(home, late.id)) {
            *SIM_APPEND(home->associations) = late;
            for (size_t s = 0; s < suspect_count; s++) {
                if (suspects[s] != 0) {
                    *SIM_APPEND(home->suspects) = (sim_suspect){late.id, suspects[s], now_ms};
                }
            }
        }
        suspects[suspect_count++] = late.admission_id;
    }
}

/* save_bed_snapshot */
static void save_bed(sim_database *database, json_t *snapshot, int64_t now_ms)
{
    int index = sim_index_of(SIM_BED_IDS, pw_json_text(snapshot, "bed"));
    sim_bed_row *bed = &database->beds[index];
    json_t *stay = json_object_get(snapshot, "admission");
    sim_admission_row admission = {pw_json_integer(stay, "id"), index, stay};
    if (admission.id != 0 && sim_database_admission(database, admission.id) == NULL) {
        *SIM_APPEND(database->admissions) = admission;
    }
    int64_t placement = pw_json_integer(snapshot, "placement");
    int64_t revision = pw_json_integer(snapshot, "revision");
    bool wins = placement != bed->placement ? placement > bed->placement
                : revision != bed->revision ? revision > bed->revision
                                            : admission.id == bed->admission_id;
    if (!wins) {
        return;
    }
    for (size_t i = 0; i < database->admissions.count; i++) {
        sim_admission_row *stored = &database->admissions.items[i];
        if (stored->id == admission.id) {
            sim_bed_row *left = &database->beds[stored->bed];
            left->admission_id = left->admission_id == stored->id ? 0 : left->admission_id;
            *stored = admission;
        }
    }
    bed->placement = placement;
    bed->revision = revision;
    bed->admission_id = admission.id;
    bed->snapshot = snapshot;
    const json_t *devices = json_object_get(json_object_get(snapshot, "monitoring"), "devices");
    for (size_t i = 0; i < json_array_size(devices); i++) {
        const json_t *device = json_array_get(devices, i);
        save_associations(database, sim_index_of(SIM_GATEWAY_IDS, pw_json_text(device, "id")),
                          json_object_get(device, "associations"), now_ms);
    }
}

/* Alarms */

/* find_twin */
static const sim_alarm_row *find_twin(const sim_database *database, const sim_alarm_row *given)
{
    const sim_alarm_row *twin = NULL;
    for (size_t i = 0; i < database->alarms.count; i++) {
        const sim_alarm_row *row = &database->alarms.items[i];
        if (row->bed == given->bed && row->server != given->server &&
            row->admission_id == given->admission_id &&
            row->started_ms <= given->started_ms + TWIN_MS &&
            (row->closed_ms == 0 || row->closed_ms >= given->started_ms) &&
            strcmp(pw_json_text(row->state, "alarm"), pw_json_text(given->state, "alarm")) == 0 &&
            (twin == NULL || row->started_ms < twin->started_ms)) {
            twin = row;
        }
    }
    return twin;
}

/* save_alarm and store_episode */
static void save_alarm(sim_database *database, int server, json_t *state)
{
    int64_t admission_id = pw_json_integer(state, "admission");
    int64_t at_ms = pw_json_integer(state, "at_ms");
    sim_alarm_row given = {
        .id = pw_json_integer(state, "id"),
        .admission_id = sim_database_admission(database, admission_id) != NULL ? admission_id : 0,
        .bed = sim_index_of(SIM_BED_IDS, pw_json_text(state, "bed")),
        .server = server,
        .started_ms = pw_json_integer(state, "started_ms"),
        .closed_ms = pw_json_flag(state, "closed") ? at_ms : 0,
        .is_high = strcmp(pw_json_text(state, "priority"), "high") == 0,
        .state = state,
    };
    const sim_alarm_row *found = sim_database_alarm(database, given.id);
    found = found != NULL ? found : find_twin(database, &given);
    if (found == NULL) {
        sim_alarm_row *inserted = SIM_APPEND(database->alarms);
        *inserted = given;
        found = inserted;
    }
    size_t episode = (size_t)(found - database->alarms.items);
    sim_alarm_row *row = &database->alarms.items[episode];
    row->is_high |= given.is_high;
    row->started_ms = given.started_ms < row->started_ms ? given.started_ms : row->started_ms;
    if (row->server != database->holder || row->server == server) {
        row->bed = pw_json_integer(state, "holder") == 0 ? given.bed : row->bed;
        row->server = server;
        row->closed_ms = given.closed_ms;
        row->state = state;
    }
    *SIM_APPEND(database->log) = (sim_alarm_entry){episode, given.id, state};

    int64_t replaced_id = pw_json_integer(state, "replaces");
    for (size_t i = 0; replaced_id != 0 && i < database->alarms.count; i++) {
        sim_alarm_row *other = &database->alarms.items[i];
        if (other != row && other->id == replaced_id && other->closed_ms == 0) {
            other->closed_ms = at_ms;
        }
    }
}

/* close_other_alarms.sql */
static void close_other_alarms(sim_database *database, int server, const json_t *standing)
{
    const json_t *ids = json_object_get(standing, "ids");
    for (size_t i = 0; i < database->alarms.count; i++) {
        sim_alarm_row *row = &database->alarms.items[i];
        bool stays = row->closed_ms != 0 || row->server != server;
        for (size_t j = 0; !stays && j < json_array_size(ids); j++) {
            stays = sim_database_alarm(database, json_integer_value(json_array_get(ids, j))) == row;
        }
        if (!stays) {
            row->closed_ms = pw_json_integer(standing, "at_ms");
        }
    }
}

void sim_database_write(sim_database *database, int server, pw_row_kind kind, json_t *row,
                        int64_t now_ms)
{
    if (kind == PW_ROW_BED) {
        save_bed(database, row, now_ms);
    } else if (kind == PW_ROW_ALARM) {
        save_alarm(database, server, row);
    } else if (kind == PW_ROW_STANDING_ALARMS) {
        close_other_alarms(database, server, row);
    }
}
