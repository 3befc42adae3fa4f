#include "algorithms/pipeline/probes.h"

#include <math.h>

#include "proto/cuff.h"
#include "support/macros.h"

/* How far a light may lie from the usual wavelength and still follow a sensor's curve. */
static const float RED_NM = 660;
static const float RED_TOLERANCE_NM = 15;
static const float IR_NM = 920;
static const float IR_TOLERANCE_NM = 45;

/* The first channel with the role, or else the light nearest to the wavelength, or -1. */
static int find_colour(const pw_layout *layout, pw_role role, float nm, float tolerance_nm)
{
    int best = pw_layout_find(layout, role, 0);
    if (best >= 0) {
        return best;
    }
    for (int i = 0; i < (int)layout->count; i++) {
        float distance_nm = fabsf(layout->channels[i].qualifier - nm);
        if (layout->channels[i].role == PW_ROLE_LIGHT && distance_nm <= tolerance_nm) {
            best = i;
            tolerance_nm = distance_nm;
        }
    }
    return best;
}

pw_probe_channels pw_first_probe(const pw_layout *layout)
{
    int red = find_colour(layout, PW_ROLE_RED, RED_NM, RED_TOLERANCE_NM);
    int ir = find_colour(layout, PW_ROLE_IR, IR_NM, IR_TOLERANCE_NM);
    if (ir < 0) {
        int pleth = pw_layout_find(layout, PW_ROLE_PLETH, 0);
        return (pw_probe_channels){PW_OXIMETER_PLETH, pleth, pleth};
    }
    if (red < 0 || layout->channels[red].rate_hz != layout->channels[ir].rate_hz) {
        return (pw_probe_channels){PW_OXIMETER_IR, ir, ir};
    }
    return (pw_probe_channels){PW_OXIMETER_RED_AND_IR, red, ir};
}

/* The next channel that measures the same thing in the same way, or -1. */
static int find_twin(const pw_layout *layout, int channel)
{
    const pw_channel *first = &layout->channels[channel];
    for (int i = channel + 1; i < (int)layout->count; i++) {
        const pw_channel *other = &layout->channels[i];
        bool same_qualifier = other->qualifier == first->qualifier ||
                              (isnan(other->qualifier) && isnan(first->qualifier));
        if (other->role == first->role && other->rate_hz == first->rate_hz && same_qualifier) {
            return i;
        }
    }
    return -1;
}

pw_probe_channels pw_second_probe(const pw_layout *layout)
{
    pw_probe_channels first = pw_first_probe(layout);
    if (first.ir < 0 || pw_layout_find(layout, PW_ROLE_CUFF, 0) >= 0) {
        return (pw_probe_channels){first.input, -1, -1};
    }
    int red = find_twin(layout, first.red);
    int ir = find_twin(layout, first.ir);
    if (first.input == PW_OXIMETER_RED_AND_IR && red < 0) {
        return (pw_probe_channels){PW_OXIMETER_IR, ir, ir};
    }
    return (pw_probe_channels){first.input, red, ir};
}

bool pw_has_own_clamp(const pw_layout *layout)
{
    static const pw_role ROLES[] = {PW_ROLE_RED, PW_ROLE_IR, PW_ROLE_CUFF, PW_ROLE_CUFF_STATUS};
    for (size_t i = 0; i < PW_COUNT_OF(ROLES); i++) {
        int channel = pw_layout_find(layout, ROLES[i], 0);
        if (channel < 0 || layout->channels[channel].rate_hz != PW_CUFF_RATE_HZ) {
            return false;
        }
    }
    return true;
}

void pw_probe_channels_start(const pw_probe_channels *channels, const pw_layout *layout,
                             pw_oximeter *oximeter)
{
    pw_oximeter_config config = {
        .input = channels->input,
        .rate_hz = layout->channels[channels->ir].rate_hz,
        .red_ceiling = pw_channel_ceiling(&layout->channels[channels->red]),
        .ir_ceiling = pw_channel_ceiling(&layout->channels[channels->ir]),
        .curve = layout->spo2_curve,
    };
    pw_oximeter_init(oximeter, &config);
}

pw_reason pw_probe_reason(const pw_oximetry *result)
{
    if (result->in_gap) {
        return PW_REASON_NO_DATA;
    }
    if (result->probe == PW_PROBE_OFF) {
        return PW_REASON_PROBE_OFF;
    }
    if (result->probe == PW_PROBE_PULSE_LOST) {
        return PW_REASON_NO_PULSE;
    }
    if (result->swapped) {
        return PW_REASON_CHANNELS_SWAPPED;
    }
    bool poor = result->poor_signal || result->probe == PW_PROBE_ON;
    return poor ? PW_REASON_POOR_SIGNAL : PW_REASON_SEARCHING;
}
