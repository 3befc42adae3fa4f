/* What the measurements share: their seeds, their real pulse shapes and their table of results. */
#ifndef PW_TESTS_ACCURACY_SIMULATED_STUDY_H
#define PW_TESTS_ACCURACY_SIMULATED_STUDY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/simulator/simulator.h"
#include "support/error.h"
#include "support/macros.h"

enum {
    PW_MAX_SHAPES = 128,
    PW_MAX_LINES = 8,
    PW_LINE_HZ = 125,
    PW_LINE_SAMPLES = 120 * PW_LINE_HZ,
};

typedef struct {
    uint64_t first_seed;
    unsigned hours; /* of uneventful monitoring, in each sensitivity */
    bool verbose;
    pw_pulse_shape shapes[PW_MAX_SHAPES];
    size_t shape_count;
    float lines_mmhg[PW_MAX_LINES][PW_LINE_SAMPLES]; /* real arterial pressure */
    size_t line_count;
    unsigned missed; /* targets, so far */
} pw_study;

/* One simulated patient. `options` points into it, so it stays where it was begun. */
typedef struct {
    pw_simulator_options options;
    pw_physiology physiology;
    pw_random_source rng; /* for whatever else the measurement leaves to chance */
} pw_trial;

/* Reads the output of pulse_shapes.py; "-" is standard input. */
bool pw_study_load_shapes(pw_study *study, const char *path, pw_error *error);

/* A resting patient at one of the usual sample rates; half have a real shape, if there are any. */
void pw_trial_begin(pw_trial *trial, const pw_study *study, size_t number);

/* Describes a trial that went wrong, if the study is verbose. */
void pw_trial_remark(const pw_trial *trial, const pw_study *study, const char *format, ...)
    PW_PRINTF(3, 4);

/* Rows of the table. NAN misses any target. */
void pw_study_at_most(pw_study *study, const char *what, double value, double limit);
void pw_study_at_least(pw_study *study, const char *what, double value, double limit);
void pw_study_note(const char *what, double value);

/* The measurements, a file each. */
void pw_measure_readings(pw_study *study);
void pw_measure_losses(pw_study *study);
void pw_measure_quiet(pw_study *study);
void pw_measure_cuff(pw_study *study);
void pw_measure_cuff_classes(pw_study *study);
void pw_measure_cyanosis(pw_study *study);
void pw_measure_pulse_volume(pw_study *study);
void pw_measure_wave_velocity(pw_study *study);
void pw_measure_cuffless(pw_study *study);
void pw_measure_arm_raise(pw_study *study);
void pw_measure_paired_sites(pw_study *study);
void pw_measure_oxygen_breath(pw_study *study);
void pw_measure_blood_gas(pw_study *study);
void pw_measure_spectra(pw_study *study);
void pw_measure_analyte(pw_study *study);
void pw_measure_day(pw_study *study);
void pw_measure_movement(pw_study *study);

#endif
