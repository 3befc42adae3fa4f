#include "proto/recording/wfdb_header.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "proto/recording/stamp.h"
#include "support/text.h"

/* What the format prescribes where a header is silent. */
static const double DEFAULT_FRAME_HZ = 250;
static const double DEFAULT_GAIN = 200;

enum {
    LINE_SIZE = 512,
    MOST_PER_FRAME = 4096,
};

static const int64_t MOST_FRAMES = INT64_C(1) << 40;

typedef struct {
    char text[LINE_SIZE];
    char *rest;
} fields;

static bool read_line(pw_lines *lines, fields *line, pw_error *error)
{
    do {
        pw_text_span span;
        pw_read_status status = pw_lines_next(lines, &span, error);
        if (status != PW_READ_OK) {
            return status == PW_READ_END &&
                   PW_FAIL(error, "the header ends too soon, after line %zu; copy it again",
                           lines->number);
        }
        pw_text_span_to_utf8(span, line->text, sizeof line->text);
        line->rest = line->text + strspn(line->text, " ");
    } while (*line->rest == '#' || *line->rest == '\0');
    return true;
}

/* Empty once the line is used up. */
static char *take_field(fields *line)
{
    char *field = line->rest;
    line->rest += strcspn(line->rest, " ");
    if (*line->rest != '\0') {
        *line->rest++ = '\0';
        line->rest += strspn(line->rest, " ");
    }
    return field;
}

/* Cuts off and returns what follows `mark`. Empty if there is no such mark. */
static const char *take_suffix(char *field, char mark)
{
    char *at = strchr(field, mark);
    if (at == NULL) {
        return "";
    }
    *at = '\0';
    return at + 1;
}

/* Empty text leaves the default in place. */
static bool optional_integer(const char *text, int64_t min, int64_t max, int64_t *value)
{
    return *text == '\0' || pw_text_to_integer(text, min, max, value);
}

static bool optional_number(const char *text, double *value)
{
    return *text == '\0' || pw_text_to_number(text, value);
}

/* A header must not be able to make us read files outside its own folder. */
static bool take_file_name(const char *field, char name[PW_WFDB_FILE_SIZE])
{
    return field[0] != '/' && strstr(field, "..") == NULL &&
           pw_text_copy(name, PW_WFDB_FILE_SIZE, field);
}

/* The date, if there is one, has its day first. */
static double read_start_s(const char *time, const char *date)
{
    double start_s = NAN;
    struct tm day = {0};
    pw_stamp_read(&(pw_stamp_reader){0}, (pw_text_span){time, time + strlen(time)}, &start_s);
    bool is_dated = strptime(date, "%d/%m/%Y", &day) != NULL && pw_is_dated((double)timegm(&day));
    return start_s + (is_dated ? (double)timegm(&day) : 0);
}

/* name[/segments] signals [frequency[/counter] [frames [time [date]]]] */
static bool parse_record(fields *line, pw_wfdb_header *header, int64_t *signal_count)
{
    const char *segments = take_suffix(take_field(line), '/');
    const char *signals = take_field(line);
    char *frequency = take_field(line);
    take_suffix(frequency, '/');
    header->segment_count = header->frame_count = 0;
    header->frame_hz = DEFAULT_FRAME_HZ;
    const char *frames = take_field(line);
    const char *time = take_field(line);
    header->start_s = read_start_s(time, take_field(line));
    return optional_integer(segments, 1, INT32_MAX, &header->segment_count) &&
           pw_text_to_integer(signals, 1, PW_MAX_SIGNALS, signal_count) &&
           optional_number(frequency, &header->frame_hz) && header->frame_hz > 0 &&
           optional_integer(frames, 0, MOST_FRAMES, &header->frame_count);
}

/* format[xsamples][:skew][+offset] */
static bool parse_format(char *field, pw_wfdb_signal *signal)
{
    int64_t format = 0;
    int64_t per_frame = 1;
    bool ok = optional_integer(take_suffix(field, '+'), 0, INT32_MAX, &signal->byte_offset) &&
              optional_integer(take_suffix(field, ':'), 0, INT32_MAX, &signal->skew) &&
              optional_integer(take_suffix(field, 'x'), 1, MOST_PER_FRAME, &per_frame) &&
              pw_text_to_integer(field, 0, INT16_MAX, &format);
    signal->format = (int)format;
    signal->per_frame = (int)per_frame;
    return ok;
}

/* file format [gain[(baseline)][/unit] [bits [zero [first [checksum [block [name]]]]]]] */
static bool parse_signal(fields *line, pw_wfdb_header *header, size_t index)
{
    pw_wfdb_signal *signal = &header->signals[index];
    *signal = (pw_wfdb_signal){0};
    if (!take_file_name(take_field(line), signal->file) ||
        !parse_format(take_field(line), signal)) {
        return false;
    }
    char *gain = take_field(line);
    pw_text_copy(header->list.units[index], PW_UNIT_SIZE, take_suffix(gain, '/'));
    take_suffix(gain, ')');
    const char *stated_baseline = take_suffix(gain, '(');
    take_field(line);
    int64_t zero = 0;
    bool ok = optional_number(gain, &signal->gain) &&
              optional_integer(take_field(line), INT32_MIN, INT32_MAX, &zero);
    int64_t baseline = zero;
    int64_t first = zero;
    ok = ok && optional_integer(stated_baseline, INT32_MIN, INT32_MAX, &baseline) &&
         optional_integer(take_field(line), INT32_MIN, INT32_MAX, &first);
    signal->gain = signal->gain != 0 ? signal->gain : DEFAULT_GAIN;
    signal->baseline = (int32_t)baseline;
    signal->first_value = (int32_t)first;

    take_field(line);
    take_field(line);
    char *name = header->list.names[index];
    pw_text_copy(name, PW_NAME_SIZE, line->rest);
    pw_name_trim(name);
    if (name[0] == '\0') {
        snprintf(name, PW_NAME_SIZE, "signal%zu", index + 1);
    }
    return ok && fabs(signal->gain) > 1e-20;
}

bool pw_wfdb_header_read(pw_lines *lines, pw_wfdb_header *header, pw_error *error)
{
    fields line;
    int64_t signal_count = 0;
    if (!read_line(lines, &line, error)) {
        return false;
    }
    if (!parse_record(&line, header, &signal_count)) {
        return PW_FAIL(error,
                       "line %zu should give a WFDB record's name, signals (1 to %d), frequency "
                       "and length, as in \"100 2 360 650000\"",
                       lines->number, PW_MAX_SIGNALS);
    }
    header->list.all_waves = true;
    header->list.count = header->segment_count > 0 ? 0 : (size_t)signal_count;
    for (size_t i = 0; i < header->list.count; i++) {
        if (!read_line(lines, &line, error)) {
            return false;
        }
        if (!parse_signal(&line, header, i)) {
            return PW_FAIL(error,
                           "line %zu should describe a signal in a file beside the header, as in "
                           "\"100.dat 212 200/mV 11 1024 995 0 0 II\"",
                           lines->number);
        }
    }
    return true;
}

bool pw_wfdb_segment_read(pw_lines *lines, pw_wfdb_segment *segment, pw_error *error)
{
    fields line;
    if (!read_line(lines, &line, error)) {
        return false;
    }
    return (take_file_name(take_field(&line), segment->record) &&
            pw_text_to_integer(take_field(&line), 0, INT32_MAX, &segment->frame_count)) ||
           PW_FAIL(error, "line %zu should give a segment's name and length", lines->number);
}
