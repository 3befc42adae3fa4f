/* A function that is lost says so within 15 s. */
#include "tests/simulation/oracle.h"
#include "tests/simulation/server.h"

enum {
    DUE_STEPS = 15000 / SIM_STEP_MS
};

static const struct {
    const char *name;
    pw_metric metric;
    pw_alarm_kind fault;
    pw_alarm_kind arrests[2]; /* under which it works, but has no number */
} FUNCTIONS[] = {
    {"probe", PW_METRIC_SPO2, PW_ALARM_PROBE_OFF, {PW_ALARM_PULSE_LOST, PW_ALARM_PULSE_LOST}},
    {"ECG",
     PW_METRIC_HEART_RATE,
     PW_ALARM_LEADS_OFF,
     {PW_ALARM_ASYSTOLE, PW_ALARM_VENTRICULAR_FIBRILLATION}},
    {"line",
     PW_METRIC_BP_MEAN,
     PW_ALARM_LINE_UNREADABLE,
     {PW_ALARM_ARTERIAL_PULSE_LOST, PW_ALARM_ARTERIAL_PULSE_LOST}},
};

typedef struct {
    int64_t admission_id;
    int server;
    bool unsaved;   /* that server has found a function while it could not save the fact */
    int told_steps; /* for which the other server, standing by, could read all that this one has */
    bool had[PW_COUNT_OF(FUNCTIONS)];
    int unsaid_steps[PW_COUNT_OF(FUNCTIONS)];
} bed_watch;

static bool says_why(const sim_screen *screen, int bed, size_t function)
{
    const pw_alarm_kind reasons[] = {
        FUNCTIONS[function].fault, FUNCTIONS[function].arrests[0], FUNCTIONS[function].arrests[1],
        PW_ALARM_GATEWAY_OFFLINE,  PW_ALARM_SENSOR_MISSING,        PW_ALARM_LINK_UNSTEADY,
    };
    for (size_t i = 0; i < PW_COUNT_OF(reasons); i++) {
        const sim_shown_alarm *alarm = sim_screen_find(screen, bed, reasons[i]);
        if (alarm != NULL && alarm->active) {
            return true;
        }
    }
    return false;
}

static void watch_bed(sim_check *check, const sim_screen *screen, int bed)
{
    const sim_world *world = check->world;
    bed_watch *watch = (bed_watch *)check->state + bed;
    const pw_bed *shown = screen->beds[bed];
    bool alarms_off = shown->admission_id == 0 || shown->chart->standby;
    bool saves = sim_server_has_database(&world->servers[world->station]) &&
                 world->database.holder == world->station;
    bool unheard = watch->server != world->station && watch->told_steps < SIM_CATCH_UP_STEPS &&
                   (watch->unsaved || !saves);
    if (watch->admission_id != shown->admission_id || alarms_off || unheard) {
        *watch = (bed_watch){.admission_id = shown->admission_id, .server = world->station};
        return;
    }
    const sim_server *other = &world->servers[!world->station];
    bool tells =
        saves && other->ward != NULL && !other->screen.watching && sim_server_has_database(other);
    watch->told_steps = watch->server == world->station ? watch->told_steps + tells : 0;
    watch->server = world->station;
    for (size_t i = 0; i < PW_COUNT_OF(FUNCTIONS); i++) {
        bool works = shown->readings[FUNCTIONS[i].metric].shown;
        watch->unsaved |= works && !watch->had[i] && !saves;
        watch->told_steps = works && !watch->had[i] ? 0 : watch->told_steps;
        watch->had[i] |= works;
        bool unsaid = watch->had[i] && !works && !says_why(screen, bed, i);
        watch->unsaid_steps[i] = unsaid ? watch->unsaid_steps[i] + 1 : 0;
        if (watch->unsaid_steps[i] >= DUE_STEPS) {
            sim_fail(check, "bed %d has lost its %s, and does not say so", bed, FUNCTIONS[i].name);
        }
    }
}

static void on_step(sim_check *check)
{
    const sim_screen *screen = sim_station(check->world);
    for (int bed = 0; screen->watching && bed < SIM_BEDS; bed++) {
        watch_bed(check, screen, bed);
    }
}

/* A person may accept a loss, or take a device away. */
static void on_act(sim_check *check, const sim_act *act, const sim_screen *before)
{
    bed_watch *watches = check->state;
    const sim_screen *after = sim_station(check->world);
    for (int bed = 0; bed < SIM_BEDS; bed++) {
        bool accepted = act->kind == SIM_ACKNOWLEDGED && act->bed == bed &&
                        act->alarm->kind == PW_ALARM_SENSOR_MISSING;
        if (accepted || (before->gateways[bed] & ~after->gateways[bed]) != 0) {
            watches[bed] = (bed_watch){0};
        }
    }
}

const sim_invariant SIM_LOSSES_ALARM = {
    .name = "a lost function says so",
    .state_size = SIM_BEDS * sizeof(bed_watch),
    .on_step = on_step,
    .on_act = on_act,
};
