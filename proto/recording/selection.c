#include "proto/recording/selection.h"

#include <string.h>

#include "proto/recording/marks.h"
#include "proto/recording/meanings.h"
#include "support/text.h"

/* Monitors give their numbers more slowly than this, and no wave is of use at such a rate. */
static const double FASTEST_NUMERICS_HZ = 5;

typedef struct {
    const pw_signal_list *signals;
    const pw_recording_options *options;
    const pw_warner *warner;
    pw_meanings meanings;
    size_t order[PW_MAX_SIGNALS]; /* the signals that are wanted */
    size_t count;
    pw_error bad_unit; /* of the first signal that was left out for its unit; else empty */
    pw_selection *selection;
    pw_layout *layout;
} chooser;

static const char *wanted_unit(const pw_meaning *meant)
{
    if (meant->role != PW_NO_ROLE) {
        return pw_roles[meant->role].unit;
    }
    return meant->metric != PW_METRIC_COUNT ? pw_metrics[meant->metric].unit : meant->unit;
}

static double factor_of(const chooser *self, const pw_meaning *meant)
{
    return self->options->as_written ? 1 : pw_unit_factor(meant->unit, wanted_unit(meant));
}

static bool is_analysed(const pw_meaning *meant)
{
    return meant->role != PW_NO_ROLE && !pw_roles[meant->role].any_placement;
}

static void want(chooser *self, size_t signal)
{
    pw_meaning *meant = &self->meanings.of[signal];
    if (!meant->chosen && !meant->is_time) {
        meant->chosen = true;
        self->order[self->count++] = signal;
    }
}

static bool want_listed(chooser *self, pw_error *error)
{
    const pw_recording_options *options = self->options;
    for (const char *at = options->only; at != NULL; at = strchr(at, ',')) {
        at += *at == ',';
        int signal = pw_meanings_find(&self->meanings, "--only", at, strcspn(at, ","), error);
        if (signal < 0) {
            return false;
        }
        const pw_meaning *meant = &self->meanings.of[signal];
        bool is_number = options->takes_numerics && meant->metric != PW_METRIC_COUNT;
        if (meant->role == PW_NO_ROLE && !meant->is_time && !is_number && !options->as_written) {
            const char *name = self->signals->names[signal];
            return PW_FAIL(error, "what %s measures is not known; add --channel '%s=ROLE'", name,
                           name);
        }
        want(self, (size_t)signal);
    }
    return true;
}

static void want_all(chooser *self)
{
    const pw_meaning *meanings = self->meanings.of;
    bool has_sure_wave = false;
    for (size_t i = 0; i < self->signals->count; i++) {
        pw_role role = meanings[i].role;
        bool is_wave = self->signals->all_waves && self->signals->names[i][0] != '\0';
        if (role == PW_NO_ROLE && !(self->options->as_written && is_wave)) {
            continue;
        }
        for (size_t later = i + 1; later < self->signals->count; later++) {
            if (meanings[later].assigned && meanings[later].role == role && !meanings[i].assigned) {
                want(self, later);
            }
        }
        want(self, i);
        /* Monitors also call a breathing rate RESP, and a mean pressure ABP. */
        has_sure_wave |= is_analysed(&meanings[i]) && role != PW_ROLE_RESP && role != PW_ROLE_ABP;
    }
    for (size_t i = 0; i < self->signals->count; i++) {
        if (self->options->takes_numerics && !has_sure_wave &&
            meanings[i].metric != PW_METRIC_COUNT) {
            want(self, i);
        }
    }
}

static void forgo(chooser *self, size_t place)
{
    self->count--;
    memmove(&self->order[place], &self->order[place + 1], (self->count - place) * sizeof(size_t));
}

static void forgo_impossible_units(chooser *self)
{
    for (size_t place = 0; place < self->count;) {
        const pw_meaning *meant = &self->meanings.of[self->order[place]];
        if (factor_of(self, meant) > 0) {
            place++;
            continue;
        }
        const char *name = self->signals->names[self->order[place]];
        const char *wanted = wanted_unit(meant);
        pw_error_set(&self->bad_unit,
                     "%s is in %s, which is no unit of %s; if the file is mistaken, give "
                     "--unit '%s=%s'",
                     name, meant->unit,
                     meant->role != PW_NO_ROLE ? pw_roles[meant->role].name
                                               : pw_metrics[meant->metric].name,
                     name, wanted[0] != '\0' ? wanted : "counts");
        forgo(self, place);
        if (self->count > 0) {
            pw_warn(self->warner, "left out: %s", self->bad_unit.message);
        }
    }
}

/* The higher, the sooner it gives way: an unanalysed signal, then a later one of a common role. */
static size_t dispensability(const chooser *self, size_t place)
{
    const pw_meaning *meant = &self->meanings.of[self->order[place]];
    if (!is_analysed(meant)) {
        return PW_MAX_SIGNALS + (meant->metric == PW_METRIC_COUNT);
    }
    size_t earlier = 0;
    for (size_t i = 0; i < place; i++) {
        earlier += self->meanings.of[self->order[i]].role == meant->role;
    }
    return earlier;
}

static void forgo_surplus(chooser *self)
{
    pw_name_list names = {""};
    while (self->count > PW_MAX_CHANNELS) {
        size_t worst = self->count - 1;
        for (size_t place = worst; place-- > 0 && self->options->only == NULL;) {
            worst = dispensability(self, place) > dispensability(self, worst) ? place : worst;
        }
        pw_name_list_add(&names, self->signals->names[self->order[worst]]);
        forgo(self, worst);
    }
    if (names.text[0] != '\0') {
        pw_warn(self->warner, "left out, since %d signals can be read: %s; choose with --only",
                PW_MAX_CHANNELS, names.text);
    }
}

