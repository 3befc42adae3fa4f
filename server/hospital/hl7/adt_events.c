#include "server/hospital/hl7/adt_events.h"

#include <string.h>

#include "server/hospital/hl7/locations.h"
#include "server/ward/charting.h"

/* Stands for a user in the ward's log. No user can have it, because of the slash. */
static const char ACTOR[] = "HL7/ADT";

/* One patient of a message, and what the ward knows of them. */
typedef struct {
    pw_adt_patient said;
    pw_place place;    /* that PV1-3 names */
    const pw_bed *bed; /* where they lie, whatever the visit; or NULL */
} adt_subject;

typedef struct {
    pw_ward *ward;
    const pw_hl7_message *message;
    adt_subject subjects[2];
    pw_error *error;
} adt_event;

static const pw_bed *find_patient(const pw_ward *ward, const pw_adt_identifiers *identifiers)
{
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(ward, i);
        if (bed->admission_id != 0 && pw_adt_identifies(identifiers, bed->chart)) {
            return bed;
        }
    }
    return NULL;
}

/* Without two visit numbers to compare, a patient in a bed is taken to be an inpatient. */
static bool is_this_stay(const adt_subject *subject)
{
    if (subject->bed == NULL) {
        return false;
    }
    const pw_hospital_identity *stay = &subject->bed->chart->hospital;
    const char *said_class = subject->said.patient_class.text;
    if (*stay->visit && *subject->said.visit.text) {
        return strcmp(stay->visit, subject->said.visit.text) == 0;
    }
    bool is_visitor = *said_class && strchr("OPR", *said_class) != NULL;
    return !is_visitor || strcmp(stay->patient_class, said_class) == 0 ||
           subject->place.bed == subject->bed;
}

static pw_adt_verdict refuse_place(adt_event *event, const adt_subject *subject)
{
    const pw_location *named = &subject->said.location;
    if (subject->place.kind == PW_PLACE_AMBIGUOUS) {
        return PW_ADT_REFUSE(event->error, PW_ADT_DUPLICATE_KEY,
                             "PV1-3 fits more than one bed; give the facility too");
    }
    if (!*named->bed) {
        return PW_ADT_REFUSE(event->error, PW_ADT_MISSING_FIELD, "PV1-3.3 must give the bed");
    }
    return PW_ADT_REFUSE(event->error, PW_ADT_UNKNOWN_KEY, "this server has no bed %s^%s^%s",
                         named->unit, named->room, named->bed);
}

/* Steps */

/* Never the profile, which would undo the limits that a nurse has set. */
static pw_adt_verdict update_chart(adt_event *event, const adt_subject *subject, pw_chart *chart)
{
    pw_adt_verdict verdict = pw_adt_chart_person(&subject->said, chart, event->error);
    if (verdict == PW_ADT_ACCEPTED) {
        pw_bed_set_chart(subject->bed, chart, ACTOR);
    }
    return verdict;
}

static pw_adt_verdict update_stay(adt_event *event, const adt_subject *subject)
{
    pw_chart chart = *subject->bed->chart;
    pw_adt_chart_visit(&subject->said, &chart);
    return update_chart(event, subject, &chart);
}

/* Patients are put on a monitor before a clerk admits them, so an unnamed one keeps their record.
 */
static pw_adt_verdict admit_to_bed(adt_event *event, const adt_subject *subject)
{
    const pw_bed *bed = subject->place.bed;
    if (subject->bed == bed) {
        return update_stay(event, subject);
    }
    if (subject->bed != NULL) {
        return PW_ADT_REFUSE(event->error, PW_ADT_DUPLICATE_KEY,
                             "the patient is in bed %s; send A02 to move them", subject->bed->id);
    }
    pw_chart chart = pw_bed_chart_to_admit(bed, PW_IDENTITY_SAME_PERSON);
    chart.hospital = (pw_hospital_identity){0};
    pw_adt_verdict verdict = pw_adt_chart_person(&subject->said, &chart, event->error);
    if (verdict != PW_ADT_ACCEPTED) {
        return verdict;
    }
    pw_adt_chart_visit(&subject->said, &chart);
    pw_adt_chart_profile(&chart);
    return pw_bed_admit(bed, &chart, PW_IDENTITY_SAME_PERSON, ACTOR, event->error)
               ? PW_ADT_ACCEPTED
               : PW_ADT_DUPLICATE_KEY;
}

