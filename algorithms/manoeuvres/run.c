#include "algorithms/manoeuvres/run.h"

#include <stdlib.h>

pw_manoeuvre_run *pw_manoeuvre_run_create(const pw_manoeuvre *manoeuvre, const pw_layout *layout,
                                          const pw_entries *entries, pw_error *error)
{
    if (!pw_manoeuvre_applies(manoeuvre, layout)) {
        pw_error_set(error, "%s needs %s", manoeuvre->name, manoeuvre->needs);
        return NULL;
    }
    if (!pw_entries_complete(entries, manoeuvre, error)) {
        return NULL;
    }
    pw_manoeuvre_run *run = malloc(sizeof *run);
    void *state = calloc(1, manoeuvre->state_size + 1);
    if (run == NULL || state == NULL) {
        free(run);
        free(state);
        pw_error_set(error, "out of memory");
        return NULL;
    }
    *run = (pw_manoeuvre_run){
        .manoeuvre = manoeuvre, .entries = *entries, .layout = *layout, .state = state};
    if (manoeuvre->init != NULL) {
        manoeuvre->init(state, &run->layout);
    }
    return run;
}

void pw_manoeuvre_run_destroy(pw_manoeuvre_run *run)
{
    if (run != NULL) {
        free(run->state);
        free(run);
    }
}

/* A failed run keeps its chart, which shows what went wrong, but no value and no calibration. */
static void conclude(pw_manoeuvre_run *run, pw_calibrations *calibrations)
{
    pw_calibrations learned = *calibrations;
    run->ended = true;
    if (run->manoeuvre->conclude(run->state, &run->entries, &run->outcome, &learned)) {
        *calibrations = learned;
    } else {
        run->outcome.failed = true;
        run->outcome.measurement_count = 0;
    }
}

void pw_manoeuvre_run_step(pw_manoeuvre_run *run, const pw_slice *slice, pw_findings *findings,
                           pw_calibrations *calibrations)
{
    if (run->begun && slice->sequence != run->next_sequence) {
        pw_manoeuvre_run_abandon(run, "The samples were interrupted. Start again.");
    }
    if (run->ended) {
        return;
    }
    run->begun = true;
    run->next_sequence = slice->sequence + 1;

    const pw_manoeuvre *manoeuvre = run->manoeuvre;
    if (run->step < manoeuvre->step_count) {
        if (manoeuvre->observe != NULL) {
            manoeuvre->observe(run->state, run->step, slice, findings);
        }
        if (++run->step_frames >= manoeuvre->steps[run->step].duration_s * PW_FRAMES_PER_S) {
            run->step++;
            run->step_frames = 0;
        }
    }
    if (run->step == manoeuvre->step_count) {
        conclude(run, calibrations);
    }
}

void pw_manoeuvre_run_abandon(pw_manoeuvre_run *run, const char *why)
{
    if (!run->ended) {
        run->ended = true;
        run->outcome.failed = true;
        pw_error_set(&run->outcome.failure, "%s", why);
    }
}

const char *pw_manoeuvre_run_cue(const pw_manoeuvre_run *run)
{
    if (run->ended) {
        return PW_CUE_REST;
    }
    return run->step < run->manoeuvre->step_count ? run->manoeuvre->steps[run->step].cue : NULL;
}
