/*
 * All that staff enter about one patient: who it is, how the alarms are set, and the latest
 * observations. Plain data. The API and the database spell it in the same JSON.
 */
#ifndef PW_SERVER_WARD_CHART_CHART_H
#define PW_SERVER_WARD_CHART_CHART_H

#include <stdbool.h>

#include <jansson.h>

#include "algorithms/catalog/metric.h"
#include "server/ward/chart/identity.h"
#include "server/ward/chart/observation.h"
#include "support/error.h"

enum {
    PW_PATIENT_NAME_SIZE = 512, /* UTF-8, with the NUL */
    PW_RECORD_NUMBER_SIZE = 64,
};

typedef struct {
    char name[PW_PATIENT_NAME_SIZE];           /* empty until someone names the patient */
    char record_number[PW_RECORD_NUMBER_SIZE]; /* the hospital's; may be empty */
    pw_hospital_identity hospital;             /* forgotten as far as a nurse changes those two */
    pw_profile profile;
    pw_limits limits[PW_METRIC_COUNT];
    pw_limits extreme_rates; /* of bradycardia and tachycardia; never inside the ordinary limits */
    bool high_sensitivity;
    bool standby;
    int spo2_scale; /* of NEWS2: 1, or 2 for a patient whose target is 88 to 92 % */
    pw_observations observations;
} pw_chart;

/* An unnamed adult with the default limits. */
pw_chart pw_chart_blank(void);

/*
 * Sets the fields that `changes` has, but for the observations: all of them, or none. Another
 * profile brings its own limits, which those in `changes` then overrule. The extreme rates move
 * with the limits, so as to stay outside them.
 */
bool pw_chart_edit(pw_chart *chart, json_t *changes, pw_error *error);

/* Another profile brings its own limits. */
void pw_chart_set_profile(pw_chart *chart, pw_profile profile);

/* NEWS2 is for those of 16 and over. */
bool pw_chart_suits_news2(const pw_chart *chart, int64_t now_ms);

json_t *pw_chart_to_json(const pw_chart *chart);

/* Reads what pw_chart_to_json made, perhaps in another version. What cannot be read stays blank. */
pw_chart pw_chart_from_json(json_t *json);

/* For the log: {"field": {"from", "to"}}, with limits by metric. A name is only said to differ. */
json_t *pw_chart_differences(const pw_chart *before, const pw_chart *after);

#endif
