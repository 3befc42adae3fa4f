#include "server/ward/charting.h"

#include <string.h>

#include "server/ward/admission.h"
#include "server/ward/device.h"
#include "server/ward/notify.h"
#include "server/ward/placement.h"
#include "server/ward/records.h"
#include "support/text.h"

/* Checks */

static bool check_unnamed(const pw_bed_state *bed, pw_error *error)
{
    return !pw_admission_is_named(bed->admission) ||
           PW_FAIL(error, "%s has a patient already. Discharge or transfer them first.",
                   bed->label);
}

/* Its device would go on sending one patient's samples, and come back to another's record. */
static bool check_not_lent(const pw_bed_state *bed, const pw_bed_state *arriving_from,
                           pw_error *error)
{
    const pw_device *own = bed->own_device;
    return own == NULL || own->bed == bed || own->bed == arriving_from ||
           PW_FAIL(error, "The device of %s is with the patient in %s. Take it off them first.",
                   bed->label, own->bed->label);
}

static bool check_can_give_way(const pw_bed_state *bed, pw_identity identity, pw_error *error)
{
    bool in_the_way =
        bed->admission->id != 0 && bed->shown.monitored && identity != PW_IDENTITY_SAME_PERSON;
    return check_unnamed(bed, error) &&
           (!in_the_way || PW_FAIL(error,
                                   "%s has a patient who is being monitored, though not named. Say "
                                   "that this is the same person, or discharge them first.",
                                   bed->label));
}

static size_t count_portable_devices(const pw_bed_state *bed)
{
    size_t count = 0;
    for (size_t i = 0; i < bed->device_count; i++) {
        count += bed->devices[i]->portable;
    }
    return count;
}

/* One place is kept for the bed's own device, which an administrator may add at any time. */
static bool check_room(const pw_bed_state *bed, size_t arriving, pw_error *error)
{
    return count_portable_devices(bed) + arriving < PW_MAX_BED_DEVICES ||
           PW_FAIL(error, "A patient can have %d portable devices at most.",
                   PW_MAX_BED_DEVICES - 1);
}

/* Admitting and discharging */

static void send_devices_home(pw_bed_state *bed, bool alarms_seen, const char *user)
{
    for (size_t i = bed->device_count; i-- > 0;) {
        if (bed->devices[i]->home != bed) {
            pw_bed_send_device_home(bed->devices[i], alarms_seen, user);
        }
    }
}

void pw_bed_discharge(const pw_bed *bed, bool alarms_seen, const char *user)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    pw_admission *leaver = state->admission;
    pw_admission *vacancy = pw_bed_make_vacancy(state, leaver, alarms_seen);
    pw_record_event(state, "discharged", user, json_object());
    if (alarms_seen || !pw_admission_has_high_alarm(leaver)) {
        send_devices_home(state, alarms_seen, user);
        pw_bed_replace_admission(state, vacancy, user);
        pw_bed_commit(state, PW_CHANGE_OF_PLACEMENT, user);
        return;
    }
    state->admission = vacancy;
    vacancy->functions = leaver->functions;
    pw_chart unnamed = vacancy->chart;
    pw_bed_open_admission(state, &unnamed, user);
    pw_admission_move_alarms(leaver, vacancy, PW_PRIORITY_HIGH);
    pw_admission_close(leaver, user);
}

pw_chart pw_bed_chart_to_admit(const pw_bed *bed, pw_identity identity)
{
    pw_chart chart = identity == PW_IDENTITY_ANOTHER_PERSON ? pw_chart_blank() : *bed->chart;
    chart.standby = false;
    return chart;
}

bool pw_bed_admit(const pw_bed *bed, const pw_chart *chart, pw_identity identity, const char *user,
                  pw_error *error)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    if (!check_unnamed(state, error) || !check_not_lent(state, NULL, error)) {
        return false;
    }
    if (state->admission->id != 0 && identity != PW_IDENTITY_ANOTHER_PERSON) {
        pw_record_event(state, "admitted", user, pw_chart_differences(bed->chart, chart));
        state->admission->chart = *chart;
        state->admission->standby = (pw_standby){0};
        pw_bed_commit(state, PW_CHANGE_OF_PLACEMENT, user);
        return true;
    }
    if (state->admission->id != 0) {
        pw_bed_discharge(bed, true, user);
    }
    pw_bed_open_admission(state, chart, user);
    return true;
}

/* Moving */

static const char *name_or_null(const char *name)
{
    return name[0] != '\0' ? name : NULL;
}

static void set_nurse(pw_bed_state *bed, const char *nurse, const char *user)
{
    pw_record_event(
        bed, "assigned", user,
        json_pack("{s:s?, s:s?}", "from", name_or_null(bed->nurse), "to", name_or_null(nurse)));
    pw_text_copy(bed->nurse, sizeof bed->nurse, nurse);
}

