/*
 * The volume that the clamp holds, whether it has been verified, and when to check it again.
 * Plain data, owned by the cuff.
 *
 * The unloaded volume drifts as blood pools and tone changes, so each check also corrects a drift
 * that is carried forwards. Checks grow rarer while they agree. A wrong set point shows as a change
 * of the cuff's pressure, so any such change brings the next check forwards.
 */
#ifndef PW_GATEWAY_CORE_SET_POINT_H
#define PW_GATEWAY_CORE_SET_POINT_H

#include <stdbool.h>

#include "gateway/core/check.h"

typedef struct {
    float volume;
    bool verified; /* the last check found it where it was being held, and as soft as before */

    unsigned checks; /* that found the curve */
    float compliance;
    float drift_per_s;
    float since_check_s;
    float closed_s;
    float interval_s;
    float mean_mmhg;     /* the cuff's, of late */
    float smoothed_mmhg; /* the first of the mean's two lags */
    float spread_mmhg;   /* the pressure's usual distance from its mean */
    float checked_mmhg;  /* the mean at the last check */
} pw_set_point;

/* Takes what a check found. All zeros is ready for the first. */
void pw_set_point_correct(pw_set_point *set_point, const pw_check *check);

/* Once a tick, with the loop open or closed. */
void pw_set_point_drift(pw_set_point *set_point);

/* Once a tick while the loop is closed. True if it is time for a check. */
bool pw_set_point_is_due(pw_set_point *set_point, float pressure_mmhg);

/* The pressure about which that check should swing. */
float pw_set_point_centre_mmhg(const pw_set_point *set_point);

#endif
