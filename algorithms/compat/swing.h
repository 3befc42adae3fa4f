/* The released names of algorithms/ecg/oscillation.h. Also installed as algorithms/ecg/swing.h. */
#ifndef PW_ALGORITHMS_COMPAT_SWING_H
#define PW_ALGORITHMS_COMPAT_SWING_H

#include "algorithms/ecg/oscillation.h"

typedef pw_oscillation pw_swing;

pw_swing pw_swing_of(const pw_ecg_lead *lead, float span_s);
float pw_swing_periodicity(const pw_ecg_lead *lead, float span_s, float slowest_per_min,
                           float fastest_per_min);

#endif
