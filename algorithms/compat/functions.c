/* Real functions rather than macros, so that objects compiled for the release still link. */
#include "algorithms/compat/impostor.h"
#include "algorithms/compat/swing.h"
#include "algorithms/compat/ventricular.h"
#include "algorithms/compat/witness.h"
#include "algorithms/ecg/ventricular.h"

bool pw_is_impostor(const pw_ecg_lead *leads, const pw_qrs_shape *shapes, size_t count, bool early)
{
    return pw_qrs_is_rejected(leads, shapes, count, early);
}

pw_swing pw_swing_of(const pw_ecg_lead *lead, float span_s)
{
    return pw_oscillation_of(lead, span_s);
}

float pw_swing_periodicity(const pw_ecg_lead *lead, float span_s, float slowest_per_min,
                           float fastest_per_min)
{
    return pw_oscillation_periodicity(lead, span_s, slowest_per_min, fastest_per_min);
}

bool pw_swings_are_orderly(const pw_ecg *ecg)
{
    return pw_oscillation_is_orderly(ecg);
}

void pw_witness_init(pw_witness *witness, pw_witness_kind kind, double rate_hz)
{
    pw_cross_check_init(witness, kind, rate_hz);
}

void pw_witness_push(pw_witness *witness, const float *samples, size_t count)
{
    pw_cross_check_push(witness, samples, count);
}

const pw_testimony *pw_witness_ask(pw_witness *witness)
{
    return pw_cross_check_pulses(witness);
}

double pw_witness_collapse_s(const pw_witness *witness)
{
    return pw_cross_check_collapse_s(witness);
}
