#include "algorithms/pipeline/detectors.h"

#include <math.h>

static bool belongs(const pw_detector_row *row, const pw_channel *channel)
{
    bool fits = channel->role == PW_ROLE_PLETH && !isnan(channel->qualifier) &&
                row->count < PW_MAX_DETECTORS &&
                (row->count == 0 || channel->rate_hz == row->rate_hz);
    for (size_t d = 0; d < row->count; d++) {
        fits = fits && row->positions_cm[d] != channel->qualifier;
    }
    return fits;
}

static pw_detector_row find_row(const pw_layout *layout)
{
    pw_detector_row row = {0};
    for (int c = 0; c < (int)layout->count; c++) {
        const pw_channel *channel = &layout->channels[c];
        if (!belongs(&row, channel)) {
            continue;
        }
        size_t place = row.count++;
        for (; place > 0 && row.positions_cm[place - 1] > channel->qualifier; place--) {
            row.positions_cm[place] = row.positions_cm[place - 1];
            row.channels[place] = row.channels[place - 1];
        }
        row.positions_cm[place] = channel->qualifier;
        row.channels[place] = c;
        row.rate_hz = channel->rate_hz;
    }
    return row;
}

bool pw_detectors_present(const pw_layout *layout)
{
    return find_row(layout).count >= 2;
}

void pw_detectors_init(pw_detectors *detectors, const pw_layout *layout)
{
    detectors->row = find_row(layout);
    pw_harmonics_init(&detectors->harmonics, detectors->row.count, detectors->row.rate_hz);
}

void pw_detectors_step(pw_detectors *detectors, const pw_slice *slice, const pw_findings *findings)
{
    const pw_detector_row *row = &detectors->row;
    for (size_t i = 0; i < slice->counts[row->channels[0]]; i++) {
        float samples[PW_MAX_DETECTORS];
        for (size_t d = 0; d < row->count; d++) {
            samples[d] = slice->values[row->channels[d]][i];
        }
        pw_harmonics_push(&detectors->harmonics, samples);
    }
    if (slice->sequence % PW_FRAMES_PER_S == 0) {
        const pw_reading *pulse = &findings->readings[PW_METRIC_PULSE_RATE];
        pw_harmonics_measure(&detectors->harmonics, pulse->shown ? pulse->value : NAN);
    }
}
