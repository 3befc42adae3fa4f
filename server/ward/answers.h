/* How staff answer alarms. Each act is logged with the user's name. */
#ifndef PW_SERVER_WARD_ANSWERS_H
#define PW_SERVER_WARD_ANSWERS_H

#include "server/ward/bed.h"

/* Acknowledging one twice keeps the first name. */
void pw_alarm_acknowledge(const pw_bed_alarm *alarm, const char *user);

/* The user's console shows the alarm. The caller has checked that the user is of its tier. */
void pw_alarm_confirm_receipt(const pw_bed_alarm *alarm, const char *user);

/* `others` leaves the user out. False if it is acknowledged, or everyone has been called. */
bool pw_alarm_pass_on(const pw_bed_alarm *alarm, pw_coverage others, const char *user);

void pw_bed_pause_audio(const pw_bed *bed, bool paused, const char *user);

#endif
