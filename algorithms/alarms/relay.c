#include "algorithms/alarms/relay.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static pw_alarm_kind shared_row_of(const pw_monitor_alarm *alarm)
{
    return pw_alarm_shared_row(alarm->technical, alarm->priority);
}

static pw_alarm_kind kind_of(const pw_monitor_alarm *alarm)
{
    return alarm->has_kind && alarm->kind != PW_ALARM_CAUSE_UNKNOWN ? alarm->kind
                                                                    : shared_row_of(alarm);
}

void pw_relayed_alarms_add(pw_relayed_alarms *relayed, const pw_monitor_report *report)
{
    bool is_live = report->state == PW_MONITOR_LIVE;
    relayed->is_complete = is_live && (relayed->monitor_count == 0 || relayed->is_complete);
    relayed->monitor_count++;
    for (size_t i = 0; report->state != PW_MONITOR_SILENT && i < report->alarm_count; i++) {
        const pw_monitor_alarm *alarm = &report->alarms[i];
        if (relayed->count < PW_MONITOR_MAX_ALARMS) {
            relayed->alarms[relayed->count++] = *alarm;
            continue;
        }
        pw_monitor_alarm *place = &relayed->alarms[0];
        for (size_t other = 1; other < relayed->count; other++) {
            place =
                relayed->alarms[other].priority < place->priority ? &relayed->alarms[other] : place;
        }
        *place = alarm->priority > place->priority ? *alarm : *place;
    }
}

bool pw_relay_add_causes(pw_alarm_engine *engine)
{
    for (size_t i = 0; i < engine->relayed.count; i++) {
        const pw_monitor_alarm *alarm = &engine->relayed.alarms[i];
        pw_alarm_cause *cause = &engine->causes.of[kind_of(alarm)];
        if (!cause->is_due) {
            cause->severity = (pw_alarm_severity){alarm->priority, NAN, NAN, PW_SOURCE_MONITOR};
        } else if (alarm->priority > cause->severity.priority) {
            cause->severity.priority = alarm->priority;
        }
        cause->truth = PW_TRUE;
        cause->is_due = true;
        cause->is_relayed = true;
    }
    return engine->relayed.count > 0;
}

bool pw_relay_has_ended(const pw_alarm_engine *engine, pw_alarm_kind kind)
{
    return engine->relayed.is_complete && engine->causes.of[kind].truth == PW_UNKNOWN &&
           engine->alarms[kind].words[0] != '\0';
}

/* FNV-1a. */
static uint32_t hash_of(const char *text)
{
    uint32_t hash = 2166136261U;
    for (; *text != '\0'; text++) {
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    }
    return hash;
}

/* A text that does not fit whole is left out, so that no letter or number is cut. */
static void append(char words[PW_ALARM_WORDS_SIZE], const char *text)
{
    static const char MORE[] = "; …";
    size_t length = strlen(words);
    if (length + strlen("; ") + strlen(text) + sizeof MORE <= PW_ALARM_WORDS_SIZE) {
        snprintf(words + length, PW_ALARM_WORDS_SIZE - length, "%s%s", length > 0 ? "; " : "",
                 text);
    } else if (strstr(words, MORE) == NULL) {
        memcpy(words + length, MORE, sizeof MORE);
    }
}

pw_relay_change pw_relay_update_words(const pw_alarm_engine *engine, pw_alarm *alarm)
{
    char words[PW_ALARM_WORDS_SIZE] = "";
    uint32_t codes = 0;
    bool unconfirmed = false;
    bool is_news = false;
    for (size_t i = 0; i < engine->relayed.count; i++) {
        const pw_monitor_alarm *each = &engine->relayed.alarms[i];
        const char *text = each->text[0] != '\0' ? each->text : each->code;
        if (kind_of(each) == alarm->kind) {
            append(words, text[0] != '\0' ? text : pw_alarm_describe(alarm->kind)->label);
            codes += hash_of(each->code);
            unconfirmed |= each->unconfirmed;
            is_news |= alarm->kind == shared_row_of(each) && strstr(alarm->words, text) == NULL &&
                       each->age_ms <= engine->stepped_ms - alarm->acknowledged_ms;
        }
    }
    /* Some monitors word an alarm with its present value, and each new value is no new alarm. */
    bool reworded = codes != alarm->relayed_codes || (codes == 0 && alarm->words[0] != '\0');
    if (!reworded && unconfirmed == alarm->unconfirmed) {
        return PW_RELAY_SAME;
    }
    memcpy(alarm->words, words, sizeof words);
    alarm->relayed_codes = codes;
    alarm->unconfirmed = unconfirmed;
    return is_news && alarm->acknowledged ? PW_RELAY_NEWS : PW_RELAY_REWORDED;
}