/* Logs the end of the bed's unnamed admission, and gives the patient what was observed of them. */
static void give_way(pw_bed_state *bed, pw_admission *patient, bool same_person, const char *user)
{
    if (bed->admission->id == 0) {
        return;
    }
    json_t *detail =
        same_person ? json_pack("{s:I}", "continued_as", (json_int_t)patient->id) : json_object();
    pw_record_event(bed, "discharged", user, detail);
    for (pw_observed kind = 0; same_person && kind < PW_OBSERVED_COUNT; kind++) {
        const pw_observation *theirs = &bed->admission->chart.observations.of[kind];
        if (theirs->at_ms > patient->chart.observations.of[kind].at_ms) {
            patient->chart.observations.of[kind] = *theirs;
        }
    }
}

static void bring_portable_devices(pw_bed_state *from, pw_bed_state *to)
{
    for (size_t i = 0; i < from->device_count;) {
        if (from->devices[i]->portable) {
            pw_device_move(from->devices[i], to);
        } else {
            i++;
        }
    }
}

/* A bed shows where its device is, so each home hears of a move. */
static void commit_homes(pw_bed_state *bed, const pw_bed_state *except, const char *user)
{
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_bed_state *home = bed->devices[i]->home;
        if (home != bed && home != except) {
            pw_bed_commit(home, PW_CHANGE_OF_CHART, user);
        }
    }
}

static void seat(pw_admission *patient, pw_bed_state *bed)
{
    bed->admission = patient;
    patient->bed = bed;
    patient->arrived_ms = pw_ward_now(bed->ward).wall_ms;
}

/* A patient who had no nurse gets the new bed's. */
static void complete_arrival(pw_bed_state *bed, pw_bed_state *left, const char *nurse,
                             const char *user)
{
    if (nurse[0] != '\0' && strcmp(nurse, bed->nurse) != 0) {
        set_nurse(bed, nurse, user);
    }
    pw_bed_commit(bed, PW_CHANGE_OF_PLACEMENT, user);
    pw_admission_bring_alarms(bed->admission, left);
    commit_homes(bed, left, user);
    pw_record_event(bed, "transferred", user,
                    json_pack("{s:s, s:s}", "from", left->id, "to", bed->id));
}

bool pw_bed_transfer(const pw_bed *from, const pw_bed *to, pw_identity identity, const char *user,
                     pw_error *error)
{
    pw_bed_state *source = pw_bed_state_of(from);
    pw_bed_state *target = pw_bed_state_of(to);
    if (source == target) {
        return PW_FAIL(error, "The patient is in %s already.", to->label);
    }
    if (!check_can_give_way(target, identity, error) || !check_not_lent(target, source, error) ||
        !check_room(target, count_portable_devices(source), error)) {
        return false;
    }
    pw_admission *patient = source->admission;
    pw_admission *displaced = target->admission;
    bool same_person = identity == PW_IDENTITY_SAME_PERSON;
    give_way(target, patient, same_person, user);
    if (!same_person) {
        send_devices_home(target, false, user);
    }
    source->admission = pw_bed_make_vacancy(source, patient, false);
    seat(patient, target);
    bring_portable_devices(source, target);

    /* The new bed is saved first: saving the old one as empty would discharge the patient. */
    complete_arrival(target, source, source->nurse, user);
    pw_bed_commit(source, PW_CHANGE_OF_PLACEMENT, user);
    pw_bed_take_alarms(target, displaced, same_person ? PW_PRIORITY_LOW : PW_PRIORITY_HIGH);
    pw_admission_close(displaced, user);
    return true;
}

static bool fixed_sensors_show_somebody(const pw_bed *bed)
{
    const pw_device *own = pw_bed_state_of(bed)->own_device;
    return own != NULL && !own->portable && pw_shows_somebody(own->readings, own->conditions);
}

bool pw_bed_transfer_unattended(const pw_bed *from, const pw_bed *to, const char *sender,
                                pw_error *error)
{
    if (!fixed_sensors_show_somebody(from)) {
        return pw_bed_transfer(from, to, PW_IDENTITY_SAME_PERSON, sender, error);
    }
    if (fixed_sensors_show_somebody(to)) {
        return PW_FAIL(
            error, "The patient is still on the sensors of %s, and those of %s show somebody else.",
            from->label, to->label);
    }
    return pw_bed_transfer(from, to, PW_IDENTITY_UNSTATED, sender, error);
}

