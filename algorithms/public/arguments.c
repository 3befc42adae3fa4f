#include "algorithms/public/arguments.h"

#include <math.h>
#include <stdio.h>

#include "algorithms/pipeline/playback.h"
#include "proto/role_text.h"

/* A sample every quarter of an hour, as for a recording. */
static const double LOWEST_RATE_HZ = 1e-3;

static bool take_channel(const pulseward_channel *given, pw_channel *channel, pw_error *error)
{
    if (given->role == NULL) {
        return PW_FAIL(error, "it has no role");
    }
    if (!(given->rate_hz >= LOWEST_RATE_HZ && given->rate_hz <= PW_MAX_RATE_HZ)) {
        return PW_FAIL(error, "its rate must be from %g to %d Hz, not %g", LOWEST_RATE_HZ,
                       PW_MAX_RATE_HZ, given->rate_hz);
    }
    if (given->full_scale < 0) {
        return PW_FAIL(error, "its full scale is negative");
    }
    *channel = (pw_channel){.rate_hz = given->rate_hz, .scale = 1, .full_scale = given->full_scale};
    snprintf(channel->name, sizeof channel->name, "%s", given->role);
    return pw_role_parse(given->role, &channel->role, &channel->qualifier, error);
}

bool pw_take_channels(const pulseward_channel *channels, size_t count, pw_layout *layout,
                      pw_error *error)
{
    if (channels == NULL || count == 0 || count > PW_MAX_CHANNELS) {
        return PW_FAIL(error, "a monitor needs 1 to %d channels", PW_MAX_CHANNELS);
    }
    layout->count = count;
    for (size_t c = 0; c < count; c++) {
        if (!take_channel(&channels[c], &layout->channels[c], error)) {
            pw_error_prefix(error, "channel %zu", c);
            return false;
        }
    }
    return true;
}

bool pw_take_profile(const char *name, pw_profile *profile, pw_error *error)
{
    *profile = PW_PROFILE_ADULT;
    return name == NULL || pw_profile_find(name, profile) ||
           PW_FAIL(error, "the profile is adult, child or neonate, not \"%s\"", name);
}

bool pw_take_curve(const double *terms, pw_spo2_curve *curve, pw_error *error)
{
    *curve = terms == NULL ? pw_spo2_default_curve
                           : (pw_spo2_curve){(float)terms[0], (float)terms[1], (float)terms[2]};
    return pw_spo2_curve_is_usable(curve) ||
           PW_FAIL(error, "an SpO2 curve is three numbers such as 110, -25, 0, by which the "
                          "saturation falls as the ratio rises");
}

bool pw_take_limits(const char *name, double low, double high, pw_limits limits[PW_METRIC_COUNT],
                    pw_error *error)
{
    pw_metric metric;
    if (name == NULL || !pw_metric_find(name, &metric) || !pw_metrics[metric].alarms) {
        return PW_FAIL(error, "\"%s\" is not a metric that has limits", name != NULL ? name : "");
    }
    double min = pw_metrics[metric].min;
    double max = pw_metrics[metric].max;
    /* NAN passes each comparison. */
    if (low < min || low > max || high < min || high > max || low >= high) {
        return PW_FAIL(error, "the limits of %s must lie from %g to %g, the low below the high",
                       name, min, max);
    }
    limits[metric] = (pw_limits){(float)low, (float)high};
    return true;
}

bool pw_take_arm_cuff(double time_s, double systolic_mmhg, double diastolic_mmhg,
                      pw_arm_cuff_reading *reading, pw_error *error)
{
    *reading = (pw_arm_cuff_reading){time_s, (float)systolic_mmhg, (float)diastolic_mmhg};
    return pw_arm_cuff_is_possible(reading) ||
           PW_FAIL(error,
                   "a calibration is a time from 0 s, then systolic over a lower diastolic in "
                   "mmHg, not %g/%g at %g s",
                   systolic_mmhg, diastolic_mmhg, time_s);
}
