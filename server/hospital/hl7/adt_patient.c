#include "server/hospital/hl7/adt_patient.h"

#include <string.h>
#include <strings.h>
#include <time.h>

#include "support/buffer.h"
#include "support/clock.h"
#include "support/text.h"

enum {
    DAY_MS = 24 * 60 * 60 * 1000,
    NEONATE_DAYS = 28,
    CHILD_YEARS = 13,
};

static pw_hl7_value get(const pw_adt_patient *patient, const char *segment, int field,
                        int component)
{
    return pw_hl7_get_at(patient->message, (pw_hl7_path){.segment = segment,
                                                         .occurrence = patient->occurrence,
                                                         .field = field,
                                                         .component = component});
}

/* Identifiers */

/* Lower is more likely to be the hospital's own record number. */
static int rank_of_type(const char *type)
{
    return strcmp(type, "MR") == 0 || strcmp(type, "MRN") == 0 ? 0
           : strcmp(type, "PI") == 0                           ? 1
           : *type == '\0'                                     ? 2
                                                               : 3;
}

/* An authority is known by its short name, or failing that by its universal id. */
static bool read_identifier(const pw_hl7_message *message, pw_hl7_path path, pw_identifier *read)
{
    path.component = 1;
    pw_hl7_value number = pw_hl7_get_at(message, path);
    path.component = 4;
    pw_hl7_value authority = pw_hl7_get_at(message, path);
    if (*authority.text == '\0') {
        path.subcomponent = 2;
        authority = pw_hl7_get_at(message, path);
    }
    return *number.text && pw_text_copy(read->number, sizeof read->number, number.text) &&
           pw_text_copy(read->authority, sizeof read->authority, authority.text);
}

pw_adt_identifiers pw_adt_read_identifiers(const pw_hl7_message *message, const char *segment,
                                           int occurrence, int field)
{
    pw_adt_identifiers list = {0};
    int best_rank = 0;
    bool lacks_record_number = false;
    for (int repetition = 0; repetition < PW_ADT_MAX_IDENTIFIERS; repetition++) {
        pw_hl7_path path = {segment, occurrence, field, repetition, .component = 5};
        pw_identifier read;
        int rank = rank_of_type(pw_hl7_get_at(message, path).text);
        if (!read_identifier(message, path, &read)) {
            lacks_record_number |= rank == 0;
            continue;
        }
        list.items[list.count++] = read;
        if (list.count == 1 || rank < best_rank) {
            best_rank = rank;
            list.items[list.count - 1] = list.items[0];
            list.items[0] = read;
        }
    }
    /* No lesser number stands in for a record number that is there but cannot be read. */
    list.count = lacks_record_number && best_rank > 0 ? 0 : list.count;
    return list;
}

/*
 * A number with no authority, as a nurse types it, could be anybody's. So it counts only as the
 * record number on both sides.
 */
static bool is_same(const pw_identifier *a, const pw_identifier *b, bool both_record_numbers)
{
    bool both_named = *a->authority && *b->authority;
    return strcmp(a->number, b->number) == 0 &&
           (both_named ? strcasecmp(a->authority, b->authority) == 0 : both_record_numbers);
}

bool pw_adt_identifies(const pw_adt_identifiers *identifiers, const pw_chart *chart)
{
    pw_identifiers known = chart->hospital.identifiers;
    if (known.count == 0) {
        known.count = 1;
        pw_text_copy(known.items[0].number, sizeof known.items[0].number, chart->record_number);
    }
    for (size_t i = 0; i < identifiers->count; i++) {
        for (size_t k = 0; k < known.count; k++) {
            if (is_same(&identifiers->items[i], &known.items[k], i == 0 && k == 0)) {
                return true;
            }
        }
    }
    return false;
}

/* Reading */

static void read_location(const pw_adt_patient *patient, pw_location *location)
{
    char *const parts[] = {location->unit, location->room, location->bed, location->facility};
    for (size_t i = 0; i < PW_COUNT_OF(parts); i++) {
        pw_text_copy(parts[i], PW_LOCATION_PART_SIZE, get(patient, "PV1", 3, (int)i + 1).text);
    }
}

pw_adt_verdict pw_adt_read_patient(const pw_hl7_message *message, int occurrence,
                                   pw_adt_patient *patient, pw_error *error)
{
    *patient = (pw_adt_patient){.message = message, .occurrence = occurrence};
    patient->identifiers = pw_adt_read_identifiers(message, "PID", occurrence, 3);
    patient->visit = get(patient, "PV1", 19, 1);
    patient->patient_class = get(patient, "PV1", 2, 1);
    read_location(patient, &patient->location);
    if (patient->identifiers.count == 0) {
        return PW_ADT_REFUSE(error, PW_ADT_MISSING_FIELD,
                             "PID-3 must give the patient's record number, in under %d bytes",
                             PW_IDENTIFIER_SIZE);
    }
    return PW_ADT_ACCEPTED;
}

