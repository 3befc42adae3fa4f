#include "server/hospital/fhir/resources.h"

#include <inttypes.h>
#include <math.h>

#include "server/hospital/fhir/codes.h"

#define UCUM "http://unitsofmeasure.org"
#define ABSENCES "http://terminology.hl7.org/CodeSystem/data-absent-reason"
#define IDENTIFIER_TYPES "http://terminology.hl7.org/CodeSystem/v2-0203"
#define ACT_REASONS "http://terminology.hl7.org/CodeSystem/v3-ActReason"

#define INVESTIGATIONAL "Investigational: not checked against a reference on real patients."

static json_t *concept(const char *system, const char *code)
{
    return json_pack("{s:[{s:s, s:s}]}", "coding", "system", system, "code", code);
}

static json_t *patient_reference(int64_t admission_id)
{
    return json_pack("{s:o}", "reference", json_sprintf("Patient/%" PRId64, admission_id));
}

/* `updated_ms` is 0 if it is not known. */
static json_t *labelled(json_t *resource, bool simulated, int64_t updated_ms)
{
    json_t *meta = json_object();
    if (updated_ms != 0) {
        json_object_set_new(meta, "lastUpdated", json_string(pw_fhir_instant_of(updated_ms).text));
    }
    if (simulated) {
        json_object_set_new(meta, "security",
                            json_pack("[{s:s, s:s, s:s}]", "system", ACT_REASONS, "code", "HTEST",
                                      "display", "test health data"));
    }
    if (json_object_size(meta) > 0) {
        json_object_set(resource, "meta", meta);
    }
    json_decref(meta);
    return resource;
}

/* FHIR has no empty strings: what is not known is left out. */
static json_t *make_patient(const pw_result *rows, size_t row)
{
    enum {
        ID,
        NAME,
        RECORD_NUMBER,
        PRESENT,
        SIMULATED,
        UPDATED
    };
    const char *name = pw_result_text(rows, row, NAME);
    const char *record_number = pw_result_text(rows, row, RECORD_NUMBER);
    json_t *patient =
        json_pack("{s:s, s:s, s:b}", "resourceType", "Patient", "id", pw_result_text(rows, row, ID),
                  "active", pw_result_flag(rows, row, PRESENT));
    if (*record_number) {
        json_object_set_new(patient, "identifier",
                            json_pack("[{s:o, s:s, s:s}]", "type", concept(IDENTIFIER_TYPES, "MR"),
                                      "system", PW_FHIR_RECORD_NUMBERS, "value", record_number));
    }
    if (*name) {
        json_object_set_new(patient, "name", json_pack("[{s:s}]", "text", name));
    }
    return labelled(patient, pw_result_flag(rows, row, SIMULATED),
                    pw_result_integer(rows, row, UPDATED));
}

static json_t *make_device(const pw_result *rows, size_t row)
{
    enum {
        ID,
        AT_A_BED,
        ADMISSION,
        SIMULATED
    };
    const char *id = pw_result_text(rows, row, ID);
    json_t *device = json_pack("{s:s, s:s}", "resourceType", "Device", "id", id);
    json_object_set_new(device, "identifier",
                        json_pack("[{s:s, s:s}]", "system", PW_FHIR_GATEWAYS, "value", id));
    json_object_set_new(device, "status",
                        json_string(pw_result_flag(rows, row, AT_A_BED) ? "active" : "inactive"));
    json_object_set_new(device, "type", json_pack("{s:s}", "text", "Pulseward bedside gateway"));
    int64_t admission_id = pw_result_integer(rows, row, ADMISSION);
    if (admission_id != 0) {
        json_object_set_new(device, "patient", patient_reference(admission_id));
    }
    return labelled(device, pw_result_flag(rows, row, SIMULATED), 0);
}

