#include "server/hospital/fhir/search.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/hospital/fhir/codes.h"
#include "support/text.h"

enum {
    DEFAULT_COUNT = 100,
    MAX_COUNT = 500,
    MINUTE_MS = 60000,
};

const char *const pw_fhir_type_names[PW_FHIR_TYPE_COUNT] = {"Patient", "Device", "Observation"};

/* ADMISSION.MINUTE.METRIC, with hyphens for underscores, which an id may not have. */
pw_fhir_id pw_fhir_id_of(pw_fhir_key key)
{
    pw_fhir_id id;
    snprintf(id.text, sizeof id.text, "%" PRId64 ".%" PRId64 ".%s", key.admission_id,
             key.minute_ms / MINUTE_MS, pw_metrics[key.leader].name);
    for (char *at = strchr(id.text, '_'); at; at = strchr(at, '_')) {
        *at = '-';
    }
    return id;
}

static bool parse_key(const char *id, pw_fhir_key *key)
{
    char *rest = NULL;
    key->admission_id = strtoll(id, &rest, 10);
    int64_t minute = *rest == '.' ? strtoll(rest + 1, NULL, 10) : 0;
    if (key->admission_id <= 0 || minute <= 0 || minute >= PW_QUERY_MAX_WALL_MS / MINUTE_MS) {
        return false;
    }
    key->minute_ms = minute * MINUTE_MS;
    for (key->leader = 0; key->leader < PW_METRIC_COUNT; key->leader++) {
        if (strcmp(pw_fhir_id_of(*key).text, id) == 0) {
            return true;
        }
    }
    return false;
}

pw_fhir_search pw_fhir_search_begin(pw_fhir_type type)
{
    return (pw_fhir_search){
        .type = type,
        .count = DEFAULT_COUNT,
        .period = {PW_QUERY_MIN_WALL_MS, PW_QUERY_MAX_WALL_MS},
        .updated = {PW_QUERY_MIN_WALL_MS, PW_QUERY_MAX_WALL_MS},
    };
}

/* Each of these takes one parameter, and returns false if its value is malformed. */

static bool take_once(const char **field, const char *value)
{
    bool first = *field == NULL;
    *field = value;
    return first && !strchr(value, ',');
}

static void require_admission(pw_fhir_search *search, int64_t admission_id)
{
    search->hopeless |= search->admission_id != 0 && search->admission_id != admission_id;
    search->admission_id = admission_id;
}

static bool take_patient(pw_fhir_search *search, const char *value)
{
    const char *reference = strstr(value, "Patient/");
    const char *id = reference ? reference + strlen("Patient/") : value;
    int64_t admission_id = 0;
    search->hopeless |= !pw_text_to_integer(id, 1, INT64_MAX, &admission_id);
    require_admission(search, admission_id);
    return strpbrk(id, ",/") == NULL;
}

static bool take_id(pw_fhir_search *search, const char *value)
{
    pw_fhir_key key;
    if (search->type == PW_FHIR_PATIENT) {
        return take_patient(search, value);
    }
    if (search->type == PW_FHIR_OBSERVATION && parse_key(value, &key)) {
        require_admission(search, key.admission_id);
        search->names_kinds = true;
        pw_fhir_narrow(&search->period, pw_fhir_instant_of(key.minute_ms).text);
        for (pw_metric leader = 0; leader < PW_METRIC_COUNT; leader++) {
            search->excluded[leader] |= leader != key.leader;
        }
    } else if (search->type == PW_FHIR_OBSERVATION) {
        search->hopeless = true;
    }
    return take_once(&search->id, value);
}

static bool take_identifier(pw_fhir_search *search, const char *value)
{
    const char *bar = strchr(value, '|');
    const char *system = search->type == PW_FHIR_DEVICE ? PW_FHIR_GATEWAYS : PW_FHIR_RECORD_NUMBERS;
    const char *code = bar ? bar + 1 : value;
    search->hopeless |= !pw_fhir_tokens_match(value, system, code);
    return take_once(search->type == PW_FHIR_OBSERVATION ? &search->record_number
                                                         : &search->identifier,
                     code) &&
           *code;
}

