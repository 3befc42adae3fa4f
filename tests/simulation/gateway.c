#include "tests/simulation/gateway.h"

#include <string.h>

#include "server/ward/monitor.h"
#include "tests/simulation/server.h"

enum {
    HEALTHY_SPO2 = 97,
    DESATURATED_SPO2 = 75, /* of high priority under any limit that staff set here */
    HEALTHY_MEAN_MMHG = 85,
};

void sim_gateway_boot(sim_world *world, int index, unsigned fitted)
{
    sim_gateway *gateway = &world->gateways[index];
    gateway->boot_id++;
    gateway->booted_ms = world->now_ms;
    gateway->fitted = fitted;
}

/* Findings */

/* What one sensor gives its stage. */
typedef struct {
    bool warm;
    bool attached;
    bool has_pulsed; /* a pulse can be seen to stop only where one has been seen */
    sim_health health;
    float rate;
} sensor_input;

static void give(pw_findings *findings, pw_metric metric, pw_source source, pw_reading reading)
{
    reading.source = source;
    reading.measured_ms = (int64_t)(findings->sequence + 1) * PW_FRAME_MS;
    findings->readings[metric] = reading;
    findings->sources |= PW_SOURCE_BIT(source);
}

static bool has_pulse(sim_health health)
{
    return health == SIM_WELL || health == SIM_DESATURATED;
}

/* For a probe or a line, which take a patient who never had a pulse for a fault of their own. */
static pw_reading find_pulse(const sensor_input *input, pw_truth *lost, pw_truth *fault,
                             float value)
{
    if (!input->warm) {
        *fault = PW_UNKNOWN;
        return pw_reading_withheld(PW_REASON_SEARCHING);
    }
    if (!input->attached || !input->has_pulsed) {
        *fault = PW_TRUE;
        return pw_reading_withheld(PW_REASON_PROBE_OFF);
    }
    *lost = pw_truth_of(!has_pulse(input->health));
    return *lost == PW_TRUE ? pw_reading_withheld(PW_REASON_NO_PULSE) : pw_reading_shown(value);
}

static void find_in_probe(pw_findings *findings, const sensor_input *input)
{
    pw_reading reading = find_pulse(input, &findings->conditions[PW_ALARM_PULSE_LOST],
                                    &findings->conditions[PW_ALARM_PROBE_OFF], input->rate);
    give(findings, PW_METRIC_PULSE_RATE, PW_SOURCE_PROBE, reading);
    reading.value = input->health == SIM_DESATURATED ? DESATURATED_SPO2 : HEALTHY_SPO2;
    give(findings, PW_METRIC_SPO2, PW_SOURCE_PROBE, reading);
}

static void find_in_line(pw_findings *findings, const sensor_input *input)
{
    give(findings, PW_METRIC_BP_MEAN, PW_SOURCE_ARTERIAL_LINE,
         find_pulse(input, &findings->conditions[PW_ALARM_ARTERIAL_PULSE_LOST],
                    &findings->conditions[PW_ALARM_LINE_UNREADABLE], HEALTHY_MEAN_MMHG));
}

static void find_in_ecg(pw_findings *findings, const sensor_input *input)
{
    pw_truth *conditions = findings->conditions;
    pw_reading rate = pw_reading_withheld(input->warm ? PW_REASON_LEADS_OFF : PW_REASON_SEARCHING);
    conditions[PW_ALARM_LEADS_OFF] = input->warm ? pw_truth_of(!input->attached) : PW_UNKNOWN;
    if (input->warm && input->attached) {
        conditions[PW_ALARM_ASYSTOLE] = pw_truth_of(input->health == SIM_ASYSTOLE);
        conditions[PW_ALARM_VENTRICULAR_FIBRILLATION] =
            pw_truth_of(input->health == SIM_FIBRILLATION);
        bool beats = input->health != SIM_ASYSTOLE && input->health != SIM_FIBRILLATION;
        rate = beats ? pw_reading_shown(input->rate) : pw_reading_withheld(PW_REASON_NO_HEARTBEAT);
    }
    give(findings, PW_METRIC_HEART_RATE, PW_SOURCE_ECG, rate);
}

