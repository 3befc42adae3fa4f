/* A pneumatic probe's channels and its pulse, for its stage and its manoeuvres. Plain data. */
#ifndef PW_ALGORITHMS_PIPELINE_PNEUMATIC_H
#define PW_ALGORITHMS_PIPELINE_PNEUMATIC_H

#include <stdbool.h>

#include "algorithms/pipeline/pipeline.h"
#include "algorithms/pulse/pressure.h"
#include "proto/chamber.h"

typedef struct {
    int pressure;
    int displacement;
    int status;
    float step_s;
    pw_chamber_state state;             /* at the end of the last slice */
    pw_chamber_calibration calibration; /* the owner sets it, if there is one */
    float sealed_mmhg;                  /* when the chamber was sealed; 0 if it is not */
    float cooled_mmhg;       /* the change since, as far as the gas has had time to cool */
    pw_pressure_meter meter; /* its wave is the pulse, in no unit */
} pw_pneumatic;

/* Whether the layout has the three channels, at one rate that can show a pulse. */
bool pw_pneumatic_applies(const pw_layout *layout);

void pw_pneumatic_init(pw_pneumatic *probe, const pw_layout *layout);
void pw_pneumatic_push(pw_pneumatic *probe, const pw_slice *slice);

/* Over the last five seconds, or NAN. The calibration is needed only while the chamber is sealed.
 */
float pw_pneumatic_pulse_ul(const pw_pneumatic *probe);

#endif
