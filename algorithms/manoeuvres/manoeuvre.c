#include "algorithms/manoeuvres/manoeuvre.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define PW_MANOEUVRE(name) extern const pw_manoeuvre pw_##name##_manoeuvre;
#include "algorithms/manoeuvres/manoeuvres.def"
#undef PW_MANOEUVRE

const pw_manoeuvre *const pw_manoeuvres[] = {
#define PW_MANOEUVRE(name) &pw_##name##_manoeuvre,
#include "algorithms/manoeuvres/manoeuvres.def"
#undef PW_MANOEUVRE
    NULL,
};

/* Adds a name to the list with which an error's message ends. */
static void list_name(pw_error *error, const char *name, bool first)
{
    size_t length = strlen(error->message);
    snprintf(error->message + length, sizeof error->message - length, "%s %s", first ? "" : ",",
             name);
}

const pw_manoeuvre *pw_manoeuvre_find(const char *name, pw_error *error)
{
    for (const pw_manoeuvre *const *each = pw_manoeuvres; *each != NULL; each++) {
        if (strcmp((*each)->name, name) == 0) {
            return *each;
        }
    }
    pw_error_set(error, "there is no such manoeuvre; choose one of");
    for (const pw_manoeuvre *const *each = pw_manoeuvres; *each != NULL; each++) {
        list_name(error, (*each)->name, each == pw_manoeuvres);
    }
    return NULL;
}

bool pw_manoeuvre_applies(const pw_manoeuvre *manoeuvre, const pw_layout *layout)
{
    return manoeuvre->applies == NULL || manoeuvre->applies(layout);
}

void pw_manoeuvre_withhold(pw_findings *findings, pw_metric metric)
{
    pw_reading *reading = &findings->readings[metric];
    if (reading->shown || reading->reason != PW_REASON_NO_SENSOR) {
        pw_reading_withhold(reading, PW_REASON_MANOEUVRE);
    }
    const pw_metric_info *info = &pw_metrics[metric];
    if (info->has_headline && findings->readings[info->headline].source == info->source) {
        pw_reading_withhold(&findings->readings[info->headline], PW_REASON_MANOEUVRE);
    }
}

pw_entries pw_entries_empty(void)
{
    pw_entries entries;
    for (size_t i = 0; i < PW_MAX_INPUTS; i++) {
        entries.values[i] = NAN;
    }
    return entries;
}

bool pw_entries_set(pw_entries *entries, const pw_manoeuvre *manoeuvre, const char *name,
                    double value, pw_error *error)
{
    for (size_t i = 0; i < manoeuvre->input_count; i++) {
        const pw_manoeuvre_input *input = &manoeuvre->inputs[i];
        if (strcmp(input->name, name) != 0) {
            continue;
        }
        if (!((float)value >= input->min && (float)value <= input->max)) {
            return PW_FAIL(error, "%s must be a number from %g to %g%s%s", input->label, input->min,
                           input->max, input->unit[0] != '\0' ? " " : "", input->unit);
        }
        entries->values[i] = (float)value;
        return true;
    }
    pw_error_set(error, "%s has no such input; it takes%s", manoeuvre->name,
                 manoeuvre->input_count == 0 ? " none" : "");
    for (size_t i = 0; i < manoeuvre->input_count; i++) {
        list_name(error, manoeuvre->inputs[i].name, i == 0);
    }
    return false;
}

bool pw_entries_complete(const pw_entries *entries, const pw_manoeuvre *manoeuvre, pw_error *error)
{
    for (size_t i = 0; i < manoeuvre->input_count; i++) {
        const pw_manoeuvre_input *input = &manoeuvre->inputs[i];
        if (!input->optional && isnan(entries->values[i])) {
            return PW_FAIL(error, "%s needs the input %s", manoeuvre->name, input->name);
        }
    }
    return true;
}
