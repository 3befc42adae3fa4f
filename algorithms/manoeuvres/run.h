/*
 * One performance of a manoeuvre. It runs on sample time alone, beside a pipeline, so a live bed
 * and `analyze` give the same result. Its creator owns it; one thread uses it at a time.
 */
#ifndef PW_ALGORITHMS_MANOEUVRES_RUN_H
#define PW_ALGORITHMS_MANOEUVRES_RUN_H

#include "algorithms/manoeuvres/manoeuvre.h"

/* For reading; the functions below do the writing. */
typedef struct {
    const pw_manoeuvre *manoeuvre;
    pw_entries entries;
    size_t step;          /* the one that the next slice belongs to */
    unsigned step_frames; /* that it has had so far */
    bool ended;
    pw_outcome outcome; /* once it has ended */

    /* Private. */
    pw_layout layout;
    bool begun;
    uint64_t next_sequence;
    void *state;
} pw_manoeuvre_run;

/* Refuses a layout that lacks the signals, or entries that lack a required input. */
pw_manoeuvre_run *pw_manoeuvre_run_create(const pw_manoeuvre *manoeuvre, const pw_layout *layout,
                                          const pw_entries *entries, pw_error *error);
void pw_manoeuvre_run_destroy(pw_manoeuvre_run *run);

/* Takes the next slice after the pipeline has. A hole in the sequence fails the run. */
void pw_manoeuvre_run_step(pw_manoeuvre_run *run, const pw_slice *slice, pw_findings *findings,
                           pw_calibrations *calibrations);

/* Ends a run that has not ended, with this reason and no value. */
void pw_manoeuvre_run_abandon(pw_manoeuvre_run *run, const char *why);

/* The cue that the gateway should be following now, or NULL. */
const char *pw_manoeuvre_run_cue(const pw_manoeuvre_run *run);

#endif
