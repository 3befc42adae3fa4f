#include "proto/recording/meanings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/text.h"

void pw_name_list_add(pw_name_list *list, const char *name)
{
    static const char MORE[] = ", ...";
    size_t used = strlen(list->text);
    if (name[0] == '\0' || strstr(list->text, MORE) != NULL) {
        return;
    }
    if (used + strlen(name) + strlen(", ") + sizeof MORE > sizeof list->text) {
        pw_text_copy(list->text + used, sizeof MORE, MORE);
    } else {
        snprintf(list->text + used, sizeof list->text - used, "%s%s", used > 0 ? ", " : "", name);
    }
}

pw_name_list pw_name_list_of(const pw_signal_list *signals)
{
    pw_name_list list = {""};
    for (size_t i = 0; i < signals->count; i++) {
        pw_name_list_add(&list, signals->names[i]);
    }
    return list;
}

/* Copies `length` bytes of an option as a name. */
static void take_name(const char *text, size_t length, char name[PW_NAME_SIZE])
{
    pw_text_copy(name, length < PW_NAME_SIZE ? length + 1 : PW_NAME_SIZE, text);
}

/* Any column can be called by its place, as "column3". -1 for another name. */
static int find_by_place(const pw_signal_list *signals, const char *typed)
{
    int64_t place = 0;
    return strncmp(typed, "column", strlen("column")) == 0 &&
                   pw_text_to_integer(typed + strlen("column"), 1, (int64_t)signals->count, &place)
               ? (int)place - 1
               : -1;
}

/* Prefers a signal that is not chosen yet, so that "--only II,II" reaches two of one name. */
int pw_meanings_find(const pw_meanings *meanings, const char *option, const char *text,
                     size_t length, pw_error *error)
{
    char typed[PW_NAME_SIZE];
    take_name(text, length, typed);
    int found = find_by_place(meanings->signals, typed);
    int best = 0;
    for (size_t i = 0; i < meanings->signals->count; i++) {
        const char *name = meanings->signals->names[i];
        int fit = strcmp(name, typed) == 0 ? 2 : pw_name_matches(name, typed);
        fit += fit > 0 && !meanings->of[i].chosen ? 2 : 0;
        if (fit > best) {
            best = fit;
            found = (int)i;
        }
    }
    if (found < 0) {
        pw_error_set(error, "%s names \"%s\", but the signals are: %s", option, typed,
                     pw_name_list_of(meanings->signals).text);
    }
    return found;
}

static void set_unit(pw_meaning *meant, const char *unit)
{
    pw_text_copy(meant->unit, sizeof meant->unit, unit);
    pw_unit parsed = pw_unit_parse(unit);
    if (meant->is_time && parsed.dimension == PW_DIMENSION_TIME) {
        meant->time_unit_s = parsed.size;
    }
}

static pw_meaning by_name(const pw_signal_list *signals, size_t index)
{
    const char *name = signals->names[index];
    pw_meaning meant = {0};
    meant.is_time = !signals->all_waves && pw_name_is_time(name, &meant.time_unit_s);
    if (!pw_name_role(name, &meant.role, &meant.qualifier)) {
        meant.role = PW_NO_ROLE;
    }
    if (!pw_name_metric(name, &meant.metric)) {
        meant.metric = PW_METRIC_COUNT;
    }
    pw_unit_of_name(name, meant.unit);
    if (pw_unit_parse(signals->units[index]).dimension != PW_DIMENSION_UNKNOWN) {
        set_unit(&meant, signals->units[index]);
    }
    /* Pulse in volts is a wave, and no rate. */
    if (meant.metric != PW_METRIC_COUNT &&
        pw_unit_parse(meant.unit).dimension == PW_DIMENSION_VOLTAGE) {
        meant.metric = PW_METRIC_COUNT;
    }
    /* RESP in breaths a minute is a number, and no wave. */
    if (meant.metric != PW_METRIC_COUNT && pw_unit_factor(meant.unit, "") == 0) {
        meant.role = PW_NO_ROLE;
    }
    return meant;
}

static bool assign_role(pw_meanings *meanings, const char *option, const pw_warner *warner,
                        pw_error *error)
{
    const char *equals = strrchr(option, '=');
    if (equals == NULL) {
        return PW_FAIL(error, "--channel %s lacks a role; write --channel NAME=ROLE", option);
    }
    int signal = pw_meanings_find(meanings, "--channel", option, (size_t)(equals - option), error);
    if (signal < 0) {
        return false;
    }
    pw_meaning *meant = &meanings->of[signal];
    pw_meaning told = {
        .role = PW_NO_ROLE, .qualifier = NAN, .metric = PW_METRIC_COUNT, .assigned = true};
    told.is_time = pw_name_is_time(equals + 1, &told.time_unit_s);
    if (!told.is_time && !pw_role_parse(equals + 1, &told.role, &told.qualifier, error)) {
        told.role = PW_NO_ROLE;
        if (!pw_metric_find(equals + 1, &told.metric)) {
            return false;
        }
    }
    if (meanings->signals->is_labelled && meant->role != PW_NO_ROLE && meant->role != told.role &&
        strncmp(option, "column", strlen("column")) == 0) {
        pw_warn(warner, "--channel %s has no effect: the file labels that value %s", option,
                meanings->signals->names[signal]);
        return true;
    }
    if (told.time_unit_s == 0) {
        set_unit(&told, meant->unit);
    }
    *meant = told;
    return true;
}

static bool assign_unit(pw_meanings *meanings, const char *option, pw_error *error)
{
    const char *equals = strrchr(option, '=');
    if (equals == NULL || pw_unit_parse(equals + 1).dimension == PW_DIMENSION_UNKNOWN) {
        return PW_FAIL(error, "--unit is NAME=UNIT, such as ecg=uV, abp=kPa or ecg=0.003mV, not %s",
                       option);
    }
    int signal = pw_meanings_find(meanings, "--unit", option, (size_t)(equals - option), error);
    if (signal >= 0) {
        set_unit(&meanings->of[signal], equals + 1);
    }
    return signal >= 0;
}

bool pw_meanings_settle(pw_meanings *meanings, const pw_signal_list *signals,
                        const pw_recording_options *options, const pw_warner *warner,
                        pw_error *error)
{
    meanings->signals = signals;
    for (size_t i = 0; i < signals->count; i++) {
        meanings->of[i] = by_name(signals, i);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < options->channel_count; i++) {
        ok = assign_role(meanings, options->channels[i], warner, error);
    }
    for (size_t i = 0; ok && i < options->unit_count; i++) {
        ok = assign_unit(meanings, options->units[i], error);
    }
    return ok;
}

bool pw_name_is_known(const char *name, const pw_recording_options *options)
{
    for (size_t i = 0; i < options->channel_count; i++) {
        char typed[PW_NAME_SIZE];
        take_name(options->channels[i], strcspn(options->channels[i], "="), typed);
        if (pw_name_matches(name, typed)) {
            return true;
        }
    }
    pw_role role;
    float qualifier;
    double unit_s;
    pw_metric metric;
    return pw_name_role(name, &role, &qualifier) || pw_name_is_time(name, &unit_s) ||
           pw_name_metric(name, &metric);
}
