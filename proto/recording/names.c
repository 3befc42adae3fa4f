#include "proto/recording/names.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/recording/units.h"
#include "proto/recording/words.h"
#include "support/macros.h"
#include "support/text.h"

enum {
    MOST_DEVICE_WORDS = 3
};

/* Words that say nothing of what a signal is. So do units. */
static const char SIGNAL_FILLERS[] = "led lead signal sig wave waveform wav value channel ch data "
                                     "a u hg in cal 16bit 24bit la ra ll rl vx "
                                     "finger chest thorax impedance";
/* LabChart heads its time column "ChannelTitle=", and rdsamp "sample interval". */
static const char TIME_WORDS[] = "time timestamp timestamps datetime t ts elapsed zeit temps "
                                 "tiempo tempo tijd tid channeltitle";
static const char TIME_FILLERS[] = "date and stamp unix epoch utc local iso in sample rel relative "
                                   "sensor sync formatted cal";

static bool is_unit(const char *word)
{
    return !isdigit((unsigned char)*word) && pw_unit_parse(word).dimension != PW_DIMENSION_UNKNOWN;
}

bool pw_name_matches(const char *name, const char *typed)
{
    pw_word_list words = pw_words_split(name, false);
    pw_word_list typed_words = pw_words_split(typed, false);
    pw_joined_words wanted = pw_words_join(&typed_words, 0, typed_words.count, "");
    return words.count > 0 &&
           (strcmp(pw_words_join(&words, 0, words.count, "").text, wanted.text) == 0 ||
            strcmp(pw_words_join(&words, 0, words.bare_count, "").text, wanted.text) == 0);
}

static bool find_alias(const char *word, pw_role *role)
{
    for (*role = 0; *role < PW_ROLE_COUNT; ++*role) {
        const pw_role_info *info = &pw_roles[*role];
        if (!pw_role_needs_qualifier(*role) &&
            (strcmp(info->name, word) == 0 || pw_word_is_listed(info->aliases, word))) {
            return true;
        }
    }
    return false;
}

/* Adds one word's meaning to `role`. False if it is not understood, or contradicts the others. */
static bool take_word(char *word, pw_role *role)
{
    pw_role meant = PW_ROLE_COUNT;
    if (!find_alias(word, &meant)) {
        size_t length = strlen(word);
        while (length > 0 && isdigit((unsigned char)word[length - 1])) {
            word[--length] = '\0'; /* ECG1, PLETH_2 */
        }
        /* V7 is no lead that we know, and I2 no lead at all. */
        if (length < 3 || !find_alias(word, &meant)) {
            return length == 0 || pw_word_is_listed(SIGNAL_FILLERS, word) ||
                   (is_unit(word) && pw_unit_factor(word, "") > 0 &&
                    !pw_word_is_listed("pct percent", word));
        }
    }
    /* PPG_RED is the red light. */
    if (*role == PW_ROLE_COUNT ||
        (*role == PW_ROLE_PLETH && (meant == PW_ROLE_RED || meant == PW_ROLE_IR))) {
        *role = meant;
    }
    return meant == *role ||
           (meant == PW_ROLE_PLETH && (*role == PW_ROLE_RED || *role == PW_ROLE_IR));
}

static bool role_of_words(pw_word_list list, pw_role *role)
{
    if (find_alias(pw_words_join(&list, 0, list.bare_count, "_").text, role)) {
        /* In brackets stands a unit, and a rate's unit gives away "Resp (rpm)". */
        const char *unit = list.words[list.count - 1];
        return list.count == list.bare_count || !pw_word_is_listed("bpm rpm brpm min", unit);
    }
    if (list.count > 0 && pw_role_find(list.words[0], role) && pw_roles[*role].any_placement) {
        return true;
    }
    *role = PW_ROLE_COUNT;
    for (size_t i = 0; i < list.bare_count; i++) {
        if (!take_word(list.words[i], role)) {
            return false;
        }
    }
    return *role != PW_ROLE_COUNT;
}

/*
 * What follows `count` words of a device's name, or NULL. VitalDB writes SNUADC/ECG_II, and Shimmer
 * writes Shimmer_B64E_PPG_A13_CAL, where the device is called whatever its owner likes.
 */
static const char *after_device(const char *name, size_t count)
{
    size_t length = strlen(name);
    if (strncmp(name, "Shimmer_", strlen("Shimmer_")) == 0 ||
        (length > strlen("_CAL") && strcmp(name + length - strlen("_CAL"), "_CAL") == 0)) {
        for (; count > 0 && name != NULL; count--) {
            name = strchr(name + 1, '_');
        }
        return name;
    }
    const char *stroke = name + strcspn(name, "/([");
    pw_role role;
    /* Red/IR is a ratio. */
    bool is_device = *stroke == '/' && !find_alias(pw_words_split(name, false).words[0], &role);
    return count == 1 && is_device ? stroke + 1 : NULL;
}

