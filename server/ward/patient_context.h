/* What the analysis of a device's frames must know of its patients. Plain data, handed whole. */
#ifndef PW_SERVER_WARD_PATIENT_CONTEXT_H
#define PW_SERVER_WARD_PATIENT_CONTEXT_H

#include "algorithms/pipeline/pipeline.h"
#include "server/ward/association.h"

typedef struct {
    pw_associations associations;
    /* False at a server that only stands in, and so cannot know who is in the bed. */
    bool recording;
    pw_sensor_memory sensor_memory; /* from before this server heard the device */

    /* The rest is of the latest association's patient. */
    pw_limits limits[PW_METRIC_COUNT];
    pw_limits extreme_rates;
    bool high_sensitivity;
    int64_t arm_cuff_ms;             /* 0 if there has been no reading */
    pw_arm_cuff_reading arm_cuff;    /* but for its time, which depends on the stream */
    bool overruled[PW_METRIC_COUNT]; /* the screen shows another device's, and so must the trend */
} pw_patient_context;

#endif
