#include "tests/simulation/staff.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/ward/answers.h"
#include "tests/simulation/server.h"

static const char *const IDENTITIES[] = {
    [PW_IDENTITY_UNSTATED] = "",
    [PW_IDENTITY_SAME_PERSON] = ", as the same person",
    [PW_IDENTITY_ANOTHER_PERSON] = ", as another person",
};

int sim_person_named(const char *record_number)
{
    return (int)strtol(record_number, NULL, 10);
}

static const char *name_of(const char *user)
{
    return user != NULL ? user : "ADT";
}

/* NULL if it is empty. */
static const pw_bed *occupied(const sim_world *world, int bed)
{
    const pw_bed *shown = sim_station(world)->beds[bed];
    return shown->admission_id != 0 ? shown : NULL;
}

/* The station's screen is not read again until here, so it is still as the person saw it. */
static void finish(sim_world *world, sim_act act)
{
    sim_server *server = &world->servers[world->station];
    sim_screen before = server->screen;
    server->has_unsaved_acts |= !sim_server_has_database(server);
    world->servers[!world->station].lacking_steps = SIM_CATCH_UP_STEPS;
    sim_look(world);
    if (world->listener.on_act != NULL) {
        world->listener.on_act(world->listener.context, &act, &before);
    }
}

static void finish_unless_refused(sim_world *world, bool accepted, const pw_error *error,
                                  sim_act act)
{
    if (accepted) {
        finish(world, act);
    } else {
        sim_tell(world, "    refused: %s", error->message);
    }
}

void sim_acknowledge(sim_world *world, int bed, pw_alarm_kind kind, const char *user)
{
    const sim_shown_alarm *found = sim_screen_find(sim_station(world), bed, kind);
    pw_bed_alarm alarm;
    if (found != NULL &&
        pw_ward_find_alarm(world->servers[world->station].ward, found->id, &alarm)) {
        sim_shown_alarm shown = *found;
        sim_tell(world, "%s acknowledges %s in bed %d", user, pw_alarm_describe(kind)->name, bed);
        pw_alarm_acknowledge(&alarm, user);
        finish(world, (sim_act){SIM_ACKNOWLEDGED, bed, .alarm = &shown, .user = user});
    }
}

void sim_pause(sim_world *world, int bed, const char *user)
{
    sim_tell(world, "%s pauses bed %d", user, bed);
    pw_bed_pause_audio(sim_station(world)->beds[bed], true, user);
    finish(world, (sim_act){SIM_PAUSED, .bed = bed});
}

void sim_set_standby(sim_world *world, int bed, bool standby, const char *user)
{
    const pw_bed *shown = occupied(world, bed);
    if (shown != NULL) {
        sim_tell(world, "%s %s standby in bed %d", user, standby ? "begins" : "ends", bed);
        pw_chart chart = *shown->chart;
        chart.standby = standby;
        pw_bed_set_chart(shown, &chart, user);
        finish(world, (sim_act){standby ? SIM_DISMISSED : SIM_CHARTED, .bed = bed});
    }
}

void sim_set_low_spo2(sim_world *world, int bed, float limit, const char *user)
{
    const pw_bed *shown = occupied(world, bed);
    if (shown != NULL) {
        sim_tell(world, "%s sets the low SpO2 limit of bed %d to %g", user, bed, (double)limit);
        pw_chart chart = *shown->chart;
        chart.limits[PW_METRIC_SPO2].low = limit;
        pw_bed_set_chart(shown, &chart, user);
        finish(world, (sim_act){SIM_CHARTED, .bed = bed});
    }
}

void sim_admit(sim_world *world, int bed, int person, pw_identity identity, const char *user)
{
    const pw_bed *shown = sim_station(world)->beds[bed];
    sim_tell(world, "%s admits person %d to bed %d%s", name_of(user), person, bed,
             IDENTITIES[identity]);
    pw_chart chart = pw_bed_chart_to_admit(shown, identity);
    snprintf(chart.record_number, sizeof chart.record_number, "%d", person);
    bool replaces = identity == PW_IDENTITY_ANOTHER_PERSON;
    pw_error error;
    finish_unless_refused(world, pw_bed_admit(shown, &chart, identity, name_of(user), &error),
                          &error, (sim_act){replaces ? SIM_DISMISSED : SIM_CHARTED, .bed = bed});
}

void sim_transfer(sim_world *world, int from, int to, pw_identity identity, const char *user)
{
    const pw_bed *shown = occupied(world, from);
    if (shown != NULL) {
        sim_tell(world, "%s transfers bed %d to bed %d%s", name_of(user), from, to,
                 IDENTITIES[identity]);
        pw_error error;
        bool accepted =
            pw_bed_transfer(shown, sim_station(world)->beds[to], identity, name_of(user), &error);
        finish_unless_refused(world, accepted, &error, (sim_act){SIM_MOVED, from, .to = to});
    }
}

void sim_discharge(sim_world *world, int bed, const char *user)
{
    const pw_bed *shown = occupied(world, bed);
    if (shown != NULL) {
        sim_tell(world, "%s discharges bed %d", name_of(user), bed);
        pw_bed_discharge(shown, user != NULL, name_of(user));
        finish(world, (sim_act){user != NULL ? SIM_DISMISSED : SIM_CHARTED, .bed = bed});
    }
}

void sim_attach(sim_world *world, int bed, pw_identity identity, const char *user)
{
    const pw_bed *shown = occupied(world, bed);
    if (shown != NULL) {
        sim_tell(world, "%s gives bed %d the portable gateway%s", user, bed, IDENTITIES[identity]);
        pw_error error;
        const pw_bed *home = sim_station(world)->beds[SIM_PORTABLE];
        finish_unless_refused(world, pw_bed_attach_device(shown, home, identity, user, &error),
                              &error, (sim_act){SIM_MOVED, SIM_PORTABLE, .to = bed});
    }
}

void sim_detach(sim_world *world, const char *user)
{
    int bed = sim_station(world)->bed_of[SIM_PORTABLE];
    const pw_bed *shown = occupied(world, bed);
    if (shown != NULL) {
        sim_tell(world, "%s takes the portable gateway from bed %d", user, bed);
        pw_error error;
        bool accepted = pw_bed_detach_device(shown, SIM_GATEWAY_IDS[SIM_PORTABLE], user, &error);
        finish_unless_refused(world, accepted, &error, (sim_act){SIM_CHARTED, .bed = bed});
    }
}
