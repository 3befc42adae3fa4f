#include "proto/recording/input.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bool pw_input_open_plain(pw_input *input, const char *path, pw_error *error)
{
    int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_RDONLY | O_CLOEXEC);
    *input = (pw_input){.is_open = descriptor >= 0, .descriptor = descriptor};
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        return PW_FAIL(error, "cannot be opened (%s); check the path", strerror(errno));
    }
    input->size = S_ISREG(status.st_mode) ? status.st_size : 0;
    return !S_ISDIR(status.st_mode) ||
           PW_FAIL(error,
                   "is a folder; name a recording inside it, or analyze it with --output summary");
}

bool pw_input_open(pw_input *input, const char *path, pw_error *error)
{
    if (!pw_input_open_plain(input, path, error)) {
        return false;
    }
    input->unpacker = gzdopen(input->descriptor, "rb");
    if (input->unpacker == NULL) {
        return PW_FAIL(error, "out of memory");
    }
    size_t count = 0;
    bool ok = pw_input_read(input, input->head, sizeof input->head, &count, error);
    input->head_size = count;
    return ok;
}

void pw_input_close(pw_input *input)
{
    if (input->unpacker != NULL) {
        gzclose(input->unpacker);
    } else if (input->is_open) {
        close(input->descriptor);
    }
    *input = (pw_input){0};
}

static bool fail_to_read(int cause, pw_error *error)
{
    return PW_FAIL(error, "cannot be read (%s)", strerror(cause));
}

static bool read_plain(const pw_input *input, char *bytes, size_t size, size_t *count,
                       pw_error *error)
{
    ssize_t got = 1;
    while (*count < size && got != 0) {
        got = read(input->descriptor, bytes + *count, size - *count);
        if (got < 0 && errno != EINTR) {
            return fail_to_read(errno, error);
        }
        *count += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static bool read_unpacked(pw_input *input, char *bytes, size_t size, size_t *count, pw_error *error)
{
    *count += gzfread(bytes + *count, 1, size - *count, input->unpacker);
    int cause = errno;
    int status = Z_OK;
    gzerror(input->unpacker, &status);
    input->cut_short |= status == Z_BUF_ERROR;
    if (status == Z_ERRNO) {
        return fail_to_read(cause, error);
    }
    return status == Z_OK || status == Z_BUF_ERROR ||
           PW_FAIL(error, "the compressed data is damaged; copy the file again");
}

bool pw_input_read(pw_input *input, void *bytes, size_t size, size_t *count, pw_error *error)
{
    size_t in_head = input->head_size - input->head_taken;
    *count = in_head < size ? in_head : size;
    memmove(bytes, input->head + input->head_taken, *count);
    input->head_taken += *count;
    return input->unpacker != NULL ? read_unpacked(input, bytes, size, count, error)
                                   : read_plain(input, bytes, size, count, error);
}

bool pw_input_skip(pw_input *input, int64_t size, pw_error *error)
{
    char unwanted[4096];
    size_t count = 1;
    for (; size > 0 && count > 0; size -= (int64_t)count) {
        size_t part = size < (int64_t)sizeof unwanted ? (size_t)size : sizeof unwanted;
        if (!pw_input_read(input, unwanted, part, &count, error)) {
            return false;
        }
    }
    return true;
}

double pw_input_progress(const pw_input *input)
{
    off_t position = lseek(input->descriptor, 0, SEEK_CUR);
    return input->size > 0 ? fmin(1, (double)position / (double)input->size) : NAN;
}
