#include "gateway/sources/printed.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/recording/names.h"
#include "support/log.h"
#include "support/text.h"

enum {
    /* The first line may be cut, and a greeting can hold the right count of numbers by chance. */
    LINES_TO_TRUST = 3,
    BAD_LINES_TO_WARN = 50,
};

static bool add_column(pw_printed *printed, const pw_printed_settings *settings, const char *word,
                       pw_error *error)
{
    pw_layout *layout = &printed->inlet.board.layout;
    if (printed->column_count == PW_PRINTED_MAX_COLUMNS || layout->count == PW_MAX_CHANNELS) {
        return PW_FAIL(error, "there are too many; %d can be used", PW_MAX_CHANNELS);
    }
    bool wanted = strcmp(word, "-") != 0;
    printed->wanted[printed->column_count++] = wanted;
    if (!wanted) {
        return true;
    }
    pw_channel *channel = &layout->channels[layout->count++];
    *channel = (pw_channel){
        .rate_hz = settings->rate_hz,
        .scale = settings->resolution,
        .full_scale = (int32_t)fmin(settings->full_scale / settings->resolution, INT32_MAX),
    };
    pw_text_copy(channel->name, sizeof channel->name, word);
    return pw_role_parse(word, &channel->role, &channel->qualifier, error);
}

bool pw_printed_init(pw_printed *printed, const pw_printed_settings *settings, pw_error *error)
{
    pw_printed_settings copy = *settings;
    char *rest = NULL;
    for (const char *word = strtok_r(copy.columns, " ,", &rest); word != NULL;
         word = strtok_r(NULL, " ,", &rest)) {
        if (!add_column(printed, settings, word, error)) {
            return false;
        }
    }
    pw_inlet_init(&printed->inlet);
    return printed->inlet.board.layout.count > 0 ||
           PW_FAIL(error, "name the role of each number on a line, such as \"red ir\"");
}

void pw_printed_restart(pw_printed *printed)
{
    printed->length = 0;
    printed->garbled = false;
    printed->good_lines = 0;
    pw_inlet_interrupt(&printed->inlet);
}

/* The numbers of a line, and what the board calls them. */
typedef struct {
    size_t count;
    double numbers[PW_PRINTED_MAX_COLUMNS];
    int red;         /* the column with that label, or -1 */
    int ir;          /* likewise */
    uint32_t labels; /* a hash of the word before each number; 0 if there is none */
} parsed_line;

static bool is_one_of(const char *word, size_t length, const char *const *names)
{
    while (*names != NULL && (strlen(*names) != length || strncasecmp(word, *names, length) != 0)) {
        names++;
    }
    return *names != NULL;
}

static void add_number(parsed_line *parsed, double number, const char *label, size_t length)
{
    static const char *const RED_LABELS[] = {"r", "red", "red_adc", "red_raw", NULL};
    static const char *const IR_LABELS[] = {"ir", "infrared", "ir_adc", "ir_raw", NULL};
    int column = (int)(parsed->count++ % PW_PRINTED_MAX_COLUMNS);
    parsed->numbers[column] = number;
    parsed->red = is_one_of(label, length, RED_LABELS) ? column : parsed->red;
    parsed->ir = is_one_of(label, length, IR_LABELS) ? column : parsed->ir;
    for (size_t i = 0; i < length; i++) {
        parsed->labels = parsed->labels * 31 + (unsigned char)label[i];
    }
}

/* Digits that end a word, as in "LED1", are part of a label. */
static parsed_line parse(const char *line)
{
    parsed_line parsed = {.red = -1, .ir = -1};
    const char *label = line;
    size_t length = 0;
    for (const char *at = line; *at != '\0';) {
        if (isdigit((unsigned char)at[*at == '-'])) {
            char *end = NULL;
            add_number(&parsed, strtod(at, &end), label, length);
            at = end;
            length = 0;
        } else if (isalpha((unsigned char)*at)) {
            label = at;
            while (isalnum((unsigned char)*at) || *at == '_') {
                at++;
            }
            length = (size_t)(at - label);
        } else {
            at++;
        }
    }
    return parsed;
}

/* The column that the settings give the role, or -1. */
static int column_of(const pw_printed *printed, pw_role role)
{
    const pw_channel *channel = printed->inlet.board.layout.channels;
    for (size_t column = 0; column < printed->column_count; column++) {
        if (printed->wanted[column] && channel++->role == role) {
            return (int)column;
        }
    }
    return -1;
}

