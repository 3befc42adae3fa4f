#include "algorithms/oximetry/oximeter.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/oximetry/energy.h"
#include "algorithms/oximetry/ratio.h"
#include "support/macros.h"

_Static_assert((int)PW_PULSE_WINDOW == PW_HISTORY_LENGTH, "a history is one window");
_Static_assert((int)PW_OXIMETER_MAX_POINTS < PW_PROBE_BLOCK_STEP, "a call ends one block at most");

enum {
    WEAK_WINDOWS = 5,           /* so many of the strength's windows decide */
    SPECTRUM_BLOCKS = 3,        /* blocks from one spectrum to the next */
    MIN_SPECTRUM_SAMPLES = 140, /* so that the first comes before the first pulse can be found */
};

static const float BLOCK_STEP_S = PW_PROBE_BLOCK_STEP / PW_PULSE_HZ;
static const double DISPLAY_CORNER_HZ = 0.3; /* steadies the trace, and spares a slow pulse */
static const double POOR_SIGNAL_S = 15;
/* The finger's level is learnt this slowly, so that a probe that creeps off leaves it behind. */
static const float FINGER_MEMORY_S = 10;
/* More light than the finger's by this much, as a logarithm, may be passing beside it. */
static const float LEAK_CHANGE = 0.03f;
/* Stray light adds the same counts to both colours, within this share. */
static const float STRAY_TOLERANCE = 0.01f;
/* Blood takes longer than a beat to change its ratio by this much. */
static const float MAX_RATIO_STEP = 0.15f;
/* Neither venous blood nor a shifting probe has a ratio as low as this. */
static const float ARTERIAL_RATIO = 0.75f;
/* Clipping that takes this share of the pulse moves SpO2 by about 2 points. */
static const float MAX_CLIPPED_SHARE = 0.12f;
/* In a finger that turns blue, the red dims by this much in 2 s, and this many times the other. */
static const float LEAST_BLUEING = 0.004f;
static const float BLUEING_RATIO = 2;

void pw_oximeter_init(pw_oximeter *oximeter, const pw_oximeter_config *config)
{
    const pw_spo2_curve *curve = &config->curve;
    if (curve->a == 0 && curve->b == 0 && curve->c == 0) {
        curve = &pw_spo2_default_curve;
    }
    *oximeter = (pw_oximeter){
        .result = {.spo2_percent = NAN,
                   .rate_per_min = NAN,
                   .perfusion_percent = NAN,
                   .evidence = pw_no_probe_evidence},
        .input = config->input,
        .rate_hz = (float)config->rate_hz,
    };
    pw_light_init(&oximeter->red, config->rate_hz, config->red_ceiling);
    pw_light_init(&oximeter->ir, config->rate_hz, config->ir_ceiling);
    pw_strength_init(&oximeter->strength);
    pw_fft_init(&oximeter->fft);
    pw_separation_init(&oximeter->separation, curve);
    pw_pulse_tracker_init(&oximeter->tracker);
    pw_saturation_init(&oximeter->saturation, curve);
    pw_probe_init(&oximeter->probe);
    pw_biquad_init_highpass(&oximeter->display_filter, PW_PULSE_HZ, DISPLAY_CORNER_HZ, 0.5);
}

static bool has_red(const pw_oximeter *oximeter)
{
    return oximeter->input == PW_OXIMETER_RED_AND_IR;
}

static bool has_light(const pw_oximeter *oximeter)
{
    return oximeter->input != PW_OXIMETER_PLETH;
}

pw_known_finger pw_oximeter_known_finger(const pw_oximeter *oximeter)
{
    return (pw_known_finger){
        .ir_light = pw_light_finger_level(&oximeter->ir),
        .pulse_height = oximeter->tracker.height,
        .roughness = expf(oximeter->ir.finger_roughness),
        .red_light = pw_light_finger_level(&oximeter->red),
    };
}

