/*
 * Takes over what the roster says of patients and their devices, wherever that is later than what
 * this server knows: at its start, and after another server has changed a bed. A patient who is
 * still here keeps their alarms, in whichever bed. No high alarm of one who has gone is dropped.
 */
#ifndef PW_SERVER_WARD_ADOPTION_H
#define PW_SERVER_WARD_ADOPTION_H

#include "server/ward/model.h"

/* Reads each bed's `entry`, and shows every bed that has changed. */
void pw_adopt_snapshots(pw_ward *ward);

#endif
