#include "algorithms/manoeuvres/lights.h"

#include <math.h>

void pw_lights_init(pw_lights *lights, const pw_layout *layout, const int *channels, size_t count)
{
    float ceilings[PW_MAX_COLOURS];
    for (size_t k = 0; k < count; k++) {
        lights->channels[k] = channels[k];
        ceilings[k] = pw_channel_ceiling(&layout->channels[channels[k]]);
    }
    lights->rate_hz = layout->channels[channels[0]].rate_hz;
    lights->start_s = NAN;
    pw_colours_init(&lights->colours, lights->rate_hz, ceilings, count);
}

void pw_lights_push(pw_lights *lights, const pw_slice *slice)
{
    if (isnan(lights->start_s)) {
        lights->start_s =
            (double)pw_frame_first_index(lights->rate_hz, slice->sequence) / lights->rate_hz;
    }
    const float *samples[PW_MAX_COLOURS];
    for (size_t k = 0; k < lights->colours.count; k++) {
        samples[k] = slice->values[lights->channels[k]];
    }
    pw_colours_push(&lights->colours, samples, slice->counts[lights->channels[0]]);
}

bool pw_lights_of_beat(const pw_lights *lights, const pw_beat *beat, size_t reference,
                       float *ratios)
{
    pw_pulse_beat pulse = pw_pulse_beat_of(beat);
    pulse.time_s -= lights->start_s;
    return beat->height > 0 && pw_colours_of_beat(&lights->colours, &pulse, reference, ratios);
}
