/* The term by which a receiver knows a metric, which for a pressure depends on its source. */
#ifndef PW_SERVER_HOSPITAL_HL7_TERMS_H
#define PW_SERVER_HOSPITAL_HL7_TERMS_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/metric.h"
#include "algorithms/catalog/reading.h"

typedef struct {
    uint32_t mdc; /* 0 if the term is our own, and then `name` and `label` give it */
    const char *mdc_name;
    const char *name;
    const char *label;
} pw_hl7_term;

/* False if a report of a bed with these readings leaves the metric out. */
bool pw_hl7_term_in_report(const pw_reading readings[PW_METRIC_COUNT], pw_metric metric,
                           pw_hl7_term *term);

/* For the value in a limit alarm. */
pw_hl7_term pw_hl7_term_in_alarm(pw_metric metric, pw_source source);

#endif
