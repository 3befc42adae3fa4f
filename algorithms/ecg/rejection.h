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

/* Whether a peak, `interval_s` after a beat of the shapes `last`, is that beat's T wave. */
bool pw_qrs_is_t_wave(const pw_qrs_shape *shapes, const pw_qrs_shape *last, size_t count,
                      float interval_s);

/* Whether a faint peak is one more beat like the last. A T wave points the other way. */
bool pw_qrs_continues_run(const pw_qrs_shape *shapes, const pw_qrs_shape *last, size_t count);

#endif
