/* A row for each second of a capture: the device's own numbers, and our analysis beside them. */
#ifndef PW_SERVER_ANALYZE_CAPTURE_VITALS_H
#define PW_SERVER_ANALYZE_CAPTURE_VITALS_H

#include "server/analyze/analyze.h"
#include "server/analyze/capture.h"

/* `options` must name the capture as the format of its recording. */
bool pw_capture_write_vitals(const pw_capture *capture, const pw_analyze_options *options,
                             FILE *out, pw_error *error);

#endif
