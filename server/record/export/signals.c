#include "server/record/export/signals.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/recording/names.h"

enum {
    MAX_NAME_LENGTH = 13 /* leaves room in a label for a number that tells two apart */
};

static bool same_qualifier(float a, float b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_channel(const pw_channel *a, const pw_channel *b)
{
    return strcmp(a->name, b->name) == 0 && a->role == b->role &&
           same_qualifier(a->qualifier, b->qualifier) && a->rate_hz == b->rate_hz &&
           a->scale == b->scale && a->offset == b->offset;
}

/* A gateway chooses its names, so one is used only if it is harmless and says what it is. */
static bool has_usable_name(const pw_channel *channel)
{
    size_t length = 0;
    while (isalnum((unsigned char)channel->name[length]) || channel->name[length] == '_') {
        length++;
    }
    pw_role role;
    float qualifier = NAN;
    return channel->name[length] == '\0' && length <= MAX_NAME_LENGTH &&
           pw_name_role(channel->name, &role, &qualifier) && role == channel->role &&
           same_qualifier(qualifier, channel->qualifier);
}

static bool label_is_taken(const pw_signal_set *set, const char *label)
{
    for (size_t i = 0; i < set->count; i++) {
        if (strcmp(set->signals[i].label, label) == 0) {
            return true;
        }
    }
    return false;
}

static void add_signal(pw_signal_set *set, size_t device, const pw_channel *channel)
{
    char name[MAX_NAME_LENGTH + 1];
    if (has_usable_name(channel)) {
        snprintf(name, sizeof name, "%s", channel->name);
    } else if (isnan(channel->qualifier)) {
        snprintf(name, sizeof name, "%s", pw_roles[channel->role].name);
    } else {
        snprintf(name, sizeof name, "%s@%g", pw_roles[channel->role].name, channel->qualifier);
    }
    pw_signal signal = {.channel = *channel, .device = device, .min = INT32_MAX, .max = INT32_MIN};
    snprintf(signal.label, sizeof signal.label, "%s", name);
    for (int number = 2; label_is_taken(set, signal.label); number++) {
        snprintf(signal.label, sizeof signal.label, "%s %d", name, number);
    }
    set->signals[set->count++] = signal;
}

bool pw_signals_match(pw_signal_set *set, size_t device, const pw_layout *layout,
                      size_t signal_of[PW_MAX_CHANNELS], pw_error *error)
{
    if (set->count == 0) {
        set->marks.spo2_curve = layout->spo2_curve;
    }
    bool taken[PW_MAX_CHANNELS] = {0};
    for (size_t c = 0; c < layout->count; c++) {
        size_t s = 0;
        while (s < set->count && (taken[s] || set->signals[s].device != device ||
                                  !same_channel(&set->signals[s].channel, &layout->channels[c]))) {
            s++;
        }
        if (s == PW_MAX_CHANNELS) {
            return PW_FAIL(error,
                           "that span has more than %d different signals; choose a shorter one",
                           PW_MAX_CHANNELS);
        }
        if (s == set->count) {
            add_signal(set, device, &layout->channels[c]);
        }
        taken[s] = true;
        signal_of[c] = s;
    }
    return true;
}

unsigned pw_signals_whole_seconds(const pw_signal_set *set)
{
    for (unsigned seconds = 1; seconds <= PW_MAX_BLOCK_S; seconds++) {
        bool whole = true;
        for (size_t s = 0; s < set->count; s++) {
            double samples = set->signals[s].channel.rate_hz * seconds;
            whole = whole && fabs(samples - round(samples)) < 1e-9;
        }
        if (whole) {
            return seconds;
        }
    }
    return 0;
}
