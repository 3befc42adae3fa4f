/*
 * The five arrhythmias that cannot wait, and whether the ECG can be trusted at all.
 * Plain data, owned by the caller.
 *
 * The ECG proposes and the other signals may object. Only clear evidence counts as an objection,
 * since a missed arrest is far worse than a false alarm. docs/ecg.md gives the rules.
 */
#ifndef PW_ALGORITHMS_ECG_RHYTHM_H
#define PW_ALGORITHMS_ECG_RHYTHM_H

#include <stdbool.h>

#include "algorithms/ecg/evidence.h"
#include "algorithms/ecg/ventricular_wave.h"

typedef enum {
    PW_RHYTHM_ASYSTOLE,
    PW_RHYTHM_BRADYCARDIA,
    PW_RHYTHM_TACHYCARDIA,
    PW_RHYTHM_VENTRICULAR_TACHYCARDIA,
    PW_RHYTHM_FIBRILLATION,
    PW_RHYTHM_LEADS_OFF,
    PW_RHYTHM_UNREADABLE,
    PW_RHYTHM_FINDING_COUNT
} pw_rhythm_finding;

typedef struct {
    float slow_per_min;
    float fast_per_min;
} pw_rhythm_limits;

typedef struct {
    bool holds[PW_RHYTHM_FINDING_COUNT];
    float rate_per_min; /* NAN unless the ECG supports one and no pulse contradicts it */

    /* Private. */
    double seen_s[PW_RHYTHM_FINDING_COUNT];
    double understood_s; /* when the ECG last gave a rate or a finding */
    pw_wave_trend wave;
    double lethal_from_s;
    double disorganised_s;    /* when the rhythm last was */
    pw_rhythm_finding lethal; /* the last, until an organised rhythm; else the count of findings */
} pw_rhythm;

void pw_rhythm_init(pw_rhythm *rhythm);

/* Call a few times a second. */
void pw_rhythm_judge(pw_rhythm *rhythm, const pw_evidence *evidence, pw_rhythm_limits limits);

#endif
