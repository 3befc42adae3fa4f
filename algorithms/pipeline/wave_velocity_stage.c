/* Wave velocity and the reflection, with the forward, backward and flow waves. */
#include <math.h>

#include "algorithms/pipeline/detectors.h"
#include "algorithms/pipeline/stage.h"
#include "algorithms/vascular/echo.h"

enum {
    /* A fit costs some milliseconds, and a vessel changes slowly. */
    FRAMES_BETWEEN_FITS = 3 * PW_FRAMES_PER_S
};

/* The widest 95 % intervals at which a value is still shown. */
static const double WIDEST_REFLECTION = 0.2;
static const double WIDEST_DISTANCE_CM = 4;

static const pw_wave_info FORWARD = {"forward", "Forward wave", ""};
static const pw_wave_info BACKWARD = {"backward", "Backward wave", ""};
static const pw_wave_info FLOW = {"flow", "Flow wave", ""};

typedef struct {
    pw_detectors detectors;
    pw_echo echo;
    bool summarised;
    bool fitted;
    pw_vessel_fit fit;
} wave_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    if (!measures[PW_METRIC_PULSE_RATE] || !pw_detectors_present(layout)) {
        return false;
    }
    measures[PW_METRIC_WAVE_VELOCITY] = true;
    measures[PW_METRIC_REFLECTION_SIZE] = true;
    measures[PW_METRIC_REFLECTION_DISTANCE] = true;
    return true;
}

static void init(void *memory, const pw_layout *layout)
{
    wave_state *state = memory;
    pw_detectors_init(&state->detectors, layout);
    pw_echo_init(&state->echo, state->detectors.row.rate_hz);
}

static void refit(wave_state *state)
{
    pw_harmonic_set summary;
    pw_vessel_fit *fit = &state->fit;
    state->summarised = pw_harmonics_summarise(&state->detectors.harmonics, &summary);
    state->fitted = state->summarised &&
                    pw_vessel_fit_to(&summary, state->detectors.row.positions_cm, NAN, fit);
    /* The second harmonic is about the middle of what the eye sees in a pulse. */
    pw_echo_set_vessel(&state->echo, state->fitted ? &fit->vessel : NULL, summary.radians_per_s[1]);
}

static void draw(wave_state *state, const pw_slice *slice, pw_findings *findings)
{
    int last = state->detectors.row.channels[state->detectors.row.count - 1];
    size_t count = slice->counts[last];
    float forward[PW_MAX_FRAME_SAMPLES];
    float backward[PW_MAX_FRAME_SAMPLES];
    float flow[PW_MAX_FRAME_SAMPLES];
    for (size_t i = 0; i < count; i++) {
        pw_wave_pair pair = pw_echo_push(&state->echo, slice->values[last][i]);
        forward[i] = pair.forward;
        backward[i] = pair.backward;
        flow[i] = pair.forward - pair.backward;
    }
    pw_findings_add_wave(findings, &FORWARD, forward, count);
    pw_findings_add_wave(findings, &BACKWARD, backward, count);
    pw_findings_add_wave(findings, &FLOW, flow, count);
}

static pw_reading reading_of(const wave_state *state, const pw_reading *pulse, double value,
                             bool sure)
{
    if (!pulse->shown) {
        return *pulse;
    }
    if (!state->summarised) {
        return pw_reading_withheld(PW_REASON_SEARCHING);
    }
    return pw_reading_or(state->fitted && sure ? (float)value : NAN, PW_REASON_POOR_SIGNAL);
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    wave_state *state = memory;
    pw_detectors_step(&state->detectors, slice, findings);
    if (slice->sequence % FRAMES_BETWEEN_FITS == 0 ||
        state->detectors.harmonics.window_count == 0) {
        refit(state);
    }
    draw(state, slice, findings);

    const pw_vessel *vessel = &state->fit.vessel;
    const pw_vessel *margin = &state->fit.margin;
    pw_reading *readings = findings->readings;
    const pw_reading *pulse = &readings[PW_METRIC_PULSE_RATE];
    readings[PW_METRIC_WAVE_VELOCITY] = reading_of(state, pulse, vessel->velocity_cm_s / 100, true);
    readings[PW_METRIC_REFLECTION_SIZE] =
        reading_of(state, pulse, vessel->reflection, margin->reflection < WIDEST_REFLECTION);
    readings[PW_METRIC_REFLECTION_DISTANCE] =
        reading_of(state, pulse, vessel->reflection_cm, margin->reflection_cm < WIDEST_DISTANCE_CM);
}

const pw_stage pw_wave_velocity_stage = {
    .state_size = sizeof(wave_state),
    .applies = applies,
    .init = init,
    .step = step,
};
