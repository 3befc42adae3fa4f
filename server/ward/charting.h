/*
 * Admissions, charts, devices and assignments. Each change takes effect at once, whether or not the
 * database is there, and is saved and logged with the name of the user. A refusal changes nothing.
 *
 * No paperwork stops the watch on a sensor. A person who discharges a patient or puts them in
 * standby is taken to have been shown their alarms, and ends those. Anything new still alarms.
 */
#ifndef PW_SERVER_WARD_CHARTING_H
#define PW_SERVER_WARD_CHARTING_H

#include "server/ward/bed.h"
#include "support/error.h"

/* What the caller knows of the unnamed patient whom a bed may have. */
typedef enum {
    PW_IDENTITY_UNSTATED,
    PW_IDENTITY_SAME_PERSON,
    PW_IDENTITY_ANOTHER_PERSON,
} pw_identity;

/* The chart that an admission to this bed starts from: the unnamed patient's, or a blank one. */
pw_chart pw_bed_chart_to_admit(const pw_bed *bed, pw_identity identity);

/*
 * Refuses a bed that has a named patient. An unnamed one is given the chart, and keeps their record
 * and alarms, unless this is another person.
 */
bool pw_bed_admit(const pw_bed *bed, const pw_chart *chart, pw_identity identity, const char *user,
                  pw_error *error);

/* The rest need a patient in the (first) bed. */

/*
 * The patient takes their chart, alarms, nurse and portable devices along. Refuses a bed that has a
 * named patient, or an unnamed and monitored one who is not said to be the same person.
 */
bool pw_bed_transfer(const pw_bed *from, const pw_bed *to, pw_identity identity, const char *user,
                     pw_error *error);

/*
 * A transfer with nobody to ask. Whoever is on the new bed's sensors is this patient, unless the
 * old bed still shows them. Then it is refused, even if the new bed is listed as empty.
 */
bool pw_bed_transfer_unattended(const pw_bed *from, const pw_bed *to, const char *sender,
                                pw_error *error);

/* Two patients change beds, each as in a transfer. */
bool pw_bed_swap(const pw_bed *one, const pw_bed *other, const char *user, pw_error *error);

/* Unless `alarms_seen`, any high alarm stays at the bed, for an unnamed patient. */
void pw_bed_discharge(const pw_bed *bed, bool alarms_seen, const char *user);

void pw_bed_set_chart(const pw_bed *bed, const pw_chart *chart, const char *user);

/*
 * Gives the patient the portable device of the bed `home`. If it is on an unnamed patient already,
 * they must be said to be the same person.
 */
bool pw_bed_attach_device(const pw_bed *bed, const pw_bed *home, pw_identity identity,
                          const char *user, pw_error *error);

bool pw_bed_detach_device(const pw_bed *bed, const char *device_id, const char *user,
                          pw_error *error);

/* Logs why a hospital's message about the bed was refused, and alarms. The bed may be empty. */
void pw_bed_note_refusal(const pw_bed *bed, const char *why, const char *sender);

/* An empty name leaves the bed without a nurse. The bed may be empty. */
void pw_bed_assign(const pw_bed *bed, const char *nurse, const char *user);

/* Says who could be called for the bed now. It is only shown, and never saved. */
void pw_bed_show_coverage(const pw_bed *bed, pw_coverage coverage);

#endif