/* Charting */

static bool is_listed(const pw_identifiers *list, const pw_identifier *identifier)
{
    for (size_t i = 0; i < list->count; i++) {
        if (is_same(&list->items[i], identifier, i == 0)) {
            return true;
        }
    }
    return false;
}

/* A message may give only some of the patient's numbers, so those that are known stay. */
static void chart_identifiers(const pw_adt_identifiers *given, pw_chart *chart)
{
    pw_identifiers *list = &chart->hospital.identifiers;
    for (size_t i = 0; i < given->count && list->count < PW_MAX_IDENTIFIERS; i++) {
        if (!is_listed(list, &given->items[i])) {
            list->items[list->count++] = given->items[i];
        }
    }
    pw_text_copy(chart->record_number, sizeof chart->record_number, list->items[0].number);
}

/* Given names first, as a screen shows it. */
static bool chart_name(const pw_adt_patient *patient, pw_chart *chart)
{
    pw_name_parts *parts = &chart->hospital.name;
    const struct {
        int component;
        char *text;
    } order[] = {{2, parts->given}, {3, parts->middle}, {1, parts->family}};
    pw_buffer name = {0};
    bool usable = true;
    for (size_t i = 0; i < PW_COUNT_OF(order); i++) {
        pw_hl7_value part = get(patient, "PID", 5, order[i].component);
        usable &= !part.garbled && pw_text_copy(order[i].text, PW_NAME_PART_SIZE, part.text);
        pw_buffer_printf(&name, "%s%s", name.size > 0 && *part.text ? " " : "", part.text);
    }
    usable = usable && name.size > 0 && pw_text_copy(chart->name, sizeof chart->name, name.data);
    pw_buffer_free(&name);
    return usable;
}

static pw_adt_verdict chart_birth_date(const pw_adt_patient *patient, pw_chart *chart,
                                       pw_error *error)
{
    pw_hl7_value birth = get(patient, "PID", 7, 1);
    if (!*birth.text && !birth.garbled) {
        return PW_ADT_ACCEPTED;
    }
    struct tm date = {.tm_mday = 1};
    size_t digits = strspn(birth.text, "0123456789");
    const char *format = digits == 4 ? "%Y" : digits == 6 ? "%Y%m" : "%Y%m%d";
    if (digits < 4 || digits % 2 != 0 || !strptime(birth.text, format, &date)) {
        return PW_ADT_REFUSE(error, PW_ADT_BAD_FIELD, "PID-7 must be a date of birth, as YYYYMMDD");
    }
    strftime(chart->hospital.birth_date, sizeof chart->hospital.birth_date, "%Y-%m-%d", &date);
    /* A day's grace, for the time zone. */
    if (pw_hospital_identity_is_younger(&chart->hospital, 0, pw_wall_ms() + DAY_MS)) {
        return PW_ADT_REFUSE(error, PW_ADT_BAD_FIELD, "PID-7 is in the future");
    }
    return PW_ADT_ACCEPTED;
}

pw_adt_verdict pw_adt_chart_person(const pw_adt_patient *patient, pw_chart *chart, pw_error *error)
{
    chart_identifiers(&patient->identifiers, chart);
    if (!chart_name(patient, chart)) {
        return PW_ADT_REFUSE(error, PW_ADT_BAD_FIELD, "PID-5 must give a name, as plain text");
    }
    return chart_birth_date(patient, chart, error);
}

void pw_adt_chart_visit(const pw_adt_patient *patient, pw_chart *chart)
{
    pw_hospital_identity *identity = &chart->hospital;
    if (*patient->visit.text) {
        pw_text_copy(identity->visit, sizeof identity->visit, patient->visit.text);
    }
    if (*patient->patient_class.text) {
        pw_text_copy(identity->patient_class, sizeof identity->patient_class,
                     patient->patient_class.text);
    }
}

void pw_adt_chart_profile(pw_chart *chart)
{
    const pw_hospital_identity *identity = &chart->hospital;
    int64_t now_ms = pw_wall_ms();
    if (pw_hospital_identity_is_younger(identity, 0, now_ms - (int64_t)NEONATE_DAYS * DAY_MS)) {
        pw_chart_set_profile(chart, PW_PROFILE_NEONATE);
    } else if (pw_hospital_identity_is_younger(identity, CHILD_YEARS, now_ms)) {
        pw_chart_set_profile(chart, PW_PROFILE_CHILD);
    } else if (*identity->birth_date) {
        pw_chart_set_profile(chart, PW_PROFILE_ADULT);
    }
}
