/* Released names for algorithms/ecg/cross_check.h. Also installed as algorithms/ecg/witness.h. */
#ifndef PW_ALGORITHMS_COMPAT_WITNESS_H
#define PW_ALGORITHMS_COMPAT_WITNESS_H

#include "algorithms/ecg/cross_check.h"

#define PW_WITNESS_MIN_RATE_HZ PW_CROSS_CHECK_MIN_RATE_HZ
#define PW_WITNESS_PLETH PW_CROSS_CHECK_PLETH
#define PW_WITNESS_LIGHT PW_CROSS_CHECK_LIGHT
#define PW_WITNESS_PRESSURE PW_CROSS_CHECK_PRESSURE

typedef pw_cross_check_kind pw_witness_kind;
typedef pw_clear_pulses pw_testimony;
typedef pw_cross_check pw_witness;

void pw_witness_init(pw_witness *witness, pw_witness_kind kind, double rate_hz);
void pw_witness_push(pw_witness *witness, const float *samples, size_t count);
const pw_testimony *pw_witness_ask(pw_witness *witness);
double pw_witness_collapse_s(const pw_witness *witness);

#endif
