#include "algorithms/ecg/ecg.h"

#include <math.h>
#include <string.h>

#include "algorithms/ecg/rejection.h"

/* A monitor's usual band. It also blunts mains hum and a pacemaker's spikes. */
static const double CORNER_HZ = 40;
static const float FAST_INTERVAL_S = 0.6f;
/* The lead that times the beats changes only for one that is this much clearer. */
static const float CLEARER = 1.5f;
static const float CREDIBLE_CORRELATION = 0.8f;
static const float USUAL_CORRELATION = 0.9f;
/* Shares of the usual beat's. */
static const float LEAST_USUAL_SIZE = 0.5f;
static const float LEAST_HEARD_ENERGY = 0.25f;

static const double RATE_SPAN_S = 8;
static const double LONGEST_INTERVAL_S = 4;

enum {
    CHUNK = 32,
    /* Of one chunk, from the slowest input. */
    MOST_RESAMPLED = CHUNK * (int)PW_ECG_HZ / PW_ECG_MIN_RATE_HZ + 2,
    FEWEST_INTERVALS = 3,
};

void pw_ecg_init(pw_ecg *ecg, size_t lead_count, double rate_hz)
{
    if (lead_count > PW_ECG_MAX_LEADS || !(rate_hz >= PW_ECG_MIN_RATE_HZ)) {
        lead_count = 0; /* so it takes no sample, and finds nothing */
    }
    *ecg = (pw_ecg){.lead_count = lead_count};
    for (size_t i = 0; i < lead_count; i++) {
        pw_ecg_lead_init(&ecg->leads[i]);
        pw_resampler_init(&ecg->resamplers[i], rate_hz, PW_ECG_HZ, CORNER_HZ);
    }
    pw_qrs_init(&ecg->detector);
}

const pw_ecg_beat *pw_ecg_beat_back(const pw_ecg *ecg, size_t back)
{
    return back < ecg->beat_count && back < PW_ECG_KEPT_BEATS
               ? &ecg->beats[(ecg->beat_count - 1 - back) % PW_ECG_KEPT_BEATS]
               : NULL;
}

static float snr_of(const pw_ecg_lead *lead)
{
    return lead->state == PW_LEAD_LIVE ? lead->snr : 0;
}

/* A loose lead is as quiet as one over a still heart, and must not outvote the rest. */
static void discount_deaf_leads(pw_ecg *ecg, const pw_qrs_shape *shapes)
{
    bool usual = false;
    for (size_t i = 0; i < ecg->lead_count; i++) {
        usual |= shapes[i].correlation >= USUAL_CORRELATION && shapes[i].size > LEAST_USUAL_SIZE;
    }
    for (size_t i = 0; i < ecg->lead_count && usual; i++) {
        if (ecg->leads[i].state == PW_LEAD_LIVE && shapes[i].energy < LEAST_HEARD_ENERGY &&
            shapes[i].correlation < CREDIBLE_CORRELATION) {
            pw_ecg_lead_forget_level(&ecg->leads[i]);
        }
    }
}

static void set_time(const pw_ecg *ecg, pw_ecg_beat *beat, float r_wave_age)
{
    const pw_ecg_beat *last = pw_ecg_beat_back(ecg, 0);
    beat->time_s = ecg->now_s - r_wave_age / PW_ECG_HZ;
    beat->interval_s = last != NULL && last->time_s > ecg->off_s
                           ? fmaxf((float)(beat->time_s - last->time_s), 1 / PW_ECG_HZ)
                           : INFINITY;
}

static bool is_beat(const pw_ecg *ecg, const pw_ecg_beat *beat, pw_qrs_proposal proposal)
{
    const pw_ecg_beat *last = pw_ecg_beat_back(ecg, 0);
    if (proposal.faint) {
        return pw_qrs_continues_run(beat->shapes, last->shapes, ecg->lead_count);
    }
    bool t_wave = last != NULL && !ecg->detector.after_ventricular &&
                  pw_qrs_is_t_wave(beat->shapes, last->shapes, ecg->lead_count, beat->interval_s);
    return !t_wave &&
           !pw_qrs_is_rejected(ecg->leads, beat->shapes, ecg->lead_count, proposal.early);
}

