/* An admission's alarms: gives them ids, names and dates, and announces and records each change. */
#ifndef PW_SERVER_WARD_ADMISSION_H
#define PW_SERVER_WARD_ADMISSION_H

#include "server/ward/model.h"

/* Nobody, in this bed, with no alarm. The caller makes it the bed's, and releases it with free().
 */
pw_admission *pw_admission_create(pw_bed_state *bed);

/* Ends its alarms, as the doing of this user or of none, and frees it. */
void pw_admission_close(pw_admission *admission, const char *user);

/* Makes the engine follow the id and the chart. Alarms that this ends are the user's doing. */
void pw_admission_apply_chart(pw_admission *admission, const char *user);

bool pw_admission_is_named(const pw_admission *admission);
bool pw_admission_has_high_alarm(const pw_admission *admission);

void pw_admission_each_alarm(const pw_admission *admission, pw_alarm_visitor *visit, void *context);

/* Takes over an alarm that stood elsewhere. If one of its kind is listed, they go on as that one.
 */
void pw_admission_take_alarm(pw_admission *admission, const pw_alarm *alarm,
                             const pw_alarm_notes *notes);

/*
 * Moves the alarms of this priority or higher, which go on under their ids and call the nurse of
 * their new bed. Where `to` has that kind already, its own becomes as grave and as loud, and the
 * other stays behind to be closed. Save the bed of `to` first.
 */
void pw_admission_move_alarms(pw_admission *from, pw_admission *to, pw_priority least);

/* Announces its alarms at the bed to which it has just moved from `left`. */
void pw_admission_bring_alarms(pw_admission *admission, pw_bed_state *left);

#endif
