#include "server/ward/placement.h"

#include <string.h>

#include "server/ward/admission.h"
#include "server/ward/device.h"
#include "server/ward/records.h"
#include "server/ward/snapshot.h"
#include "server/ward/view.h"

enum {
    /* More than the monitor adds by itself while two servers cannot hear of each other. */
    LEAST_STEP_OF_A_USER = 1024
};

/*
 * A user's change takes its number from the clock, so that of two servers' the later wins. The
 * monitor's own only counts on. It thus loses to whatever a user has done elsewhere meanwhile, and
 * that of a server which stands in loses to the lease holder's.
 */
static int64_t next_number(const pw_bed_state *bed, int64_t number, const char *user)
{
    if (user == NULL) {
        return number + (bed->leased ? 2 : 1);
    }
    int64_t by_clock = pw_ward_next_id(bed->ward);
    return by_clock > number + LEAST_STEP_OF_A_USER ? by_clock : number + LEAST_STEP_OF_A_USER;
}

void pw_bed_commit(pw_bed_state *bed, pw_bed_change change, const char *user)
{
    bed->version.revision = next_number(bed, bed->version.revision, user);
    if (change == PW_CHANGE_OF_PLACEMENT) {
        bed->version.placement = next_number(bed, bed->version.placement, user);
    }
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_device_associate(bed->devices[i]);
        bed->admission->simulated |= bed->devices[i]->simulated && bed->admission->id != 0;
    }
    pw_record_bed(bed);
    pw_admission_apply_chart(bed->admission, user);
    pw_bed_show(bed);
}

void pw_bed_save_progress(const pw_bed_state *bed)
{
    if (bed->leased) {
        pw_record_bed(bed);
    } else {
        pw_keep_bed(bed);
    }
}

void pw_bed_open_admission(pw_bed_state *bed, const pw_chart *chart, const char *user)
{
    pw_admission *admission = bed->admission;
    admission->id = pw_ward_next_id(bed->ward);
    admission->admitted_ms = admission->arrived_ms = pw_ward_now(bed->ward).wall_ms;
    admission->chart = *chart;
    admission->standby = (pw_standby){0};
    pw_bed_commit(bed, PW_CHANGE_OF_PLACEMENT, user);
    pw_record_event(bed, "admitted", user,
                    pw_chart_differences(&bed->ward->blank_chart, &admission->chart));
    pw_record_alarms(admission);
}

pw_admission *pw_bed_make_vacancy(pw_bed_state *bed, const pw_admission *leaver, bool alarms_seen)
{
    pw_admission *vacancy = pw_admission_create(bed);
    vacancy->presence = leaver->presence;
    vacancy->standby =
        leaver->engine.standby ? leaver->standby : pw_standby_begin(&leaver->engine, alarms_seen);
    if (leaver->presence.attached) {
        vacancy->chart.profile = leaver->chart.profile;
        vacancy->chart.extreme_rates = leaver->chart.extreme_rates;
        vacancy->chart.high_sensitivity = leaver->chart.high_sensitivity;
        memcpy(vacancy->chart.limits, leaver->chart.limits, sizeof vacancy->chart.limits);
    }
    return vacancy;
}

void pw_bed_replace_admission(pw_bed_state *bed, pw_admission *next, const char *user)
{
    pw_admission_close(bed->admission, user);
    bed->admission = next;
    next->bed = bed;
}

void pw_bed_send_device_home(pw_device *device, bool alarms_seen, const char *user)
{
    pw_bed_state *home = device->home;
    /* An alarm that arrived late may have opened an admission there, which must not be ended. */
    if (home->admission->id == 0) {
        pw_bed_replace_admission(
            home, pw_bed_make_vacancy(home, device->bed->admission, alarms_seen), user);
    }
    pw_device_move(device, home);
    pw_bed_commit(home, PW_CHANGE_OF_PLACEMENT, user);
}

void pw_bed_end_standby(pw_bed_state *bed)
{
    pw_admission *admission = bed->admission;
    pw_chart chart = admission->chart;
    chart.standby = false;
    if (admission->id == 0) {
        pw_bed_open_admission(bed, &chart, NULL);
        return;
    }
    pw_record_event(bed, "chart_changed", NULL, pw_chart_differences(&admission->chart, &chart));
    admission->chart = chart;
    admission->standby = (pw_standby){0};
    pw_bed_commit(bed, PW_CHANGE_OF_CHART, NULL);
}

void pw_bed_take_alarms(pw_bed_state *bed, pw_admission *from, pw_priority least)
{
    if (bed->admission->engine.standby && pw_admission_has_high_alarm(from)) {
        pw_bed_end_standby(bed);
    }
    pw_admission_move_alarms(from, bed->admission, least);
}

void pw_bed_restore_alarm(pw_bed_state *bed, const json_t *snapshot)
{
    pw_admission *admission = bed->admission;
    pw_alarm alarm;
    pw_alarm_notes notes;
    if (!pw_snapshot_read_alarm(snapshot, pw_ward_now(bed->ward), &alarm, &notes)) {
        return;
    }
    if (admission->engine.standby && pw_standby_yields_to(&admission->standby, &alarm)) {
        pw_bed_end_standby(bed);
    }
    pw_admission_take_alarm(admission, &alarm, &notes);
}
