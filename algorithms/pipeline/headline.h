/* Chooses each headline, such as bp_sys, among the sources' own readings, such as art_sys. */
#ifndef PW_ALGORITHMS_PIPELINE_HEADLINE_H
#define PW_ALGORITHMS_PIPELINE_HEADLINE_H

#include "algorithms/catalog/metric.h"
#include "algorithms/catalog/reading.h"

/* What a headline is, given the sources' own readings. It says in `source` which it repeats. */
pw_reading pw_headline_of(const pw_reading readings[PW_METRIC_COUNT], pw_metric headline);

#endif
