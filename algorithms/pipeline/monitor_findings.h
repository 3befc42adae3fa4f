/*
 * Joins what a bedside monitor says to what a pipeline has made of that monitor's waves.
 *
 * The monitor's numbers take the usual names, so that the station and the bedside agree, and our
 * rates stand beside them. The monitor judges its own sensors: its waves are filtered and rescaled
 * for a screen, and say too little about those.
 */
#ifndef PW_ALGORITHMS_PIPELINE_MONITOR_FINDINGS_H
#define PW_ALGORITHMS_PIPELINE_MONITOR_FINDINGS_H

#include "algorithms/pipeline/findings.h"
#include "proto/monitor_report.h"

/* Both are of one frame. It marks the report's alarms that the pulse contradicts. */
void pw_findings_join_monitor(pw_findings *findings, pw_monitor_report *report);

#endif
