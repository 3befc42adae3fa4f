#include "algorithms/ecg/lead.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

static const double BASELINE_HZ = 0.6;
/* Below the band lie P and T waves and movement; above it, muscle. */
static const double BAND_LOW_HZ = 8;
static const double BAND_LOW_Q = 0.5; /* a gentle edge, which lets broad beats through */
static const double BAND_HIGH_HZ = 20;

/* The energy of a QRS some 0.3 mV tall. The detector reaches down to a third of the level. */
static const float LEAST_LEVEL_MV = 0.05f;
/* Until a beat has set the level, a T wave would: at first it is that of a QRS of 1 mV. */
static const float FIRST_LEVEL_MV = 0.15f;
/* When the beats stop, the level stays high enough for P waves not to pass for them. */
static const float LEAST_SHARE_OF_USUAL = 0.4f;
static const float USUAL_STEP = 1.05f; /* each window */
static const float MOST_SNR = 12;

static const float STILL_MV = 1e-5f;
static const float PINNED_MV = 1.5f;

enum {
    LEVEL_WINDOW = 188, /* samples: 1.5 s, so that most windows hold a beat even at 20 a minute */
    FIRST_SAMPLES = 75, /* 0.6 s, by when the T wave of an unseen beat has passed */
    NOISE_STEP = 16,
    NOISE_SPAN = 160,
    NOISE_STRIDE = 5,
    FLAT_SAMPLES = 250,
    PINNED_SAMPLES = 30,
};

void pw_ecg_lead_init(pw_ecg_lead *lead)
{
    *lead = (pw_ecg_lead){.state = PW_LEAD_OFF, .level = FIRST_LEVEL_MV, .previous = NAN};
    pw_biquad_init_highpass(&lead->baseline, PW_ECG_HZ, BASELINE_HZ, PW_BUTTERWORTH_Q);
    pw_biquad_init_highpass(&lead->band[0], PW_ECG_HZ, BAND_LOW_HZ, BAND_LOW_Q);
    pw_biquad_init_lowpass(&lead->band[1], PW_ECG_HZ, BAND_HIGH_HZ, PW_BUTTERWORTH_Q);
    for (size_t i = 0; i < PW_HISTORY_LENGTH; i++) {
        pw_history_push(&lead->wave, 0);
        pw_history_push(&lead->energy, 0);
    }
}

static void update_state(pw_ecg_lead *lead, float sample_mv)
{
    bool resumes = isnan(lead->previous);
    lead->still = fabsf(sample_mv - lead->previous) < STILL_MV ? lead->still + 1 : 0;
    lead->previous = sample_mv;
    if (isnan(sample_mv)) {
        lead->state = PW_LEAD_OFF;
        return;
    }
    if (resumes) {
        lead->resting = sample_mv;
    }
    bool pinned = lead->still >= PINNED_SAMPLES && fabsf(sample_mv - lead->resting) > PINNED_MV;
    if (resumes || (lead->state == PW_LEAD_OFF && !pinned)) {
        pw_biquad_reset(&lead->baseline, sample_mv);
        pw_biquad_reset(&lead->band[0], 0);
        pw_biquad_reset(&lead->band[1], 0);
    }
    lead->state = pinned ? PW_LEAD_OFF : lead->still >= FLAT_SAMPLES ? PW_LEAD_FLAT : PW_LEAD_LIVE;
    if (lead->still == 0) {
        lead->resting += (sample_mv - lead->resting) / PW_ECG_HZ;
    }
}

/* The median of the windows' peaks, which a few seconds of artefact or of silence cannot move. */
static float typical_peak(const pw_ecg_lead *lead)
{
    float peaks[PW_ECG_LEVEL_WINDOWS];
    size_t begun = lead->samples / LEVEL_WINDOW + 1;
    size_t count = begun < PW_ECG_LEVEL_WINDOWS ? begun : PW_ECG_LEVEL_WINDOWS;
    memcpy(peaks, lead->peaks, sizeof peaks);
    pw_sort(peaks, count);
    return peaks[count / 2];
}

static void update_levels(pw_ecg_lead *lead)
{
    enum {
        COUNT = NOISE_SPAN / NOISE_STRIDE
    };
    const float *energy = pw_history_last(&lead->energy, NOISE_SPAN);
    float some[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        some[i] = energy[NOISE_SPAN - 1 - i * NOISE_STRIDE];
    }
    pw_sort(some, COUNT);
    lead->noise = some[COUNT * 2 / 5]; /* below the middle, which a fast heart's beats reach */

    float peak = typical_peak(lead);
    float remembered = LEAST_SHARE_OF_USUAL * lead->usual_level;
    float least = lead->samples < FIRST_SAMPLES ? FIRST_LEVEL_MV : LEAST_LEVEL_MV;
    lead->level = fmaxf(fmaxf(peak, remembered), least);
    lead->snr = fmaxf(fmaxf(peak, remembered), STILL_MV) / (lead->noise + lead->level / MOST_SNR);
}

static void end_window(pw_ecg_lead *lead)
{
    float peak = typical_peak(lead);
    lead->usual_level = lead->samples <= (size_t)PW_ECG_LEVEL_WINDOWS * LEVEL_WINDOW
                            ? peak
                            : fminf(fmaxf(peak, lead->usual_level / USUAL_STEP),
                                    fmaxf(lead->usual_level, LEAST_LEVEL_MV) * USUAL_STEP);
    lead->peaks[lead->samples / LEVEL_WINDOW % PW_ECG_LEVEL_WINDOWS] = 0;
}

void pw_ecg_lead_forget_level(pw_ecg_lead *lead)
{
    lead->usual_level = fminf(lead->usual_level, typical_peak(lead));
}

void pw_ecg_lead_push(pw_ecg_lead *lead, float sample_mv)
{
    update_state(lead, sample_mv);
    if (lead->state == PW_LEAD_OFF) {
        memset(lead->squares, 0, sizeof lead->squares);
        pw_history_push(&lead->wave, 0);
        pw_history_push(&lead->energy, 0);
        return;
    }
    double wave = pw_biquad_push(&lead->baseline, sample_mv);
    double band = pw_biquad_push(&lead->band[1], pw_biquad_push(&lead->band[0], wave));
    lead->squares[lead->oldest_square] = (float)(band * band);
    lead->oldest_square = (lead->oldest_square + 1) % PW_ECG_ENERGY_SPAN;
    float energy = sqrtf(pw_mean(lead->squares, PW_ECG_ENERGY_SPAN));
    pw_history_push(&lead->wave, (float)wave);
    pw_history_push(&lead->energy, energy);
    if (lead->state == PW_LEAD_FLAT) {
        return; /* the levels wait for the beats to come back */
    }

    float *peak = &lead->peaks[lead->samples / LEVEL_WINDOW % PW_ECG_LEVEL_WINDOWS];
    *peak = energy > *peak ? energy : *peak;
    if (++lead->samples % NOISE_STEP == 0) {
        update_levels(lead);
    }
    if (lead->samples % LEVEL_WINDOW == 0) {
        end_window(lead);
    }
}
