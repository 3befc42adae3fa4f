#include "proto/recording/sizes.h"

#include <math.h>

static const double JUDGED_S = 10;
/* A QRS is 0.15 to 5 mV tall, and electrodes drift by some more. */
static const float SMALLEST_ECG_MV = 0.02f;
static const float LARGEST_ECG_MV = 50;
/* 30 to 260 mmHg, with a pulse of at least 10 mmHg. */
static const float LOWEST_PRESSURE_KPA = 4;
static const float HIGHEST_PRESSURE_KPA = 35;
static const float SMALLEST_PULSE_KPA = 1.3f;
static const float HIGHEST_PRESSURE_MMHG = 400;

void pw_size_check_init(pw_size_check *check, const pw_layout *layout,
                        const pw_selection *selection, const pw_warner *warner)
{
    check->layout = layout;
    check->warner = warner;
    for (size_t c = 0; c < layout->count; c++) {
        pw_role role = layout->channels[c].role;
        check->channels[c].is_pending =
            role == PW_ROLE_ECG || role == PW_ROLE_ABP || role == PW_ROLE_CUFF;
        check->channels[c].has_unit = selection->has_unit[c];
        check->channels[c].least = check->channels[c].most = NAN;
    }
}

static void judge(const pw_warner *warner, const pw_channel *channel, float least, float most)
{
    float span = most - least;
    const char *looks = NULL;
    const char *unit = NULL;
    if (channel->role == PW_ROLE_ECG && span > 0 && span < SMALLEST_ECG_MV) {
        looks = "volts";
        unit = "V";
    } else if (channel->role == PW_ROLE_ECG && span > LARGEST_ECG_MV) {
        looks = "microvolts or a converter's counts";
        unit = "uV";
    } else if (channel->role != PW_ROLE_ECG && least > HIGHEST_PRESSURE_MMHG) {
        looks = "pascals or a converter's counts";
        unit = "Pa";
    } else if (channel->role != PW_ROLE_ECG && least > LOWEST_PRESSURE_KPA &&
               most < HIGHEST_PRESSURE_KPA && span > SMALLEST_PULSE_KPA) {
        looks = "kilopascals";
        unit = "kPa";
    } else {
        return;
    }
    pw_warn(warner,
            "%s has no unit and is read as %s, but runs from %.3g to %.3g, which looks like %s; "
            "if so, give its unit, as in --unit '%s=%s'",
            channel->name, pw_roles[channel->role].unit, least, most, looks, channel->name, unit);
}

/* A recorder's volts are those after any amplifier that comes before it. */
static void judge_stated(const pw_warner *warner, const pw_channel *channel, float span)
{
    if (channel->role == PW_ROLE_ECG && span > LARGEST_ECG_MV) {
        pw_warn(warner,
                "%s spans %.3g mV by its stated unit, which no heart gives; if it was "
                "amplified, give the true unit, as in --unit '%s=mV'",
                channel->name, span, channel->name);
    }
}

void pw_size_check_push(pw_size_check *check, const pw_slice *slice, bool is_last)
{
    for (size_t c = 0; c < PW_MAX_CHANNELS; c++) {
        if (!check->channels[c].is_pending) {
            continue;
        }
        float *least = &check->channels[c].least;
        float *most = &check->channels[c].most;
        for (size_t i = 0; i < slice->counts[c]; i++) {
            *least = fminf(*least, slice->values[c][i]);
            *most = fmaxf(*most, slice->values[c][i]);
            check->channels[c].count += *most > *least && !isnan(slice->values[c][i]);
        }
        const pw_channel *channel = &check->layout->channels[c];
        if (is_last || (double)check->channels[c].count >= JUDGED_S * channel->rate_hz) {
            check->channels[c].is_pending = false;
            if (check->channels[c].has_unit) {
                judge_stated(check->warner, channel, *most - *least);
            } else {
                judge(check->warner, channel, *least, *most);
            }
        }
    }
}
