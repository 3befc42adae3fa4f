/*
 * A manoeuvre is a measurement that someone starts: timed steps that disturb the patient in a known
 * way, then one result. To add one, define `const pw_manoeuvre pw_NAME_manoeuvre` and give it a row
 * in manoeuvres.def. The bed's page, the database and `analyze` need no change.
 *
 * People follow instructions late, and sometimes not at all. So a manoeuvre takes from the signals
 * what was really done, and fails if that was not enough.
 */
#ifndef PW_ALGORITHMS_MANOEUVRES_MANOEUVRE_H
#define PW_ALGORITHMS_MANOEUVRES_MANOEUVRE_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/manoeuvres/outcome.h"
#include "algorithms/pipeline/pipeline.h"
#include "proto/command.h"

enum {
    PW_MAX_INPUTS = 8
};

typedef struct {
    const char *instruction; /* for the nurse */
    unsigned duration_s;
    const char *cue; /* sent to the gateway as the step begins; NULL for none */
} pw_manoeuvre_step;

/* A number that staff enter. */
typedef struct {
    const char *name;
    const char *label;
    const char *unit;
    float min;
    float max;
    bool optional;
} pw_manoeuvre_input;

/* In the order of the manoeuvre's inputs, with NAN for one that was left out. */
typedef struct {
    float values[PW_MAX_INPUTS];
} pw_entries;

typedef struct {
    const char *name;
    const char *label;
    const char *purpose; /* one sentence */
    const char *needs;   /* the signals that `applies` looks for, in words */
    const pw_manoeuvre_step *steps;
    size_t step_count; /* with none, the result comes at once */
    const pw_manoeuvre_input *inputs;
    size_t input_count;
    size_t state_size;

    /* NULL if any bed will do. */
    bool (*applies)(const pw_layout *layout);

    /* Prepares zeroed state. The layout outlives it. May be NULL. */
    void (*init)(void *state, const pw_layout *layout);

    /*
     * Takes each slice with its findings, during the step of that index. This is also where it
     * holds back what it would fake, and nothing else: see pw_manoeuvre_withhold. May be NULL.
     */
    void (*observe)(void *state, size_t step, const pw_slice *slice, pw_findings *findings);

    /* Fills the outcome and any calibration, or returns false with outcome->failure set. */
    bool (*conclude)(void *state, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations);
} pw_manoeuvre;

/* Ends with NULL. */
extern const pw_manoeuvre *const pw_manoeuvres[];

/* NULL, with the names that there are, if none has this one. */
const pw_manoeuvre *pw_manoeuvre_find(const char *name, pw_error *error);

bool pw_manoeuvre_applies(const pw_manoeuvre *manoeuvre, const pw_layout *layout);

/* Withholds a reading that the manoeuvre would fake, and any headline that repeats it. */
void pw_manoeuvre_withhold(pw_findings *findings, pw_metric metric);

pw_entries pw_entries_empty(void);

/* Refuses an input that the manoeuvre does not have, or a value outside its range. */
bool pw_entries_set(pw_entries *entries, const pw_manoeuvre *manoeuvre, const char *name,
                    double value, pw_error *error);

/* Names the first required input that is missing. */
bool pw_entries_complete(const pw_entries *entries, const pw_manoeuvre *manoeuvre, pw_error *error);

#endif
