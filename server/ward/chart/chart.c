#include "server/ward/chart/chart.h"

#include <string.h>

#include "algorithms/alarms/extreme_rates.h"
#include "server/ward/chart/limits.h"
#include "support/text.h"
#include "support/utf8.h"

enum {
    NEWS2_LEAST_YEARS = 16
};

pw_chart pw_chart_blank(void)
{
    pw_chart chart = {.profile = PW_PROFILE_ADULT, .spo2_scale = 1};
    pw_profile_limits(chart.profile, chart.limits);
    chart.extreme_rates = pw_profile_extreme_rates(chart.profile);
    return chart;
}

void pw_chart_set_profile(pw_chart *chart, pw_profile profile)
{
    if (profile != chart->profile) {
        chart->profile = profile;
        pw_profile_limits(profile, chart->limits);
        chart->extreme_rates = pw_profile_extreme_rates(profile);
    }
}

bool pw_chart_suits_news2(const pw_chart *chart, int64_t now_ms)
{
    return chart->profile == PW_PROFILE_ADULT &&
           !pw_hospital_identity_is_younger(&chart->hospital, NEWS2_LEAST_YEARS, now_ms);
}

static bool set_text(char *field, size_t size, const char *what, const json_t *json,
                     pw_error *error)
{
    const char *text = json_string_value(json);
    if (text == NULL || !pw_utf8_is_printable(text) || strlen(text) >= size) {
        return PW_FAIL(error, "The %s must be one line of text, under %zu bytes.", what, size);
    }
    return pw_text_copy(field, size, text);
}

static bool set_flag(bool *field, const char *what, const json_t *json, pw_error *error)
{
    if (!json_is_boolean(json)) {
        return PW_FAIL(error, "The %s must be true or false.", what);
    }
    *field = json_is_true(json);
    return true;
}

static bool set_profile(pw_chart *chart, const json_t *json, pw_error *error)
{
    pw_profile profile = chart->profile;
    if (!json_is_string(json) || !pw_profile_find(json_string_value(json), &profile)) {
        return PW_FAIL(error, "The profile must be adult, child or neonate.");
    }
    pw_chart_set_profile(chart, profile);
    return true;
}

static bool set_spo2_scale(pw_chart *chart, const json_t *json, pw_error *error)
{
    json_int_t scale = json_integer_value(json);
    if (scale != 1 && scale != 2) {
        return PW_FAIL(error, "The spo2_scale must be 1 or 2.");
    }
    chart->spo2_scale = (int)scale;
    return true;
}

/* Any field but the limits and the extreme rates. */
static bool set_field(pw_chart *chart, const char *key, const json_t *json, pw_error *error)
{
    if (strcmp(key, "name") == 0) {
        return set_text(chart->name, sizeof chart->name, key, json, error);
    }
    if (strcmp(key, "record_number") == 0) {
        return set_text(chart->record_number, sizeof chart->record_number, key, json, error);
    }
    if (strcmp(key, "profile") == 0) {
        return set_profile(chart, json, error);
    }
    if (strcmp(key, "high_sensitivity") == 0) {
        return set_flag(&chart->high_sensitivity, key, json, error);
    }
    if (strcmp(key, "standby") == 0) {
        return set_flag(&chart->standby, key, json, error);
    }
    if (strcmp(key, "spo2_scale") == 0) {
        return set_spo2_scale(chart, json, error);
    }
    return PW_FAIL(error, "A patient has no field named %s.", key);
}

static bool set_limits(pw_chart *chart, json_t *json, pw_error *error)
{
    if (!json_is_object(json)) {
        return PW_FAIL(error, "The limits must be an object, such as {\"spo2\": {\"low\": 88}}.");
    }
    pw_limits before[PW_METRIC_COUNT];
    memcpy(before, chart->limits, sizeof before);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (json, key, value) {
        if (!pw_limits_set(chart->limits, key, value, error)) {
            return false;
        }
    }
    chart->extreme_rates =
        pw_extreme_rates_follow(chart->extreme_rates, chart->profile, before, chart->limits);
    return true;
}

