/* The errors of one of a manoeuvre's values over many trials. All zeros is ready. */
#ifndef PW_TESTS_ACCURACY_SIMULATED_ERRORS_H
#define PW_TESTS_ACCURACY_SIMULATED_ERRORS_H

#include "algorithms/manoeuvres/outcome.h"
#include "tests/accuracy/simulated/study.h"

typedef struct {
    double trials;
    double given;
    double held; /* by the interval */
    double sum;
    double squares;
    double margins;
    double worst;
} pw_errors;

/* Takes the value of that name, and describes the trial if its interval misses the truth. */
void pw_errors_add(pw_errors *errors, const pw_trial *trial, const pw_study *study,
                   const pw_outcome *outcome, const char *name, double truth);

/* Rows for how often it was given, its error and its margin, and the target for its interval. */
void pw_errors_report(const pw_errors *errors, pw_study *study, const char *name);

/* For trials in which an assumption is wrong: rows for how many gave it, and how far off. */
void pw_errors_note(const pw_errors *errors, const char *what);

#endif