bool pw_bed_swap(const pw_bed *one, const pw_bed *other, const char *user, pw_error *error)
{
    pw_bed_state *const beds[] = {pw_bed_state_of(one), pw_bed_state_of(other)};
    pw_admission *const patients[] = {beds[0]->admission, beds[1]->admission};
    for (size_t side = 0; side < 2; side++) {
        const pw_bed_state *bed = beds[side];
        if (bed->own_device != NULL && bed->own_device->portable) {
            return PW_FAIL(error, "%s belongs to a portable device, which stays on its patient.",
                           bed->label);
        }
    }
    /* By way of their homes, so that neither bed ever holds both patients' devices. */
    pw_device *carried[PW_MAX_BED_DEVICES];
    size_t count = 0;
    for (size_t i = beds[0]->device_count; i-- > 0;) {
        if (beds[0]->devices[i]->portable) {
            carried[count] = beds[0]->devices[i];
            pw_device_move(carried[count], carried[count]->home);
            count++;
        }
    }
    bring_portable_devices(beds[1], beds[0]);
    while (count > 0) {
        pw_device_move(carried[--count], beds[1]);
    }
    char nurses[2][PW_ACTOR_SIZE];
    for (size_t side = 0; side < 2; side++) {
        pw_text_copy(nurses[side], sizeof nurses[side], beds[side]->nurse);
        seat(patients[side], beds[1 - side]);
    }
    for (size_t side = 0; side < 2; side++) {
        complete_arrival(beds[side], beds[1 - side], nurses[1 - side], user);
    }
    return true;
}

bool pw_bed_attach_device(const pw_bed *bed, const pw_bed *home, pw_identity identity,
                          const char *user, pw_error *error)
{
    pw_bed_state *target = pw_bed_state_of(bed);
    pw_bed_state *source = pw_bed_state_of(home);
    pw_device *device = source->own_device;
    if (device == NULL || !device->portable) {
        return PW_FAIL(error, "%s has no portable device.", home->label);
    }
    if (device->bed == target) {
        return PW_FAIL(error, "The patient has that device already.");
    }
    if (!check_not_lent(source, NULL, error) || !check_can_give_way(source, identity, error) ||
        !check_room(target, count_portable_devices(source), error)) {
        return false;
    }
    pw_admission *displaced = source->admission;
    bool same_person = identity == PW_IDENTITY_SAME_PERSON;
    give_way(source, target->admission, same_person, user);
    source->admission = pw_admission_create(source);
    bring_portable_devices(source, target);
    pw_bed_commit(target, PW_CHANGE_OF_PLACEMENT, user);
    pw_record_event(target, "device_attached", user, json_pack("{s:s}", "device", device->id));
    pw_bed_take_alarms(target, displaced, same_person ? PW_PRIORITY_LOW : PW_PRIORITY_HIGH);
    pw_bed_commit(source, PW_CHANGE_OF_PLACEMENT, user);
    commit_homes(target, source, user);
    pw_admission_close(displaced, user);
    return true;
}

bool pw_bed_detach_device(const pw_bed *bed, const char *device_id, const char *user,
                          pw_error *error)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    for (size_t i = 0; i < state->device_count; i++) {
        pw_device *device = state->devices[i];
        if (strcmp(device->id, device_id) != 0) {
            continue;
        }
        if (device->home == state) {
            return PW_FAIL(error, "That device belongs to %s. Transfer or discharge the patient.",
                           bed->label);
        }
        pw_record_event(state, "device_detached", user, json_pack("{s:s}", "device", device->id));
        pw_bed_send_device_home(device, false, user);
        state->admission->functions = (pw_functions){0};
        pw_bed_commit(state, PW_CHANGE_OF_PLACEMENT, user);
        return true;
    }
    return PW_FAIL(error, "The patient in %s has no such device.", bed->label);
}

/* The chart and the nurse */

void pw_bed_note_refusal(const pw_bed *bed, const char *why, const char *sender)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    state->adt_refused = true;
    pw_record_event(state, "adt_refused", sender, json_pack("{s:s}", "why", why));
}

void pw_bed_set_chart(const pw_bed *bed, const pw_chart *chart, const char *user)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    pw_admission *admission = state->admission;
    json_t *differences = pw_chart_differences(bed->chart, chart);
    if (json_object_size(differences) == 0) {
        json_decref(differences);
        return;
    }
    bool observed = json_object_get(differences, "observations") != NULL;
    pw_record_event(state, observed ? "observed" : "chart_changed", user, differences);
    if (chart->standby != admission->chart.standby) {
        admission->standby =
            chart->standby ? pw_standby_begin(&admission->engine, true) : (pw_standby){0};
    }
    bool was_named = pw_admission_is_named(admission);
    admission->chart = *chart;
    /* Naming a patient says who is in the bed, as admitting them does. */
    bool named_now = !was_named && pw_admission_is_named(admission);
    pw_bed_commit(state, named_now ? PW_CHANGE_OF_PLACEMENT : PW_CHANGE_OF_CHART, user);
}

void pw_bed_assign(const pw_bed *bed, const char *nurse, const char *user)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    if (strcmp(state->nurse, nurse) == 0) {
        return;
    }
    set_nurse(state, nurse, user);
    pw_bed_commit(state, PW_CHANGE_OF_CHART, user);
    pw_alarm_engine_change_nurse(&state->admission->engine);
}

void pw_bed_show_coverage(const pw_bed *bed, pw_coverage coverage)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    if (memcmp(&bed->coverage, &coverage, sizeof coverage) != 0) {
        state->shown.coverage = coverage;
        pw_notify_bed(state);
    }
}