static bool take_name(pw_fhir_search *search, const char *value)
{
    return take_once(&search->name, value);
}

static bool take_code(pw_fhir_search *search, const char *value)
{
    search->names_kinds = true;
    for (pw_metric leader = 0; leader < PW_METRIC_COUNT; leader++) {
        search->excluded[leader] |= !pw_fhir_kind_matches(leader, value);
    }
    return true;
}

static bool take_category(pw_fhir_search *search, const char *value)
{
    search->hopeless |= !pw_fhir_tokens_match(value, PW_FHIR_CATEGORIES, "vital-signs");
    for (pw_metric leader = 0; leader < PW_METRIC_COUNT; leader++) {
        search->excluded[leader] |= pw_metrics[leader].investigational;
    }
    return true;
}

static bool take_date(pw_fhir_search *search, const char *value)
{
    return pw_fhir_narrow(&search->period, value);
}

static bool take_sort(pw_fhir_search *search, const char *value)
{
    search->sorted = true;
    search->oldest_first = strcmp(value, "date") == 0;
    return search->oldest_first || strcmp(value, "-date") == 0;
}

/* FHIR lets a server send fewer than are asked for. */
static bool take_count(pw_fhir_search *search, const char *value)
{
    bool valid = pw_text_to_integer(value, 1, INT64_MAX, &search->count);
    search->count = search->count < MAX_COUNT ? search->count : MAX_COUNT;
    return valid;
}

static bool take_after(pw_fhir_search *search, const char *value)
{
    return take_once(&search->after, value) &&
           (search->type != PW_FHIR_OBSERVATION || parse_key(value, &search->after_key));
}

static bool take_last_updated(pw_fhir_search *search, const char *value)
{
    return pw_fhir_narrow(&search->updated, value);
}

/* These resources are hardly more than their summaries, so each is sent whole. */
static bool take_summary(pw_fhir_search *search, const char *value)
{
    search->only_count = strcmp(value, "count") == 0;
    return search->only_count || strcmp(value, "true") == 0 || strcmp(value, "false") == 0 ||
           strcmp(value, "text") == 0 || strcmp(value, "data") == 0;
}

/* Whoever writes the answer sees to it. */
static bool take_pretty(pw_fhir_search *search, const char *value)
{
    (void)search;
    return strcmp(value, "true") == 0 || strcmp(value, "false") == 0;
}

static bool take_format(pw_fhir_search *search, const char *value)
{
    (void)search;
    return strstr(value, "json") != NULL;
}

enum {
    PATIENT = 1 << PW_FHIR_PATIENT,
    DEVICE = 1 << PW_FHIR_DEVICE,
    OBSERVATION = 1 << PW_FHIR_OBSERVATION,
    ALL = PATIENT | DEVICE | OBSERVATION,
};

static const struct {
    const char *name;
    int types;
    bool (*take)(pw_fhir_search *search, const char *value);
    const char *form;
} PARAMETERS[] = {
    {"_id", ALL, take_id, "one id"},
    {"identifier", PATIENT | DEVICE, take_identifier, "one identifier"},
    {"name", PATIENT, take_name, "the start of one word"},
    {"patient", DEVICE | OBSERVATION, take_patient, "one patient's id"},
    {"subject", OBSERVATION, take_patient, "one patient's id"},
    {"patient.identifier", OBSERVATION, take_identifier, "one identifier"},
    {"subject.identifier", OBSERVATION, take_identifier, "one identifier"},
    {"code", OBSERVATION, take_code, "codes"},
    {"category", OBSERVATION, take_category, "codes"},
    {"date", OBSERVATION, take_date,
     "a date or time after eq, ge, gt, le or lt, as in ge2026-01-31"},
    {"_lastUpdated", PATIENT | OBSERVATION, take_last_updated, "a date or time, as date does"},
    {"_summary", ALL, take_summary, "true, text, data, count or false"},
    {"_pretty", ALL, take_pretty, "true or false"},
    {"_sort", OBSERVATION, take_sort, "date or -date"},
    {"_count", ALL, take_count, "a whole number from 1"},
    {"_format", ALL, take_format, "json"},
    {PW_FHIR_AFTER, ALL, take_after, "what a next link has"},
};

