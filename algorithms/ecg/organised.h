/* Whether the heart has an organised rhythm, which alone ends a lethal one. No state. */
#ifndef PW_ALGORITHMS_ECG_ORGANISED_H
#define PW_ALGORITHMS_ECG_ORGANISED_H

#include <stdbool.h>

#include "algorithms/ecg/evidence.h"
#include "algorithms/ecg/ventricular_wave.h"

bool pw_shows_organised_rhythm(const pw_evidence *evidence, const pw_wave_trend *wave);

#endif
