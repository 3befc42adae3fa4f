/* The released name in algorithms/ecg/rejection.h. Also installed as algorithms/ecg/impostor.h. */
#ifndef PW_ALGORITHMS_COMPAT_IMPOSTOR_H
#define PW_ALGORITHMS_COMPAT_IMPOSTOR_H

#include "algorithms/ecg/rejection.h"

bool pw_is_impostor(const pw_ecg_lead *leads, const pw_qrs_shape *shapes, size_t count, bool early);

#endif