bool pw_fhir_search_add(pw_fhir_search *search, const char *name, const char *value,
                        pw_error *error)
{
    for (size_t i = 0; i < PW_COUNT_OF(PARAMETERS); i++) {
        if (strcmp(PARAMETERS[i].name, name) == 0 && (PARAMETERS[i].types & 1 << search->type)) {
            return (*value && PARAMETERS[i].take(search, value)) ||
                   PW_FAIL(error, "the parameter %s takes %s", name, PARAMETERS[i].form);
        }
    }
    return PW_FAIL(error, "%s has no search parameter \"%s\" here; see /fhir/metadata",
                   pw_fhir_type_names[search->type], name);
}

/* As "spo2:0 bp_sys:3 bp_dia:3": each wanted metric, with its leader's place in the table. */
static void list_metrics(pw_fhir_search *search)
{
    search->metrics[0] = search->sourced_pressures[0] = '\0';
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_metric leader = pw_fhir_leader_of(metric);
        if (!search->excluded[leader] && (search->names_kinds || !pw_fhir_is_on_request(leader))) {
            size_t used = strlen(search->metrics);
            snprintf(search->metrics + used, sizeof search->metrics - used, "%s%s:%d",
                     used > 0 ? " " : "", pw_metrics[metric].name, (int)leader);
        }
        if (pw_fhir_leads_panel(leader) && pw_metrics[metric].has_headline) {
            size_t used = strlen(search->sourced_pressures);
            snprintf(search->sourced_pressures + used, sizeof search->sourced_pressures - used,
                     "%s ", pw_metrics[metric].name);
        }
    }
    search->hopeless |=
        search->metrics[0] == '\0' || search->period.from_ms >= search->period.to_ms;
}

static void add_period(pw_query *query, const pw_fhir_search *search, pw_fhir_period period)
{
    pw_query_add_time(query, search->hopeless ? 0 : period.from_ms);
    pw_query_add_time(query, search->hopeless ? 0 : period.to_ms);
}

bool pw_fhir_search_query(pw_fhir_search *search, const char *wards, pw_query *query,
                          pw_error *error)
{
    static const char *const FILES[PW_FHIR_TYPE_COUNT] = {"sql/patients.sql", "sql/devices.sql",
                                                          "sql/observations.sql"};
    if (search->sorted && search->admission_id == 0 && !search->record_number &&
        !search->hopeless) {
        return PW_FAIL(error, "_sort needs a patient, since results come one patient at a time");
    }
    if (search->type == PW_FHIR_OBSERVATION) {
        list_metrics(search);
    }
    search->count = search->only_count ? PW_FHIR_MOST_COUNTED : search->count;
    search->hopeless |= search->updated.from_ms >= search->updated.to_ms;
    *query = pw_query_named(&pw_fhir_files, FILES[search->type]);
    pw_query_add_text(query, wards);
    pw_query_add_integer(query, search->hopeless ? 0 : search->count + 1);
    pw_query_add_id(query, search->admission_id);
    if (search->type != PW_FHIR_OBSERVATION) {
        pw_query_add_text(query, search->after);
        pw_query_add_text(query, search->identifier);
        pw_query_add_text(query, search->type == PW_FHIR_PATIENT ? search->name : search->id);
        if (search->type == PW_FHIR_PATIENT) {
            add_period(query, search, search->updated);
        }
        return true;
    }
    pw_query_add_text(query, search->metrics);
    add_period(query, search, search->period);
    pw_query_add_flag(query, search->oldest_first);
    pw_query_add_id(query, search->after_key.admission_id);
    pw_query_add_time(query, search->after_key.minute_ms);
    pw_query_add_integer(query, search->after_key.leader);
    pw_query_add_integer(query, PW_METRIC_BP_SYS);
    pw_query_add_text(query, search->sourced_pressures);
    add_period(query, search, search->updated);
    pw_query_add_text(query, search->record_number);
    return true;
}
