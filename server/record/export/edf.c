/*
 * Waveforms as EDF+, or as its 24-bit twin BDF+. EDFlib is not used to write them, because it goes
 * back to finish the header, and a download cannot.
 */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/recording/marks.h"
#include "server/record/export/blocks.h"
#include "server/record/export/survey.h"

enum {
    HEADER_BYTES = 256, /* of the file, and again of each signal */
    NUMBER_WIDTH = 8,
    TEXT_WIDTH = 80,
    ANNOTATION_BYTES = 24, /* room for a record's time, in either size of sample */
    MAX_RECORDS = 99999999,
};

/* The fields of a signal's header, in their order. Each is written for all signals in turn. */
enum {
    LABEL,
    TRANSDUCER,
    UNIT,
    PHYSICAL_MIN,
    PHYSICAL_MAX,
    DIGITAL_MIN,
    DIGITAL_MAX,
    PREFILTER,
    SAMPLE_COUNT,
    RESERVED,
    FIELD_COUNT
};

static const int FIELD_WIDTHS[FIELD_COUNT] = {16, 80, 8, 8, 8, 8, 8, 80, 8, 32};

typedef struct {
    char text[FIELD_COUNT][TEXT_WIDTH + 1];
} signal_header;

/* The lowest digital value means a missing sample. The next is the signal's least, and so on up. */
typedef struct {
    int32_t lowest;
    int64_t least;
    int64_t step; /* above 1 if the signal's range is more than the format's */
    int64_t steps;
} scaling;

static size_t sample_bytes(const pw_export *export)
{
    return export->options.format == &pw_export_bdf ? 3 : 2;
}

static scaling scaling_of(const pw_export *export, const pw_signal *signal)
{
    int64_t levels = INT64_C(1) << (8 * sample_bytes(export));
    bool has_samples = signal->min <= signal->max;
    int64_t range = has_samples ? (int64_t)signal->max - signal->min : 0;
    int64_t step = range / (levels - 2) + 1;
    return (scaling){(int32_t)(-levels / 2), has_samples ? signal->min : 0, step,
                     (range + step - 1) / step};
}

/* With as many decimals as fit. False if it does not fit with none. */
static bool format_number(char *text, double value)
{
    for (int decimals = NUMBER_WIDTH - 2; decimals >= 0; decimals--) {
        if (snprintf(text, TEXT_WIDTH, "%.*f", decimals, value) <= NUMBER_WIDTH) {
            return true;
        }
    }
    return false;
}

static bool describe_signal(const pw_export *export, size_t s, signal_header *header)
{
    const pw_signal *signal = &export->signals.signals[s];
    const pw_channel *channel = &signal->channel;
    scaling scale = scaling_of(export, signal);
    double low = (double)(scale.least - scale.step) * channel->scale + channel->offset;
    double high =
        (double)(scale.least + scale.steps * scale.step) * channel->scale + channel->offset;

    *header = (signal_header){0};
    snprintf(header->text[LABEL], TEXT_WIDTH, "%s", signal->label);
    snprintf(header->text[UNIT], TEXT_WIDTH, "%s", pw_roles[channel->role].unit);
    snprintf(header->text[DIGITAL_MIN], TEXT_WIDTH, "%" PRId32, scale.lowest);
    snprintf(header->text[DIGITAL_MAX], TEXT_WIDTH, "%" PRId64, scale.lowest + 1 + scale.steps);
    snprintf(header->text[PREFILTER], TEXT_WIDTH, "%s", PW_EDF_MISSING_MARK);
    if (s == 0) {
        const pw_marks *marks = &export->signals.marks;
        size_t room = TEXT_WIDTH - sizeof PW_EDF_MISSING_MARK - 1;
        snprintf(header->text[TRANSDUCER], TEXT_WIDTH, "%s", pw_mark_curve(marks).text);
        snprintf(header->text[PREFILTER], TEXT_WIDTH, PW_EDF_MISSING_MARK " %s",
                 pw_mark_restarts(marks, room).text);
    }
    snprintf(header->text[SAMPLE_COUNT], TEXT_WIDTH, "%ld",
             lround(channel->rate_hz * pw_signals_whole_seconds(&export->signals)));
    return format_number(header->text[PHYSICAL_MIN], low) &&
           format_number(header->text[PHYSICAL_MAX], high) &&
           strtod(header->text[PHYSICAL_MIN], NULL) != strtod(header->text[PHYSICAL_MAX], NULL);
}

static void describe_annotations(const pw_export *export, signal_header *header)
{
    static const signal_header EDF = {
        {"EDF Annotations", "", "", "-1", "1", "-32768", "32767", "", "12"}};
    static const signal_header BDF = {
        {"BDF Annotations", "", "", "-1", "1", "-8388608", "8388607", "", "8"}};
    *header = sample_bytes(export) == 3 ? BDF : EDF;
}

