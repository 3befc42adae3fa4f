#include "server/hospital/hl7/adt.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "server/hospital/hl7/message.h"
#include "server/record/store/row_id.h"
#include "server/ward/charting.h"
#include "server/ward/ward.h"
#include "support/clock.h"
#include "support/text.h"

/* Stands for a user in the ward's log. No user can have it, because of the slash. */
#define ACTOR "HL7/ADT"

/* HL7's table 0357. */
typedef enum {
    ACCEPTED = 0,
    BAD_SEGMENT = 100,
    MISSING_FIELD = 101,
    BAD_FIELD = 102,
    UNSUPPORTED_TYPE = 200,
    UNSUPPORTED_EVENT = 201,
    UNSUPPORTED_PROCESSING = 202,
    UNKNOWN_KEY = 204,
    DUPLICATE_KEY = 205,
} verdict;

enum {
    DAY_S = 24 * 60 * 60,
    NEONATE_DAYS = 28,
    CHILD_DAYS = 13 * 365 + 3,
};

typedef struct {
    pw_ward *ward;
    pw_hl7_message message;
    pw_hl7_value record_number;
    const pw_bed *present_bed; /* where that patient lies, or NULL */
    pw_error error;
} event;

#define REFUSE(event, verdict, ...) (pw_error_set(&(event)->error, __VA_ARGS__), (verdict))

static const pw_bed *find_patient(const pw_ward *ward, const char *record_number)
{
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(ward, i);
        if (bed->admission_id != 0 && strcmp(bed->chart->record_number, record_number) == 0) {
            return bed;
        }
    }
    return NULL;
}

