#include "algorithms/pulse/standstill.h"

/* Above the drift of a transducer's zero, and below an adult's diastolic pressure. */
static const float LOWEST_MMHG = 5;
static const float HIGHEST_MMHG = 50;
/* Below the systolic pressure of the smallest newborn. */
static const float COLLAPSED_MMHG = 25;
/* Two beats of the slowest heart that is measured. */
static const float PULSELESS_S = 6;
/* Longer than the pressure takes to pass by on its way to the air. */
static const float SETTLED_S = 3;

bool pw_standstill_push(pw_standstill *standstill, const pw_pressure_meter *meter)
{
    const float step_s = 1.0f / PW_PRESSURE_HZ;
    for (size_t i = 0; i < meter->point_count; i++) {
        float mmhg = meter->points[i];
        bool settled = mmhg > LOWEST_MMHG && mmhg < HIGHEST_MMHG;
        standstill->settled_s = settled ? standstill->settled_s + step_s : 0;
        standstill->collapsed_s =
            settled && mmhg < COLLAPSED_MMHG ? standstill->collapsed_s + step_s : 0;
    }
    return standstill->collapsed_s > PULSELESS_S ||
           (standstill->settled_s > SETTLED_S && meter->pulseless_s > PULSELESS_S);
}
