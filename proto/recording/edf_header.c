#include "proto/recording/edf_header.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "support/memory.h"
#include "support/text.h"

enum {
    PART_SIZE = 256, /* of the fixed part, and of what each signal adds */
    NUMBER_SIZE = 8,
    LONGEST_FIELD = 80,
    MOST_SIGNALS = 640,     /* EDFlib's limit */
    MOST_COUNT = 99999999,  /* that a field can hold */
    FIRST_YEAR_OF_EDF = 85, /* a lower year is in this century */
};

/* Text, padded with spaces. A signal's field stands beside the same field of the other signals. */
typedef struct {
    size_t at;
    size_t size;
    const char *name;
} field;

static const field VERSION = {0, 8, "version"}, PATIENT = {8, 80, "patient"},
                   RECORDING = {88, 80, "recording"}, DATE = {168, 8, "date"},
                   TIME = {176, 8, "time"}, HEADER_SIZE = {184, 8, "header size"},
                   VARIANT = {192, 44, "reserved"}, RECORD_COUNT = {236, 8, "record count"},
                   RECORD_DURATION = {244, 8, "record duration"},
                   SIGNAL_COUNT = {252, 4, "signal count"};
static const field LABEL = {0, 16, "label"}, TRANSDUCER = {16, 80, "transducer"},
                   UNIT = {96, 8, "unit"}, PHYSICAL_MIN = {104, 8, "physical minimum"},
                   PHYSICAL_MAX = {112, 8, "physical maximum"},
                   DIGITAL_MIN = {120, 8, "digital minimum"},
                   DIGITAL_MAX = {128, 8, "digital maximum"}, PREFILTER = {136, 80, "prefilter"},
                   SAMPLE_COUNT = {216, 8, "sample count"}, RESERVED = {224, 32, "reserved"};

typedef struct {
    char text[LONGEST_FIELD + 1];
} field_text;

typedef struct {
    char *text;
    size_t signal_count;
    int sample_size;
    const char *first_mended; /* the name of a field; NULL if none was */
    const pw_warner *warner;
} mender;

/* Without its padding, and in ASCII. The micro sign of any encoding becomes u. */
static field_text get(const char *header, field place)
{
    static const char *const MICRO_SIGNS[] = {"\xC2\xB5", "\xCE\xBC", "\x83\xCA", "\xB5", "\xE6"};
    field_text got = {""};
    size_t length = 0;
    const char *end = header + place.at + place.size;
    for (const char *at = header + place.at; at < end && !(*at == '\0' && length > 0); at++) {
        char character = (unsigned char)*at <= ' ' ? ' ' : (unsigned char)*at > '~' ? '?' : *at;
        for (size_t i = 0; i < PW_COUNT_OF(MICRO_SIGNS) && character == '?'; i++) {
            size_t size = strlen(MICRO_SIGNS[i]);
            if ((size_t)(end - at) >= size && memcmp(at, MICRO_SIGNS[i], size) == 0) {
                character = 'u';
                at += size - 1;
            }
        }
        if (character != ' ' || length > 0) {
            got.text[length++] = character;
        }
    }
    while (length > 0 && got.text[length - 1] == ' ') {
        got.text[--length] = '\0';
    }
    return got;
}