/* Into an Observation or a component, from {"metric": mean, ...}. */
static void set_value(json_t *holder, pw_metric metric, const json_t *means)
{
    const pw_metric_info *info = &pw_metrics[metric];
    const json_t *mean = json_object_get(means, info->name);
    if (!json_is_number(mean)) {
        json_object_set_new(holder, "dataAbsentReason", concept(ABSENCES, "unknown"));
        return;
    }
    double scale = pow(10, info->decimals);
    double steps = round(json_number_value(mean) * scale);
    json_t *value =
        info->decimals == 0 ? json_integer((json_int_t)steps) : json_real(steps / scale);
    json_object_set_new(holder, "valueQuantity",
                        json_pack("{s:o, s:s*, s:s, s:s}", "value", value, "unit",
                                  *info->unit ? info->unit : NULL, "system", UCUM, "code",
                                  info->codes.ucum ? info->codes.ucum : "1"));
}

static json_t *make_components(pw_metric leader, const json_t *means)
{
    json_t *components = json_array();
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_fhir_leader_of(metric) == leader) {
            json_t *component = json_pack("{s:o}", "code", pw_fhir_code_of_metric(metric));
            set_value(component, metric, means);
            json_array_append_new(components, component);
        }
    }
    return components;
}

static json_t *make_observation(const pw_result *rows, size_t row)
{
    enum {
        ADMISSION,
        MINUTE,
        LEADER,
        MEANS,
        STILL_OPEN,
        SIMULATED,
        UPDATED
    };
    pw_fhir_key key = {pw_result_integer(rows, row, ADMISSION),
                       pw_result_integer(rows, row, MINUTE),
                       (pw_metric)pw_result_integer(rows, row, LEADER)};
    bool open = pw_result_flag(rows, row, STILL_OPEN);
    json_t *observation =
        json_pack("{s:s, s:s, s:s}", "resourceType", "Observation", "id", pw_fhir_id_of(key).text,
                  "status", open ? "preliminary" : "final");
    if (pw_metrics[key.leader].investigational) {
        json_object_set_new(observation, "note", json_pack("[{s:s}]", "text", INVESTIGATIONAL));
    } else {
        json_object_set_new(observation, "category",
                            json_pack("[o]", concept(PW_FHIR_CATEGORIES, "vital-signs")));
    }
    json_object_set_new(observation, "code", pw_fhir_code_of_kind(key.leader));
    json_object_set_new(observation, "subject", patient_reference(key.admission_id));
    json_object_set_new(observation, "effectiveDateTime",
                        json_string(pw_fhir_instant_of(key.minute_ms).text));
    json_object_set_new(observation, "method", pw_fhir_method_of_kind(key.leader));
    json_t *means = json_loads(pw_result_text(rows, row, MEANS), 0, NULL);
    if (pw_fhir_leads_panel(key.leader)) {
        json_object_set_new(observation, "component", make_components(key.leader, means));
    } else {
        set_value(observation, key.leader, means);
    }
    json_decref(means);
    return labelled(observation, pw_result_flag(rows, row, SIMULATED),
                    pw_result_integer(rows, row, UPDATED));
}

json_t *pw_fhir_resource(pw_fhir_type type, const pw_result *rows, size_t row)
{
    switch (type) {
    case PW_FHIR_PATIENT:
        return make_patient(rows, row);
    case PW_FHIR_DEVICE:
        return make_device(rows, row);
    default:
        return make_observation(rows, row);
    }
}

json_t *pw_fhir_capabilities(const char *base, int64_t now_ms)
{
    json_t *statement =
        json_loads(pw_embedded_find(&pw_fhir_files, "capabilities.json")->data, 0, NULL);
    json_object_set_new(statement, "date", json_string(pw_fhir_instant_of(now_ms).text));
    json_object_set_new(json_object_get(statement, "software"), "version", json_string(PW_VERSION));
    json_object_set_new(json_object_get(statement, "implementation"), "url", json_string(base));
    return statement;
}

static const char *issue_type(int status)
{
    switch (status) {
    case 401:
        return "login";
    case 403:
        return "forbidden";
    case 404:
        return "not-found";
    case 405:
        return "not-supported";
    case 429:
        return "throttled";
    case 503:
        return "transient";
    default:
        return status < 500 ? "invalid" : "exception";
    }
}

json_t *pw_fhir_outcome(int status, const char *message)
{
    return json_pack("{s:s, s:[{s:s, s:s, s:s}]}", "resourceType", "OperationOutcome", "issue",
                     "severity", "error", "code", issue_type(status), "diagnostics", message);
}
