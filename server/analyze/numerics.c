#include "server/analyze/numerics.h"

#include <math.h>

#include "algorithms/pipeline/headline.h"

/* Oximeters write 0 for no saturation, and rings a byte of ones for no pulse beside it. */
static const float HIGHEST_SPO2_CODE = 1;
static const float NO_PULSE_CODE = 255;

/* In a quarter of a second, no rate both changes more often and moves by this share of itself. */
static const size_t MOST_CHANGES_IN_A_SLICE = 2;
static const float LEAST_WAVE_SWING = 0.02f;

void pw_numerics_init(pw_numerics *numerics, const pw_recording *recording)
{
    *numerics = (pw_numerics){0};
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        numerics->channels[metric] = -1;
        numerics->values[metric] = NAN;
    }
    for (size_t c = pw_recording_layout(recording)->count; c-- > 0;) {
        pw_metric metric = pw_recording_metric(recording, c);
        if (metric != PW_METRIC_COUNT) {
            numerics->channels[metric] = (int)c;
            numerics->measures[metric] = true;
            numerics->measures[pw_metrics[metric].headline] |= pw_metrics[metric].has_headline;
        }
    }
}

static bool has_saturation(const pw_numerics *numerics)
{
    float percent = numerics->values[PW_METRIC_SPO2];
    return percent > HIGHEST_SPO2_CODE && percent <= pw_metrics[PW_METRIC_SPO2].max;
}

static pw_reading judge(const pw_numerics *numerics, pw_metric metric)
{
    float value = numerics->values[metric];
    bool lacks_saturation = numerics->measures[PW_METRIC_SPO2] && !has_saturation(numerics);
    bool is_code = metric == PW_METRIC_SPO2 ||
                   (metric == PW_METRIC_PULSE_RATE && (value == NO_PULSE_CODE || value == 0));
    if (isnan(value) || (is_code && lacks_saturation)) {
        return pw_reading_withheld(PW_REASON_NO_DATA);
    }
    return value >= pw_metrics[metric].min && value <= pw_metrics[metric].max
               ? pw_reading_shown(value)
               : pw_reading_withheld(PW_REASON_OUT_OF_RANGE);
}

bool pw_numerics_check(const pw_numerics *numerics, const pw_layout *layout, const pw_slice *slice,
                       pw_error *error)
{
    int c = numerics->channels[PW_METRIC_PULSE_RATE];
    size_t changes = 0;
    float least = NAN;
    float most = NAN;
    for (size_t i = 1; c >= 0 && i < slice->counts[c]; i++) {
        changes += fabsf(slice->values[c][i] - slice->values[c][i - 1]) > 0;
        least = fminf(least, slice->values[c][i]);
        most = fmaxf(most, slice->values[c][i]);
    }
    return changes <= MOST_CHANGES_IN_A_SLICE || most - least < LEAST_WAVE_SWING * fabsf(most) ||
           PW_FAIL(error,
                   "%s varies as a wave does, and is no pulse rate; add --channel '%s=pleth'",
                   layout->channels[c].name, layout->channels[c].name);
}

void pw_numerics_step(pw_numerics *numerics, const pw_slice *slice, pw_findings *findings)
{
    *findings = (pw_findings){.sequence = slice->sequence};
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        int c = numerics->channels[metric];
        if (c >= 0 && slice->counts[c] > 0) {
            numerics->values[metric] = slice->values[c][slice->counts[c] - 1];
        }
    }
    bool is_lost = false;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (numerics->channels[metric] < 0) {
            continue;
        }
        pw_reading *reading = &findings->readings[metric];
        *reading = judge(numerics, metric);
        pw_source own = pw_metrics[metric].source;
        reading->source = own != PW_SOURCE_NONE ? own : PW_SOURCE_MONITOR;
        reading->measured_ms = (int64_t)(slice->sequence + 1) * PW_FRAME_MS;
        numerics->was_shown[metric] |= reading->shown;
        /* An arm cuff is expected to be silent between its readings. */
        is_lost |= numerics->was_shown[metric] && !reading->shown && own != PW_SOURCE_ARM_CUFF;
    }
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (numerics->measures[metric] && numerics->channels[metric] < 0) {
            findings->readings[metric] = pw_headline_of(findings->readings, metric);
        }
    }
    findings->conditions[PW_ALARM_CHANNEL_LOST] = pw_truth_of(is_lost);
}
