/*
 * Keeps what is not a patient's signal from every other stage. Outliers are bridged. A marker for
 * "no data", a stuck buffer and a calibration square become a gap, and raise `artificial_signal`.
 */
#include <math.h>

#include "algorithms/dsp/outliers.h"
#include "algorithms/dsp/repetition.h"
#include "algorithms/dsp/square_wave.h"
#include "algorithms/pipeline/stage.h"

/* A slower channel has too few samples in a breath or a beat to tell a leap from the wave. */
static const double MIN_RATE_HZ = 8;
/* An artefact that throws a lead from rail to rail may look square for a moment. */
static const float PATIENCE_S = 2;

typedef struct {
    bool screened;
    bool is_light;    /* its darkness and saturation are the oximeter's to judge */
    float least_leap; /* in the role's unit */
    float least_wave; /* likewise: a smaller square or loop is the ripple of a flat line */
} role_rule;

static const role_rule RULES[PW_ROLE_COUNT] = {
    [PW_ROLE_RED] = {true, .is_light = true},
    [PW_ROLE_IR] = {true, .is_light = true},
    [PW_ROLE_LIGHT] = {true, .is_light = true},
    [PW_ROLE_PLETH] = {true},
    [PW_ROLE_RESP] = {true},
    /* A pacing spike is a single sample of several mV. A calibration pulse has 1 mV. */
    [PW_ROLE_ECG] = {true, .least_leap = 50, .least_wave = 0.2f},
    [PW_ROLE_ABP] = {true, .least_leap = 10, .least_wave = 10},
    /* A cuff's controller steps and shakes the pressure on purpose. */
    [PW_ROLE_CUFF] = {true, .least_leap = 30, .least_wave = INFINITY},
};

typedef struct {
    role_rule rule;
    pw_outliers outliers;
    pw_repetition repetition;
    pw_square_wave square;
    float artificial_s;
    float values[PW_MAX_FRAME_SAMPLES];
} channel_screen;

typedef struct {
    bool artificial;
    size_t channel_count;
    channel_screen channels[PW_MAX_CHANNELS];
} screening_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    (void)measures;
    return layout->count > 0;
}

static void init(void *memory, const pw_layout *layout)
{
    screening_state *state = memory;
    state->channel_count = layout->count;
    for (size_t c = 0; c < layout->count; c++) {
        channel_screen *screen = &state->channels[c];
        double rate_hz = layout->channels[c].rate_hz;
        if (rate_hz >= MIN_RATE_HZ) {
            screen->rule = RULES[layout->channels[c].role];
            pw_outliers_init(&screen->outliers, rate_hz, screen->rule.least_leap);
            pw_repetition_init(&screen->repetition, rate_hz, screen->rule.least_wave);
            pw_square_wave_init(&screen->square, rate_hz, screen->rule.least_wave);
        }
    }
}

/* Fills the screen's values, and returns whether the signal is artificial. */
static bool screen_channel(channel_screen *screen, const float *samples, size_t count)
{
    pw_outliers_push(&screen->outliers, samples, count, screen->values);
    bool stuck = pw_repetition_push(&screen->repetition, samples, count);
    bool square = pw_square_wave_push(&screen->square, samples, count);
    for (size_t i = 0; i < count && (stuck || square || screen->rule.is_light); i++) {
        if (stuck || square) {
            screen->values[i] = NAN;
        } else if (isnan(screen->values[i])) {
            screen->values[i] = samples[i];
        }
    }
    bool marked = !isnan(screen->outliers.marker) && !screen->rule.is_light;
    screen->artificial_s =
        stuck || square || marked ? screen->artificial_s + 1.0f / PW_FRAMES_PER_S : 0;
    return screen->artificial_s >= PATIENCE_S;
}

static void prepare(void *memory, pw_slice *slice)
{
    screening_state *state = memory;
    state->artificial = false;
    for (size_t c = 0; c < state->channel_count; c++) {
        channel_screen *screen = &state->channels[c];
        if (screen->rule.screened) {
            state->artificial |= screen_channel(screen, slice->values[c], slice->counts[c]);
            slice->values[c] = screen->values;
        }
    }
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)slice;
    (void)settings;
    const screening_state *state = memory;
    findings->conditions[PW_ALARM_ARTIFICIAL_SIGNAL] = pw_truth_of(state->artificial);
}

const pw_stage pw_screening_stage = {
    .state_size = sizeof(screening_state),
    .applies = applies,
    .init = init,
    .prepare = prepare,
    .step = step,
};
