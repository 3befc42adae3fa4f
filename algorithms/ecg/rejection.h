/* Peaks of energy that the detector proposes, and whose shapes show to be no beats. No state. */
#ifndef PW_ALGORITHMS_ECG_REJECTION_H
#define PW_ALGORITHMS_ECG_REJECTION_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/ecg/lead.h"
#include "algorithms/ecg/shape.h"

/* Takes the peak's shape in each of `count` leads, and whether it came before a beat was due. */
bool pw_qrs_is_rejected(const pw_ecg_lead *leads, const pw_qrs_shape *shapes, size_t count,
                        bool early);

#endif
