#include "server/record/store/locker_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include <zlib.h>

#include "support/log.h"

static const char HEAD[] = "PWLOCKER1\n";

enum {
    CRC_DIGITS = 8,
    /* So that a locker which holds little is not rewritten all the time. */
    SLACK_BYTES = 4 << 20,
};

static unsigned long checksum(unsigned long so_far, const char *text)
{
    return crc32_z(so_far, (const Bytef *)text, strlen(text));
}

void pw_locker_line_add(pw_buffer *lines, const char *key, const char *json)
{
    unsigned long crc = checksum(checksum(checksum(0, key), "\t"), json);
    pw_buffer_printf(lines, "%0*lx\t%s\t%s\n", CRC_DIGITS, crc, key, json);
}

/* The line is without its newline. False if it is damaged. */
static bool take_line(char *line, json_t *entries)
{
    char *key;
    unsigned long crc = strtoul(line, &key, 16);
    if (key != line + CRC_DIGITS || *key++ != '\t' || checksum(0, key) != crc) {
        return false;
    }
    char *json = strchr(key, '\t');
    if (json == NULL) {
        return false;
    }
    *json++ = '\0';
    if (*json == '\0') {
        json_object_del(entries, key);
    } else {
        json_object_set_new_nocheck(entries, key, json_string_nocheck(json));
    }
    return true;
}

/* A last line with no newline was being written at a stop, and is no sign of damage. */
static size_t take_lines(FILE *stream, json_t *entries)
{
    size_t damaged = 0;
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length;
    while ((length = getline(&line, &capacity, stream)) > 0 && line[length - 1] == '\n') {
        line[length - 1] = '\0';
        damaged += !take_line(line, entries);
    }
    free(line);
    return damaged;
}

static bool read_entries(const char *path, json_t *entries, pw_error *error)
{
    FILE *stream = fopen(path, "re");
    if (stream == NULL) {
        return errno == ENOENT || PW_FAIL(error, "cannot read %s: %s; mend it, or move it away",
                                          path, strerror(errno));
    }
    char head[sizeof HEAD];
    bool known = fgets(head, sizeof head, stream) == NULL || strcmp(head, HEAD) == 0;
    size_t damaged = known ? take_lines(stream, entries) : 0;
    bool failed = ferror(stream) != 0;
    fclose(stream);
    if (failed) {
        return PW_FAIL(error, "cannot read %s to its end; mend the disk, or move it away", path);
    }
    if (damaged > 0) {
        pw_log(PW_LOG_ERROR, "%s is damaged: %zu of its lines are lost", path, damaged);
    }
    return known || PW_FAIL(error, "%s is of another version; use that one, or move it away", path);
}

/* False only if another process has it. */
static bool claim_folder(pw_locker_file *file, pw_error *error)
{
    const char *path = file->folder_path.text;
    if (!pw_folder_make(path, 0700, error)) {
        return true;
    }
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) {
        pw_error_set(error, "cannot open %s: %s", path, strerror(errno));
        return true;
    }
    if (flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(folder);
        return PW_FAIL(error, "a server is running on %s; give each its own [server] state", path);
    }
    file->folder = folder;
    return true;
}

bool pw_locker_file_open(pw_locker_file *file, const char *folder, json_t *entries, pw_error *error)
{
    *file = (pw_locker_file){.folder_path = pw_path_format("%s", folder),
                             .path = pw_path_format("%s/locker", folder),
                             .folder = -1,
                             .file = -1};
    return claim_folder(file, error) &&
           (file->folder < 0 || read_entries(file->path.text, entries, error));
}

static void close_descriptor(int *descriptor)
{
    if (*descriptor >= 0) {
        close(*descriptor);
        *descriptor = -1;
    }
}

void pw_locker_file_close(pw_locker_file *file)
{
    close_descriptor(&file->file);
    close_descriptor(&file->folder);
}

bool pw_locker_file_takes_more(const pw_locker_file *file)
{
    return file->file >= 0 && file->size <= 2 * file->rewritten_size + SLACK_BYTES;
}

static bool write_durably(pw_locker_file *file, const pw_buffer *lines)
{
    for (size_t at = 0; at < lines->size;) {
        ssize_t written = write(file->file, lines->data + at, lines->size - at);
        if (written < 0) {
            return false;
        }
        at += (size_t)written;
    }
    file->size += lines->size;
    return fdatasync(file->file) == 0;
}

static bool give_up(pw_locker_file *file, pw_error *error)
{
    pw_error_set(error, "cannot write %s: %s", file->path.text, strerror(errno));
    close_descriptor(&file->file);
    return false;
}

bool pw_locker_file_append(pw_locker_file *file, const pw_buffer *lines, pw_error *error)
{
    return write_durably(file, lines) || give_up(file, error);
}

static bool replace(pw_locker_file *file, const pw_buffer *lines, pw_error *error)
{
    pw_path draft = pw_path_format("%s.new", file->path.text);
    close_descriptor(&file->file);
    file->file = open(draft.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    file->size = 0;
    file->rewritten_size = lines->size;
    if (file->file >= 0 && write_durably(file, lines) && rename(draft.text, file->path.text) == 0 &&
        fsync(file->folder) == 0) {
        return true;
    }
    give_up(file, error);
    unlink(draft.text);
    return false;
}

/* A folder that was out of reach at the start may hold a locker, which nobody has read. */
static bool claim_folder_late(pw_locker_file *file, pw_error *error)
{
    if (!claim_folder(file, error) || file->folder < 0) {
        return false;
    }
    pw_path aside = pw_path_format("%s.unread", file->path.text);
    if (rename(file->path.text, aside.text) == 0) {
        pw_log(PW_LOG_ERROR, "%s could not be read at the start, and is kept as %s",
               file->path.text, aside.text);
    } else if (errno != ENOENT) {
        pw_error_set(error, "cannot set %s aside: %s", file->path.text, strerror(errno));
        close_descriptor(&file->folder);
    }
    return file->folder >= 0;
}

bool pw_locker_file_rewrite(pw_locker_file *file, json_t *entries, pw_error *error)
{
    if (file->folder < 0 && !claim_folder_late(file, error)) {
        return false;
    }
    pw_buffer lines = {0};
    pw_buffer_append_text(&lines, HEAD);
    const char *key;
    const json_t *json;
    json_object_foreach (entries, key, json) {
        pw_locker_line_add(&lines, key, json_string_value(json));
    }
    bool replaced = replace(file, &lines, error);
    pw_buffer_free(&lines);
    return replaced;
}
