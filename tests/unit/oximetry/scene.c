#include "tests/unit/oximetry/scene.h"

#include "tests/unit/unit.h"

const pw_role SCENE_PROBE[] = {PW_ROLE_RED, PW_ROLE_IR, PW_ROLE_COUNT};

void scene_begin(scene *now, double rate_hz, const pw_role *roles)
{
    *now = (scene){
        .pulse_per_min = 75,
        .perfusion_percent = 2,
        .spo2_percent = 97,
        .breaths_per_min = 15,
        .venous_percent = 72,
        .red_level = 80000,
        .ir_level = 100000,
        .noise = 2,
        .lowest_spo2 = INFINITY,
        .layout.spo2_curve = pw_spo2_default_curve,
        .rng = 1,
        .stretch = 1,
    };
    for (; *roles != PW_ROLE_COUNT; roles++) {
        now->layout.channels[now->layout.count++] = (pw_channel){.role = *roles,
                                                                 .qualifier = NAN,
                                                                 .rate_hz = rate_hz,
                                                                 .scale = 1,
                                                                 .full_scale = 1 << 18};
    }
}

void scene_end(scene *now)
{
    pw_pipeline_destroy(now->pipeline);
}

/* Uniform, with a standard deviation of 1. */
static double roll(scene *now)
{
    now->rng = now->rng * 6364136223846793005U + 1442695040888963407U;
    return ((double)(now->rng >> 11) * 0x1p-53 - 0.5) * sqrt(12);
}

static double wave_at(double hz, double time_s)
{
    return sin(2 * M_PI * hz * time_s);
}

static double bell(double x, double middle, double width)
{
    return exp(-0.5 * pow((x - middle) / width, 2));
}

void scene_sample(scene *now, double time_s, float *red, float *ir)
{
    /* The systolic peak comes at a quarter of the beat, or of 0.8 s if the beat is longer. */
    double period_s = now->stretch * 60 / now->pulse_per_min;
    double x = now->phase * fmax(period_s / 0.8, 1);
    double breath = now->breath_share * wave_at(now->breaths_per_min / 60, time_s);
    double arterial = (bell(x, 0.25, 0.07) + 0.4 * bell(x, 0.55, 0.12)) * (1 + breath) + breath;
    double venous =
        now->movement * 0.25 * (wave_at(0.9, time_s) + wave_at(1.7, time_s) + wave_at(2.9, time_s));
    now->phase += 1 / (period_s * now->layout.channels[0].rate_hz);
    if (now->phase >= 1) {
        now->phase -= 1;
        now->stretch = 1 + now->irregularity * roll(now);
    }

    const pw_spo2_curve *curve = &pw_spo2_default_curve;
    double depth = now->perfusion_percent / 100;
    double in_red = arterial * pw_ratio_from_spo2(curve, (float)now->spo2_percent) +
                    venous * pw_ratio_from_spo2(curve, (float)now->venous_percent);
    double sway = now->sway * wave_at(now->sway_hz, time_s);
    *red = (float)(now->red_level * exp(sway - depth * in_red) + now->noise * roll(now));
    *ir = (float)(now->ir_level * exp(sway - depth * (arterial + venous)) + now->noise * roll(now));
}

static void note_findings(scene *now)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        now->ever_shown[metric] |= now->findings.readings[metric].shown;
    }
    for (size_t kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        now->ever_raised[kind] |= now->findings.conditions[kind] == PW_TRUE;
    }
    now->lowest_spo2 = fminf(now->lowest_spo2, (float)scene_value(now, PW_METRIC_SPO2));
    for (size_t i = 0; i < now->findings.beat_count && now->beat_count < SCENE_MAX_BEATS; i++) {
        now->beats_s[now->beat_count++] = now->findings.beats[i].time_s;
    }
}

static float channel_value(const scene *now, const pw_channel *channel, double time_s, float red,
                           float ir)
{
    if (now->missing) {
        return NAN;
    }
    if (channel->role == PW_ROLE_RESP) {
        return (float)(now->breath_share * wave_at(now->breaths_per_min / 60, time_s));
    }
    if (channel->role == PW_ROLE_PLETH) {
        return (float)(now->ir_level - ir) / 1000;
    }
    return channel->role == PW_ROLE_RED || channel->qualifier < 700 ? red : ir;
}

static void run_frame(scene *now)
{
    static pw_slice_buffer buffer;
    double rate_hz = now->layout.channels[0].rate_hz;
    pw_slice slice = {.sequence = now->sequence++};
    uint64_t first = pw_frame_first_index(rate_hz, slice.sequence);
    size_t count = pw_frame_sample_count(rate_hz, slice.sequence);
    for (size_t i = 0; i < count; i++) {
        double time_s = (double)(first + i) / rate_hz;
        float red;
        float ir;
        scene_sample(now, time_s, &red, &ir);
        for (size_t c = 0; c < now->layout.count; c++) {
            buffer.values[c][i] = channel_value(now, &now->layout.channels[c], time_s, red, ir);
            slice.values[c] = buffer.values[c];
            slice.counts[c] = count;
        }
    }
    pw_pipeline_step(now->pipeline, &slice, &now->settings, &now->findings);
    note_findings(now);
}

void scene_run(scene *now, double seconds)
{
    if (now->pipeline == NULL) {
        now->pipeline = pw_pipeline_create(&now->layout);
        assert_non_null(now->pipeline);
    }
    for (long frames = lround(seconds * PW_FRAMES_PER_S); frames > 0; frames--) {
        run_frame(now);
    }
}

double scene_value(const scene *now, pw_metric metric)
{
    return now->findings.readings[metric].shown ? now->findings.readings[metric].value : NAN;
}
