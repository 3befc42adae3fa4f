#include "gateway/simulator/simulator.h"

#include "gateway/simulator/cues.h"
#include "support/macros.h"

static const double DEFAULT_RATE_HZ = 100;

static bool tick(pw_board *board, float period_s)
{
    pw_simulator *simulator = PW_CONTAINER_OF(board, pw_simulator, board);
    simulator->time_us += (uint32_t)(period_s * 1e6f);
    pw_event event;
    if (!simulator->provoked &&
        pw_narrator_next(&simulator->narrator, simulator->time_us, &event)) {
        pw_event_happen(event, simulator);
    }
    pw_patient_step(&simulator->patient, period_s);
    pw_circulation_step(&simulator->circulation, &simulator->patient, period_s);
    simulator->sensors->step(simulator, period_s);
    return true;
}

static int32_t read_channel(pw_board *board, size_t channel)
{
    pw_simulator *simulator = PW_CONTAINER_OF(board, pw_simulator, board);
    return simulator->sensors->read(simulator, channel);
}

static bool cue(pw_board *board, const char *name)
{
    return pw_cue_perform(name, PW_CONTAINER_OF(board, pw_simulator, board));
}

static const pw_event_info *offered_event(const pw_board *board, size_t index)
{
    pw_event event = pw_event_on_offer(PW_CONTAINER_OF(board, const pw_simulator, board), index);
    return event < PW_EVENT_COUNT ? &pw_events[event] : NULL;
}

static void provoke(pw_board *board, size_t index)
{
    pw_simulator *simulator = PW_CONTAINER_OF(board, pw_simulator, board);
    pw_event event = pw_event_on_offer(simulator, index);
    pw_event_happen(event, simulator);
    if (event == PW_EVENT_RECOVER) {
        simulator->provoked = false;
        simulator->narrator =
            (pw_narrator){.story = simulator->narrator.story, .began_us = simulator->time_us};
    } else if (event != PW_EVENT_LINK_LOSS) {
        simulator->provoked = true;
    }
}

static bool link_is_cut(const pw_board *board)
{
    const pw_simulator *simulator = PW_CONTAINER_OF(board, const pw_simulator, board);
    return simulator->time_us >= simulator->link_cut_us &&
           simulator->time_us < simulator->link_back_us;
}

void pw_simulator_init(pw_simulator *simulator, const pw_simulator_options *options)
{
    static const pw_board_simulation SIMULATION = {offered_event, provoke, link_is_cut};
    *simulator = (pw_simulator){
        .board = {.tick = tick, .read = read_channel, .cue = cue, .simulation = &SIMULATION},
        .sensors = &pw_sensor_sets[options->sensors],
        .rng = pw_random_seeded(options->seed),
        .narrator = {.story = options->story},
    };
    pw_patient_init(&simulator->patient, &simulator->rng, options->physiology, options->shape);
    simulator->patient.line = options->line;
    pw_circulation_init(&simulator->circulation, pw_random_branch(&simulator->rng, 0),
                        &simulator->patient.usual);
    simulator->sensors->fit(simulator, options->rate_hz > 0 ? options->rate_hz : DEFAULT_RATE_HZ);
}