void pw_oximeter_recall_finger(pw_oximeter *oximeter, const pw_known_finger *finger)
{
    if (has_light(oximeter) && finger->pulse_height > 0 &&
        pw_light_recall_finger(&oximeter->ir, finger->ir_light)) {
        pw_light_recall_finger(&oximeter->red, finger->red_light);
        oximeter->ir.finger_roughness = logf(finger->roughness);
        oximeter->tracker.height = finger->pulse_height;
    }
}

static double now_s(const pw_oximeter *oximeter)
{
    return (double)oximeter->samples / PW_PULSE_HZ - oximeter->ir.resampler.delay_s;
}

static double window_start_s(const pw_oximeter *oximeter)
{
    return now_s(oximeter) - (double)pw_history_count(&oximeter->ir.wave) / PW_PULSE_HZ;
}

/* How well a swinging probe or a lamp could account for the window's rhythm. */
static pw_doubt doubt_of(const pw_oximeter *oximeter, const pw_pulse_train *train,
                         const pw_blend *blend)
{
    float ratio = blend->arterial.value;
    if (!has_light(oximeter)) {
        /* A monitor that has lost the pulse steps its gain, which makes a rhythm of its own. */
        const pw_pulse_tracker *tracker = &oximeter->tracker;
        bool lost = !tracker->found && isfinite(tracker->last_pulse_s);
        return lost && !pw_pulse_tracker_knows_rate(tracker, train) ? PW_DOUBT_GRAVE
                                                                    : PW_DOUBT_NONE;
    }
    bool moved = pw_probe_light_moved(&oximeter->result.evidence);
    if (!has_red(oximeter)) {
        return moved ? PW_DOUBT_GRAVE : PW_DOUBT_SOME;
    }
    if (oximeter->tracker.found && fabsf(ratio - oximeter->saturation.ratio) > MAX_RATIO_STEP) {
        return PW_DOUBT_ALTERED;
    }
    /* What is left when something of another colour has been cancelled is no loose probe. */
    if (!isnan(blend->movement.value)) {
        return PW_DOUBT_SOME;
    }
    if (pw_ratio_is_colourless(ratio)) {
        return PW_DOUBT_GRAVE;
    }
    float in_counts = ratio * pw_light_level(&oximeter->red) / pw_light_level(&oximeter->ir);
    bool stray = !oximeter->tracker.found &&
                 fabsf(in_counts - 1) < STRAY_TOLERANCE + 2 * blend->arterial.error;
    return moved || stray ? PW_DOUBT_SOME : PW_DOUBT_NONE;
}

static void follow_saturation(pw_oximeter *oximeter, pw_ratio ratio)
{
    float leak = LEAK_CHANGE + oximeter->tracker.height / 2;
    pw_saturation_input input = {
        .time_s = now_s(oximeter),
        .ratio = ratio,
        .red_over_ir = pw_light_level(&oximeter->red) / pw_light_level(&oximeter->ir),
        .light_leaking = pw_light_change(&oximeter->red) > leak,
    };
    pw_saturation_push(&oximeter->saturation, &input);
}

static void learn_finger(pw_oximeter *oximeter, float elapsed_s)
{
    float share = fminf(elapsed_s / FINGER_MEMORY_S, 1);
    pw_light_learn_finger(&oximeter->ir, share);
    if (has_red(oximeter)) {
        pw_light_learn_finger(&oximeter->red, share);
    }
}

static pw_blend find_pulses(const pw_oximeter *oximeter, pw_pulse_train *train, size_t count)
{
    const float *ir = pw_history_last(&oximeter->ir.wave, count);
    float min_height = has_light(oximeter) ? PW_FAILURE_STRENGTH_PERCENT / 100 : 0;
    pw_pulse_train_find(train, ir, count, min_height);
    pw_blend blend = {{NAN, NAN}, {NAN, NAN}};
    if (has_red(oximeter)) {
        const float *red = pw_history_last(&oximeter->red.wave, count);
        blend.arterial = pw_ratio_of_pulses(train, red);
        /* The spectra remember the finger. Once it has gone, they would lend its ratio to knocks.
         */
        if (!pw_probe_light_moved(&oximeter->result.evidence)) {
            pw_separation_improve(&oximeter->separation, red, ir, min_height, train, &blend);
        }
    }
    return blend;
}

