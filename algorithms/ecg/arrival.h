/* Pulse arrival time: from the R wave to the steepest point of the pulse's rise. No state. */
#ifndef PW_ALGORITHMS_ECG_ARRIVAL_H
#define PW_ALGORITHMS_ECG_ARRIVAL_H

#include "algorithms/ecg/cross_check.h"
#include "algorithms/ecg/ecg.h"

/* The median over the cross-check's 8 s. NAN unless its pulses keep in step with the beats. */
float pw_arrival_time_s(const pw_ecg *ecg, pw_cross_check *cross_check);

#endif
