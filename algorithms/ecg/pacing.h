/*
 * Recognises a paced beat by its shape, since most recorders blunt the spike and mark none: a sharp
 * corner that rises from rest, with a broad complex after it. No state.
 */
#ifndef PW_ALGORITHMS_ECG_PACING_H
#define PW_ALGORITHMS_ECG_PACING_H

#include <stdbool.h>

#include "algorithms/ecg/templates.h"

bool pw_template_is_paced(const pw_template *own, const pw_beat_view *view);

#endif
