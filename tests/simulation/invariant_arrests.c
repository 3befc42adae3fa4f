/* A new arrest on any attached sensor alarms, whatever the paperwork says. */
#include "tests/simulation/oracle.h"

enum {
    DUE_STEPS = 2,
    QUIET_MS = 122000, /* two minutes, and the steps that they may straddle */
    /* Life for 30 s ends a confirmed death. This leaves a few steps over. */
    NEW_PATIENT_STEPS = 35,
};

static const pw_alarm_kind ARRESTS[] = {PW_ALARM_ASYSTOLE, PW_ALARM_VENTRICULAR_FIBRILLATION,
                                        PW_ALARM_PULSE_LOST, PW_ALARM_ARTERIAL_PULSE_LOST};

typedef struct {
    int unanswered_steps[SIM_SERVERS][SIM_BEDS][PW_COUNT_OF(ARRESTS)]; /* by gateway */
    /* By bed: how much life a server must yet see after a confirmed death; 0 if there was none. */
    int death_steps[SIM_SERVERS][SIM_BEDS];
    int64_t answered_ms;
} arrest_watch;

/* Whether each of the bed's gateways is heard, and has all its sensors on a person who is well. */
static bool shows_life(const sim_server *server, int bed)
{
    const sim_world *world = server->world;
    bool alive =
        server->lacking_steps == 0 && server->screen.watching && server->screen.gateways[bed] != 0;
    for (int gateway = 0; alive && gateway < SIM_BEDS; gateway++) {
        const sim_feed *feed = &server->feeds[gateway];
        const sim_gateway *sensors = &world->gateways[gateway];
        alive = server->screen.bed_of[gateway] != bed ||
                (feed->heard_ms == world->now_ms && world->health[feed->person] == SIM_WELL &&
                 world->now_ms - feed->started_ms >= SIM_WARM_UP_MS && sensors->loose == 0 &&
                 feed->person != 0);
    }
    return alive;
}

static bool is_answered(const arrest_watch *watch, const sim_server *server, int gateway,
                        pw_alarm_kind kind)
{
    int bed = server->screen.bed_of[gateway];
    const sim_shown_alarm *alarm = sim_screen_find(&server->screen, bed, kind);
    if (alarm == NULL) {
        return watch->death_steps[server->index][bed] > 0 &&
               server->screen.beds[bed]->death_confirmed;
    }
    int64_t now_ms = server->world->now_ms;
    return alarm->active && (alarm->sounding || now_ms - watch->answered_ms < QUIET_MS ||
                             now_ms - server->watching_since_ms < QUIET_MS);
}

static void watch_server(sim_check *check, const sim_server *server)
{
    arrest_watch *watch = check->state;
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        for (size_t i = 0; i < PW_COUNT_OF(ARRESTS); i++) {
            int *steps = &watch->unanswered_steps[server->index][gateway][i];
            bool unanswered = server->screen.watching &&
                              sim_signal(server, gateway, ARRESTS[i]) == PW_TRUE &&
                              !is_answered(watch, server, gateway, ARRESTS[i]);
            *steps = unanswered ? *steps + 1 : 0;
            if (*steps > DUE_STEPS) {
                sim_fail(check, "server %d is silent on %s at gateway %d", server->index,
                         pw_alarm_describe(ARRESTS[i])->name, gateway);
            }
        }
    }
}

static void on_step(sim_check *check)
{
    arrest_watch *watch = check->state;
    for (int i = 0; i < SIM_SERVERS; i++) {
        const sim_server *server = &check->world->servers[i];
        for (int bed = 0; bed < SIM_BEDS; bed++) {
            int *steps = &watch->death_steps[i][bed];
            if (*steps > 0) {
                *steps = shows_life(server, bed) ? *steps - 1 : NEW_PATIENT_STEPS;
            }
        }
        watch_server(check, server);
    }
}

static bool shows_arrest(const sim_screen *screen, int bed)
{
    for (size_t i = 0; i < PW_COUNT_OF(ARRESTS); i++) {
        const sim_shown_alarm *alarm = sim_screen_find(screen, bed, ARRESTS[i]);
        if (alarm != NULL && alarm->active) {
            return true;
        }
    }
    return false;
}

static void on_act(sim_check *check, const sim_act *act, const sim_screen *before)
{
    arrest_watch *watch = check->state;
    if (act->kind == SIM_ACKNOWLEDGED || act->kind == SIM_PAUSED) {
        watch->answered_ms = check->world->now_ms;
        return;
    }
    for (int i = 0; i < SIM_SERVERS; i++) {
        int *steps = watch->death_steps[i];
        if (steps[act->bed] == 0 &&
            !(act->kind == SIM_DISMISSED && shows_arrest(before, act->bed))) {
            continue;
        }
        /* The dead stay so in the bed to which they are moved, and on a gateway that is sent home.
         */
        steps[act->bed] = NEW_PATIENT_STEPS;
        if (act->kind == SIM_MOVED) {
            steps[act->to] = NEW_PATIENT_STEPS;
        }
        if (before->bed_of[SIM_PORTABLE] == act->bed) {
            steps[sim_station(check->world)->bed_of[SIM_PORTABLE]] = NEW_PATIENT_STEPS;
        }
    }
}

const sim_invariant SIM_ARRESTS_ALARM = {
    .name = "a new arrest alarms",
    .state_size = sizeof(arrest_watch),
    .on_step = on_step,
    .on_act = on_act,
};
