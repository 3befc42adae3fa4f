/* Takes a .vital file's packets apart. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/recording/vital.h"
#include "support/text.h"
#include "support/utf8.h"

enum {
    HEADER_SIZE = 10,
    PACKED_AT = 26, /* in the rest of the header */
    PACKET_HEAD_SIZE = 5,
    READ_SIZE = 64 * 1024,
    LARGEST_FILE_MIB = 2048, /* unpacked; a long operation has about 200 */
    MOST_DEVICES = 64,
};

static const size_t SAMPLE_SIZES[] = {0, 4, 8, 1, 1, 2, 2, 4, 4};

/* What is left of a packet. Writers leave out its last fields, which then read as zeros. */
typedef struct {
    const uint8_t *at;
    size_t size;
} vital_fields;

typedef struct {
    pw_vital_file *file;
    struct {
        uint32_t id;
        char name[PW_NAME_SIZE];
    } devices[MOST_DEVICES];
    size_t device_count;
    bool has_surplus;
} vital_loader;

static vital_fields take(vital_fields *fields, size_t size)
{
    vital_fields taken = {fields->at, size < fields->size ? size : fields->size};
    fields->at += taken.size;
    fields->size -= taken.size;
    return taken;
}

static uint64_t take_unsigned(vital_fields *fields, size_t size)
{
    vital_fields taken = take(fields, size);
    uint64_t value = 0;
    for (size_t i = taken.size; i-- > 0;) {
        value = value << 8 | taken.at[i];
    }
    return value;
}

