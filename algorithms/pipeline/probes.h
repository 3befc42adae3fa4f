/* Which channels of a layout make up each optical probe. */
#ifndef PW_ALGORITHMS_PIPELINE_PROBES_H
#define PW_ALGORITHMS_PIPELINE_PROBES_H

#include "algorithms/catalog/reading.h"
#include "algorithms/oximetry/oximeter.h"
#include "proto/channel.h"

typedef struct {
    pw_oximeter_input input;
    int red; /* the same as `ir` if there is none */
    int ir;  /* or the pleth; -1 if there is no such probe */
} pw_probe_channels;

/* The one that gives the vital signs. */
pw_probe_channels pw_first_probe(const pw_layout *layout);

/* One at another site: the next channels of the same roles and rate. A cuffed bed has none. */
pw_probe_channels pw_second_probe(const pw_layout *layout);

/* Whether both lights, a cuff's pressure and its status come as our own clamp sends them. */
bool pw_has_own_clamp(const pw_layout *layout);

/* Initialises an oximeter for these channels. */
void pw_probe_channels_start(const pw_probe_channels *channels, const pw_layout *layout,
                             pw_oximeter *oximeter);

/* Why a value that the oximeter lacks is withheld. */
pw_reason pw_probe_reason(const pw_oximetry *result);

#endif
