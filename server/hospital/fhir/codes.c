#include "server/hospital/fhir/codes.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define LOINC "http://loinc.org"
#define MDC "urn:iso:std:iso:11073:10101"
#define OWN_METRICS "urn:pulseward:metric"
#define OWN_SOURCES "urn:pulseward:source"

#define LOINC_PRESSURE_PANEL "85354-9"
#define LOINC_SATURATION "2708-6"
#define LOINC_BY_PULSE_OXIMETRY "59408-5"

pw_metric pw_fhir_leader_of(pw_metric metric)
{
    const char *name = pw_metrics[metric].name;
    const char *ending = strrchr(name, '_');
    pw_metric leader = metric;
    if (ending && (strcmp(ending, "_dia") == 0 || strcmp(ending, "_mean") == 0)) {
        char systolic[64];
        snprintf(systolic, sizeof systolic, "%.*s_sys", (int)(ending - name), name);
        if (!pw_metric_find(systolic, &leader)) {
            return metric;
        }
    }
    return leader;
}

bool pw_fhir_leads_panel(pw_metric metric)
{
    const char *ending = strrchr(pw_metrics[metric].name, '_');
    return ending && strcmp(ending, "_sys") == 0;
}

bool pw_fhir_is_on_request(pw_metric leader)
{
    const pw_metric_info *info = &pw_metrics[leader];
    return info->investigational || (info->has_headline && !pw_fhir_leads_panel(leader));
}

static bool is_in_panel(pw_metric metric)
{
    return pw_fhir_leads_panel(pw_fhir_leader_of(metric));
}

static void add_coding(json_t *codings, const char *system, const char *code)
{
    if (code) {
        json_array_append_new(codings, json_pack("{s:s, s:s}", "system", system, "code", code));
    }
}

static void add_mdc(json_t *codings, pw_metric metric)
{
    if (pw_metrics[metric].codes.mdc != 0) {
        char number[12];
        snprintf(number, sizeof number, "%" PRIu32, pw_metrics[metric].codes.mdc);
        add_coding(codings, MDC, number);
    }
}

static json_t *concept_of(json_t *codings, const char *text)
{
    return json_pack("{s:o, s:s}", "coding", codings, "text", text);
}

json_t *pw_fhir_code_of_metric(pw_metric metric)
{
    const pw_metric_info *info = &pw_metrics[metric];
    /* FHIR's profile wants the general code in each measured component, beside a narrower one. */
    bool is_measured_pressure = is_in_panel(metric) && info->has_headline && !info->investigational;
    json_t *codings = json_array();
    if (is_measured_pressure) {
        add_coding(codings, LOINC, pw_metrics[info->headline].codes.loinc);
    }
    add_coding(codings, LOINC, info->codes.loinc);
    if (info->codes.loinc && strcmp(info->codes.loinc, LOINC_SATURATION) == 0) {
        add_coding(codings, LOINC, LOINC_BY_PULSE_OXIMETRY);
    }
    /* The MDC code of a headline pressure says "non-invasive", which only a cuff's is. */
    if (!is_in_panel(metric) || !pw_metric_is_headline(metric)) {
        add_mdc(codings, metric);
    }
    if (is_measured_pressure && info->source == PW_SOURCE_FINGER_CUFF) {
        add_mdc(codings, info->headline);
    }
    add_coding(codings, OWN_METRICS, info->name);
    if (is_measured_pressure) {
        add_coding(codings, OWN_METRICS, pw_metrics[info->headline].name);
    }
    return concept_of(codings, info->label);
}

json_t *pw_fhir_code_of_kind(pw_metric leader)
{
    if (!pw_fhir_leads_panel(leader)) {
        return pw_fhir_code_of_metric(leader);
    }
    const pw_metric_info *info = &pw_metrics[leader];
    json_t *codings = json_array();
    if (info->investigational) {
        add_coding(codings, OWN_METRICS, info->name);
        return concept_of(codings, "Estimated blood pressure");
    }
    add_coding(codings, LOINC, LOINC_PRESSURE_PANEL);
    return concept_of(codings, "Blood pressure");
}

json_t *pw_fhir_method_of_kind(pw_metric leader)
{
    static const char MEAN[] = "Mean of the minute that begins at this time";
    if (!pw_metrics[leader].has_headline && leader != PW_METRIC_ESTIMATED_BP_SYS) {
        return json_pack("{s:s}", "text", MEAN);
    }
    const pw_source_info *source = &pw_source_table[pw_metrics[leader].source];
    return json_pack("{s:[{s:s, s:s, s:s}], s:s++}", "coding", "system", OWN_SOURCES, "code",
                     source->name, "display", source->label, "text", source->label, ". ", MEAN);
}

static bool is(const char *text, size_t length, const char *word)
{
    return strlen(word) == length && memcmp(text, word, length) == 0;
}

static bool token_matches(const char *token, size_t length, const char *system, const char *code)
{
    const char *bar = memchr(token, '|', length);
    if (!bar) {
        return is(token, length, code);
    }
    size_t system_length = (size_t)(bar - token);
    size_t code_length = length - system_length - 1;
    return is(token, system_length, system) && (code_length == 0 || is(bar + 1, code_length, code));
}

bool pw_fhir_tokens_match(const char *tokens, const char *system, const char *code)
{
    while (*tokens) {
        size_t length = strcspn(tokens, ",");
        if (token_matches(tokens, length, system, code)) {
            return true;
        }
        tokens += length + (tokens[length] == ',');
    }
    return false;
}

/* Takes over the concept. */
static bool concept_matches(json_t *concept, const char *tokens)
{
    const json_t *codings = json_object_get(concept, "coding");
    bool matches = false;
    for (size_t i = 0; i < json_array_size(codings) && !matches; i++) {
        const json_t *coding = json_array_get(codings, i);
        matches = pw_fhir_tokens_match(tokens, json_string_value(json_object_get(coding, "system")),
                                       json_string_value(json_object_get(coding, "code")));
    }
    json_decref(concept);
    return matches;
}

static bool metric_matches(pw_metric metric, const char *tokens)
{
    const pw_metric_info *info = &pw_metrics[metric];
    if (pw_fhir_is_on_request(pw_fhir_leader_of(metric))) {
        /* "SYSTEM|" fits every metric, and names none. */
        return strstr(tokens, info->name) && pw_fhir_tokens_match(tokens, OWN_METRICS, info->name);
    }
    /* A pressure of unknown source is still found by the MDC code that it no longer claims. */
    json_t *concept = pw_fhir_code_of_metric(metric);
    add_mdc(json_object_get(concept, "coding"), metric);
    return concept_matches(concept, tokens);
}

bool pw_fhir_kind_matches(pw_metric leader, const char *tokens)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_fhir_leader_of(metric) == leader && metric_matches(metric, tokens)) {
            return true;
        }
    }
    return !pw_fhir_is_on_request(leader) && concept_matches(pw_fhir_code_of_kind(leader), tokens);
}