/* NAN if it is none. */
static double get_number(const char *header, field place)
{
    field_text got = get(header, place);
    char *comma = strchr(got.text, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    double value = NAN;
    return pw_text_to_number(got.text + (got.text[0] == '+'), &value) ? value : NAN;
}

static void write_field(char *header, field place, const char *text)
{
    memset(header + place.at, ' ', place.size);
    memcpy(header + place.at, text, strnlen(text, place.size));
}

static void put(mender *self, field place, const char *text)
{
    char before[LONGEST_FIELD];
    memcpy(before, self->text + place.at, place.size);
    write_field(self->text, place, text);
    if (self->first_mended == NULL && memcmp(before, self->text + place.at, place.size) != 0) {
        self->first_mended = place.name;
    }
}

static void put_integer(mender *self, field place, double value)
{
    field_text text;
    snprintf(text.text, sizeof text.text, "%.0f", value + 0.0);
    put(self, place, text.text);
}

/* A number that is sound as it stands keeps its spelling, and so all its digits. */
static void put_number(mender *self, field place, double value)
{
    field_text text = get(self->text, place);
    if (strchr(text.text, ',') != NULL || get_number(self->text, place) != value) {
        int digits = NUMBER_SIZE;
        while (snprintf(text.text, sizeof text.text, "%.*g", digits, value) > NUMBER_SIZE &&
               digits > 1) {
            digits--;
        }
    }
    put(self, place, text.text);
}

static bool is_count(double value, double most)
{
    return value >= 1 && value <= most && value == floor(value);
}

static bool is_bdf(const pw_input *input)
{
    return memcmp(input->head + 1, "BIOSEMI", VERSION.size - 1) == 0;
}

bool pw_edf_is_recognised(const pw_input *input)
{
    if (input->head_size < PART_SIZE) {
        return false;
    }
    const char *head = input->head;
    double signals = get_number(head, SIGNAL_COUNT);
    /* A table may begin with a 0 and spaces too, but it has lines. */
    return is_bdf(input) || get_number(head, HEADER_SIZE) == PART_SIZE * (signals + 1) ||
           (get_number(head, VERSION) == 0 && memchr(head, '\n', PART_SIZE) == NULL &&
            (signals >= 1 || head[DATE.at + 2] == '.'));
}

bool pw_edf_is_discontinuous(const pw_input *input)
{
    return strncmp(get(input->head, VARIANT).text + 1, "DF+D", strlen("DF+D")) == 0;
}

/* Three numbers of one or two digits, with anything between them. */
static bool get_triple(const char *header, field place, int parts[3])
{
    field_text got = get(header, place);
    char *at = got.text;
    for (size_t i = 0; i < 3; i++) {
        at += strcspn(at, "0123456789");
        size_t digits = strspn(at, "0123456789");
        if (digits < 1 || digits > 2) {
            return false;
        }
        parts[i] = (int)strtol(at, &at, 10);
    }
    return true;
}

static double time_of_day_s(const char *header)
{
    int time[3];
    return get_triple(header, TIME, time) && time[0] < 24 && time[1] < 60 && time[2] < 60
               ? time[0] * 3600.0 + time[1] * 60.0 + time[2]
               : NAN;
}

/* 0 unless it is spelled as the format asks, since 01/02/24 is two dates. */
static double date_s(const char *header)
{
    int date[3];
    if (!get_triple(header, DATE, date) || header[DATE.at + 2] != '.' || date[0] < 1 ||
        date[0] > 31 || date[1] < 1 || date[1] > 12) {
        return 0;
    }
    struct tm day = {.tm_year = date[2] + (date[2] < FIRST_YEAR_OF_EDF ? 100 : 0),
                     .tm_mon = date[1] - 1,
                     .tm_mday = date[0]};
    return (double)timegm(&day);
}

double pw_edf_start_s(const pw_input *input)
{
    return date_s(input->head) + time_of_day_s(input->head);
}

static void mend_start(mender *self)
{
    double clock_s = time_of_day_s(self->text);
    time_t start = (time_t)(date_s(self->text) + (isnan(clock_s) ? 0 : clock_s));
    struct tm parts;
    gmtime_r(&start, &parts);
    field_text text;
    snprintf(text.text, sizeof text.text, "%02d.%02d.%02d", parts.tm_mday, parts.tm_mon + 1,
             parts.tm_year % 100);
    put(self, DATE, text.text);
    snprintf(text.text, sizeof text.text, "%02d.%02d.%02d", parts.tm_hour, parts.tm_min,
             parts.tm_sec);
    put(self, TIME, text.text);
}

static field of_signal(const mender *self, field place, size_t signal)
{
    place.at = PART_SIZE + place.at * self->signal_count + signal * place.size;
    return place;
}

static void mend_ranges(mender *self, size_t signal)
{
    field low_at = of_signal(self, PHYSICAL_MIN, signal);
    field high_at = of_signal(self, PHYSICAL_MAX, signal);
    field least_at = of_signal(self, DIGITAL_MIN, signal);
    field most_at = of_signal(self, DIGITAL_MAX, signal);
    double low = get_number(self->text, low_at);
    double high = get_number(self->text, high_at);
    double least = get_number(self->text, least_at);
    double most = get_number(self->text, most_at);
    double limit = ldexp(1, 8 * self->sample_size - 1);
    double step = (high - low) / (most - least);

    /* The same line, between ends that rise and that a sample can hold. */
    double from = fmax(-limit, round(fmin(least, most)));
    double to = fmin(limit - 1, round(fmax(least, most)));
    if (!isnormal(step) || !(from < to)) {
        field label = of_signal(self, LABEL, signal);
        field_text name = get(self->text, label);
        if (strstr(name.text, "DF Annotations") == NULL) {
            pw_warn(self->warner, "left out: signal %zu (%s) has an empty or unreadable range",
                    signal + 1, name.text);
            write_field(self->text, label, "");
        }
        low = least = from = -limit;
        high = most = to = limit - 1;
    }
    put_number(self, low_at, from == least ? low : low + (from - least) * step);
    put_number(self, high_at, to == most ? high : low + (to - least) * step);
    put_integer(self, least_at, from);
    put_integer(self, most_at, to);
}

static bool mend_signal(mender *self, size_t signal, int64_t *record_size, pw_error *error)
{
    const field texts[] = {LABEL, TRANSDUCER, UNIT, PREFILTER, RESERVED};
    for (size_t i = 0; i < PW_COUNT_OF(texts); i++) {
        field place = of_signal(self, texts[i], signal);
        put(self, place, get(self->text, place).text);
    }
    mend_ranges(self, signal);
    field place = of_signal(self, SAMPLE_COUNT, signal);
    double count = get_number(self->text, place);
    if (!is_count(count, MOST_COUNT)) {
        return PW_FAIL(error,
                       "its header gives signal %zu \"%s\" samples in a record, so no "
                       "signal can be found; export the file again",
                       signal + 1, get(self->text, place).text);
    }
    put_integer(self, place, count);
    *record_size += (int64_t)count * self->sample_size;
    return true;
}

static bool mend_fixed_part(mender *self, pw_edf_header *header, pw_error *error)
{
    double duration_s = get_number(self->text, RECORD_DURATION);
    if (!(duration_s > 0)) {
        return PW_FAIL(error,
                       "its header gives a record the duration \"%s\", so the sample rate "
                       "is not known; export the file again",
                       get(self->text, RECORD_DURATION).text);
    }
    put(self, VERSION, self->sample_size == 3 ? "\377BIOSEMI" : "0");
    put(self, PATIENT, get(self->text, PATIENT).text);
    put(self, RECORDING, get(self->text, RECORDING).text);
    mend_start(self);
    put_integer(self, HEADER_SIZE, (double)header->size);
    put_number(self, RECORD_DURATION, duration_s);
    put_integer(self, SIGNAL_COUNT, (double)self->signal_count);
    write_field(self->text, VARIANT, "");
    double records = get_number(self->text, RECORD_COUNT);
    header->record_count = is_count(records, MOST_COUNT) ? (int64_t)records : 0;
    return true;
}

/* Some writers pad the header. Its stated size is believed if the file's length bears it out. */
static int64_t padding_size(const pw_edf_header *header, const pw_input *input)
{
    double stated = get_number(input->head, HEADER_SIZE);
    double records = (double)header->record_count * (double)header->record_size;
    return stated > (double)header->size && stated + records == (double)input->size
               ? (int64_t)stated - header->size
               : 0;
}

bool pw_edf_header_read(pw_edf_header *header, pw_input *input, const pw_warner *warner,
                        pw_error *error)
{
    double signals = get_number(input->head, SIGNAL_COUNT);
    if (!is_count(signals, MOST_SIGNALS)) {
        return PW_FAIL(error, "its header counts \"%s\" signals, where 1 to %d can be read",
                       get(input->head, SIGNAL_COUNT).text, MOST_SIGNALS);
    }
    header->size = PART_SIZE * (1 + (int64_t)signals);
    header->text = pw_allocate((size_t)header->size);
    size_t count = 0;
    if (!pw_input_read(input, header->text, (size_t)header->size, &count, error)) {
        return false;
    }
    if (count < (size_t)header->size) {
        return PW_FAIL(error, "has not one whole data record; copy the file again");
    }
    mender self = {header->text, (size_t)signals, is_bdf(input) ? 3 : 2, NULL, warner};
    bool ok = mend_fixed_part(&self, header, error);
    for (size_t i = 0; ok && i < self.signal_count; i++) {
        ok = mend_signal(&self, i, &header->record_size, error);
    }
    if (ok && self.first_mended != NULL) {
        pw_warn(warner, "its header breaks the rules of EDF, first in the %s field; read anyway",
                self.first_mended);
    }
    return ok && pw_input_skip(input, padding_size(header, input), error);
}

void pw_edf_header_set_record_count(pw_edf_header *header, int64_t count)
{
    put_integer(&(mender){.text = header->text}, RECORD_COUNT, (double)count);
}
