#include "server/record/store/layout_json.h"

#include <math.h>

#include <jansson.h>

#include "support/text.h"

/* JSON has neither NAN nor text that is not UTF-8. Samples are worth storing without them. */
static json_t *or_null(json_t *value)
{
    return value != NULL ? value : json_null();
}

static json_t *channel_to_json(const pw_channel *channel)
{
    json_t *object = json_object();
    int failed = json_object_set_new(object, "name", or_null(json_string(channel->name)));
    failed |= json_object_set_new(object, "site", or_null(json_string(channel->site)));
    failed |= json_object_set_new(object, "role", json_string(pw_roles[channel->role].name));
    failed |= json_object_set_new(object, "qualifier", or_null(json_real(channel->qualifier)));
    failed |= json_object_set_new(object, "rate_hz", json_real(channel->rate_hz));
    failed |= json_object_set_new(object, "scale", json_real(channel->scale));
    failed |= json_object_set_new(object, "offset", json_real(channel->offset));
    failed |= json_object_set_new(object, "full_scale", json_integer(channel->full_scale));
    if (failed) {
        json_decref(object);
        return NULL;
    }
    return object;
}

char *pw_layout_to_json(const pw_layout *layout)
{
    json_t *channels = json_array();
    int failed = 0;
    for (size_t c = 0; c < layout->count; c++) {
        failed |= json_array_append_new(channels, channel_to_json(&layout->channels[c]));
    }
    const pw_spo2_curve *curve = &layout->spo2_curve;
    json_t *object = json_pack("{s:o, s:[f,f,f]}", "channels", channels, "spo2_curve", curve->a,
                               curve->b, curve->c);
    char *text = failed ? NULL : json_dumps(object, JSON_COMPACT);
    json_decref(object);
    return text;
}

static void copy_name(char *name, size_t size, const json_t *value)
{
    pw_text_copy(name, size, json_is_string(value) ? json_string_value(value) : "");
}

static bool channel_from_json(json_t *object, pw_channel *channel)
{
    const char *role = NULL;
    if (json_unpack(object, "{s:s, s:F, s:F, s:F, s:i}", "role", &role, "rate_hz",
                    &channel->rate_hz, "scale", &channel->scale, "offset", &channel->offset,
                    "full_scale", &channel->full_scale) != 0) {
        return false;
    }
    copy_name(channel->name, sizeof channel->name, json_object_get(object, "name"));
    copy_name(channel->site, sizeof channel->site, json_object_get(object, "site"));
    const json_t *qualifier = json_object_get(object, "qualifier");
    channel->qualifier = json_is_number(qualifier) ? (float)json_number_value(qualifier) : NAN;
    return pw_role_find(role, &channel->role) && channel->rate_hz > 0 &&
           channel->rate_hz <= PW_MAX_RATE_HZ;
}

bool pw_layout_from_json(const char *text, pw_layout *layout)
{
    json_t *object = json_loads(text, 0, NULL);
    json_t *channels = NULL;
    double curve[3] = {0};
    bool ok = json_unpack(object, "{s:o, s:[F,F,F]}", "channels", &channels, "spo2_curve",
                          &curve[0], &curve[1], &curve[2]) == 0 &&
              json_array_size(channels) <= PW_MAX_CHANNELS;
    *layout = (pw_layout){
        .count = ok ? json_array_size(channels) : 0,
        .spo2_curve = {(float)curve[0], (float)curve[1], (float)curve[2]},
    };
    for (size_t c = 0; ok && c < layout->count; c++) {
        ok = channel_from_json(json_array_get(channels, c), &layout->channels[c]);
    }
    json_decref(object);
    return ok;
}
