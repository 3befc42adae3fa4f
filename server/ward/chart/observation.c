#include "server/ward/chart/observation.h"

#include <math.h>
#include <string.h>

enum {
    MAX_CHOICES = 5
};

/* A number from min to max in steps of 1 / per_unit, or else the index of one of the choices. */
typedef struct {
    const char *name;
    const char *expected;
    double min;
    double max;
    double per_unit;
    const char *choices[MAX_CHOICES];
} item;

static const item ITEMS[PW_OBSERVED_COUNT] = {
    [PW_OBSERVED_TEMPERATURE] = {"temperature", "from 25 to 45 °C", 25, 45, 10, {NULL}},
    [PW_OBSERVED_OXYGEN] = {"oxygen", "air or oxygen", .choices = {"air", "oxygen"}},
    [PW_OBSERVED_CONSCIOUSNESS] = {"consciousness", "alert, confused, voice, pain or unresponsive",
                                   .choices = {"alert", "confused", "voice", "pain",
                                               "unresponsive"}},
    [PW_OBSERVED_RESP_RATE] = {"resp_rate", "from 0 to 120 a minute", 0, 120, 1, {NULL}},
    [PW_OBSERVED_BP_SYS] = {"bp_sys", "from 30 to 300 mmHg", 30, 300, 1, {NULL}},
    [PW_OBSERVED_BP_DIA] = {"bp_dia", "from 10 to 200 mmHg", 10, 200, 1, {NULL}},
};

static double to_step(const item *what, double value)
{
    return round(value * what->per_unit) / what->per_unit;
}

static bool read_value(const item *what, const json_t *json, float *value)
{
    if (what->choices[0] == NULL) {
        double number = json_number_value(json);
        if (!json_is_number(json) || number < what->min || number > what->max) {
            return false;
        }
        *value = (float)to_step(what, number);
        return true;
    }
    for (int i = 0; json_is_string(json) && i < MAX_CHOICES && what->choices[i] != NULL; i++) {
        if (strcmp(json_string_value(json), what->choices[i]) == 0) {
            *value = (float)i;
            return true;
        }
    }
    return false;
}

static bool enter_one(pw_observations *observations, const char *name, const json_t *json,
                      int64_t at_ms, pw_error *error)
{
    for (pw_observed which = 0; which < PW_OBSERVED_COUNT; which++) {
        if (strcmp(ITEMS[which].name, name) == 0) {
            observations->of[which].at_ms = at_ms;
            return read_value(&ITEMS[which], json, &observations->of[which].value) ||
                   PW_FAIL(error, "The %s must be %s.", name, ITEMS[which].expected);
        }
    }
    return PW_FAIL(error, "There is no observation named %s.", name);
}

bool pw_observations_enter(pw_observations *observations, json_t *entry, int64_t at_ms,
                           pw_error *error)
{
    if (json_object_size(entry) == 0) {
        return PW_FAIL(error, "Enter at least one observation.");
    }
    pw_observations entered = *observations;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (entry, name, value) {
        if (!enter_one(&entered, name, value, at_ms, error)) {
            return false;
        }
    }
    bool systolic = json_object_get(entry, ITEMS[PW_OBSERVED_BP_SYS].name) != NULL;
    bool diastolic = json_object_get(entry, ITEMS[PW_OBSERVED_BP_DIA].name) != NULL;
    if (systolic != diastolic || (systolic && entered.of[PW_OBSERVED_BP_SYS].value <=
                                                  entered.of[PW_OBSERVED_BP_DIA].value)) {
        return PW_FAIL(error, "An arm-cuff reading needs a bp_sys, and a bp_dia below it.");
    }
    *observations = entered;
    return true;
}

json_t *pw_observations_to_json(const pw_observations *observations)
{
    json_t *json = json_object();
    for (pw_observed which = 0; which < PW_OBSERVED_COUNT; which++) {
        const item *what = &ITEMS[which];
        pw_observation seen = observations->of[which];
        if (seen.at_ms == 0) {
            continue;
        }
        json_t *value = what->choices[0] != NULL ? json_string(what->choices[(int)seen.value])
                                                 : json_real(to_step(what, seen.value));
        json_object_set_new(
            json, what->name,
            json_pack("{s:o, s:I}", "value", value, "at_ms", (json_int_t)seen.at_ms));
    }
    return json;
}

pw_observations pw_observations_from_json(const json_t *json)
{
    pw_observations observations = {0};
    for (pw_observed which = 0; which < PW_OBSERVED_COUNT; which++) {
        const json_t *seen = json_object_get(json, ITEMS[which].name);
        pw_observation *observation = &observations.of[which];
        if (read_value(&ITEMS[which], json_object_get(seen, "value"), &observation->value)) {
            observation->at_ms = json_integer_value(json_object_get(seen, "at_ms"));
        }
    }
    return observations;
}
