#include "proto/devices/alarm_list.h"

#include <ctype.h>
#include <string.h>

#include "proto/devices/device_text.h"

enum {
    MOST_LISTED = 64 /* a Philips monitor, which has the most, lists up to 24 */
};

typedef struct {
    pw_device_alarm alarm;
    int list;
    bool added; /* since the list was last closed */
} listed_alarm;

/* English monitors' words, as reduce_words leaves them. Only the whole text counts. */
static const struct {
    const char *words;
    pw_alarm_kind kind;
} KNOWN_WORDS[] = {
    {"asystole", PW_ALARM_ASYSTOLE},
    {"vfib", PW_ALARM_VENTRICULAR_FIBRILLATION},
    {"vfibvtac", PW_ALARM_VENTRICULAR_FIBRILLATION},
    {"vfibvtach", PW_ALARM_VENTRICULAR_FIBRILLATION},
    {"ventfibtach", PW_ALARM_VENTRICULAR_FIBRILLATION},
    {"vtac", PW_ALARM_VENTRICULAR_TACHYCARDIA},
    {"vtach", PW_ALARM_VENTRICULAR_TACHYCARDIA},
    {"extremebrady", PW_ALARM_BRADYCARDIA},
    {"extremetachy", PW_ALARM_TACHYCARDIA},
    {"apnea", PW_ALARM_APNOEA},
    {"respapnea", PW_ALARM_APNOEA},
    {"co2apnea", PW_ALARM_APNOEA},
    {"leadsoff", PW_ALARM_LEADS_OFF},
    {"ecgleadoff", PW_ALARM_LEADS_OFF},
    {"ecgleadsoff", PW_ALARM_LEADS_OFF},
    {"spo2probeoff", PW_ALARM_PROBE_OFF},
    {"spo2sensoroff", PW_ALARM_PROBE_OFF},
};

static const struct {
    const char *word;
    pw_metric metric;
} LIMITED_WORDS[] = {
    {"hr", PW_METRIC_HEART_RATE},    {"spo2", PW_METRIC_SPO2},    {"pr", PW_METRIC_PULSE_RATE},
    {"pulse", PW_METRIC_PULSE_RATE}, {"rr", PW_METRIC_RESP_RATE}, {"etco2", PW_METRIC_ETCO2},
};

static const struct {
    const char *words;
    pw_side side;
} SIDE_WORDS[] = {
    {"low", PW_SIDE_LOW},   {"toolow", PW_SIDE_LOW},   {"<", PW_SIDE_LOW},
    {"high", PW_SIDE_HIGH}, {"toohigh", PW_SIDE_HIGH}, {">", PW_SIDE_HIGH},
};

/* Leaves what stays the same while an alarm stands: "** SpO2 84 < 90" becomes "spo2<". */
static void reduce_words(const char *text, char words[PW_DEVICE_TEXT_SIZE])
{
    unsigned char before = ' ';
    for (; *text != '\0'; before = (unsigned char)*text++) {
        unsigned char now = (unsigned char)*text;
        if (strncmp(text, "₂", strlen("₂")) == 0) {
            *words++ = '2';
            text += strlen("₂") - 1;
        } else if (isalpha(now) || now >= 0x80 || now == '<' || now == '>' ||
                   (isdigit(now) && isalpha(before))) {
            *words++ = (char)tolower(now);
        }
    }
    *words = '\0';
}

static pw_alarm_kind kind_of_words(const char *words)
{
    for (size_t i = 0; i < PW_COUNT_OF(KNOWN_WORDS); i++) {
        if (strcmp(words, KNOWN_WORDS[i].words) == 0) {
            return KNOWN_WORDS[i].kind;
        }
    }
    for (size_t i = 0; i < PW_COUNT_OF(LIMITED_WORDS); i++) {
        size_t length = strlen(LIMITED_WORDS[i].word);
        for (size_t s = 0; s < PW_COUNT_OF(SIDE_WORDS); s++) {
            if (strncmp(words, LIMITED_WORDS[i].word, length) == 0 &&
                strcmp(words + length, SIDE_WORDS[s].words) == 0) {
                return pw_device_limit_alarm(LIMITED_WORDS[i].metric, SIDE_WORDS[s].side);
            }
        }
    }
    return PW_NO_ALARM_KIND;
}

