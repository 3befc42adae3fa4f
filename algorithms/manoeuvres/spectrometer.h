/* A probe with lights of several wavelengths, and the spectrum of its pulse. Owned by its
 * manoeuvre. */
#ifndef PW_ALGORITHMS_MANOEUVRES_SPECTROMETER_H
#define PW_ALGORITHMS_MANOEUVRES_SPECTROMETER_H

#include "algorithms/blood/absorbances.h"
#include "algorithms/manoeuvres/lights.h"
#include "algorithms/manoeuvres/outcome.h"

enum {
    PW_SPECTROMETER_BEATS = 160
};

typedef struct {
    pw_lights lights;
    pw_absorbances blank; /* the wavelengths, with no values yet */
    size_t reference;
    unsigned moved_s;
    size_t beat_count;
    float ratios[PW_MAX_COLOURS][PW_SPECTROMETER_BEATS];
} pw_spectrometer;

/* The lights of known wavelength that share the first one's site and rate, if there is a pulse. */
size_t pw_spectrometer_light_count(const pw_layout *layout);

/* There must be such a light. */
void pw_spectrometer_init(pw_spectrometer *meter, const pw_layout *layout);

/* Takes every slice from the first on, for as long as beats are wanted. */
void pw_spectrometer_push(pw_spectrometer *meter, const pw_slice *slice,
                          const pw_findings *findings);

/* The arterial blood's absorbances, over that nearest to 805 nm. Fails unless the beats agree. */
bool pw_spectrometer_pulse(const pw_spectrometer *meter, pw_absorbances *pulse, pw_error *error);

/* Gives the outcome a chart with the pulse's spectrum as its dots, on a logarithmic scale. */
void pw_spectrometer_draw(const pw_absorbances *pulse, pw_outcome *outcome);

#endif
