#include "algorithms/manoeuvres/spectrometer.h"

#include <string.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/pipeline/probes.h"

enum {
    FEWEST_BEATS = 10,
    LONGEST_MOVEMENT_S = 2,
};

/* Oxygen changes nothing here, so the pulse keeps its size. */
static const double REFERENCE_NM = 805;
/* No converter is better than this share of a pulse, though a computed file may be. */
static const double LEAST_NOISE = 1e-5;
/* From one beat to the next, as a share. More is venous blood that moves and lends its colour. */
static const double WIDEST_SCATTER = 0.05;

static pw_absorbances find_lights(const pw_layout *layout, int *channels)
{
    pw_absorbances found = {0};
    int first = pw_layout_find(layout, PW_ROLE_LIGHT, 0);
    for (int c = first; c >= 0; c = pw_layout_find(layout, PW_ROLE_LIGHT, c + 1)) {
        const pw_channel *light = &layout->channels[c];
        if (light->rate_hz == layout->channels[first].rate_hz &&
            light->rate_hz >= PW_OXIMETER_MIN_RATE_HZ &&
            strcmp(light->site, layout->channels[first].site) == 0 && light->qualifier > 0 &&
            pw_absorbances_find(&found, light->qualifier, 0) < 0) {
            channels[found.count] = c;
            found.nm[found.count++] = light->qualifier;
        }
    }
    return found;
}

size_t pw_spectrometer_light_count(const pw_layout *layout)
{
    int channels[PW_MAX_CHANNELS];
    return pw_first_probe(layout).ir < 0 ? 0 : find_lights(layout, channels).count;
}

void pw_spectrometer_init(pw_spectrometer *meter, const pw_layout *layout)
{
    _Static_assert((int)PW_MAX_CHANNELS <= PW_MAX_COLOURS, "every channel may be a light");
    int channels[PW_MAX_CHANNELS];
    meter->blank = find_lights(layout, channels);
    meter->reference = (size_t)pw_absorbances_find(&meter->blank, REFERENCE_NM, INFINITY);
    meter->beat_count = 0;
    meter->moved_s = 0;
    pw_lights_init(&meter->lights, layout, channels, meter->blank.count);
}

void pw_spectrometer_push(pw_spectrometer *meter, const pw_slice *slice,
                          const pw_findings *findings)
{
    pw_lights_push(&meter->lights, slice);
    /* The oximeter scans for a second saturation only while venous blood moves. */
    meter->moved_s += findings->has_plot;
    if (!findings->readings[PW_METRIC_PULSE_RATE].shown) {
        return;
    }
    for (size_t i = 0; i < findings->beat_count && meter->beat_count < PW_SPECTROMETER_BEATS; i++) {
        float ratios[PW_MAX_COLOURS];
        if (pw_lights_of_beat(&meter->lights, &findings->beats[i], meter->reference, ratios)) {
            for (size_t k = 0; k < meter->blank.count; k++) {
                meter->ratios[k][meter->beat_count] = ratios[k];
            }
            meter->beat_count++;
        }
    }
}

bool pw_spectrometer_pulse(const pw_spectrometer *meter, pw_absorbances *pulse, pw_error *error)
{
    size_t count = meter->beat_count;
    if (meter->moved_s > LONGEST_MOVEMENT_S) {
        return PW_FAIL(error, "The hand moved. Rest it on the bed, and try again.");
    }
    if (count < FEWEST_BEATS) {
        return PW_FAIL(error, "Too few beats showed in every light. Check the probe, and keep the "
                              "hand still.");
    }
    *pulse = meter->blank;
    for (size_t k = 0; k < pulse->count; k++) {
        double mean = pw_mean(meter->ratios[k], count);
        double squares = 0;
        double step_squares = 0;
        for (size_t i = 0; i < count; i++) {
            squares += pow(meter->ratios[k][i] - mean, 2);
            step_squares += i > 0 ? pow(meter->ratios[k][i] - meter->ratios[k][i - 1], 2) : 0;
        }
        if (!(sqrt(step_squares / (double)(2 * count)) < WIDEST_SCATTER * mean)) {
            return PW_FAIL(error, "The pulse's colour changed from beat to beat. Keep the hand "
                                  "still, and warm it if it is cold.");
        }
        pulse->values[k] = mean;
        pulse->sds[k] = hypot(sqrt(squares / (double)(count * (count - 1))), LEAST_NOISE * mean);
    }
    return true;
}

void pw_spectrometer_draw(const pw_absorbances *pulse, pw_outcome *outcome)
{
    outcome->x_label = "Wavelength (nm)";
    outcome->y_label = "The pulse's absorbance (log₁₀)";
    for (size_t k = 0; k < pulse->count; k++) {
        pw_series_add(&outcome->data, (float)pulse->nm[k], (float)log10(pulse->values[k]));
    }
}