bool pw_chart_edit(pw_chart *chart, json_t *changes, pw_error *error)
{
    pw_chart edited = *chart;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (changes, key, value) {
        if (strcmp(key, "limits") != 0 && strcmp(key, "extreme_rates") != 0 &&
            !set_field(&edited, key, value, error)) {
            return false;
        }
    }
    json_t *limits = json_object_get(changes, "limits");
    if (limits != NULL && !set_limits(&edited, limits, error)) {
        return false;
    }
    json_t *rates = json_object_get(changes, "extreme_rates");
    if (rates != NULL && !pw_extreme_rates_set(&edited.extreme_rates, chart->extreme_rates,
                                               edited.limits, rates, error)) {
        return false;
    }
    if (strcmp(edited.record_number, chart->record_number) != 0) {
        edited.hospital = (pw_hospital_identity){0};
    } else if (strcmp(edited.name, chart->name) != 0) {
        edited.hospital.name = (pw_name_parts){0};
    }
    *chart = edited;
    return true;
}

json_t *pw_chart_to_json(const pw_chart *chart)
{
    json_t *json = json_object();
    json_object_set_new(json, "name", json_string(chart->name));
    json_object_set_new(json, "record_number", json_string(chart->record_number));
    json_object_set_new(json, "profile", json_string(pw_profile_names[chart->profile]));
    json_object_set_new(json, "limits", pw_limits_to_json(chart->limits));
    json_object_set_new(json, "extreme_rates", pw_extreme_rates_to_json(chart->extreme_rates));
    json_object_set_new(json, "high_sensitivity", json_boolean(chart->high_sensitivity));
    json_object_set_new(json, "standby", json_boolean(chart->standby));
    json_object_set_new(json, "spo2_scale", json_integer(chart->spo2_scale));
    json_object_set_new(json, "observations", pw_observations_to_json(&chart->observations));
    if (chart->hospital.identifiers.count > 0) {
        json_object_set_new(json, "hospital", pw_hospital_identity_to_json(&chart->hospital));
    }
    return json;
}

pw_chart pw_chart_from_json(json_t *json)
{
    pw_chart chart = pw_chart_blank();
    pw_error unread;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (json, key, value) {
        set_field(&chart, key, value, &unread);
    }
    json_t *limits = json_object_get(json, "limits");
    json_object_foreach (limits, key, value) {
        pw_limits_set(chart.limits, key, value, &unread);
    }
    chart.extreme_rates = pw_extreme_rates_for(chart.profile, chart.limits);
    pw_extreme_rates_set(&chart.extreme_rates, chart.extreme_rates, chart.limits,
                         json_object_get(json, "extreme_rates"), &unread);
    chart.hospital = pw_hospital_identity_from_json(json_object_get(json, "hospital"));
    chart.observations = pw_observations_from_json(json_object_get(json, "observations"));
    return chart;
}

/* Of the members of two objects that have the same keys. */
static json_t *compare(const json_t *before, json_t *after)
{
    json_t *differences = json_object();
    const char *key = NULL;
    json_t *to = NULL;
    json_object_foreach (after, key, to) {
        json_t *from = json_object_get(before, key);
        if (!json_equal(from, to)) {
            json_object_set_new(differences, key, json_pack("{s:O?, s:O}", "from", from, "to", to));
        }
    }
    return differences;
}

json_t *pw_chart_differences(const pw_chart *before, const pw_chart *after)
{
    json_t *from = pw_chart_to_json(before);
    json_t *to = pw_chart_to_json(after);
    json_t *differences = compare(from, to);
    if (json_object_get(differences, "limits") != NULL) {
        json_object_set_new(
            differences, "limits",
            compare(json_object_get(from, "limits"), json_object_get(to, "limits")));
    }
    /* The log can never be corrected or erased, so it holds nothing that identifies a patient. */
    json_object_clear(json_object_get(differences, "name"));
    json_object_clear(json_object_get(differences, "record_number"));
    json_object_clear(json_object_get(differences, "hospital"));
    json_decref(from);
    json_decref(to);
    return differences;
}