static double take_f32(vital_fields *fields)
{
    uint32_t bits = (uint32_t)take_unsigned(fields, sizeof bits);
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double take_f64(vital_fields *fields)
{
    uint64_t bits = take_unsigned(fields, sizeof bits);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void take_text(vital_fields *fields, char *text, size_t size)
{
    vital_fields taken = take(fields, take_unsigned(fields, 4));
    snprintf(text, size, "%.*s", (int)(taken.size < size ? taken.size : size),
             (const char *)taken.at);
    if (!pw_utf8_is_printable(text)) {
        for (; *text != '\0'; text++) {
            *text = isprint((unsigned char)*text) ? *text : '?';
        }
    }
}

static pw_vital_track *find_track(pw_vital_file *file, uint64_t id)
{
    for (size_t i = 0; i < file->track_count; i++) {
        if (file->tracks[i].id == id) {
            return &file->tracks[i];
        }
    }
    return NULL;
}

static void read_device(vital_loader *loader, vital_fields fields)
{
    if (loader->device_count < MOST_DEVICES) {
        char type[PW_NAME_SIZE];
        char *name = loader->devices[loader->device_count].name;
        loader->devices[loader->device_count++].id = (uint32_t)take_unsigned(&fields, 4);
        take_text(&fields, type, sizeof type);
        take_text(&fields, name, PW_NAME_SIZE);
        if (*name == '\0') {
            pw_text_copy(name, PW_NAME_SIZE, type);
        }
    }
}

static void read_track(vital_loader *loader, vital_fields fields)
{
    pw_vital_track track = {.id = (uint16_t)take_unsigned(&fields, 2)};
    track.kind = (uint8_t)take_unsigned(&fields, 1);
    track.encoding = (pw_vital_encoding)take_unsigned(&fields, 1);
    take_text(&fields, track.name, sizeof track.name);
    take_text(&fields, track.unit, sizeof track.unit);
    take(&fields, 12); /* the range and colour in which to draw it */
    track.rate_hz = take_f32(&fields);
    track.gain = take_f64(&fields);
    track.offset = take_f64(&fields);
    take(&fields, 1); /* what it measures, which its name says too */
    track.device = (uint32_t)take_unsigned(&fields, 4);
    if (!isnormal(track.gain) || !isfinite(track.offset)) {
        track.gain = 1;
        track.offset = 0;
    }
    pw_vital_file *file = loader->file;
    bool is_readable =
        (track.kind == PW_VITAL_NUMBER || (track.kind == PW_VITAL_WAVE && track.rate_hz > 0)) &&
        track.encoding >= PW_VITAL_F32 && track.encoding <= PW_VITAL_U32;
    if (is_readable && find_track(file, track.id) == NULL) {
        loader->has_surplus |= file->track_count == PW_MAX_SIGNALS;
        if (!loader->has_surplus) {
            file->tracks[file->track_count++] = track;
        }
    }
}

static void read_record(pw_vital_file *file, vital_fields fields)
{
    vital_fields head = take(&fields, take_unsigned(&fields, 2));
    pw_vital_record record = {.time_s = take_f64(&head), .count = 1};
    pw_vital_track *track = head.size >= 2 ? find_track(file, take_unsigned(&head, 2)) : NULL;
    if (track == NULL || !isfinite(record.time_s)) {
        return;
    }
    size_t size = SAMPLE_SIZES[track->encoding];
    if (track->kind == PW_VITAL_WAVE) {
        record.count = take_unsigned(&fields, 4);
    }
    record.count = record.count < fields.size / size ? record.count : fields.size / size;
    record.first = track->samples.size / size;
    if (record.count > 0) {
        pw_buffer_append(&track->records, &record, sizeof record);
        pw_buffer_append(&track->samples, fields.at, record.count * size);
    }
}

/* The buffer grows only as bytes come, whatever size the file claims. */
static bool read_bytes(pw_input *input, size_t size, pw_buffer *bytes, vital_fields *fields,
                       pw_error *error)
{
    char piece[READ_SIZE];
    size_t count = 0;
    pw_buffer_clear(bytes);
    do {
        size_t left = size - bytes->size;
        if (!pw_input_read(input, piece, left < sizeof piece ? left : sizeof piece, &count,
                           error)) {
            return false;
        }
        pw_buffer_append(bytes, piece, count);
    } while (count == sizeof piece);
    *fields = (vital_fields){(const uint8_t *)bytes->data, bytes->size};
    return true;
}

static bool read_header(pw_vital_file *file, pw_input *input, pw_buffer *bytes, pw_error *error)
{
    vital_fields fields;
    if (!read_bytes(input, HEADER_SIZE, bytes, &fields, error)) {
        return false;
    }
    take(&fields, HEADER_SIZE - 2);
    if (!read_bytes(input, take_unsigned(&fields, 2), bytes, &fields, error)) {
        return false;
    }
    take(&fields, PACKED_AT);
    file->packed = take_unsigned(&fields, 1) != 0;
    return true;
}

static bool read_packets(vital_loader *loader, pw_input *input, pw_buffer *bytes,
                         const pw_warner *warner, pw_error *error)
{
    for (uint64_t total = 0;;) {
        vital_fields fields;
        if (!read_bytes(input, PACKET_HEAD_SIZE, bytes, &fields, error)) {
            return false;
        }
        size_t head_size = fields.size;
        uint64_t type = take_unsigned(&fields, 1);
        size_t size = take_unsigned(&fields, 4);
        total += PACKET_HEAD_SIZE + size;
        if (total >> 20 >= LARGEST_FILE_MIB) {
            return PW_FAIL(
                error, "it is damaged, or holds over %d MiB, which is the most that can be read",
                LARGEST_FILE_MIB);
        }
        if (!read_bytes(input, size, bytes, &fields, error)) {
            return false;
        }
        bool is_whole = head_size == PACKET_HEAD_SIZE && fields.size == size;
        if (type == PW_VITAL_RECORD) {
            read_record(loader->file, fields);
        } else if (type == PW_VITAL_TRACK && is_whole) {
            read_track(loader, fields);
        } else if (type == PW_VITAL_DEVICE) {
            read_device(loader, fields);
        }
        if (!is_whole) {
            if (head_size > 0 || input->cut_short) {
                pw_warn(warner, "it is cut short, and is read as far as it goes");
            }
            return true;
        }
    }
}

static int compare_records(const void *left, const void *right)
{
    const pw_vital_record *a = left;
    const pw_vital_record *b = right;
    if (a->time_s != b->time_s) {
        return a->time_s < b->time_s ? -1 : 1;
    }
    return (a->first > b->first) - (a->first < b->first);
}

static void finish_track(const vital_loader *loader, pw_vital_track *track)
{
    if (track->records.size > 0) {
        qsort(track->records.data, track->records.size / sizeof(pw_vital_record),
              sizeof(pw_vital_record), compare_records);
    }
    for (size_t i = 0; i < loader->device_count; i++) {
        char name[2 * PW_NAME_SIZE];
        snprintf(name, sizeof name, "%s/%s", loader->devices[i].name, track->name);
        if (loader->devices[i].id == track->device && strlen(name) < sizeof track->name) {
            pw_text_copy(track->name, sizeof track->name, name);
            return;
        }
    }
}

bool pw_vital_is_recognised(const pw_input *input)
{
    /* A table may well begin with "VITAL", so the version's zeros count too. */
    return input->head_size >= HEADER_SIZE && memcmp(input->head, PW_VITAL_SIGNATURE, 4) == 0 &&
           memcmp(input->head + 5, "\0\0\0", 3) == 0;
}

bool pw_vital_load(pw_vital_file *file, pw_input *input, const pw_warner *warner, pw_error *error)
{
    vital_loader loader = {.file = file};
    pw_buffer bytes = {0};
    bool ok = read_header(file, input, &bytes, error) &&
              read_packets(&loader, input, &bytes, warner, error);
    pw_buffer_free(&bytes);
    if (loader.has_surplus) {
        pw_warn(warner, "only its first %d tracks are read", PW_MAX_SIGNALS);
    }
    for (size_t i = 0; i < file->track_count; i++) {
        finish_track(&loader, &file->tracks[i]);
    }
    return ok;
}

void pw_vital_free(pw_vital_file *file)
{
    for (size_t i = 0; i < file->track_count; i++) {
        pw_buffer_free(&file->tracks[i].records);
        pw_buffer_free(&file->tracks[i].samples);
    }
}

static double take_integer(vital_fields *fields, bool is_signed, bool packed)
{
    double range = ldexp(1, 8 * (int)fields->size);
    double value = (double)take_unsigned(fields, fields->size);
    if (packed && value == (is_signed ? range / 2 : range - 1)) {
        return NAN;
    }
    return is_signed && value >= range / 2 ? value - range : value;
}

double pw_vital_sample(const pw_vital_file *file, const pw_vital_track *track, size_t index)
{
    size_t size = SAMPLE_SIZES[track->encoding];
    vital_fields fields = {(const uint8_t *)track->samples.data + index * size, size};
    double sample = 0;
    if (track->encoding == PW_VITAL_F32) {
        sample = take_f32(&fields);
    } else if (track->encoding == PW_VITAL_F64) {
        sample = take_f64(&fields);
    } else {
        sample = take_integer(&fields, (track->encoding - PW_VITAL_S8) % 2 == 0, file->packed);
    }
    double value = track->offset + sample * track->gain;
    return isfinite(value) ? value : NAN;
}
