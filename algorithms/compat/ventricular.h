/* The released name in algorithms/ecg/ventricular.h, which includes this. */
#ifndef PW_ALGORITHMS_COMPAT_VENTRICULAR_H
#define PW_ALGORITHMS_COMPAT_VENTRICULAR_H

#include "algorithms/ecg/ecg.h"

bool pw_swings_are_orderly(const pw_ecg *ecg);

#endif