static verdict find_named_bed(event *adt, const pw_bed **bed)
{
    pw_hl7_value id = pw_hl7_get(&adt->message, "PV1", 3, 3);
    for (char *at = id.text; *at; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    if (!*id.text) {
        return REFUSE(adt, MISSING_FIELD, "PV1-3.3 must give the bed's id");
    }
    *bed = pw_ward_find_bed(adt->ward, id.text);
    return *bed ? ACCEPTED : REFUSE(adt, UNKNOWN_KEY, "this server has no bed %s", id.text);
}

/* Given names first, as a screen shows it. */
static verdict read_name(event *adt, pw_chart *chart)
{
    static const int ORDER[] = {2, 3, 1};
    pw_buffer name = {0};
    bool garbled = false;
    for (size_t i = 0; i < PW_COUNT_OF(ORDER); i++) {
        pw_hl7_value part = pw_hl7_get(&adt->message, "PID", 5, ORDER[i]);
        garbled |= part.garbled;
        pw_buffer_printf(&name, "%s%s", name.size > 0 && *part.text ? " " : "", part.text);
    }
    bool usable =
        !garbled && name.size > 0 && pw_text_copy(chart->name, sizeof chart->name, name.data);
    pw_buffer_free(&name);
    return usable ? ACCEPTED : REFUSE(adt, BAD_FIELD, "PID-5 must give a name, as plain text");
}

/* The limits of an adult would be wrong for a child, so the date of birth chooses the profile. */
static verdict read_profile(event *adt, pw_profile *profile)
{
    pw_hl7_value birth = pw_hl7_get(&adt->message, "PID", 7, 1);
    if (!*birth.text && !birth.garbled) {
        return ACCEPTED;
    }
    struct tm date = {.tm_mday = 1};
    size_t digits = strspn(birth.text, "0123456789");
    const char *format = digits == 4 ? "%Y" : digits == 6 ? "%Y%m" : "%Y%m%d";
    if (digits < 4 || digits % 2 != 0 || !strptime(birth.text, format, &date)) {
        return REFUSE(adt, BAD_FIELD, "PID-7 must be a date of birth, as YYYYMMDD");
    }
    int64_t age_days = (pw_wall_ms() / 1000 - timegm(&date)) / DAY_S;
    if (age_days < -1) { /* a day's grace, for the time zone */
        return REFUSE(adt, BAD_FIELD, "PID-7 is in the future");
    }
    *profile = age_days < NEONATE_DAYS ? PW_PROFILE_NEONATE
               : age_days < CHILD_DAYS ? PW_PROFILE_CHILD
                                       : PW_PROFILE_ADULT;
    return ACCEPTED;
}

static verdict read_chart(event *adt, pw_chart *chart)
{
    pw_profile profile = chart->profile;
    verdict result = read_profile(adt, &profile);
    if (result != ACCEPTED) {
        return result;
    }
    json_t *changes = json_pack("{s:s, s:s}", "record_number", adt->record_number.text, "profile",
                                pw_profile_names[profile]);
    bool edited = pw_chart_edit(chart, changes, &adt->error);
    json_decref(changes);
    return edited ? read_name(adt, chart) : BAD_FIELD;
}

static verdict admit(event *adt)
{
    const pw_bed *bed = NULL;
    verdict result = find_named_bed(adt, &bed);
    if (result != ACCEPTED) {
        return result;
    }
    /* Patients are put on a monitor before a clerk admits them. */
    pw_chart chart = pw_bed_chart_to_admit(bed, PW_IDENTITY_SAME_PERSON);
    result = read_chart(adt, &chart);
    if (result != ACCEPTED || bed == adt->present_bed) {
        return result;
    }
    if (adt->present_bed) {
        return REFUSE(adt, DUPLICATE_KEY, "the patient is in bed %s; send A02 to move them",
                      adt->present_bed->id);
    }
    return pw_bed_admit(bed, &chart, PW_IDENTITY_SAME_PERSON, ACTOR, &adt->error) ? ACCEPTED
                                                                                  : DUPLICATE_KEY;
}

static verdict transfer(event *adt)
{
    const pw_bed *bed = NULL;
    verdict result = find_named_bed(adt, &bed);
    if (result != ACCEPTED || bed == adt->present_bed) {
        return result;
    }
    /* Whoever is on the new bed's sensors is this patient, unless the old bed still shows them. */
    pw_identity identity = pw_bed_fixed_sensors_show_somebody(adt->present_bed)
                               ? PW_IDENTITY_UNSTATED
                               : PW_IDENTITY_SAME_PERSON;
    return pw_bed_transfer(adt->present_bed, bed, identity, ACTOR, &adt->error) ? ACCEPTED
                                                                                : DUPLICATE_KEY;
}

static verdict discharge(event *adt)
{
    if (adt->present_bed) {
        pw_bed_discharge(adt->present_bed, false, ACTOR);
    }
    return ACCEPTED;
}

/* Only the name: a new profile would undo the limits that a nurse has set. */
static verdict update(event *adt)
{
    pw_chart chart = *adt->present_bed->chart;
    verdict result = read_name(adt, &chart);
    if (result == ACCEPTED && strcmp(chart.name, adt->present_bed->chart->name) != 0) {
        pw_bed_set_chart(adt->present_bed, &chart, ACTOR);
    }
    return result;
}

static const struct {
    const char *trigger;
    bool needs_presence;
    verdict (*apply)(event *adt);
} ACTIONS[] = {
    {"A01", false, admit},
    {"A02", true, transfer},
    {"A03", false, discharge},
    {"A08", true, update},
};

static verdict apply_action(event *adt, size_t action)
{
    adt->record_number = pw_hl7_get(&adt->message, "PID", 3, 1);
    if (!*adt->record_number.text) {
        return REFUSE(adt, MISSING_FIELD, "PID-3 must give the patient's record number");
    }
    adt->present_bed = find_patient(adt->ward, adt->record_number.text);
    if (ACTIONS[action].needs_presence && !adt->present_bed) {
        return REFUSE(adt, UNKNOWN_KEY, "no patient of this server has that record number");
    }
    return ACTIONS[action].apply(adt);
}

static verdict apply(event *adt, const pw_mllp_reader *reader)
{
    if (!pw_hl7_parse(reader->message.data, reader->message.size, &adt->message, &adt->error)) {
        return BAD_SEGMENT;
    }
    if (reader->too_long) {
        return REFUSE(adt, BAD_SEGMENT, "the message is longer than %d bytes", PW_MLLP_MAX_MESSAGE);
    }
    if (strcmp(pw_hl7_get(&adt->message, "MSH", 9, 1).text, "ADT") != 0) {
        return REFUSE(adt, UNSUPPORTED_TYPE, "this port takes only ADT");
    }
    if (strcmp(pw_hl7_get(&adt->message, "MSH", 11, 1).text, "P") != 0) {
        return REFUSE(adt, UNSUPPORTED_PROCESSING, "MSH-11 must be P: these are real beds");
    }
    for (size_t i = 0; i < PW_COUNT_OF(ACTIONS); i++) {
        if (strcmp(pw_hl7_get(&adt->message, "MSH", 9, 2).text, ACTIONS[i].trigger) == 0) {
            return apply_action(adt, i);
        }
    }
    return REFUSE(adt, UNSUPPORTED_EVENT, "this port takes only A01, A02, A03 and A08");
}

static const char *acknowledgement_of(verdict result)
{
    if (result == ACCEPTED) {
        return "AA";
    }
    bool unread = result == BAD_SEGMENT || (result >= UNSUPPORTED_TYPE && result < UNKNOWN_KEY);
    return unread ? "AR" : "AE";
}

bool pw_hl7_apply_adt(pw_ward *ward, const pw_mllp_reader *reader, const char *facility,
                      pw_hl7_writer *answer)
{
    event adt = {.ward = ward};
    verdict result = apply(&adt, reader);

    pw_hl7_value application = pw_hl7_get(&adt.message, "MSH", 3, 1);
    pw_hl7_value their_facility = pw_hl7_get(&adt.message, "MSH", 4, 1);
    pw_hl7_value trigger = pw_hl7_get(&adt.message, "MSH", 9, 2);
    char type[16];
    snprintf(type, sizeof type, "ACK^%.*s^ACK",
             (int)strspn(trigger.text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == 3 ? 3 : 0,
             trigger.text);
    const pw_hl7_header header = {facility, application.text, their_facility.text, pw_row_id_next(),
                                  pw_wall_ms()};
    pw_hl7_begin(answer, &header, type, "");
    pw_hl7_segment(answer, "MSA");
    pw_hl7_code(answer, 1, "%s", acknowledgement_of(result));
    pw_hl7_text(answer, 2, pw_hl7_get(&adt.message, "MSH", 10, 1).text);
    if (result != ACCEPTED) {
        pw_hl7_segment(answer, "ERR");
        pw_hl7_code(answer, 3, "%d^^HL70357", (int)result);
        pw_hl7_code(answer, 4, "E");
        pw_hl7_text(answer, 8, adt.error.message);
    }
    pw_hl7_end(answer);
    return result == ACCEPTED;
}