static void consider_beat(pw_ecg *ecg, pw_qrs_proposal proposal)
{
    size_t age = proposal.age;
    for (size_t i = 0; i < ecg->lead_count; i++) {
        if (snr_of(&ecg->leads[i]) > CLEARER * snr_of(&ecg->leads[ecg->timing_lead])) {
            ecg->timing_lead = i;
        }
    }
    pw_ecg_beat beat = {0};
    set_time(ecg, &beat, pw_qrs_locate(&ecg->leads[ecg->timing_lead], age));
    if (beat.time_s < 0) {
        return; /* the filters' start, or half a beat */
    }
    pw_qrs_shapes learnt[PW_ECG_MAX_LEADS];
    memcpy(learnt, ecg->shapes, sizeof learnt);
    for (size_t i = 0; i < ecg->lead_count; i++) {
        beat.shapes[i] =
            pw_qrs_shapes_push(&learnt[i], &ecg->leads[i], age, beat.interval_s < FAST_INTERVAL_S);
    }
    if (!is_beat(ecg, &beat, proposal)) {
        return;
    }
    if (ecg->leads[ecg->timing_lead].state == PW_LEAD_LIVE) {
        set_time(ecg, &beat, beat.shapes[ecg->timing_lead].r_wave_age);
    }
    pw_beat_view view = pw_beat_view_of(ecg->leads, ecg->lead_count, age);
    beat.classification = pw_classify_beat(&ecg->classifier, &view, beat.interval_s);
    memcpy(ecg->shapes, learnt, sizeof learnt);
    pw_qrs_accept(&ecg->detector);
    ecg->detector.after_ventricular = beat.classification.kind == PW_BEAT_VENTRICULAR;
    discount_deaf_leads(ecg, beat.shapes);
    ecg->beats[ecg->beat_count++ % PW_ECG_KEPT_BEATS] = beat;
}

static void end_sample(pw_ecg *ecg)
{
    ecg->now_s = (double)ecg->samples++ / PW_ECG_HZ - ecg->resamplers[0].delay_s;
    bool all_off = true;
    for (size_t i = 0; i < ecg->lead_count; i++) {
        all_off = all_off && ecg->leads[i].state == PW_LEAD_OFF;
        ecg->live_s = ecg->leads[i].state == PW_LEAD_LIVE ? ecg->now_s : ecg->live_s;
    }
    /* A line that has been flat from the start has no patient on it. */
    all_off |= ecg->beat_count == 0 && ecg->live_s < ecg->now_s;
    ecg->off_s = all_off ? ecg->now_s : ecg->off_s;
    pw_qrs_proposal proposal;
    if (pw_qrs_push(&ecg->detector, ecg->leads, ecg->lead_count, &proposal)) {
        consider_beat(ecg, proposal);
    }
}

void pw_ecg_push(pw_ecg *ecg, const float *const leads[], size_t count)
{
    for (size_t done = 0; done < count; done += CHUNK) {
        float resampled[PW_ECG_MAX_LEADS][MOST_RESAMPLED];
        size_t made = 0;
        for (size_t i = 0; i < ecg->lead_count; i++) {
            made = pw_resampler_push(&ecg->resamplers[i], leads[i] + done,
                                     count - done < CHUNK ? count - done : CHUNK, resampled[i]);
        }
        for (size_t at = 0; at < made; at++) {
            for (size_t i = 0; i < ecg->lead_count; i++) {
                pw_ecg_lead_push(&ecg->leads[i], resampled[i][at]);
            }
            end_sample(ecg);
        }
    }
}

double pw_ecg_pause_s(const pw_ecg *ecg)
{
    const pw_ecg_beat *last = pw_ecg_beat_back(ecg, 0);
    return ecg->now_s - fmax(ecg->off_s, last != NULL ? last->time_s : 0);
}

bool pw_ecg_beat_is_credible(const pw_ecg *ecg, const pw_ecg_beat *beat)
{
    for (size_t i = 0; i < ecg->lead_count; i++) {
        if (fmaxf(beat->shapes[i].correlation, beat->shapes[i].repetition) >=
            CREDIBLE_CORRELATION) {
            return true;
        }
    }
    return false;
}

float pw_ecg_heart_rate(const pw_ecg *ecg, float *credible_share)
{
    *credible_share = 0;
    const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, 0);
    if (beat == NULL || beat->time_s < ecg->off_s || pw_ecg_pause_s(ecg) > LONGEST_INTERVAL_S) {
        return NAN;
    }
    size_t count = 0;
    float credible = 0;
    double span_s = 0;
    while (beat != NULL && beat->interval_s <= LONGEST_INTERVAL_S &&
           (span_s < RATE_SPAN_S || count < FEWEST_INTERVALS)) {
        span_s += beat->interval_s;
        credible += pw_ecg_beat_is_credible(ecg, beat);
        beat = pw_ecg_beat_back(ecg, ++count);
    }
    if (count < FEWEST_INTERVALS) {
        return NAN;
    }
    *credible_share = credible / (float)count;
    return (float)(60 * (double)count / span_s);
}
