/*
 * One ECG lead, made ready for finding beats: its wave, its QRS energy, and how large its beats
 * and its noise are. Plain data, owned by the caller.
 */
#ifndef PW_ALGORITHMS_ECG_LEAD_H
#define PW_ALGORITHMS_ECG_LEAD_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/compat/fields.h"
#include "algorithms/dsp/biquad.h"
#include "algorithms/dsp/history.h"

/* The rate of every wave in algorithms/ecg. Waves are in mV. */
#define PW_ECG_HZ 125.0f

enum {
    PW_ECG_MAX_LEADS = 3,
    PW_ECG_ENERGY_SPAN = 11, /* samples: 88 ms, about one narrow QRS */
    PW_ECG_ENERGY_DELAY = 6, /* samples by which the energy lags the wave */
    PW_ECG_LEVEL_WINDOWS = 7,
};

typedef enum {
    PW_LEAD_LIVE,
    PW_LEAD_FLAT, /* not a flicker: an amplifier without input, or a model's still heart */
    PW_LEAD_OFF,  /* no samples, or pinned far from the baseline */
} pw_lead_state;

typedef struct {
    pw_lead_state state;
    pw_history wave;       /* without its baseline; 0 in a gap */
    pw_history energy;     /* the RMS of the band in which a QRS stands out */
    float level;           /* the energy of a typical beat of late; above 0 */
    float noise;           /* the energy between beats */
    float PW_RENAMED(snr); /* how many times the beats stand above that, up to a limit */

    /* Private. */
    pw_biquad baseline;
    pw_biquad band[2];
    float squares[PW_ECG_ENERGY_SPAN];
    size_t oldest_square;
    float peaks[PW_ECG_LEVEL_WINDOWS];
    float usual_level;
    float previous;
    float resting; /* where the input lay while it still moved */
    unsigned still;
    size_t samples;
} pw_ecg_lead;

void pw_ecg_lead_init(pw_ecg_lead *lead);

/* Takes one sample at PW_ECG_HZ, or NAN. */
void pw_ecg_lead_push(pw_ecg_lead *lead, float sample_mv);

/* For a lead that misses beats which others show: its silence no longer means little noise. */
void pw_ecg_lead_forget_level(pw_ecg_lead *lead);

#endif
