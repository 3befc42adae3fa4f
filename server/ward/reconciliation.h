/* Makes a bed's alarms and the database's agree, by giving each side what it lacks. */
#ifndef PW_SERVER_WARD_RECONCILIATION_H
#define PW_SERVER_WARD_RECONCILIATION_H

#include "server/ward/model.h"

/* Reads the bed's `entry`. */
void pw_reconcile_alarms(pw_bed_state *bed);

#endif
