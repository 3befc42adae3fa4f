/* A sample, reading or alarm is filed under the patient that it came from, or under nobody. */
#include <inttypes.h>

#include "server/ward/json_fields.h"
#include "tests/simulation/oracle.h"
#include "tests/simulation/staff.h"

/* A time in which staff changed the paperwork at both servers, one not knowing of the other. */
typedef struct {
    int64_t from_ms;
    int64_t to_ms;
} dispute;

typedef struct {
    int named[SIM_BEDS];              /* who staff have said is in each bed */
    int64_t informed_ms[SIM_SERVERS]; /* when each last knew all that staff had done */
    bool in_dispute;
    struct {
        dispute items[SIM_MAX_ROWS];
        size_t count;
    } disputes;
} paperwork;

static void take_names(paperwork *paper, const sim_screen *screen)
{
    for (int bed = 0; bed < SIM_BEDS; bed++) {
        paper->named[bed] = sim_person_named(screen->beds[bed]->chart->record_number);
    }
}

/* Only a person changes who is in a bed. What they did at the other server may come late. */
static void check_names(sim_check *check, const sim_server *station)
{
    paperwork *paper = check->state;
    for (int bed = 0; station->lacking_steps == 0 && !paper->in_dispute && bed < SIM_BEDS; bed++) {
        int named = sim_person_named(station->screen.beds[bed]->chart->record_number);
        if (named != paper->named[bed]) {
            sim_fail(check, "bed %d names person %d, where staff left person %d", bed, named,
                     paper->named[bed]);
        }
    }
    if (paper->in_dispute) {
        take_names(paper, &station->screen);
    }
}

static void follow_disputes(paperwork *paper, const sim_world *world)
{
    bool agreed = true;
    for (int i = 0; i < SIM_SERVERS; i++) {
        const sim_server *server = &world->servers[i];
        paper->informed_ms[i] = server->lacking_steps == 0 ? world->now_ms : paper->informed_ms[i];
        agreed &= server->lacking_steps == 0;
    }
    if (paper->in_dispute) {
        paper->disputes.items[paper->disputes.count - 1].to_ms = world->now_ms;
        paper->in_dispute = !agreed;
    }
}

static bool is_disputed(const paperwork *paper, int64_t taken_ms)
{
    bool disputed = false;
    for (size_t i = 0; i < paper->disputes.count; i++) {
        const dispute *each = &paper->disputes.items[i];
        disputed |= taken_ms >= each->from_ms && taken_ms <= each->to_ms;
    }
    return disputed;
}

static void check_reading(sim_check *check, const sim_server *server, int bed, pw_metric metric)
{
    pw_reading rate = server->screen.beds[bed]->readings[metric];
    bool has_source = !rate.shown;
    for (int gateway = 0; !has_source && gateway < SIM_BEDS; gateway++) {
        const sim_feed *feed = &server->feeds[gateway];
        has_source = server->screen.bed_of[gateway] == bed &&
                     check->world->now_ms - feed->heard_ms <= SIM_STEP_MS &&
                     (int)rate.value == SIM_PULSE_BASE + feed->person;
    }
    if (!has_source) {
        sim_fail(check, "bed %d shows a %s that is stale, or another's", bed,
                 pw_metrics[metric].name);
    }
}

static void on_step(sim_check *check)
{
    const sim_server *station = &check->world->servers[check->world->station];
    if (!station->screen.watching) {
        return;
    }
    check_names(check, station);
    follow_disputes(check->state, check->world);
    for (int bed = 0; bed < SIM_BEDS; bed++) {
        check_reading(check, station, bed, PW_METRIC_PULSE_RATE);
        check_reading(check, station, bed, PW_METRIC_HEART_RATE);
    }
}

static void on_act(sim_check *check, const sim_act *act, const sim_screen *before)
{
    (void)act, (void)before;
    const sim_world *world = check->world;
    paperwork *paper = check->state;
    if (world->servers[world->station].lacking_steps > 0 && !paper->in_dispute) {
        paper->in_dispute = true;
        *SIM_APPEND(paper->disputes) = (dispute){paper->informed_ms[world->station], world->now_ms};
    }
    take_names(paper, sim_station(world));
}