static float beats_per_min(const pw_oximeter *oximeter)
{
    return oximeter->tracker.found ? oximeter->tracker.rate_per_min : NAN;
}

static bool beats_are_arterial_red(const pw_oximeter *oximeter)
{
    const pw_blend *blend = &oximeter->result.blend;
    return has_red(oximeter) && oximeter->tracker.found && isnan(blend->movement.value) &&
           blend->arterial.value < ARTERIAL_RATIO;
}

/* Steps that a second colour has cancelled are not among the beats. */
static bool beats_are_pulses(const pw_oximeter *oximeter)
{
    bool separated = has_red(oximeter) && !isnan(oximeter->result.blend.movement.value);
    return separated || beats_are_arterial_red(oximeter) ||
           pw_gait_allows(&oximeter->gait, beats_per_min(oximeter));
}

static void follow_pulse(pw_oximeter *oximeter, pw_pulse_train *train, size_t count)
{
    pw_blend blend = find_pulses(oximeter, train, count);
    pw_pulse_tracker *tracker = &oximeter->tracker;
    pw_oximetry *result = &oximeter->result;

    double previous_s = tracker->last_pulse_s;
    pw_doubt doubt = doubt_of(oximeter, train, &blend);
    size_t beats = pw_pulse_tracker_push(tracker, train, window_start_s(oximeter), doubt,
                                         result->beats + result->beat_count);
    if (tracker->renewed && has_red(oximeter)) {
        result->blend = blend;
    }
    bool are_pulses = beats_are_pulses(oximeter);
    result->beat_count += are_pulses ? beats : 0;
    if (!tracker->renewed || !has_light(oximeter)) {
        return;
    }
    if (has_red(oximeter) && are_pulses) {
        follow_saturation(oximeter, blend.arterial);
    }
    learn_finger(oximeter, (float)(tracker->last_pulse_s - previous_s));
}

/* The waves hold nothing above 10 Hz, so every second sample is enough. */
static void halve(const pw_light *light, size_t count, float halved[PW_SPECTRUM_SIZE])
{
    const float *wave = pw_history_last(&light->wave, count);
    for (size_t i = 0; i < count / 2; i++) {
        halved[i] = wave[2 * i];
    }
    pw_detrend(halved, count / 2, PW_TREND_PARABOLA, halved);
}

/* One spectrum serves the separation and the energy ratio. */
static void take_spectra(pw_oximeter *oximeter, size_t count)
{
    float red[PW_SPECTRUM_SIZE] = {0};
    float ir[PW_SPECTRUM_SIZE];
    halve(&oximeter->ir, count, ir);
    if (has_red(oximeter)) {
        halve(&oximeter->red, count, red);
    }
    pw_spectrum of_red;
    pw_spectrum of_ir;
    pw_fft_pair(&oximeter->fft, red, ir, count / 2, &of_red, &of_ir);
    if (has_red(oximeter)) {
        pw_separation_push(&oximeter->separation, &of_red, &of_ir, SPECTRUM_BLOCKS * BLOCK_STEP_S);
        oximeter->result.scanned = true;
    }
    pw_probe_evidence *evidence = &oximeter->result.evidence;
    evidence->energy_ratio =
        pw_energy_ratio(&of_ir, PW_PULSE_HZ / PW_PULSE_WINDOW, evidence->rate_per_min);
}

static float sway_percent(const float ir[PW_STRENGTH_SPAN])
{
    float level[PW_STRENGTH_SPAN];
    pw_detrend(ir, PW_STRENGTH_SPAN, PW_TREND_LINE, level);
    return 100 * (pw_highest(level, PW_STRENGTH_SPAN) - pw_lowest(level, PW_STRENGTH_SPAN));
}

