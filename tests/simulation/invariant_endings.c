/* A high alarm ends only by recovery seen in the signal, or by a person who was shown it. */
#include <string.h>

#include "server/ward/json_fields.h"
#include "tests/simulation/oracle.h"
#include "tests/simulation/server.h"

enum {
    /* A lease's term, and the time to read the roster. */
    TAKEOVER_STEPS = 8
};

/* A high alarm that the station has shown, and that has not rightly ended. */
typedef struct {
    int64_t id;
    pw_alarm_kind kind;
    int bed;
    unsigned gateways; /* of each bed at which it has stood */
    bool acknowledged;
    bool recovered;
    bool seen_in_signal; /* since the station began to show it */
    int missing_steps;
} owed_alarm;

typedef struct {
    owed_alarm items[SIM_MAX_SHOWN];
    size_t count;
    struct {
        int64_t items[SIM_MAX_ROWS];
        size_t count;
    } ended_ids;
    /* By server: a person has answered such an alarm at the other, and this one has yet to hear. */
    bool answered_elsewhere[SIM_SERVERS][SIM_BEDS][PW_ALARM_KIND_COUNT];
} owed_alarms;

static void note_ended(owed_alarms *owed, int64_t id)
{
    bool noted = false;
    for (size_t i = 0; i < owed->ended_ids.count; i++) {
        noted |= owed->ended_ids.items[i] == id;
    }
    if (!noted) {
        *SIM_APPEND(owed->ended_ids) = id;
    }
}

static void forget(owed_alarms *owed, size_t index)
{
    note_ended(owed, owed->items[index].id);
    owed->items[index] = owed->items[--owed->count];
}

/* Two alarms of a kind that meet in one bed go on as one. */
static const sim_shown_alarm *find_shown(const sim_screen *screen, const owed_alarm *alarm)
{
    for (size_t i = 0; i < screen->alarms.count; i++) {
        if (screen->alarms.items[i].id == alarm->id) {
            return &screen->alarms.items[i];
        }
    }
    const sim_shown_alarm *shown = sim_screen_find(screen, alarm->bed, alarm->kind);
    return shown != NULL && shown->is_high ? shown : NULL;
}

static void take_in(owed_alarms *owed, const sim_screen *screen)
{
    for (size_t i = 0; i < screen->alarms.count; i++) {
        const sim_shown_alarm *shown = &screen->alarms.items[i];
        bool known = !shown->is_high;
        for (size_t j = 0; j < owed->count; j++) {
            owed_alarm *alarm = &owed->items[j];
            if (find_shown(screen, alarm) == shown) {
                known = true;
                if (alarm->id != shown->id) {
                    note_ended(owed, alarm->id);
                }
                alarm->id = shown->id;
                alarm->bed = shown->bed;
                alarm->gateways |= screen->gateways[shown->bed];
                alarm->missing_steps = 0;
            }
        }
        if (!known) {
            *SIM_APPEND(*owed) = (owed_alarm){.id = shown->id,
                                              .kind = shown->kind,
                                              .bed = shown->bed,
                                              .gateways = screen->gateways[shown->bed],
                                              .acknowledged = shown->acknowledged,
                                              .recovered = !shown->active};
        }
    }
}

static void follow_signal(owed_alarm *alarm, const sim_world *world)
{
    for (int i = 0; i < SIM_SERVERS; i++) {
        const sim_server *server = &world->servers[i];
        for (size_t j = 0; j < server->screen.alarms.count; j++) {
            const sim_shown_alarm *shown = &server->screen.alarms.items[j];
            alarm->gateways |= shown->id == alarm->id ? server->screen.gateways[shown->bed] : 0;
        }
        for (int gateway = 0; server->screen.watching && gateway < SIM_BEDS; gateway++) {
            if ((alarm->gateways >> gateway & 1) != 0) {
                pw_truth truth = sim_signal(server, gateway, alarm->kind);
                alarm->recovered |= truth == PW_FALSE;
                alarm->seen_in_signal |= truth == PW_TRUE;
            }
        }
    }
}

/* Whether the record has `row` go on as the alarm `id`: as its twin, or since the two were joined.
 */
static bool goes_on_as(const sim_database *database, const sim_alarm_row *row, int64_t id)
{
    for (size_t i = 0; i < database->log.count; i++) {
        const sim_alarm_entry *entry = &database->log.items[i];
        if (entry->seen_as == id && pw_json_integer(entry->given, "replaces") == row->id) {
            return true;
        }
    }
    return sim_database_alarm(database, id) == row;
}