static bool prepare(pw_export *export, pw_error *error)
{
    if (!pw_survey_even(export, error)) {
        return false;
    }
    for (size_t s = 0; s < export->signals.count; s++) {
        signal_header header;
        if (!describe_signal(export, s, &header)) {
            return PW_FAIL(error,
                           "the range of %s does not fit this format's header; export as wfdb",
                           export->signals.signals[s].label);
        }
    }
    return export->signals.block_count <= MAX_RECORDS ||
           PW_FAIL(error, "that span is too long for this format; choose a shorter one");
}

/* A header is ASCII, and spaces part its subfields. X stands for one that is not known. */
static void make_subfield(char *subfield, size_t size, const char *text)
{
    size_t length = 0;
    for (const char *at = text[0] != '\0' ? text : "X"; *at != '\0' && length < size - 1; at++) {
        unsigned char byte = (unsigned char)*at;
        bool continues_character = (byte & 0xc0) == 0x80;
        if (!continues_character) {
            subfield[length++] = byte == ' ' ? '_' : isgraph(byte) ? *at : '?';
        }
    }
    subfield[length] = '\0';
}

static void put_field(FILE *out, int width, const char *text)
{
    fprintf(out, "%-*.*s", width, width, text);
}

static void write_identity(const pw_export *export, FILE *out)
{
    char number[32];
    char name[TEXT_WIDTH];
    char text[2 * TEXT_WIDTH];
    make_subfield(number, sizeof number, export->record_number);
    make_subfield(name, sizeof name, export->patient_name);
    snprintf(text, sizeof text, "%s X X %s", number, name);
    put_field(out, TEXT_WIDTH, text);

    const char *equipment = export->simulated ? "Pulseward " PW_EXPORT_SIMULATED : "Pulseward";
    if (export->options.anonymous) {
        snprintf(text, sizeof text, "Startdate X X X %s", equipment);
        put_field(out, TEXT_WIDTH, text);
        fputs("01.01.8500.00.00", out);
        return;
    }
    struct tm start = pw_export_utc(export->start_ms);
    char day[sizeof "31-JAN-2024"];
    strftime(day, sizeof day, "%d-%b-%Y", &start);
    for (char *at = day; *at != '\0'; at++) {
        *at = (char)toupper((unsigned char)*at);
    }
    snprintf(text, sizeof text, "Startdate %s %s X %s", day, export->bed_id, equipment);
    put_field(out, TEXT_WIDTH, text);
    fprintf(out, "%02d.%02d.%02d%02d.%02d.%02d", start.tm_mday, start.tm_mon + 1,
            start.tm_year % 100, start.tm_hour, start.tm_min, start.tm_sec);
}

static void write_header(const pw_export *export, FILE *out)
{
    bool bdf = sample_bytes(export) == 3;
    size_t count = export->signals.count + 1;
    put_field(out, NUMBER_WIDTH, bdf ? "\377BIOSEMI" : "0");
    write_identity(export, out);
    fprintf(out, "%-8zu%-44s%-8" PRIu64 "%-8u%-4zu", HEADER_BYTES * (count + 1),
            bdf ? "BDF+C" : "EDF+C", export->signals.block_count,
            pw_signals_whole_seconds(&export->signals), count);

    signal_header headers[PW_MAX_CHANNELS + 1];
    for (size_t s = 0; s < export->signals.count; s++) {
        describe_signal(export, s, &headers[s]);
    }
    describe_annotations(export, &headers[export->signals.count]);
    for (int field = 0; field < FIELD_COUNT; field++) {
        for (size_t s = 0; s < count; s++) {
            put_field(out, FIELD_WIDTHS[field], headers[s].text[field]);
        }
    }
}

static void write_record(pw_export *export, const pw_export_block *block, FILE *out)
{
    for (size_t s = 0; s < export->signals.count; s++) {
        scaling scale = scaling_of(export, &export->signals.signals[s]);
        for (size_t i = 0; i < block->counts[s]; i++) {
            int32_t sample = block->samples[s][i];
            int64_t level = sample == PW_SAMPLE_MISSING
                                ? 0
                                : 1 + (sample - scale.least + scale.step / 2) / scale.step;
            pw_blocks_put(out, (int32_t)(scale.lowest + level), sample_bytes(export));
        }
    }
    /* The record's time after the header's start, which is a whole second. */
    char annotation[ANNOTATION_BYTES] = {0};
    snprintf(annotation, sizeof annotation, "+%" PRIu64 ".%03d\x14\x14",
             block->number * block->seconds,
             export->options.anonymous ? 0 : (int)(export->start_ms % 1000));
    fwrite(annotation, 1, sizeof annotation, out);
}

static bool write_edf(pw_export *export, FILE *out, pw_error *error)
{
    write_header(export, out);
    return pw_blocks_play(export, write_record, out, error);
}

const pw_export_format pw_export_edf = {"edf", ".edf", "application/octet-stream", prepare,
                                        write_edf};
const pw_export_format pw_export_bdf = {"bdf", ".bdf", "application/octet-stream", prepare,
                                        write_edf};