static void weigh_signal(pw_oximeter *oximeter, const pw_pulse_train *train)
{
    pw_probe_evidence *evidence = &oximeter->result.evidence;
    const float *ir = pw_history_last(&oximeter->ir.wave, PW_STRENGTH_SPAN);
    float windows[PW_STRENGTH_WINDOWS];
    evidence->pulse_density = pw_pulse_density(train, PW_STRENGTH_SPAN);
    if (!has_light(oximeter)) {
        evidence->flat = pw_highest(ir, PW_STRENGTH_SPAN) == pw_lowest(ir, PW_STRENGTH_SPAN);
        return;
    }
    if (pw_strength_windows(&oximeter->strength, windows)) {
        evidence->strength_percent = windows[WEAK_WINDOWS - 1];
        evidence->greatest_strength_percent = windows[PW_STRENGTH_WINDOWS - 1];
    }
    evidence->rate_per_min = pw_pulse_rate(train);
    evidence->sway_percent = oximeter->tracker.found ? NAN : sway_percent(ir);
    if (has_red(oximeter)) {
        const float *red = pw_history_last(&oximeter->red.wave, PW_STRENGTH_SPAN);
        evidence->comovement = pw_comovement_of(red, ir, PW_STRENGTH_SPAN);
    }
}

/* That of the colour which has changed more. */
static float light_change(const pw_oximeter *oximeter)
{
    float ir = has_light(oximeter) ? pw_light_change(&oximeter->ir) : NAN;
    float red = has_red(oximeter) ? pw_light_change(&oximeter->red) : NAN;
    /* A recalled finger may have turned blue unseen. Without a pulse it cannot have turned pink. */
    bool may_be_blue = red < 0 && !pw_probe_has_seen_pulse(&oximeter->probe);
    return fabsf(red) > fabsf(ir) && !may_be_blue ? red : ir;
}

/* Blood that gives up its oxygen does this, and a probe that slips does not. */
static bool is_turning_blue(const pw_oximeter *oximeter)
{
    float red = has_red(oximeter) ? pw_light_dimming(&oximeter->red) : NAN;
    return red > LEAST_BLUEING && red > BLUEING_RATIO * fabsf(pw_light_dimming(&oximeter->ir));
}

static void judge_block(pw_oximeter *oximeter, bool high_sensitivity)
{
    pw_probe_evidence *evidence = &oximeter->result.evidence;
    const pw_pulse_tracker *tracker = &oximeter->tracker;
    size_t count = pw_history_count(&oximeter->ir.wave);
    if (has_light(oximeter) && count >= MIN_SPECTRUM_SAMPLES &&
        oximeter->samples / PW_PROBE_BLOCK_STEP % SPECTRUM_BLOCKS == 0) {
        take_spectra(oximeter, count);
        pw_gait_judge(&oximeter->gait, &oximeter->fft, &oximeter->ir.wave, beats_per_min(oximeter),
                      beats_are_arterial_red(oximeter), SPECTRUM_BLOCKS * BLOCK_STEP_S);
    }
    if (count >= PW_PROBE_BLOCK_STEP && now_s(oximeter) >= tracker->due_s) {
        pw_pulse_train train;
        evidence->light_change = light_change(oximeter);
        evidence->turning_blue = is_turning_blue(oximeter);
        evidence->flicker = pw_light_flicker(&oximeter->ir);
        follow_pulse(oximeter, &train, count);
        if (count >= PW_STRENGTH_SPAN) {
            weigh_signal(oximeter, &train);
        }
    }
    evidence->pulse_found = tracker->found;
    evidence->pulse_glimpsed = (oximeter->input == PW_OXIMETER_IR && evidence->pulse_density > 0) ||
                               pw_gait_sees_pulse(&oximeter->gait);
    evidence->unlit = oximeter->unlit;
    evidence->pulseless_s =
        (float)(now_s(oximeter) - fmax(tracker->last_pulse_s, oximeter->searched_s));
    evidence->perfusion_percent = has_light(oximeter) ? 100 * tracker->height : NAN;
    pw_probe_push(&oximeter->probe, evidence, high_sensitivity);
    /* A finger with no pulse slowly darkens, and that is not the probe coming off. */
    if (oximeter->probe.state == PW_PROBE_PULSE_LOST && count > 0) {
        learn_finger(oximeter, BLOCK_STEP_S);
    }
    oximeter->unlit = false;
}

