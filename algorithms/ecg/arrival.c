#include "algorithms/ecg/arrival.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"

/* No pulse reaches a finger sooner, so a nearer R wave belongs to the next pulse. */
static const double SOONEST_S = 0.1;
static const double LATEST_S = 0.9;
/* Of the middle half of the times. Two unrelated rhythms drift apart by more. */
static const float MOST_SPREAD_S = 0.03f;

enum {
    FEWEST_PULSES = 3
};

static double time_since_its_beat_s(const pw_ecg *ecg, double upstroke_s)
{
    size_t back = 0;
    const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, back);
    while (beat != NULL && beat->time_s > upstroke_s - SOONEST_S) {
        beat = pw_ecg_beat_back(ecg, ++back);
    }
    return beat != NULL ? upstroke_s - beat->time_s : INFINITY;
}

float pw_arrival_time_s(const pw_ecg *ecg, pw_cross_check *cross_check)
{
    const pw_clear_pulses *found = pw_cross_check_pulses(cross_check);
    float times_s[PW_MAX_PULSES];
    size_t count = 0;
    for (size_t i = 0; i < found->count; i++) {
        double time_s = time_since_its_beat_s(ecg, found->upstrokes_s[i]);
        if (time_s < LATEST_S) {
            times_s[count++] = (float)time_s;
        }
    }
    if (count < FEWEST_PULSES) {
        return NAN;
    }
    float median_s = pw_median(times_s, count);
    return times_s[count - 1 - count / 4] - times_s[count / 4] <= MOST_SPREAD_S ? median_s : NAN;
}