/* For a patient of ours, on this stay. */
static pw_adt_verdict move_patient(adt_event *event, const adt_subject *subject)
{
    const pw_bed *to = subject->place.bed;
    if (subject->place.kind == PW_PLACE_UNSTATED || subject->place.kind == PW_PLACE_AMBIGUOUS) {
        return refuse_place(event, subject);
    }
    if (to == NULL) {
        pw_bed_discharge(subject->bed, false, ACTOR);
        return PW_ADT_ACCEPTED;
    }
    return to == subject->bed || pw_bed_transfer_unattended(subject->bed, to, ACTOR, event->error)
               ? PW_ADT_ACCEPTED
               : PW_ADT_DUPLICATE_KEY;
}

static pw_adt_verdict relocate(adt_event *event, const adt_subject *subject)
{
    if (is_this_stay(subject)) {
        return move_patient(event, subject);
    }
    if (subject->place.kind == PW_PLACE_AMBIGUOUS) {
        return refuse_place(event, subject);
    }
    return subject->place.bed != NULL ? admit_to_bed(event, subject) : PW_ADT_ACCEPTED;
}

/* Events */

static pw_adt_verdict admit(adt_event *event)
{
    const adt_subject *subject = &event->subjects[0];
    if (subject->place.bed != NULL) {
        return admit_to_bed(event, subject);
    }
    return subject->place.kind == PW_PLACE_ELSEWHERE ? PW_ADT_ACCEPTED
                                                     : refuse_place(event, subject);
}

/* Most who are registered never get a bed. */
static pw_adt_verdict register_visit(adt_event *event)
{
    const adt_subject *subject = &event->subjects[0];
    return subject->place.bed != NULL ? admit_to_bed(event, subject) : PW_ADT_ACCEPTED;
}

static pw_adt_verdict transfer(adt_event *event)
{
    return relocate(event, &event->subjects[0]);
}

static pw_adt_verdict discharge(adt_event *event)
{
    if (is_this_stay(&event->subjects[0])) {
        pw_bed_discharge(event->subjects[0].bed, false, ACTOR);
    }
    return PW_ADT_ACCEPTED;
}

/* The stay goes on, perhaps under a new visit number. MRG-5 then gives the old one. */
static pw_adt_verdict change_class(adt_event *event)
{
    adt_subject *subject = &event->subjects[0];
    if (subject->bed != NULL) {
        const pw_hospital_identity *stay = &subject->bed->chart->hospital;
        pw_hl7_value prior = pw_hl7_get(event->message, "MRG", 5, 1);
        bool continues = *prior.text
                             ? strcmp(prior.text, stay->visit) == 0
                             : strcmp(stay->patient_class, subject->said.patient_class.text) != 0 &&
                                   (*subject->said.patient_class.text == 'I' || !*stay->visit);
        if (continues || is_this_stay(subject)) {
            pw_chart chart = *subject->bed->chart;
            pw_adt_chart_visit(&subject->said, &chart);
            pw_bed_set_chart(subject->bed, &chart, ACTOR);
        }
    }
    return subject->place.kind == PW_PLACE_UNSTATED ? PW_ADT_ACCEPTED : relocate(event, subject);
}

static pw_adt_verdict update(adt_event *event)
{
    const adt_subject *subject = &event->subjects[0];
    if (subject->bed != NULL) {
        pw_chart chart = *subject->bed->chart;
        return update_chart(event, subject, &chart);
    }
    if (subject->place.kind == PW_PLACE_OUR_BED || subject->place.kind == PW_PLACE_OUR_UNIT) {
        return PW_ADT_REFUSE(event->error, PW_ADT_UNKNOWN_KEY,
                             "no patient of this server has that record number");
    }
    return PW_ADT_ACCEPTED;
}