static void judge_polarity(pw_oximeter *oximeter)
{
    if (oximeter->probe.state == PW_PROBE_OFF) {
        oximeter->polarity = (pw_polarity){0};
    } else if (!oximeter->gait.moving && !oximeter->separation.moving &&
               pw_history_count(&oximeter->ir.wave) >= PW_POLARITY_BLOCK) {
        pw_polarity_push(&oximeter->polarity,
                         pw_history_last(&oximeter->ir.wave, PW_POLARITY_BLOCK),
                         oximeter->tracker.found);
    }
}

static void publish(pw_oximeter *oximeter)
{
    pw_oximetry *result = &oximeter->result;
    bool found = oximeter->tracker.found && beats_are_pulses(oximeter);
    result->probe = oximeter->probe.state;
    result->swapped = found && oximeter->saturation.swapped;
    result->may_be_swapped = found && oximeter->saturation.may_be_swapped;
    bool clipped = oximeter->clipping.depth > MAX_CLIPPED_SHARE * oximeter->tracker.height;
    result->spo2_percent = found && !clipped ? oximeter->saturation.percent : NAN;
    result->venous_percent =
        isnan(result->spo2_percent)
            ? NAN
            : pw_separation_venous_percent(&oximeter->separation, &result->blend);
    bool has_verdict = result->probe == PW_PROBE_OFF || result->probe == PW_PROBE_PULSE_LOST;
    float among_steps =
        has_verdict || !pw_gait_sees_pulse(&oximeter->gait) ? NAN : oximeter->gait.known_per_min;
    result->rate_per_min = found ? oximeter->tracker.rate_per_min : among_steps;
    result->perfusion_percent =
        found && !result->swapped ? result->evidence.perfusion_percent : NAN;

    bool complete = !isnan(has_red(oximeter) ? result->spo2_percent : result->rate_per_min);
    if (complete || result->swapped || has_verdict) {
        oximeter->complete_s = now_s(oximeter);
    }
    result->poor_signal = now_s(oximeter) - oximeter->complete_s > POOR_SIGNAL_S;
}

/* Nothing is estimated across a hole in the waves, but the beats just before it are not lost. */
static void break_waves(pw_oximeter *oximeter)
{
    pw_oximetry *result = &oximeter->result;
    if (result->in_gap && oximeter->tracker.found) {
        pw_pulse_train train;
        follow_pulse(oximeter, &train, pw_history_count(&oximeter->ir.wave));
        result->beat_count +=
            pw_pulse_tracker_finish(&oximeter->tracker, &train, window_start_s(oximeter),
                                    result->beats + result->beat_count);
    }
    pw_history_reset(&oximeter->red.wave);
    pw_history_reset(&oximeter->ir.wave);
    pw_strength_reset(&oximeter->strength);
    pw_separation_reset(&oximeter->separation);
    pw_pulse_tracker_reset(&oximeter->tracker);
    pw_gait_reset(&oximeter->gait);
    result->evidence = pw_no_probe_evidence;
}

/* Adds one resampled sample to the waves, and returns false if it is of no use. */
static bool take_sample(pw_oximeter *oximeter, float red, float ir)
{
    oximeter->result.in_gap = isnan(ir) || (has_red(oximeter) && isnan(red));
    if (oximeter->result.in_gap) {
        oximeter->searched_s = now_s(oximeter);
        return false;
    }
    if (!has_light(oximeter)) {
        pw_history_push(&oximeter->ir.wave, ir);
        return true;
    }
    if (!pw_light_is_usable(&oximeter->ir, ir) ||
        (has_red(oximeter) && !pw_light_is_usable(&oximeter->red, red))) {
        oximeter->unlit = true;
        return false;
    }
    if (has_red(oximeter)) {
        pw_light_push(&oximeter->red, red);
    }
    pw_light_push(&oximeter->ir, ir);
    pw_strength_push(&oximeter->strength, &oximeter->ir.wave);
    pw_gait_push(&oximeter->gait, &oximeter->ir.wave);
    return true;
}

