#include "algorithms/alarms/extreme_rates.h"

pw_limits pw_profile_extreme_rates(pw_profile profile)
{
    /* The adult's are those of the PhysioNet Challenge 2015. Each pair lies 10 to 20 beats a minute
     * outside the profile's ordinary limits. */
    static const pw_limits RATES[PW_PROFILE_COUNT] = {
        [PW_PROFILE_ADULT] = {40, 140},
        [PW_PROFILE_CHILD] = {55, 180},
        [PW_PROFILE_NEONATE] = {80, 220},
    };
    return RATES[profile];
}