/* Two servers may have had its patient in different beds. */
static bool has_twin_on(const sim_screen *screen, const sim_database *database,
                        const owed_alarm *alarm)
{
    const sim_alarm_row *row = sim_database_alarm(database, alarm->id);
    for (size_t i = 0; row != NULL && i < screen->alarms.count; i++) {
        const sim_shown_alarm *shown = &screen->alarms.items[i];
        if (shown->kind == alarm->kind && shown->is_high &&
            (goes_on_as(database, row, shown->id) ||
             (screen->gateways[shown->bed] & alarm->gateways) != 0)) {
            return true;
        }
    }
    return false;
}

/* A server that is cut off may bring back an alarm which has ended at the other. */
static bool has_ended_before(const owed_alarms *owed, const sim_database *database,
                             const owed_alarm *alarm)
{
    const sim_alarm_row *row = sim_database_alarm(database, alarm->id);
    for (size_t i = 0; row != NULL && !alarm->seen_in_signal && i < owed->ended_ids.count; i++) {
        if (sim_database_alarm(database, owed->ended_ids.items[i]) == row) {
            return true;
        }
    }
    return false;
}

static bool may_be_gone(const owed_alarms *owed, const sim_world *world, const owed_alarm *alarm)
{
    const sim_screen *screen = sim_station(world);
    bool over =
        alarm->recovered && (alarm->acknowledged || !pw_alarm_describe(alarm->kind)->latching);
    bool dead = screen->watching && screen->beds[alarm->bed]->death_confirmed;
    return over || dead || has_twin_on(screen, &world->database, alarm) ||
           has_ended_before(owed, &world->database, alarm);
}

/* Whether all that the other server has shown can have reached the station. */
static bool is_informed(const sim_world *world)
{
    const sim_server *station = &world->servers[world->station];
    return station->screen.watching && sim_server_has_database(station) &&
           world->database.holder == world->station &&
           json_array_size(world->servers[!world->station].journal) == 0;
}

static void forget_what_was_answered(owed_alarms *owed, const sim_world *world)
{
    for (size_t i = owed->count; i-- > 0;) {
        if (owed->answered_elsewhere[world->station][owed->items[i].bed][owed->items[i].kind]) {
            forget(owed, i);
        }
    }
    for (int i = 0; i < SIM_SERVERS; i++) {
        if (world->servers[i].lacking_steps == 0) {
            memset(owed->answered_elsewhere[i], 0, sizeof owed->answered_elsewhere[i]);
        }
    }
}

static void on_step(sim_check *check)
{
    owed_alarms *owed = check->state;
    const sim_screen *screen = sim_station(check->world);
    take_in(owed, screen);
    forget_what_was_answered(owed, check->world);
    for (size_t i = owed->count; i-- > 0;) {
        owed_alarm *alarm = &owed->items[i];
        follow_signal(alarm, check->world);
        if (find_shown(screen, alarm) != NULL) {
            continue;
        }
        if (may_be_gone(owed, check->world, alarm)) {
            forget(owed, i);
        } else if (is_informed(check->world) && ++alarm->missing_steps > TAKEOVER_STEPS) {
            sim_fail(check, "%s is gone from bed %d", pw_alarm_describe(alarm->kind)->name,
                     alarm->bed);
        }
    }
}

static void on_act(sim_check *check, const sim_act *act, const sim_screen *before)
{
    owed_alarms *owed = check->state;
    const sim_screen *after = sim_station(check->world);
    take_in(owed, before);
    for (size_t i = owed->count; i-- > 0;) {
        owed_alarm *alarm = &owed->items[i];
        if (alarm->bed != act->bed) {
            continue;
        }
        bool was_shown = find_shown(before, alarm) != NULL;
        bool answered = act->kind == SIM_ACKNOWLEDGED && act->alarm->id == alarm->id;
        alarm->acknowledged |= answered;
        alarm->bed = act->kind == SIM_MOVED ? act->to : alarm->bed;
        if (was_shown && (answered || act->kind == SIM_DISMISSED)) {
            owed->answered_elsewhere[!check->world->station][act->bed][alarm->kind] = true;
        }
        if (was_shown && (answered || act->kind == SIM_DISMISSED) &&
            find_shown(after, alarm) == NULL) {
            forget(owed, i);
        }
    }
    take_in(owed, after);
    for (size_t i = 0; i < owed->count; i++) {
        follow_signal(&owed->items[i], check->world);
    }
}

const sim_invariant SIM_ALARMS_END_RIGHTLY = {
    .name = "a high alarm ends only by recovery or by a person",
    .state_size = sizeof(owed_alarms),
    .on_step = on_step,
    .on_act = on_act,
};
