#include "proto/recording/edf_copy.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/recording/edf_header.h"

enum {
    CHUNK_SIZE = 16 * 1024
};

static bool fail_to_write(pw_error *error)
{
    return PW_FAIL(error, "needs a temporary copy, which cannot be written (%s); make room in /tmp",
                   strerror(errno));
}

static bool copy_bytes(pw_input *input, FILE *copy, int64_t most, int64_t *copied, pw_error *error)
{
    char chunk[CHUNK_SIZE];
    size_t count = sizeof chunk;
    while (count == sizeof chunk) {
        size_t size = most - *copied < CHUNK_SIZE ? (size_t)(most - *copied) : sizeof chunk;
        if (!pw_input_read(input, chunk, size, &count, error)) {
            return false;
        }
        if (fwrite(chunk, 1, count, copy) != count) {
            return fail_to_write(error);
        }
        *copied += (int64_t)count;
    }
    return fflush(copy) == 0 || fail_to_write(error);
}

static bool copy_records(pw_input *input, pw_edf_header *header, FILE *copy,
                         const pw_warner *warner, pw_error *error)
{
    int64_t stated = header->record_count;
    int64_t most = stated > 0 && stated < INT64_MAX / header->record_size
                       ? stated * header->record_size
                       : INT64_MAX;
    int64_t copied = 0;
    char next;
    size_t surplus = 0;
    if (fseeko(copy, header->size, SEEK_SET) != 0) {
        return fail_to_write(error);
    }
    if (!copy_bytes(input, copy, most, &copied, error) ||
        !pw_input_read(input, &next, 1, &surplus, error)) {
        return false;
    }
    int64_t held = copied / header->record_size;
    if (held == 0) {
        return PW_FAIL(error, "has not one whole data record; copy the file again");
    }
    if (stated > held) {
        pw_warn(warner, "is cut short, with %lld of its %lld data records; read as far as that",
                (long long)held, (long long)stated);
    } else if (surplus > 0) {
        pw_warn(warner,
                "goes on after the %lld data records that it declares; the rest is not read",
                (long long)stated);
    }
    pw_edf_header_set_record_count(header, held);
    return (pwrite(fileno(copy), header->text, (size_t)header->size, 0) == header->size &&
            ftruncate(fileno(copy), header->size + held * header->record_size) == 0) ||
           fail_to_write(error);
}

FILE *pw_edf_copy(pw_input *input, const pw_warner *warner, pw_error *error)
{
    pw_edf_header header = {0};
    FILE *copy = tmpfile();
    if (copy == NULL) {
        fail_to_write(error);
    } else if (!pw_edf_header_read(&header, input, warner, error) ||
               !copy_records(input, &header, copy, warner, error)) {
        fclose(copy);
        copy = NULL;
    }
    free(header.text);
    return copy;
}