static void analyse(const sim_world *world, const sim_gateway *gateway, sim_feed *feed)
{
    static const struct {
        unsigned sensor;
        void (*find)(pw_findings *, const sensor_input *);
    } STAGES[] = {{SIM_PROBE, find_in_probe}, {SIM_ECG, find_in_ecg}, {SIM_LINE, find_in_line}};

    pw_findings *findings = &feed->findings;
    unsigned attached = gateway->person != 0 ? gateway->fitted & ~gateway->loose : 0;
    sensor_input input = {.warm = world->now_ms - feed->started_ms >= SIM_WARM_UP_MS,
                          .health = world->health[gateway->person],
                          .rate = (float)(SIM_PULSE_BASE + gateway->person)};
    feed->person = gateway->person;
    feed->pulsed = has_pulse(input.health) ? attached : feed->pulsed & attached;
    memcpy(findings->conditions, world->without_sensors.conditions, sizeof findings->conditions);
    for (size_t i = 0; i < PW_COUNT_OF(STAGES); i++) {
        if ((gateway->fitted & STAGES[i].sensor) != 0) {
            input.attached = (attached & STAGES[i].sensor) != 0;
            input.has_pulsed = (feed->pulsed & STAGES[i].sensor) != 0;
            STAGES[i].find(findings, &input);
        }
    }
    if (gateway->has_cuff) {
        findings->has_cuff = true;
        findings->cuff.state = gateway->cuff;
        findings->sources |= PW_SOURCE_BIT(PW_SOURCE_FINGER_CUFF);
        findings->conditions[PW_ALARM_CYANOSIS] = pw_truth_of(gateway->cyanosis);
    }
}

/* Frames */

static void send_live(const sim_world *world, const sim_gateway *gateway, sim_feed *feed,
                      uint64_t sequence)
{
    if (feed->boot_id != gateway->boot_id) {
        feed->boot_id = gateway->boot_id;
        feed->started_ms = 0;
        pw_monitor_take_descriptor(feed->device, &(pw_descriptor){.boot_id = gateway->boot_id});
    }
    bool restarted = feed->started_ms == 0;
    if (restarted) {
        feed->started_ms = world->now_ms;
        feed->pulsed = 0;
        feed->findings = (pw_findings){0};
    }
    feed->heard_ms = world->now_ms;
    feed->findings.sequence = sequence;
    analyse(world, gateway, feed);
    pw_monitor_take_frame(feed->device, &(pw_live_frame){.findings = &feed->findings,
                                                         .arrived_ms = world->now_ms,
                                                         .measured_ms = sim_wall_ms(world),
                                                         .restarted = restarted});
}

/* As stream.c files them. Ingest dates each by the clock as it is now. */
static void store_spool(const sim_server *server, int index)
{
    sim_world *world = server->world;
    const pw_associations *history = &server->feeds[index].patient.associations;
    sim_gateway *gateway = &world->gateways[index];
    sim_samples *samples = &world->samples[index];
    for (; gateway->spooled_from < samples->count; gateway->spooled_from++) {
        sim_sample *sample = &samples->items[gateway->spooled_from];
        sample->stored_ms = world->now_ms;
        sample->stored_late = server->lacking_steps > 0;
        sample->wall_ms = sample->taken_ms - PW_FRAME_MS + world->wall_ahead_ms;
        pw_frame_position position = {sample->wall_ms, sample->boot_id, sample->sequence};
        bool live = sample->taken_ms == world->now_ms;
        sample->admission_id = live ? pw_associations_find_live(history, position).admission_id
                                    : pw_associations_find(history, position).admission_id;
    }
}

void sim_gateway_step(sim_world *world, int index)
{
    const sim_gateway *gateway = &world->gateways[index];
    uint64_t sequence = (uint64_t)((world->now_ms - gateway->booted_ms) / PW_FRAME_MS - 1);
    sim_sample *sample = SIM_APPEND(world->samples[index]);
    *sample = (sim_sample){.boot_id = gateway->boot_id,
                           .sequence = sequence,
                           .taken_ms = world->now_ms,
                           .person = gateway->person,
                           .on_paper_id = gateway->on_paper_id};
    for (int i = 0; i < SIM_SERVERS; i++) {
        sim_server *server = &world->servers[i];
        sim_feed *feed = &server->feeds[index];
        sample->unnamed_ids[i] = server->screen.unnamed_ids[index];
        if (feed->device == NULL || gateway->unplugged || world->broker_down) {
            feed->started_ms = 0;
            continue;
        }
        if (feed->patient.recording && !server->in_doubt && sim_server_has_database(server)) {
            store_spool(server, index);
        }
        send_live(world, gateway, feed, sequence);
    }
}