static void add_channel(chooser *self, size_t signal)
{
    const pw_meaning *meant = &self->meanings.of[signal];
    pw_selection *selection = self->selection;
    size_t c = self->layout->count++;
    selection->signals[c] = signal;
    selection->factors[c] = factor_of(self, meant);
    selection->zeros[c] = self->options->as_written ? 0 : self->signals->zeros[signal];
    selection->has_unit[c] = pw_unit_parse(meant->unit).dimension > PW_DIMENSION_NONE;
    selection->metrics[c] = self->options->takes_numerics ? meant->metric : PW_METRIC_COUNT;
    selection->has_numbers |= meant->role == PW_NO_ROLE && selection->metrics[c] != PW_METRIC_COUNT;
    pw_channel *channel = &self->layout->channels[c];
    *channel = (pw_channel){.role = meant->role, .qualifier = meant->qualifier, .scale = 1};
    pw_text_copy(channel->name, sizeof channel->name, self->signals->names[signal]);
    /* A name that was cut must not end in part of a character. */
    size_t length = strlen(channel->name);
    while (length > 0 && (self->signals->names[signal][length] & 0xC0) == 0x80) {
        channel->name[--length] = '\0';
    }
}

static void add_channels(chooser *self, bool waves)
{
    for (size_t place = 0; place < self->count; place++) {
        size_t signal = self->order[place];
        if ((self->options->as_written || self->meanings.of[signal].role != PW_NO_ROLE) == waves) {
            add_channel(self, signal);
        }
    }
}

/* Of several time columns: the one that --channel names, else the first with a unit. */
static void choose_time(const chooser *self)
{
    int best = 0;
    self->selection->time_signal = -1;
    for (size_t i = 0; i < self->signals->count; i++) {
        const pw_meaning *meant = &self->meanings.of[i];
        int merit = meant->is_time ? 1 + (meant->time_unit_s > 0) + 2 * meant->assigned : 0;
        if (merit > best) {
            best = merit;
            self->selection->time_signal = (int)i;
            self->selection->time_unit_s = meant->time_unit_s;
        }
    }
}

static void name_the_unused(const chooser *self)
{
    pw_name_list names = {""};
    for (size_t i = 0; i < self->signals->count; i++) {
        const pw_meaning *meant = &self->meanings.of[i];
        if (!meant->chosen && !meant->is_time && !pw_is_mark(self->signals->names[i])) {
            pw_name_list_add(&names, self->signals->names[i]);
        }
    }
    if (names.text[0] != '\0') {
        pw_warn(self->warner, "not used: %s; --channel NAME=ROLE says what a wave is", names.text);
    }
}

/* A role is proposed only where a name hints at one: a wrong one would give wrong numbers. */
static bool fail_no_signal(const chooser *self, pw_error *error)
{
    const char *example = "NAME";
    const char *role_name = "ROLE";
    for (size_t i = self->signals->count; i-- > 0;) {
        const char *name = self->signals->names[i];
        const pw_meaning *meant = &self->meanings.of[i];
        pw_role role;
        if (meant->is_time || meant->metric != PW_METRIC_COUNT || self->signals->is_no_wave[i] ||
            name[0] == '\0') {
            continue;
        }
        if (pw_name_suggests_role(name, &role)) {
            example = name;
            role_name = pw_roles[role].name;
        } else if (strcmp(role_name, "ROLE") == 0) {
            example = name;
        }
    }
    return PW_FAIL(error,
                   "no known %s among: %s. Say what one measures, as in --channel '%s=%s'; the "
                   "usual roles are ecg, pleth, red, ir, resp and abp",
                   self->options->takes_numerics ? "signal" : "wave",
                   pw_name_list_of(self->signals).text, example, role_name);
}

bool pw_select(const pw_signal_list *signals, const pw_recording_options *options,
               const pw_warner *warner, pw_selection *selection, pw_layout *layout, pw_error *error)
{
    chooser self = {.signals = signals,
                    .options = options,
                    .warner = warner,
                    .selection = selection,
                    .layout = layout};
    if (!pw_meanings_settle(&self.meanings, signals, options, warner, error)) {
        return false;
    }
    choose_time(&self);
    if (options->only == NULL) {
        want_all(&self);
    } else if (!want_listed(&self, error)) {
        return false;
    }
    forgo_impossible_units(&self);
    forgo_surplus(&self);
    if (self.count == 0) {
        *error = self.bad_unit;
        return self.bad_unit.message[0] == '\0' && fail_no_signal(&self, error);
    }
    layout->count = 0;
    add_channels(&self, true);
    selection->wave_count = layout->count;
    add_channels(&self, false);
    if (options->only == NULL) {
        name_the_unused(&self);
    }
    return true;
}

bool pw_selection_is_numerics(const pw_selection *selection, const pw_layout *layout)
{
    for (size_t c = 0; c < selection->wave_count; c++) {
        const pw_channel *channel = &layout->channels[c];
        if (channel->rate_hz > FASTEST_NUMERICS_HZ && channel->role != PW_NO_ROLE &&
            !pw_roles[channel->role].any_placement) {
            return false;
        }
    }
    return layout->count > selection->wave_count;
}
