/* The rates beyond which a slow or fast heart is an alarm of high priority. */
#ifndef PW_ALGORITHMS_ALARMS_EXTREME_RATES_H
#define PW_ALGORITHMS_ALARMS_EXTREME_RATES_H

#include "algorithms/catalog/metric.h"

/* Those with which a patient starts, in beats a minute. */
pw_limits pw_profile_extreme_rates(pw_profile profile);

#endif
