/* The steps that every change of a bed is made of, whoever asks for it. */
#ifndef PW_SERVER_WARD_PLACEMENT_H
#define PW_SERVER_WARD_PLACEMENT_H

#include "server/ward/model.h"

typedef enum {
    PW_CHANGE_OF_CHART,     /* or of the nurse */
    PW_CHANGE_OF_PLACEMENT, /* who is in the bed, or which devices */
} pw_bed_change;

/* Makes a change take effect, and saves and shows it. `user` is NULL for the monitor's own. */
void pw_bed_commit(pw_bed_state *bed, pw_bed_change change, const char *user);

/* Saves what the monitor has learned of the patient. No form that is open goes out of date. */
void pw_bed_save_progress(const pw_bed_state *bed);

/* Gives the empty bed an admission with this chart. Alarms that stand there go on. */
void pw_bed_open_admission(pw_bed_state *bed, const pw_chart *chart, const char *user);

/*
 * Nobody, for a bed whose sensors may still be on the patient who has left it on paper. They stay
 * watched, by that patient's limits. `alarms_seen` is as for pw_standby_begin.
 */
pw_admission *pw_bed_make_vacancy(pw_bed_state *bed, const pw_admission *leaver, bool alarms_seen);

/* Makes `next` the bed's admission, and closes the one that was. The caller commits. */
void pw_bed_replace_admission(pw_bed_state *bed, pw_admission *next, const char *user);

/* Sends a portable device from its patient to its own bed, which it commits. */
void pw_bed_send_device_home(pw_device *device, bool alarms_seen, const char *user);

/*
 * Gives the bed's patient another admission's alarms of this priority or higher. If a high one
 * would find the bed empty or in standby, an unnamed patient is admitted or the standby ends.
 */
void pw_bed_take_alarms(pw_bed_state *bed, pw_admission *from, pw_priority least);

/* Likewise for an alarm that an earlier run or another server has saved. */
void pw_bed_restore_alarm(pw_bed_state *bed, const json_t *snapshot);

/* Switches alarms on again, as the monitor's own act. */
void pw_bed_end_standby(pw_bed_state *bed);

#endif