pw_device_alarm pw_device_alarm_make(const char *code, const char *text, pw_priority priority,
                                     pw_alarm_kind kind)
{
    pw_device_alarm alarm = {.priority = priority};
    char words[PW_DEVICE_TEXT_SIZE] = "";
    pw_device_text_copy(alarm.text, sizeof alarm.text, text);
    pw_device_text_trim(alarm.text);
    reduce_words(alarm.text, words);
    if (code != NULL && strlen(code) < sizeof alarm.code) {
        pw_device_text_copy(alarm.code, sizeof alarm.code, code);
    } else {
        pw_device_text_digest(alarm.code, sizeof alarm.code, code != NULL ? code : words);
    }
    if (*alarm.text == '\0') {
        pw_device_text_copy(alarm.text, sizeof alarm.text, alarm.code);
    }
    kind = kind == PW_NO_ALARM_KIND ? kind_of_words(words) : kind;
    if (kind != PW_NO_ALARM_KIND) {
        alarm.has_kind = true;
        alarm.kind = kind;
        alarm.technical = pw_alarm_describe(kind)->technical;
    }
    return alarm;
}

pw_alarm_kind pw_device_limit_alarm(pw_metric metric, pw_side side)
{
    if (metric >= PW_METRIC_COUNT) {
        return PW_NO_ALARM_KIND;
    }
    const pw_metric_info *info = &pw_metrics[metric];
    pw_alarm_kind kind = pw_alarm_for_limit(info->has_headline ? info->headline : metric, side);
    return pw_alarm_exists(kind) ? kind : PW_NO_ALARM_KIND;
}

static void give(pw_decoder *decoder, const pw_device_alarm *alarm)
{
    if (decoder->sink.alarm != NULL) {
        decoder->sink.alarm(decoder->sink.context, &decoder->message, alarm);
    }
}

static listed_alarm *listed_alarms(const pw_decoder *decoder, size_t *count)
{
    *count = decoder->bed->alarms.size / sizeof(listed_alarm);
    return (listed_alarm *)(void *)decoder->bed->alarms.data;
}

void pw_alarm_list_add(pw_decoder *decoder, int list, const pw_device_alarm *alarm)
{
    size_t count = 0;
    listed_alarm *all = listed_alarms(decoder, &count);
    listed_alarm entry = {.alarm = *alarm, .list = list, .added = true};
    size_t i = 0;
    while (i < count && strcmp(all[i].alarm.code, alarm->code) != 0) {
        i++;
    }
    if (alarm->state == PW_DEVICE_ALARM_ENDED) {
        if (i < count) {
            all[i] = all[count - 1];
            decoder->bed->alarms.size -= sizeof entry;
        }
    } else if (i < count) {
        all[i] = entry;
    } else if (count < MOST_LISTED) {
        pw_buffer_append(&decoder->bed->alarms, &entry, sizeof entry);
    } else {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                         "the device has over %d alarms, so the end of \"%s\" may be missed",
                         MOST_LISTED, alarm->text);
    }
    give(decoder, alarm);
}

void pw_alarm_lists_repeat(pw_decoder *decoder)
{
    size_t count = 0;
    const listed_alarm *all = listed_alarms(decoder, &count);
    for (size_t i = 0; i < count; i++) {
        give(decoder, &all[i].alarm);
    }
}

void pw_alarm_list_close(pw_decoder *decoder, int list)
{
    size_t count = 0;
    size_t kept = 0;
    listed_alarm *all = listed_alarms(decoder, &count);
    for (size_t i = 0; i < count; i++) {
        if (all[i].list == list && !all[i].added) {
            all[i].alarm.state = PW_DEVICE_ALARM_ENDED;
            give(decoder, &all[i].alarm);
        } else {
            all[i].added &= all[i].list != list;
            all[kept++] = all[i];
        }
    }
    decoder->bed->alarms.size = kept * sizeof *all;
}
