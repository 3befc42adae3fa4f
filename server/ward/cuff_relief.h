/* Vents a cuff whose finger is short of blood, and holds its gateway to that. */
#ifndef PW_SERVER_WARD_CUFF_RELIEF_H
#define PW_SERVER_WARD_CUFF_RELIEF_H

#include "server/ward/model.h"

/* The bed's device that has a finger cuff, or NULL. */
pw_device *pw_bed_find_cuff(const pw_bed_state *bed);

/* Call it before each step of the alarms. Returns the condition cuff_not_vented. */
pw_truth pw_bed_relieve_cuff(pw_bed_state *bed, int64_t now_ms);

#endif
