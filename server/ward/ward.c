#include "server/ward/ward.h"

#include <stdlib.h>
#include <string.h>

#include "server/ward/admission.h"
#include "server/ward/notify.h"
#include "server/ward/records.h"
#include "support/memory.h"

pw_ward *pw_ward_create(const pw_ward_ports *ports, const char *server)
{
    pw_ward *ward = pw_allocate(sizeof *ward);
    ward->ports = *ports;
    ward->server = server;
    ward->blank_chart = pw_chart_blank();
    ward->ticked = pw_ward_now(ward);
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        ward->conditions[kind] = PW_FALSE;
    }
    return ward;
}

static void free_beds(pw_bed_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        pw_bed_state *bed = pw_bed_state_at(list, i);
        free(bed->own_device);
        free(bed->admission);
        free(bed);
    }
    free(list->items);
}

void pw_ward_destroy(pw_ward *ward)
{
    free_beds(&ward->beds);
    free_beds(&ward->whole_wards);
    free(ward);
}

const pw_ward_ports *pw_ward_get_ports(const pw_ward *ward)
{
    return &ward->ports;
}

size_t pw_ward_bed_count(const pw_ward *ward)
{
    return ward->beds.count;
}

const pw_bed *pw_ward_bed_at(const pw_ward *ward, size_t index)
{
    return ward->beds.items[index];
}

const pw_bed *pw_ward_find_bed(const pw_ward *ward, const char *bed_id)
{
    for (size_t i = 0; i < ward->beds.count; i++) {
        if (strcmp(ward->beds.items[i]->id, bed_id) == 0) {
            return ward->beds.items[i];
        }
    }
    return NULL;
}

const pw_bed *pw_ward_find_device_home(const pw_ward *ward, const char *device_id)
{
    for (size_t i = 0; i < ward->beds.count; i++) {
        const pw_device *device = pw_bed_state_at(&ward->beds, i)->own_device;
        if (device != NULL && strcmp(device->id, device_id) == 0) {
            return ward->beds.items[i];
        }
    }
    return NULL;
}

void pw_ward_each_alarm(const pw_ward *ward, pw_alarm_visitor *visit, void *context)
{
    for (size_t i = 0; i < ward->whole_wards.count; i++) {
        pw_admission_each_alarm(pw_bed_state_at(&ward->whole_wards, i)->admission, visit, context);
    }
    for (size_t i = 0; i < ward->beds.count; i++) {
        pw_admission_each_alarm(pw_bed_state_at(&ward->beds, i)->admission, visit, context);
    }
}

static void take_if_wanted(void *context, const pw_bed_alarm *alarm)
{
    pw_bed_alarm *wanted = context;
    if (alarm->id == wanted->id) {
        *wanted = *alarm;
    }
}

bool pw_ward_find_alarm(const pw_ward *ward, int64_t alarm_id, pw_bed_alarm *alarm)
{
    *alarm = (pw_bed_alarm){.id = alarm_id};
    pw_ward_each_alarm(ward, take_if_wanted, alarm);
    return alarm->bed != NULL;
}

void pw_ward_set_condition(pw_ward *ward, pw_alarm_kind kind, bool holds)
{
    ward->conditions[kind] = pw_truth_of(holds);
}

void pw_ward_save_all(const pw_ward *ward)
{
    /* A standby would close the alarms that it had before, which another server may yet need. */
    if (ward->whole_wards.count == 0) {
        return;
    }
    /* Occupied beds come first, or a patient who has moved would be saved as discharged. */
    for (int occupied = 1; occupied >= 0; occupied--) {
        for (size_t i = 0; i < ward->beds.count; i++) {
            const pw_bed_state *bed = pw_bed_state_at(&ward->beds, i);
            if ((bed->admission->id != 0) == occupied) {
                pw_record_bed(bed);
                pw_record_alarms(bed->admission);
            }
        }
    }
    for (size_t i = 0; i < ward->whole_wards.count; i++) {
        pw_record_alarms(pw_bed_state_at(&ward->whole_wards, i)->admission);
    }
    pw_record_standing_alarms(ward);
}

void pw_ward_add_observer(pw_ward *ward, pw_ward_observer *observer)
{
    observer->next = ward->observers;
    ward->observers = observer;
}

void pw_ward_remove_observer(pw_ward *ward, pw_ward_observer *observer)
{
    for (pw_ward_observer **link = &ward->observers; *link != NULL; link = &(*link)->next) {
        if (*link == observer) {
            *link = observer->next;
            return;
        }
    }
}

void pw_ward_announce_servers(const pw_ward *ward)
{
    pw_notify_servers(ward);
}