/* The board knows its own lights better than the settings do. */
static void obey_labels(pw_printed *printed, parsed_line *parsed)
{
    int red = column_of(printed, PW_ROLE_RED);
    int ir = column_of(printed, PW_ROLE_IR);
    if (parsed->red < 0 || parsed->ir < 0 || red < 0 || ir < 0 ||
        (red == parsed->red && ir == parsed->ir)) {
        return;
    }
    double red_light = parsed->numbers[parsed->red];
    parsed->numbers[ir] = parsed->numbers[parsed->ir];
    parsed->numbers[red] = red_light;
    if (!printed->warned_of_order) {
        printed->warned_of_order = true;
        pw_log(PW_LOG_WARNING,
               "the sensor prints \"%s\"; its labels are followed, and not [lines] columns",
               printed->line);
    }
}

/* A status line, such as "HR=72 SpO2=98", has labels that the lines of samples do not. */
static bool is_status(pw_printed *printed, const parsed_line *parsed)
{
    printed->like_lines = parsed->labels == printed->last_labels ? printed->like_lines + 1 : 1;
    printed->last_labels = parsed->labels;
    if (printed->good_lines < LINES_TO_TRUST || printed->like_lines == LINES_TO_TRUST) {
        printed->usual_labels = parsed->labels;
    }
    bool names_lights = parsed->red >= 0 && parsed->ir >= 0;
    return parsed->labels != 0 && parsed->labels != printed->usual_labels && !names_lights;
}

static bool to_samples(pw_printed *printed, const double *numbers, int32_t *samples)
{
    double resolution = printed->inlet.board.layout.channels[0].scale;
    for (size_t column = 0; column < printed->column_count; column++) {
        if (!printed->wanted[column]) {
            continue;
        }
        double steps = numbers[column] / resolution;
        if (!(fabs(steps) < INT32_MAX)) {
            return false;
        }
        if (fabs(steps - round(steps)) > 0.01 && !printed->warned_of_rounding) {
            printed->warned_of_rounding = true;
            pw_log(PW_LOG_WARNING,
                   "the sensor printed %g, which is rounded; lower [lines] resolution",
                   numbers[column]);
        }
        *samples++ = (int32_t)lround(steps);
    }
    return true;
}

/* A line with no number is a remark. One with the wrong numbers was a sample, and is lost. */
static void end_line(pw_printed *printed, int64_t now_ms)
{
    printed->line[printed->length] = '\0';
    parsed_line parsed = parse(printed->line);
    if (!printed->garbled && (parsed.count == 0 || is_status(printed, &parsed))) {
        return;
    }
    int32_t samples[PW_MAX_CHANNELS];
    bool good = !printed->garbled && parsed.count == printed->column_count;
    if (good) {
        obey_labels(printed, &parsed);
        good = to_samples(printed, parsed.numbers, samples);
    }
    printed->bad_lines = good ? 0 : printed->bad_lines + 1;
    if (printed->bad_lines == BAD_LINES_TO_WARN) {
        pw_log(PW_LOG_ERROR,
               "the sensor prints \"%s\", not %zu numbers; check [lines] columns and "
               "[serial] baud",
               printed->line, printed->column_count);
    }
    if (printed->good_lines < LINES_TO_TRUST) {
        printed->good_lines = !good ? 0 : printed->like_lines == 1 ? 1 : printed->good_lines + 1;
    } else if (good) {
        pw_inlet_put(&printed->inlet, samples, now_ms);
    } else {
        pw_inlet_skip(&printed->inlet, 1, now_ms);
    }
}

void pw_printed_take(pw_printed *printed, const uint8_t *bytes, size_t count, int64_t now_ms)
{
    for (const uint8_t *byte = bytes; byte < bytes + count; byte++) {
        if (*byte == '\n' || *byte == '\r') {
            end_line(printed, now_ms);
            printed->length = 0;
            printed->garbled = false;
        } else if ((isprint(*byte) || *byte == '\t') &&
                   printed->length + 1 < sizeof printed->line) {
            printed->line[printed->length++] = (char)*byte;
        } else {
            printed->garbled = true;
        }
    }
}
