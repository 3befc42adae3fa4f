/*
 * One patient's signal processing: slices in, findings out.
 *
 * A pipeline runs on sample time alone, so live beds, backfill and `analyze` agree exactly. It
 * belongs to its creator, is used by one thread at a time, and allocates only when it is created.
 */
#ifndef PW_ALGORITHMS_PIPELINE_PIPELINE_H
#define PW_ALGORITHMS_PIPELINE_PIPELINE_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/pipeline/findings.h"
#include "proto/frame.h"

/* A reading from an arm cuff, to which continuous pressures are corrected. */
typedef struct {
    double time_s; /* since the stream began */
    float systolic_mmhg;
    float diastolic_mmhg; /* 0 if there has been no reading */
} pw_arm_cuff_reading;

typedef struct {
    double time_s; /* since the stream began */
    float gas_ml;  /* around the finger */
    float tissue_ml;
    float stiffening; /* of the gas during a beat: 1 to 1.4 */
    float cooling_s;  /* the time constant with which that wears off */
} pw_chamber_calibration;

/* What manoeuvres have learned of this patient in this stream. A time of 0 means never. */
typedef struct {
    struct {
        double time_s; /* since the stream began */
        float mean_mmhg;
    } arm_raise;
    pw_chamber_calibration chamber;
    float optical_extra_gain; /* the share by which the probe reads the perfusion index low */
    float water_path;         /* the spectral sensor's coefficient; 0 if it is not known */
} pw_calibrations;

/* What staff have set for the patient. It may differ from one step to the next. */
typedef struct {
    pw_profile profile;
    pw_limits extreme_rates; /* of bradycardia and tachycardia; all zeros for the profile's */
    bool high_sensitivity;   /* for very weak pulses, at the price of slower probe-off detection */
    pw_arm_cuff_reading arm_cuff;
    pw_calibrations calibrations;
} pw_pipeline_settings;

typedef struct pw_pipeline pw_pipeline;

/* Has the stages that the layout's channels allow. NULL if memory is short. */
pw_pipeline *pw_pipeline_create(const pw_layout *layout);
void pw_pipeline_destroy(pw_pipeline *pipeline);

/* Makes the stages forget all that they have seen, but for calibrations and the sensor memory. */
void pw_pipeline_restart(pw_pipeline *pipeline);

/* Restarts it with the calibrations of another, which must be of the same stream and patient. */
void pw_pipeline_inherit(pw_pipeline *pipeline, const pw_pipeline *other);

/*
 * Gives a new pipeline the `sensor_memory` that an earlier one found for the same device. It is
 * used only as far as the signal bears it out, so one that is stale or wrong hides no alarm.
 */
void pw_pipeline_recall(pw_pipeline *pipeline, const pw_sensor_memory *memory);

/*
 * Forgets what was learned of the last patient as a person: pressure calibrations and hourly
 * counts. Every condition goes on as it was. The caller clears the settings that were theirs.
 */
void pw_pipeline_change_patient(pw_pipeline *pipeline);

/* Whether this pipeline's channels can ever give the metric. */
bool pw_pipeline_measures(const pw_pipeline *pipeline, pw_metric metric);

/*
 * Takes the next slice and overwrites `findings`. Sequence numbers must rise. Where they skip,
 * the stages start afresh, so that nothing is estimated across the hole.
 */
void pw_pipeline_step(pw_pipeline *pipeline, const pw_slice *slice,
                      const pw_pipeline_settings *settings, pw_findings *findings);

#endif
