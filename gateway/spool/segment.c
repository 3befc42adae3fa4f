#include "gateway/spool/segment.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/memory.h"

enum {
    /* No segment is longer, even of the largest frames. */
    MAX_FILE_BYTES = 2 * PW_SEGMENT_FRAMES * PW_WIRE_MAX_BYTES
};

pw_segment_name pw_segment_name_of(uint64_t serial)
{
    pw_segment_name name;
    snprintf(name.text, sizeof name.text, "%016" PRIx64 ".spool", serial);
    return name;
}

bool pw_segment_serial_of(const char *name, uint64_t *serial)
{
    *serial = strtoull(name, NULL, 16);
    return strcmp(name, pw_segment_name_of(*serial).text) == 0;
}

/* Where the next `size` bytes go. */
static uint8_t *extend(pw_segment *segment, size_t size)
{
    if (size > segment->capacity - segment->size) {
        segment->capacity = 2 * (segment->size + size);
        segment->bytes = pw_reallocate(segment->bytes, segment->capacity);
    }
    segment->size += size;
    return segment->bytes + segment->size - size;
}

static void add(pw_segment *segment, pw_spool_record_kind kind, uint64_t sequence, pw_bytes message)
{
    uint8_t *place = extend(segment, PW_SPOOL_RECORD_OVERHEAD + message.size);
    pw_spool_record_write(&(pw_spool_record){kind, sequence, message}, place);
}

void pw_segment_begin(pw_segment *segment, uint64_t serial, const pw_descriptor *descriptor,
                      uint64_t first)
{
    *segment = (pw_segment){
        .serial = serial, .boot_id = descriptor->boot_id, .first = first, .end = first};
    uint8_t *signature = extend(segment, PW_SPOOL_SIGNATURE_BYTES);
    memcpy(signature, PW_SPOOL_SIGNATURE, PW_SPOOL_SIGNATURE_BYTES);
    pw_wire_buffer buffer;
    add(segment, PW_SPOOL_RECORD_HEAD, first, pw_descriptor_encode(descriptor, &buffer));
}

void pw_segment_add_frame(pw_segment *segment, pw_bytes frame)
{
    add(segment, PW_SPOOL_RECORD_FRAME, segment->end++, frame);
}

void pw_segment_add_receipt(pw_segment *segment, const pw_ack *receipt)
{
    pw_wire_buffer buffer;
    segment->receipt = *receipt;
    add(segment, PW_SPOOL_RECORD_RECEIPT, 0, pw_ack_encode(receipt, &buffer));
}

int pw_segment_write(pw_segment *segment, int folder)
{
    int file = openat(folder, pw_segment_name_of(segment->serial).text,
                      O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0) {
        return errno;
    }
    int failure = 0;
    while (failure == 0 && segment->written < segment->size) {
        ssize_t count = pwrite(file, segment->bytes + segment->written,
                               segment->size - segment->written, (off_t)segment->written);
        failure = count < 0 ? errno : 0;
        segment->written += count < 0 ? 0 : (size_t)count;
    }
    close(file);
    return failure;
}

static int read_file(pw_segment *segment, int file)
{
    struct stat status;
    if (fstat(file, &status) != 0) {
        return errno;
    }
    size_t size = status.st_size < MAX_FILE_BYTES ? (size_t)status.st_size : MAX_FILE_BYTES;
    uint8_t *bytes = pw_allocate(size + 1);
    ssize_t count = read(file, bytes, size);
    if (count < 0) {
        int failure = errno;
        free(bytes);
        return failure;
    }
    segment->bytes = bytes;
    segment->size = segment->capacity = segment->written = (size_t)count;
    return 0;
}

int pw_segment_load(pw_segment *segment, int folder)
{
    if (segment->bytes) {
        return 0;
    }
    int file = openat(folder, pw_segment_name_of(segment->serial).text, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return errno;
    }
    int failure = read_file(segment, file);
    close(file);
    return failure;
}

void pw_segment_unload(pw_segment *segment)
{
    free(segment->bytes);
    segment->bytes = NULL;
    segment->capacity = 0;
}

static pw_bytes records_of(const pw_segment *segment)
{
    size_t skip =
        segment->size < PW_SPOOL_SIGNATURE_BYTES ? segment->size : PW_SPOOL_SIGNATURE_BYTES;
    return (pw_bytes){segment->bytes + skip, segment->size - skip};
}

/* Steps over damage byte by byte, so that it costs only the records that it touches. */
static bool next_record(pw_bytes *rest, pw_spool_record *record, bool *skipped)
{
    for (size_t skip = 0; skip < rest->size; skip++) {
        pw_bytes from = {rest->data + skip, rest->size - skip};
        if (pw_spool_record_read(&from, record)) {
            *rest = from;
            *skipped = *skipped || skip > 0;
            return true;
        }
    }
    return false;
}

static bool read_head(pw_bytes *rest, pw_descriptor *descriptor, uint64_t *first)
{
    pw_spool_record head;
    pw_error error;
    if (!pw_spool_record_read(rest, &head) || head.kind != PW_SPOOL_RECORD_HEAD) {
        return false;
    }
    *first = head.sequence;
    return head.sequence < PW_MAX_SEQUENCE - PW_SEGMENT_FRAMES &&
           pw_descriptor_decode(head.message, descriptor, &error);
}

pw_segment_state pw_segment_survey(pw_segment *segment)
{
    const size_t version_at = PW_SPOOL_SIGNATURE_BYTES - 1;
    if (segment->size > version_at && memcmp(segment->bytes, PW_SPOOL_SIGNATURE, version_at) == 0 &&
        segment->bytes[version_at] != PW_SPOOL_SIGNATURE[version_at]) {
        return PW_SEGMENT_OTHER_VERSION;
    }
    pw_bytes rest = records_of(segment);
    pw_descriptor descriptor;
    pw_spool_record record;
    bool skipped = false;
    if (!read_head(&rest, &descriptor, &segment->first)) {
        segment->end = segment->first;
        return next_record(&rest, &record, &skipped) ? PW_SEGMENT_DAMAGED : PW_SEGMENT_WHOLE;
    }
    segment->boot_id = descriptor.boot_id;
    segment->end = segment->first;
    while (next_record(&rest, &record, &skipped)) {
        pw_error error;
        if (record.kind == PW_SPOOL_RECORD_RECEIPT) {
            pw_ack_decode(record.message, &segment->receipt, &error);
        } else if (record.kind == PW_SPOOL_RECORD_FRAME && record.sequence >= segment->end &&
                   record.sequence < segment->first + PW_SEGMENT_FRAMES) {
            segment->end = record.sequence + 1;
        }
    }
    return skipped ? PW_SEGMENT_DAMAGED : PW_SEGMENT_WHOLE;
}

bool pw_segment_descriptor(const pw_segment *segment, pw_descriptor *descriptor)
{
    pw_bytes rest = records_of(segment);
    return read_head(&rest, descriptor, &(uint64_t){0});
}

bool pw_segment_frame(const pw_segment *segment, uint64_t sequence, pw_bytes *frame)
{
    pw_bytes rest = records_of(segment);
    pw_spool_record record;
    while (next_record(&rest, &record, &(bool){false})) {
        if (record.kind == PW_SPOOL_RECORD_FRAME && record.sequence == sequence) {
            *frame = record.message;
            return true;
        }
    }
    return false;
}
