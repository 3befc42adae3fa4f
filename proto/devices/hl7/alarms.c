/* Alarms: IHE's Alert Communication Management (PCD-04), and Philips's rows of text. */
#include <stdio.h>
#include <string.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/hl7/rows.h"
#include "proto/devices/mdc.h"

enum {
    EVENT_ALARM = 196616,    /* MDC_EVT_ALARM: a row whose value is the event */
    EVENT_WATCHDOG = 258047, /* MDC_EVT_ACTIVE: only says that the sender is alive */
};

/* The rows of one alarm. Any may be empty. */
typedef struct {
    pw_hl7_span event;
    pw_hl7_span source;
    pw_hl7_span phase;
    pw_hl7_span state;
    pw_hl7_span inactivation;
    pw_hl7_span priority;
    pw_hl7_span type;
    pw_hl7_span text;
} alarm_facets;

static alarm_facets find_facets(const pw_hl7_cursor *cursor)
{
    pw_hl7_span none = {"", 0};
    alarm_facets facets = {none, none, none, none, none, none, none, none};
    /* Editions of the profile differ in these codes, and makers in the names. */
    const struct {
        uint32_t code;
        const char *ending;
        pw_hl7_span *row;
    } attributes[] = {
        {68480, "_SOURCE", &facets.source},
        {68481, "_PHASE", &facets.phase},
        {68483, "_INACTIVATION_STATE", &facets.inactivation},
        {68482, "_STATE", &facets.state},
        {68484, "_PRIORITY", &facets.priority},
        {68485, "_TYPE", &facets.type},
        {68546, "_TEXT", &facets.text},
    };
    for (pw_hl7_span row = cursor->request; pw_hl7_next_row(cursor, &row);) {
        uint32_t code = pw_hl7_mdc_code(cursor, row, PW_OBX_IDENTIFIER);
        pw_hl7_value name = pw_hl7_coded_name(cursor, row, PW_OBX_IDENTIFIER);
        bool is_alert =
            strncmp(name.text, "ATTR_AL", 7) == 0 || strncmp(name.text, "ATTR_EVENT", 10) == 0;
        pw_hl7_span *place = NULL;
        for (size_t i = 0; i < PW_COUNT_OF(attributes) && place == NULL; i++) {
            if (code == attributes[i].code ||
                (is_alert && strstr(name.text, attributes[i].ending))) {
                place = attributes[i].row;
            }
        }
        if (place == NULL && code >> 16 != PW_MDC_OBJECTS &&
            pw_hl7_raw_field(cursor->message, row, PW_OBX_TYPE).length > 0) {
            place = facets.event.length == 0 ? &facets.event : &facets.source;
        }
        if (place != NULL && place->length == 0) {
            *place = row;
        }
    }
    return facets;
}

static bool says(const pw_hl7_cursor *cursor, pw_hl7_span row, const char *code)
{
    return pw_hl7_repeats(cursor->message, row, PW_OBX_VALUE, code);
}

/* The priority and the type are each in a row of their own, or among the event's flags. */
static bool has_flag(const pw_hl7_cursor *cursor, const alarm_facets *facets, pw_hl7_span row,
                     const char *flag)
{
    return row.length > 0 ? says(cursor, row, flag)
                          : pw_hl7_repeats(cursor->message, facets->event, PW_OBX_FLAGS, flag);
}

static pw_priority read_priority(const pw_hl7_cursor *cursor, const alarm_facets *facets)
{
    if (has_flag(cursor, facets, facets->priority, "PH")) {
        return PW_PRIORITY_HIGH;
    }
    bool is_low = has_flag(cursor, facets, facets->priority, "PL") ||
                  has_flag(cursor, facets, facets->priority, "PN");
    return is_low ? PW_PRIORITY_LOW : PW_PRIORITY_MEDIUM;
}

static pw_device_alarm_state read_state(const pw_hl7_cursor *cursor, const alarm_facets *facets)
{
    static const char *const SILENCES[] = {"audio-paused", "audio-off", "alarm-paused", "alarm-off",
                                           "alert-acknowledged"};
    bool has_ended = says(cursor, facets->phase, "end") || says(cursor, facets->phase, "reset");
    if (says(cursor, facets->state, "inactive") ||
        (has_ended && !says(cursor, facets->state, "latched"))) {
        return PW_DEVICE_ALARM_ENDED;
    }
    for (size_t i = 0; i < PW_COUNT_OF(SILENCES); i++) {
        if (says(cursor, facets->inactivation, SILENCES[i])) {
            return PW_DEVICE_ALARM_SILENCED;
        }
    }
    return PW_DEVICE_ALARM_ACTIVE;
}

