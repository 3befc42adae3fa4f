/* Follows one of a pneumatic probe's measurements, and works out the gas volume. All zeros is
 * ready. */
#ifndef PW_ALGORITHMS_MANOEUVRES_GAS_SURVEY_H
#define PW_ALGORITHMS_MANOEUVRES_GAS_SURVEY_H

#include "algorithms/manoeuvres/outcome.h"
#include "algorithms/pipeline/pneumatic.h"

enum {
    PW_SURVEY_FRAMES = 20 * PW_FRAMES_PER_S
};

/* The mean pressure of each whole frame of a sealed spell. */
typedef struct {
    uint64_t first_sequence;
    size_t count;
    float mmhg[PW_SURVEY_FRAMES];
} pw_sealed_spell;

typedef struct {
    pw_sealed_spell before;
    pw_sealed_spell after;
    pw_chamber_state method;
    float dose_ml;
    float room_mmhg;
    bool failed;
    /* Of the known pulse: sums over the changes from sample to sample. */
    double pressure_by_volume;
    double volume_squared;
    double pressure_by_position;
    double position_squared;
    double working_mmhg;
    unsigned pulse_samples;
} pw_gas_survey;

typedef struct {
    float gas_ml;
    float sd_ml;
    float stiffening; /* NAN if there was no known pulse */
    float cooling_s;
} pw_gas_volume;

void pw_gas_survey_push(pw_gas_survey *survey, const pw_pneumatic *probe, const pw_slice *slice);

/* Adds its pressures to the chart, timed from frame `origin`. False sets outcome->failure. */
bool pw_gas_survey_conclude(const pw_gas_survey *survey, uint64_t origin, pw_gas_volume *volume,
                            pw_outcome *outcome);

#endif
