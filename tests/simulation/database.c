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

/* has_begun. Boot ids rise here, as the ids of streams do. */
static bool has_begun(const pw_association *association, const sim_sample *sample)
{
    const pw_frame_position *from = &association->from;
    return sample->boot_id == from->boot_id
               ? sample->sequence >= from->sequence
               : sample->boot_id > from->boot_id && sample->wall_ms >= from->wall_ms;
}

/* refile_samples. `later` is NULL for the latest association. */
static void refile(sim_samples *samples, const pw_association *late, const pw_association *later,
                   int64_t wrong_id)
{
    for (size_t i = 0; i < samples->count; i++) {
        sim_sample *sample = &samples->items[i];
        if (sample->admission_id == wrong_id && has_begun(late, sample) &&
            (later == NULL || !has_begun(later, sample))) {
            sample->admission_id = late->admission_id;
        }
    }
}

static void check_suspect(const sim_bed_row *home, sim_samples *samples, const sim_suspect *suspect)
{
    for (size_t i = 0; i < home->associations.count; i++) {
        const pw_association *each = &home->associations.items[i];
        if (each->id == suspect->association_id && each->from.boot_id != 0) {
            refile(samples, each, i + 1 < home->associations.count ? each + 1 : NULL,
                   suspect->admission_id);
        }
    }
}

static bool are_all_back(const sim_database *database, int64_t now_ms)
{
    bool back = true;
    for (int i = 0; i < SIM_SERVERS; i++) {
        back &=
            database->seen_ms[i] == 0 || (database->seen_ms[i] >= now_ms - SIM_REFILE_MS / 2 &&
                                          database->steady_since_ms[i] <= now_ms - SIM_REFILE_MS);
    }
    return back;
}

void sim_database_refile(sim_database *database, int64_t now_ms)
{
    bool all_back = are_all_back(database, now_ms);
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        sim_bed_row *home = &database->beds[gateway];
        size_t kept = 0;
        for (size_t i = 0; i < home->suspects.count; i++) {
            sim_suspect suspect = home->suspects.items[i];
            bool due = suspect.saved_ms < now_ms - SIM_REFILE_MS;
            if (due && (all_back || !suspect.checked)) {
                check_suspect(home, &database->samples[gateway], &suspect);
                suspect.checked = true;
            }
            if (!due || !all_back) {
                home->suspects.items[kept++] = suspect;
            }
        }
        home->suspects.count = kept;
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

static pw_association *find_association(sim_bed_row *home, int64_t id)
{
    for (size_t i = 0; i < home->associations.count; i++) {
        if (home->associations.items[i].id == id) {
            return &home->associations.items[i];
        }
    }
    return NULL;
}

/* save_associations */
static void save_associations(sim_database *database, int gateway, const json_t *list,
                              int64_t now_ms)
{
    sim_bed_row *home = &database->beds[gateway];
    int64_t suspects[SIM_MAX_ROWS];
    size_t suspect_count = 0;
    size_t kept = 0;
    bool begun = false;
    for (size_t i = 0; i < home->associations.count; i++) {
        pw_association stored = home->associations.items[i];
        bool listed = lists(list, stored.id);
        begun |= listed;
        if (begun) {
            suspects[suspect_count++] = stored.admission_id;
        }
        if (listed || !begun) {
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
        pw_association *stored = find_association(home, late.id);
        if (stored != NULL) {
            stored->from.wall_ms = late.from.wall_ms;
        } else {
            *SIM_APPEND(home->associations) = late;
            for (size_t s = 0; s < suspect_count; s++) {
                if (suspects[s] != 0) {
                    *SIM_APPEND(home->suspects) =
                        (sim_suspect){late.id, suspects[s], now_ms, false};
                }
            }
        }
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

/* set_alarm_state */
static void set_state(sim_alarm_row *row, int server, json_t *state)
{
    if (pw_json_integer(state, "holder") == 0) {
        row->bed = sim_index_of(SIM_BED_IDS, pw_json_text(state, "bed"));
    }
    row->server = server;
    row->closed_ms = pw_json_flag(state, "closed") ? pw_json_integer(state, "at_ms") : 0;
    row->state = state;
    row->dissent = row->dissenter != server ? row->dissent : NULL;
}

/* settle_dissent. A moment of 0 stands for NULL. */
static void settle_dissent(sim_alarm_row *row, int holder, int64_t moment_ms)
{
    const json_t *own = row->state;
    json_t *other = row->dissent;
    int64_t known_ms = row->closed_ms != 0 ? row->closed_ms : moment_ms;
    bool covered = pw_json_integer(other, "run_started_ms") <= known_ms &&
                   pw_json_integer(other, "run_count") <= pw_json_integer(own, "run_count") &&
                   pw_json_integer(other, "holder") == pw_json_integer(own, "holder") &&
                   (pw_json_integer(own, "acknowledged_ms") != 0 ||
                    pw_json_integer(other, "ended_ms") != 0 || moment_ms != 0);
    if (covered || row->dissenter == holder) {
        row->dissent = NULL;
    } else if (other != NULL && row->closed_ms != 0) {
        set_state(row, row->dissenter, other);
    }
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
    if (server != row->server && server != database->holder) {
        row->dissent = given.closed_ms == 0 && given.is_high ? state : NULL;
        row->dissenter = server;
        settle_dissent(row, database->holder, 0);
    } else {
        set_state(row, server, state);
        settle_dissent(row, database->holder, at_ms);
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