/* The name itself at 0, and then what it may be without a device's name. NULL after the last. */
static const char *reading_of(const char *name, size_t index)
{
    return index == 0 ? name : index <= MOST_DEVICE_WORDS ? after_device(name, index) : NULL;
}

bool pw_name_role(const char *name, pw_role *role, float *qualifier)
{
    *qualifier = NAN;
    if (strchr(name, '@') != NULL) {
        pw_error ignored;
        return pw_role_parse(name, role, qualifier, &ignored);
    }
    const char *rest;
    for (size_t i = 0; (rest = reading_of(name, i)) != NULL; i++) {
        if (role_of_words(pw_words_split(rest, false), role) ||
            role_of_words(pw_words_split(rest, true), role)) {
            return true;
        }
    }
    return false;
}

bool pw_name_suggests_role(const char *name, pw_role *role)
{
    pw_word_list list = pw_words_split(name, true);
    for (size_t i = 0; i < list.bare_count; i++) {
        *role = strcmp(list.words[i], "pulse") == 0 ? PW_ROLE_PLETH : PW_ROLE_COUNT;
        if (*role != PW_ROLE_COUNT) {
            return true;
        }
        if (strlen(list.words[i]) > 1 && take_word(list.words[i], role) && *role != PW_ROLE_COUNT) {
            return true;
        }
    }
    return false;
}

static bool metric_of_words(pw_word_list list, pw_metric *metric)
{
    static const struct {
        const char *metric;
        const char *spellings;
    } ALIASES[] = {
        {"spo2", "spo₂ sp02 sao2 osat o2sat oxygen oxygenlevel oxygensaturation bloodoxygen "
                 "saturation plethspo2 plethsato2"},
        {"temperature", "temp bt"},
        {"pulse_rate", "pulse pr plethhr"},
        {"heart_rate", "hr ecghr"},
        {"resp_rate", "resp rr respiratoryrate respirationrate"},
        {"perfusion_index", "pi perf"},
        {"bp_sys", "sys sbp systolic"},
        {"bp_dia", "dia dbp diastolic"},
        {"bp_mean", "map mbp"},
        {"art_sys", "abpsys artsbp"},
        {"art_dia", "abpdia abpdias artdias artdbp"},
        {"art_mean", "abpmean artmbp"},
        {"nibp_sys", "nbpsys nibpsbp"},
        {"nibp_dia", "nbpdia nbpdias nibpdbp"},
        {"nibp_mean", "nbpmean nibpmbp"},
    };
    size_t count = list.bare_count;
    count -= count > 1 && is_unit(list.words[count - 1]) &&
             !pw_word_is_listed("min", list.words[count - 1]);
    pw_joined_words joined = pw_words_join(&list, 0, count, "");
    for (size_t i = 0; i < PW_COUNT_OF(ALIASES); i++) {
        if (pw_word_is_listed(ALIASES[i].spellings, joined.text)) {
            return pw_metric_find(ALIASES[i].metric, metric);
        }
    }
    for (*metric = 0; *metric < PW_METRIC_COUNT; ++*metric) {
        pw_word_list own = pw_words_split(pw_metrics[*metric].name, false);
        if (strcmp(pw_words_join(&own, 0, own.count, "").text, joined.text) == 0) {
            return true;
        }
    }
    return false;
}

bool pw_name_metric(const char *name, pw_metric *metric)
{
    const char *rest = after_device(name, 1);
    return metric_of_words(pw_words_split(name, false), metric) ||
           (rest != NULL && metric_of_words(pw_words_split(rest, false), metric));
}

static double time_unit_s(const char *word)
{
    pw_unit unit = pw_unit_parse(word);
    return unit.dimension == PW_DIMENSION_TIME ? unit.size : 0;
}

static bool time_of_words(pw_word_list list, double *unit_s)
{
    bool is_time = false;
    *unit_s = 0;
    for (size_t i = 0; i < list.count; i++) {
        const char *word = list.words[i];
        if (is_unit(word) && time_unit_s(word) > 0) {
            *unit_s = time_unit_s(word);
            is_time |= i == 0; /* "seconds", "millis" */
        } else if (pw_word_is_listed(TIME_WORDS, word)) {
            is_time |= i < list.bare_count;
        } else if (i < list.bare_count && !pw_word_is_listed(TIME_FILLERS, word)) {
            return false;
        }
    }
    return is_time;
}

bool pw_name_is_time(const char *name, double *unit_s)
{
    const char *rest;
    for (size_t i = 0; (rest = reading_of(name, i)) != NULL; i++) {
        /* In RR/ms and Flow/s the ending is a unit. */
        if ((i == 0 || !is_unit(rest)) && (time_of_words(pw_words_split(rest, false), unit_s) ||
                                           time_of_words(pw_words_split(rest, true), unit_s))) {
            return true;
        }
    }
    *unit_s = 0;
    return pw_name_matches(name, "sample interval");
}

void pw_name_trim(char *name)
{
    for (size_t length = strlen(name); length > 0 && name[length - 1] == ' '; length--) {
        name[length - 1] = '\0';
    }
}
