/* `analyze CAPTURE --device NAME`: the tables of what another maker's device sent. */
#ifndef PW_SERVER_ANALYZE_DEVICE_H
#define PW_SERVER_ANALYZE_DEVICE_H

#include "proto/devices/driver.h"
#include "server/analyze/analyze.h"

/* NULL, with a list of the names, if no driver has this one. */
const pw_driver *pw_analyze_find_driver(const char *name, pw_error *error);

/*
 * As pw_analyze. Vitals and alarms are the device's own, and the other tables come from its waves.
 * `bed` chooses among the beds of an HL7 capture, and may be NULL.
 */
bool pw_analyze_device(const pw_analyze_options *options, const pw_driver *driver, const char *bed,
                       FILE *out, FILE *messages, pw_error *error);

#endif
