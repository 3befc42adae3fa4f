#include "server/ward/chart/identity.h"

#include <string.h>
#include <time.h>

#include "support/macros.h"
#include "support/text.h"

#define FIELD(key, member)                                                                         \
    {                                                                                              \
        key, offsetof(pw_hospital_identity, member), sizeof((pw_hospital_identity *)0)->member     \
    }

static const struct {
    const char *key;
    size_t offset;
    size_t size;
} FIELDS[] = {
    FIELD("family_name", name.family), FIELD("given_name", name.given),
    FIELD("middle_name", name.middle), FIELD("visit", visit),
    FIELD("class", patient_class),     FIELD("birth_date", birth_date),
};

json_t *pw_hospital_identity_to_json(const pw_hospital_identity *identity)
{
    json_t *json = json_object();
    json_t *list = json_array();
    for (size_t i = 0; i < identity->identifiers.count; i++) {
        const pw_identifier *each = &identity->identifiers.items[i];
        json_array_append_new(
            list, json_pack("{s:s, s:s}", "number", each->number, "authority", each->authority));
    }
    json_object_set_new(json, "identifiers", list);
    for (size_t i = 0; i < PW_COUNT_OF(FIELDS); i++) {
        const char *text = (const char *)identity + FIELDS[i].offset;
        if (*text != '\0') {
            json_object_set_new(json, FIELDS[i].key, json_string(text));
        }
    }
    return json;
}

static void read_text(char *field, size_t size, const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    pw_text_copy(field, size, text != NULL ? text : "");
}

pw_hospital_identity pw_hospital_identity_from_json(const json_t *json)
{
    pw_hospital_identity identity = {0};
    const json_t *list = json_object_get(json, "identifiers");
    for (size_t i = 0; i < json_array_size(list) && i < PW_MAX_IDENTIFIERS; i++) {
        pw_identifier *each = &identity.identifiers.items[identity.identifiers.count++];
        read_text(each->number, sizeof each->number, json_array_get(list, i), "number");
        read_text(each->authority, sizeof each->authority, json_array_get(list, i), "authority");
    }
    for (size_t i = 0; i < PW_COUNT_OF(FIELDS); i++) {
        read_text((char *)&identity + FIELDS[i].offset, FIELDS[i].size, json, FIELDS[i].key);
    }
    return identity;
}

bool pw_hospital_identity_is_younger(const pw_hospital_identity *identity, int years,
                                     int64_t now_ms)
{
    struct tm birthday = {0};
    if (strptime(identity->birth_date, "%Y-%m-%d", &birthday) == NULL) {
        return false;
    }
    birthday.tm_year += years;
    return now_ms / 1000 < timegm(&birthday);
}
