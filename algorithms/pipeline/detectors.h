/* The pleth@CM channels of a layout, gathered into harmonics. Plain data, owned by its user. */
#ifndef PW_ALGORITHMS_PIPELINE_DETECTORS_H
#define PW_ALGORITHMS_PIPELINE_DETECTORS_H

#include "algorithms/pipeline/pipeline.h"
#include "algorithms/vascular/vessel.h"

/* In the order of their positions. Of more than three, the first three in the layout are used. */
typedef struct {
    size_t count;
    int channels[PW_MAX_DETECTORS];
    double positions_cm[PW_MAX_DETECTORS];
    double rate_hz;
} pw_detector_row;

typedef struct {
    pw_detector_row row;
    pw_harmonics harmonics;
} pw_detectors;

/* Whether there are two or more at different places, with one sample rate. */
bool pw_detectors_present(const pw_layout *layout);

void pw_detectors_init(pw_detectors *detectors, const pw_layout *layout);

/* The findings must hold the pulse rate already. */
void pw_detectors_step(pw_detectors *detectors, const pw_slice *slice, const pw_findings *findings);

#endif
