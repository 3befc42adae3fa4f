/* Notices that frames still come but hold no sample at all: the sensor is unplugged. */
#include <math.h>

#include "algorithms/pipeline/stage.h"

enum {
    /* Longer than a sensor's hiccup, and short enough to be on the screen within 5 s. */
    EMPTY_FRAMES_TO_ALARM = 3 * PW_FRAMES_PER_S
};

typedef struct {
    size_t channel_count;
    unsigned empty_frames;
} connection;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    (void)measures;
    return layout->count > 0;
}

static void init(void *state, const pw_layout *layout)
{
    *(connection *)state = (connection){.channel_count = layout->count};
}

static bool has_a_sample(const connection *self, const pw_slice *slice)
{
    for (size_t c = 0; c < self->channel_count; c++) {
        for (size_t i = 0; i < slice->counts[c]; i++) {
            if (!isnan(slice->values[c][i])) {
                return true;
            }
        }
    }
    return false;
}

static void step(void *state, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    connection *self = state;
    self->empty_frames = has_a_sample(self, slice) ? 0 : self->empty_frames + 1;
    if (self->empty_frames >= EMPTY_FRAMES_TO_ALARM) {
        findings->conditions[PW_ALARM_SENSOR_DISCONNECTED] = PW_TRUE;
        findings->conditions[PW_ALARM_POOR_SIGNAL] = PW_FALSE; /* this says more */
    }
}

const pw_stage pw_connection_stage = {
    .state_size = sizeof(connection),
    .applies = applies,
    .init = init,
    .step = step,
};
