/* Whether the ventricles are racing or fibrillating at this moment. No state. */
#ifndef PW_ALGORITHMS_ECG_VENTRICULAR_H
#define PW_ALGORITHMS_ECG_VENTRICULAR_H

#include <stdbool.h>

#include "algorithms/ecg/evidence.h"

/* Once `standing`, an even pulse speaks against it only if that is too slow to be its own. */
bool pw_shows_ventricular_tachycardia(const pw_evidence *evidence, bool standing);

/* Whether an even pulse goes on as it did before the ECG changed. `standing` is as above. */
bool pw_pulse_objects(const pw_evidence *evidence, double span_s, bool standing);

bool pw_shows_fibrillation(const pw_evidence *evidence);

/* Whether a lead repeats one beat exactly, at a rate under that of a flutter. */
bool pw_oscillation_is_orderly(const pw_ecg *ecg);

/* Whether a lead that lately showed clear beats now shows no oscillation at all. */
bool pw_a_lead_is_still(const pw_ecg *ecg);

#ifndef PW_NO_COMPAT
#include "algorithms/compat/ventricular.h"
#endif

#endif
