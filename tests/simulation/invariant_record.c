/* The record shows what the screen showed: each run, each answer, and whose they were. */
#include <string.h>

#include "server/ward/json_fields.h"
#include "tests/simulation/oracle.h"

/* The start of a run, or an answer. */
typedef struct {
    int64_t alarm_id;
    pw_alarm_kind kind;
    int64_t shown_ms;
    int64_t wall_ms;
    const char *user;     /* NULL for a run */
    int64_t admission_id; /* for the first run; else 0 */
} shown_event;

typedef struct {
    shown_event items[2 * SIM_MAX_ROWS];
    size_t count;
} shown_events;

static shown_event *add(sim_check *check, int64_t alarm_id, pw_alarm_kind kind)
{
    shown_events *events = check->state;
    shown_event *event = SIM_APPEND(*events);
    *event =
        (shown_event){alarm_id, kind, check->world->now_ms, sim_wall_ms(check->world), NULL, 0};
    return event;
}

static void on_alarm(sim_check *check, int server, const pw_bed_alarm *alarm,
                     pw_alarm_change change)
{
    (void)server;
    if (change == PW_ALARM_CHANGE_RAISED) {
        add(check, alarm->id, alarm->kind)->admission_id = alarm->bed->admission_id;
    } else if (change == PW_ALARM_CHANGE_RECURRED || change == PW_ALARM_CHANGE_RETURNED) {
        add(check, alarm->id, alarm->kind);
    }
}

static void on_act(sim_check *check, const sim_act *act, const sim_screen *before)
{
    (void)before;
    if (act->kind == SIM_ACKNOWLEDGED && !act->alarm->acknowledged) {
        add(check, act->alarm->id, act->alarm->kind)->user = act->user;
    }
}

static bool tells_of(const json_t *row, const shown_event *event)
{
    if (event->user == NULL) {
        return pw_json_integer(row, "run_started_ms") == event->wall_ms;
    }
    const json_t *change = json_object_get(row, "change");
    return pw_json_integer(row, "at_ms") == event->wall_ms &&
           strcmp(pw_json_text(change, "name"), "acknowledged") == 0 &&
           strcmp(pw_json_text(change, "actor"), event->user) == 0;
}

static bool is_recorded(const sim_database *database, const shown_event *event)
{
    for (size_t i = 0; i < database->log.count; i++) {
        const sim_alarm_entry *entry = &database->log.items[i];
        if (entry->seen_as == event->alarm_id && tells_of(entry->given, event)) {
            return event->admission_id == 0 ||
                   database->alarms.items[entry->episode].admission_id == event->admission_id ||
                   /* Its patient was admitted in the time that a rollback has lost. */
                   pw_json_integer(entry->given, "admission") == event->admission_id;
        }
    }
    return false;
}

static void check_history(sim_check *check)
{
    const sim_world *world = check->world;
    const shown_events *events = check->state;
    for (size_t i = 0; i < events->count; i++) {
        const shown_event *event = &events->items[i];
        if (event->shown_ms > world->restored_ms && !is_recorded(&world->database, event)) {
            sim_fail(check, "%s of %s, %d s ago, is not in its patient's record",
                     event->user != NULL ? "an answer" : "a run",
                     pw_alarm_describe(event->kind)->name,
                     (int)((world->now_ms - event->shown_ms) / 1000));
        }
    }
}

static void check_present(sim_check *check)
{
    const sim_database *database = &check->world->database;
    const sim_screen *screen = sim_station(check->world);
    for (int bed = 0; bed < SIM_BEDS; bed++) {
        if (screen->beds[bed]->admission_id != database->beds[bed].admission_id) {
            sim_fail(check, "the record has another patient in bed %d", bed);
        }
    }
    bool listed[SIM_MAX_ROWS] = {false};
    for (size_t i = 0; i < screen->alarms.count; i++) {
        const sim_shown_alarm *shown = &screen->alarms.items[i];
        const sim_alarm_row *row = sim_database_alarm(database, shown->id);
        if (row == NULL || row->closed_ms != 0) {
            sim_fail(check, "%s stands in bed %d, but not in the record",
                     pw_alarm_describe(shown->kind)->name, shown->bed);
        } else {
            listed[row - database->alarms.items] = true;
        }
    }
    for (size_t i = 0; i < database->alarms.count; i++) {
        const sim_alarm_row *row = &database->alarms.items[i];
        if (row->closed_ms == 0 && !listed[i]) {
            sim_fail(check, "%s of bed %d stands in the record, but on no screen",
                     pw_json_text(row->state, "alarm"), row->bed);
        }
    }
}

static void audit(sim_check *check)
{
    if (!sim_station(check->world)->watching) {
        sim_fail(check, "no server watches the ward");
        return;
    }
    check_history(check);
    check_present(check);
}

const sim_invariant SIM_RECORD_MATCHES = {
    .name = "the record shows what the screen showed",
    .state_size = sizeof(shown_events),
    .on_act = on_act,
    .on_alarm = on_alarm,
    .audit = audit,
};
