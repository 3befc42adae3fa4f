/* A fast run of ventricular beats, from the beats' classes and times. No state. */
#ifndef PW_ALGORITHMS_ECG_VENTRICULAR_RUN_H
#define PW_ALGORITHMS_ECG_VENTRICULAR_RUN_H

#include <stdbool.h>

#include "algorithms/ecg/ecg.h"

typedef struct {
    double length_s; /* of its last four beats; 0 if there is no run */
    /* It is plain in every lead, and so new that a pulse may not have faltered yet. */
    bool outruns_pulse;
} pw_ventricular_run;

/* The run that the latest beat belongs to. One that is `standing` has had its onset. */
pw_ventricular_run pw_ventricular_run_of(const pw_ecg *ecg, bool standing);

#endif