void pw_hl7_read_alarm_report(const pw_hl7_cursor *cursor)
{
    const pw_hl7_message *message = cursor->message;
    alarm_facets facets = find_facets(cursor);
    /* The event is either its row's value, or its identifier with the words as the value. */
    bool is_value = pw_hl7_mdc_code(cursor, facets.event, PW_OBX_IDENTIFIER) == EVENT_ALARM;
    int event_field = is_value ? PW_OBX_VALUE : PW_OBX_IDENTIFIER;
    uint32_t event = pw_hl7_mdc_code(cursor, facets.event, event_field);
    if (facets.event.length == 0 || event == EVENT_WATCHDOG) {
        return;
    }
    bool is_number = pw_hl7_repeats(message, facets.source, PW_OBX_TYPE, "NM");
    int source_field = is_number ? PW_OBX_IDENTIFIER : PW_OBX_VALUE;
    uint16_t source =
        pw_hl7_mdc_term(pw_hl7_mdc_code(cursor, facets.source, source_field), PW_MDC_MEASUREMENTS);
    pw_alarm_kind kind = pw_mdc_alarm_kind(pw_hl7_mdc_term(event, PW_MDC_EVENTS), source);

    pw_hl7_value name = pw_hl7_coded_name(cursor, facets.event, event_field);
    pw_hl7_value words = pw_hl7_component(message, facets.text, PW_OBX_VALUE, 1);
    if (*words.text == '\0') { /* a coded value has the monitor's words as its original text */
        words = pw_hl7_component(message, facets.event, PW_OBX_VALUE, is_value ? 9 : 1);
    }
    if (*words.text == '\0' && kind != PW_NO_ALARM_KIND) {
        snprintf(words.text, sizeof words.text, "%s", pw_alarm_describe(kind)->label);
    }
    const pw_mdc_numeric *numeric = pw_mdc_find_numeric(source);
    char text[2 * sizeof name.text];
    snprintf(text, sizeof text, "%s %s", numeric != NULL ? numeric->label : "", name.text);

    /* The source's row may be missing from the report of the end, but the sub-id names it too. */
    pw_hl7_value sub_id = pw_hl7_component(message, facets.event, PW_OBX_SUB_ID, 1);
    pw_hl7_value id = pw_hl7_component(message, facets.event, event_field, 1);
    bool sub_id_names_source = strlen(sub_id.text) > strlen("1.99.99.99.1");
    char code[3 * sizeof name.text];
    snprintf(code, sizeof code, "%s/%s/%u", strlen(id.text) > 1 ? id.text : name.text, sub_id.text,
             sub_id_names_source ? 0U : source);

    pw_device_alarm alarm = pw_device_alarm_make(code, *words.text != '\0' ? words.text : text,
                                                 read_priority(cursor, &facets), kind);
    alarm.technical |= has_flag(cursor, &facets, facets.type, "ST");
    alarm.state = read_state(cursor, &facets);
    pw_alarm_list_add(cursor->decoder, PW_HL7_REPORTED_ALARMS, &alarm);
    /* No end will be reported for an event that has no duration. */
    if (says(cursor, facets.phase, "tpoint") && alarm.state != PW_DEVICE_ALARM_ENDED) {
        alarm.state = PW_DEVICE_ALARM_ENDED;
        pw_alarm_list_add(cursor->decoder, PW_HL7_REPORTED_ALARMS, &alarm);
    }
}

pw_device_alarm pw_hl7_read_philips_alert(const pw_hl7_cursor *cursor, pw_hl7_span row)
{
    pw_hl7_value code = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 1);
    pw_hl7_value level = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 2);
    pw_hl7_value text = pw_hl7_component(cursor->message, row, PW_OBX_VALUE, 1);
    pw_priority priority = PW_PRIORITY_MEDIUM;
    if (strcmp(code.text, "1") == 0 || strcasestr(level.text, "red") != NULL) {
        priority = PW_PRIORITY_HIGH;
    } else if (strcasestr(level.text, "soft") != NULL) {
        priority = PW_PRIORITY_LOW;
    }
    pw_device_alarm alarm =
        pw_device_alarm_make(NULL, *text.text != '\0' ? text.text : level.text,
                             pw_hl7_marked_priority(text.text, priority), PW_NO_ALARM_KIND);
    alarm.technical |= strcasestr(level.text, "inop") != NULL;
    return alarm;
}
