/* What an arrhythmia is judged on, and the questions put to the pulse. All is borrowed. */
#ifndef PW_ALGORITHMS_ECG_EVIDENCE_H
#define PW_ALGORITHMS_ECG_EVIDENCE_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/compat/fields.h"
#include "algorithms/ecg/cross_check.h"
#include "algorithms/ecg/ecg.h"

/* The ECG and the cross-checks began together. Of two that differ, the later is believed. */
typedef struct {
    const pw_ecg *ecg;
    pw_cross_check *PW_RENAMED(cross_checks);
    size_t PW_RENAMED(cross_check_count);
} pw_evidence;

/* The most pulses that any cross-check found from heartbeats in the last `span_s`. */
size_t pw_evidence_pulses(const pw_evidence *evidence, double span_s);

/* The period of a pulse that went on through the last `span_s` just as before; else NAN. */
float pw_evidence_undisturbed_period_s(const pw_evidence *evidence, double span_s);

/* The rate of an even pulse that a cross-check has found for the last 6 s; else NAN. */
float pw_evidence_steady_rate(const pw_evidence *evidence);

/* Whether a lead shows usual beats all through the last `span_s`. */
bool pw_evidence_lead_is_undisturbed(const pw_evidence *evidence, double span_s);

/* The time since any lead showed a usual beat, as far back as a cross-check reaches. */
double pw_evidence_disturbed_s(const pw_evidence *evidence);

#endif