/* A screen scales a trace to fit, and would make an empty probe's noise look like a pulse. */
static float draw(pw_oximeter *oximeter)
{
    size_t count = pw_history_count(&oximeter->ir.wave);
    if (count == 0) {
        return oximeter->result.in_gap ? NAN : 0;
    }
    float sample = *pw_history_last(&oximeter->ir.wave, 1);
    if (count == 1) {
        pw_biquad_reset(&oximeter->display_filter, sample);
    }
    float point = (float)pw_biquad_push(&oximeter->display_filter, sample);
    return oximeter->probe.state == PW_PROBE_OFF ? 0 : point * (has_light(oximeter) ? 100.0f : 1);
}

/* The samples must make no more points than a result holds. */
static void push_part(pw_oximeter *oximeter, const float *red, const float *ir, size_t count,
                      bool high_sensitivity)
{
    pw_oximetry *result = &oximeter->result;
    float reds[PW_OXIMETER_MAX_POINTS] = {0};
    float irs[PW_OXIMETER_MAX_POINTS];
    if (has_red(oximeter)) {
        pw_clipping_push(&oximeter->clipping, red, ir, count, oximeter->rate_hz);
        pw_resampler_push(&oximeter->red.resampler, red, count, reds);
    }
    if (has_light(oximeter)) {
        pw_light_gauge_roughness(&oximeter->ir, ir, count);
    }
    result->scanned = false;
    result->beat_count = 0;
    result->point_count = pw_resampler_push(&oximeter->ir.resampler, ir, count, irs);
    for (size_t i = 0; i < result->point_count; i++) {
        if (!take_sample(oximeter, reds[i], irs[i])) {
            break_waves(oximeter);
        }
        result->points[i] = draw(oximeter);
        if (++oximeter->samples % PW_PROBE_BLOCK_STEP == 0) {
            judge_block(oximeter, high_sensitivity);
        }
        if (oximeter->samples % PW_POLARITY_BLOCK == 0) {
            judge_polarity(oximeter);
        }
    }
    publish(oximeter);
}

/* Puts the latest of a block's earlier beats before those of its last part, as far as they fit. */
static void prepend_beats(pw_oximetry *result, const pw_pulse_beat *earlier, size_t count)
{
    size_t room = PW_COUNT_OF(result->beats) - result->beat_count;
    size_t kept = count < room ? count : room;
    memmove(result->beats + kept, result->beats, result->beat_count * sizeof *earlier);
    memcpy(result->beats, earlier + count - kept, kept * sizeof *earlier);
    result->beat_count += kept;
}

const pw_oximetry *pw_oximeter_push(pw_oximeter *oximeter, const float *red, const float *ir,
                                    size_t count, bool high_sensitivity)
{
    pw_oximetry *result = &oximeter->result;
    result->beat_count = 0;
    bool scanned = false;
    size_t done = 0;
    do {
        pw_pulse_beat earlier[PW_COUNT_OF(result->beats)];
        size_t earlier_count = result->beat_count;
        memcpy(earlier, result->beats, earlier_count * sizeof *earlier);
        size_t part =
            pw_resampler_fitting(&oximeter->ir.resampler, count - done, PW_OXIMETER_MAX_POINTS);
        push_part(oximeter, has_red(oximeter) ? red + done : NULL, ir + done, part,
                  high_sensitivity);
        prepend_beats(result, earlier, earlier_count);
        scanned |= result->scanned;
        done += part;
    } while (done < count);
    result->scanned = scanned;
    return result;
}
