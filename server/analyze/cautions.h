/* Warns of what may make an analysis mislead: idle options, and signals that look misdescribed. */
#ifndef PW_SERVER_ANALYZE_CAUTIONS_H
#define PW_SERVER_ANALYZE_CAUTIONS_H

#include <stdbool.h>

#include "server/analyze/analyze.h"
#include "server/analyze/console.h"

/* It borrows the options and the console. */
typedef struct {
    const pw_analyze_options *options;
    pw_console *console;
    bool takes_calibration;
    bool showed_a_value;
    bool said_swapped;
    bool said_inverted;
    bool said_artificial;
    float highest_spo2_percent; /* NAN until one is shown */
} pw_cautions;

/* Warns at once of the options that these signals give nothing to act on. */
void pw_cautions_init(pw_cautions *cautions, const pw_analyze_options *options, pw_console *console,
                      const pw_pipeline *pipeline);

/* After each step of the pipeline. */
void pw_cautions_push(pw_cautions *cautions, const pw_findings *findings, double now_s);

/* Once the whole recording has been read. */
void pw_cautions_finish(const pw_cautions *cautions, double length_s);

#endif