static pw_adt_verdict swap(adt_event *event)
{
    adt_subject *first = &event->subjects[0];
    adt_subject *second = &event->subjects[1];
    if (is_this_stay(first) && is_this_stay(second) && first->place.bed == second->bed &&
        second->place.bed == first->bed && first->bed != second->bed) {
        return pw_bed_swap(first->bed, second->bed, ACTOR, event->error) ? PW_ADT_ACCEPTED
                                                                         : PW_ADT_DUPLICATE_KEY;
    }
    /* Whoever makes room goes first. */
    bool second_first = second->bed != NULL && first->place.bed == second->bed;
    pw_adt_verdict verdict = relocate(event, second_first ? second : first);
    return verdict == PW_ADT_ACCEPTED ? relocate(event, second_first ? first : second) : verdict;
}

static pw_adt_verdict merge(adt_event *event)
{
    adt_subject *survivor = &event->subjects[0];
    pw_adt_identifiers prior = pw_adt_read_identifiers(event->message, "MRG", 0, 1);
    if (prior.count == 0) {
        return PW_ADT_REFUSE(event->error, PW_ADT_MISSING_FIELD, "MRG-1 must give the old number");
    }
    const pw_bed *bed = find_patient(event->ward, &prior);
    if (bed == NULL) {
        return PW_ADT_ACCEPTED;
    }
    if (survivor->bed != NULL && survivor->bed != bed) {
        survivor->place.bed = bed;
        return PW_ADT_REFUSE(event->error, PW_ADT_DUPLICATE_KEY,
                             "the two records are of the patients in beds %s and %s",
                             survivor->bed->id, bed->id);
    }
    survivor->bed = bed;
    pw_chart chart = *bed->chart;
    chart.hospital.identifiers.count = 0;
    return update_chart(event, survivor, &chart);
}

static const struct {
    const char *trigger;
    size_t subject_count;
    pw_adt_verdict (*apply)(adt_event *event);
} EVENTS[] = {
    {"A01", 1, admit},          {"A02", 1, transfer},     {"A03", 1, discharge},
    {"A04", 1, register_visit}, {"A06", 1, change_class}, {"A07", 1, change_class},
    {"A08", 1, update},         {"A11", 1, discharge},    {"A12", 1, transfer},
    {"A13", 1, register_visit}, {"A17", 2, swap},         {"A40", 1, merge},
};

static void show_refusal(const adt_event *event, const char *trigger)
{
    pw_error words;
    pw_error_set(&words, "%s: %s", trigger, event->error->message);
    for (size_t i = 0; i < PW_COUNT_OF(event->subjects); i++) {
        const adt_subject *subject = &event->subjects[i];
        if (subject->bed != NULL) {
            pw_bed_note_refusal(subject->bed, words.message, ACTOR);
        }
        if (subject->place.bed != NULL && subject->place.bed != subject->bed) {
            pw_bed_note_refusal(subject->place.bed, words.message, ACTOR);
        }
    }
}

static pw_adt_verdict apply(adt_event *event, const json_t *servers, size_t row)
{
    for (size_t i = 0; i < EVENTS[row].subject_count; i++) {
        adt_subject *subject = &event->subjects[i];
        pw_adt_verdict verdict =
            pw_adt_read_patient(event->message, (int)i, &subject->said, event->error);
        subject->place = pw_find_place(event->ward, servers, &subject->said.location);
        subject->bed = find_patient(event->ward, &subject->said.identifiers);
        if (verdict != PW_ADT_ACCEPTED) {
            return verdict;
        }
    }
    return EVENTS[row].apply(event);
}

pw_adt_verdict pw_adt_apply_event(pw_ward *ward, const json_t *servers,
                                  const pw_hl7_message *message, pw_error *error)
{
    pw_hl7_value trigger = pw_hl7_get(message, "MSH", 9, 2);
    for (size_t row = 0; row < PW_COUNT_OF(EVENTS); row++) {
        if (strcmp(trigger.text, EVENTS[row].trigger) == 0) {
            adt_event event = {.ward = ward, .message = message, .error = error};
            pw_adt_verdict verdict = apply(&event, servers, row);
            if (verdict != PW_ADT_ACCEPTED) {
                show_refusal(&event, trigger.text);
            }
            return verdict;
        }
    }
    return PW_ADT_REFUSE(error, PW_ADT_UNSUPPORTED_EVENT,
                         "this port takes only A01-A04, A06-A08, A11-A13, A17 and A40");
}