static void on_alarm(sim_check *check, int index, const pw_bed_alarm *alarm, pw_alarm_change change)
{
    const pw_alarm_info *info = pw_alarm_describe(alarm->kind);
    if (change != PW_ALARM_CHANGE_RAISED || info->technical) {
        return;
    }
    bool has_source = false;
    for (size_t i = 0; i < alarm->bed->device_count; i++) {
        const sim_feed *feed = alarm->bed->devices[i].link;
        has_source |= info->is_limit ? feed->findings.readings[info->metric].shown
                                     : feed->findings.conditions[alarm->kind] == PW_TRUE;
    }
    if (!has_source) {
        sim_fail(check, "server %d raises %s in %s, where no gateway shows it", index, info->name,
                 alarm->bed->id);
    }
}

/* No monitor can know better than the paperwork, or than staff who name an unnamed patient. */
static bool is_as_on_paper(const sim_sample *sample)
{
    int64_t id = sample->admission_id;
    return id == sample->on_paper_id || id == sample->unnamed_ids[0] ||
           id == sample->unnamed_ids[1];
}

/* The database moves no samples for an association that names no stream. */
static bool escapes_refiling(const sim_bed_row *home, const sim_sample *sample)
{
    bool escapes = false;
    for (size_t i = 0; i < home->associations.count; i++) {
        const pw_association *each = &home->associations.items[i];
        escapes |= each->admission_id == sample->on_paper_id && each->from.boot_id == 0;
    }
    return sample->stored_late && escapes;
}

static bool names_stream(const sim_bed_row *home, int64_t admission_id, uint64_t boot_id)
{
    bool named = false;
    for (size_t i = 0; i < home->associations.count; i++) {
        const pw_association *each = &home->associations.items[i];
        named = each->admission_id == admission_id ? each->from.boot_id == boot_id : named;
    }
    return named;
}

/* Where an association names another stream, or none, only the wall clock places a sample. */
static bool is_misdated(const sim_world *world, int gateway, const sim_sample *sample)
{
    const sim_bed_row *home = &world->database.beds[gateway];
    bool by_clock = !names_stream(home, sample->on_paper_id, sample->boot_id) ||
                    !names_stream(home, sample->admission_id, sample->boot_id);
    return by_clock && world->clock_stepped_unseen &&
           (sample->stored_ms > sample->taken_ms || sample->stored_late);
}

static void tell_place(const sim_world *world, const char *what, int64_t admission_id,
                       pw_frame_position at)
{
    sim_tell(world, "    %s #%03d: boot %" PRIu64 ", frame %" PRIu64 ", dated %" PRId64 " s ago",
             what, sim_short_id(admission_id), at.boot_id, at.sequence,
             (sim_wall_ms(world) - at.wall_ms) / 1000);
}

static void tell_filing(const sim_world *world, int gateway, const sim_sample *sample)
{
    const sim_bed_row *home = &world->database.beds[gateway];
    for (size_t i = 0; i < home->associations.count; i++) {
        const pw_association *each = &home->associations.items[i];
        tell_place(world, "association with", each->admission_id, each->from);
    }
    tell_place(world, "sample under", sample->admission_id,
               (pw_frame_position){sample->wall_ms, sample->boot_id, sample->sequence});
}

static void check_sample(sim_check *check, int gateway, const sim_sample *sample)
{
    if (sample->stored_ms == 0) {
        sim_fail(check, "a sample of gateway %d was never stored", gateway);
    }
    if (sample->admission_id == 0 || is_as_on_paper(sample) ||
        escapes_refiling(&check->world->database.beds[gateway], sample) ||
        is_disputed(check->state, sample->taken_ms) || is_misdated(check->world, gateway, sample)) {
        return;
    }
    const sim_admission_row *row =
        sim_database_admission(&check->world->database, sample->admission_id);
    const json_t *chart = json_object_get(row != NULL ? row->stay : NULL, "chart");
    int named = sim_person_named(pw_json_text(chart, "record_number"));
    if (named != 0 && sample->person != 0 && named != sample->person) {
        tell_filing(check->world, gateway, sample);
        sim_fail(check,
                 "what gateway %d took of person %d, %" PRId64 " s ago, is filed under person %d",
                 gateway, sample->person, (check->world->now_ms - sample->taken_ms) / 1000, named);
    }
}

static void audit(sim_check *check)
{
    for (int gateway = 0; gateway < SIM_BEDS; gateway++) {
        const sim_samples *samples = &check->world->samples[gateway];
        for (size_t i = 0; i < samples->count && !check->broken; i++) {
            check_sample(check, gateway, &samples->items[i]);
        }
    }
}

const sim_invariant SIM_FILING_IS_RIGHT = {
    .name = "nothing is filed under another patient",
    .state_size = sizeof(paperwork),
    .on_step = on_step,
    .on_act = on_act,
    .on_alarm = on_alarm,
    .audit = audit,
};
