#include "server/record/store/locker_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zlib.h>

#include "support/file.h"
#include "support/log.h"

static const char HEAD[] = "PWLOCKER1\n";
static const char WRITE_PREFIX[] = "write ";

enum {
    CRC_DIGITS = 8
};

static pw_path path_in(const char *folder)
{
    return pw_path_format("%s/locker", folder);
}

/* The line is without its newline. False if it is damaged. */
static bool take_line(char *line, json_t *values)
{
    char *key;
    unsigned long crc = strtoul(line, &key, 16);
    if (key != line + CRC_DIGITS || *key++ != '\t' ||
        crc32_z(0, (const Bytef *)key, strlen(key)) != crc) {
        return false;
    }
    char *json = strchr(key, '\t');
    if (json == NULL) {
        return false;
    }
    *json++ = '\0';
    if (*json == '\0') {
        json_object_del(values, key);
    } else {
        json_object_set_new_nocheck(values, key, json_string_nocheck(json));
    }
    return true;
}

/* A last line with no newline was being written at a stop, and is no sign of damage. */
static void take_lines(FILE *stream, pw_locker_contents *contents)
{
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length;
    while ((length = getline(&line, &capacity, stream)) > 0 && line[length - 1] == '\n') {
        /* The digits at its start stand for the whole line. */
        size_t digits = length < CRC_DIGITS ? (size_t)length : CRC_DIGITS;
        contents->crc = (uint32_t)crc32_z(contents->crc, (const Bytef *)line, digits);
        line[length - 1] = '\0';
        contents->damaged_lines += !take_line(line, contents->values);
    }
    free(line);
}

static void separate_writes(pw_locker_contents *contents)
{
    const char *key;
    json_t *json;
    void *next;
    json_object_foreach_safe(contents->values, next, key, json)
    {
        if (strncmp(key, WRITE_PREFIX, strlen(WRITE_PREFIX)) == 0) {
            json_array_append(contents->writes, json);
            json_object_del(contents->values, key);
        }
    }
}

bool pw_locker_file_read(const char *folder, pw_locker_contents *contents, pw_error *error)
{
    *contents = (pw_locker_contents){0};
    pw_path path = path_in(folder);
    FILE *stream = fopen(path.text, "re");
    if (stream == NULL) {
        return errno == ENOENT || PW_FAIL(error, "cannot read %s: %s; mend it, or move it away",
                                          path.text, strerror(errno));
    }
    contents->values = json_object();
    contents->writes = json_array();
    char head[sizeof HEAD];
    bool known = fgets(head, sizeof head, stream) == NULL || strcmp(head, HEAD) == 0;
    if (known) {
        take_lines(stream, contents);
        separate_writes(contents);
    }
    bool failed = ferror(stream) != 0;
    fclose(stream);
    if (failed) {
        return PW_FAIL(error, "cannot read %s to its end; mend the disk, or move it away",
                       path.text);
    }
    if (contents->damaged_lines > 0) {
        pw_log(PW_LOG_ERROR, "%s is damaged: %zu of its lines are lost", path.text,
               contents->damaged_lines);
    }
    return known ||
           PW_FAIL(error, "%s is of another version; use that one, or move it away", path.text);
}

bool pw_locker_file_exists(const char *folder)
{
    return pw_file_exists(path_in(folder).text);
}

bool pw_locker_file_set_aside(const char *folder, const char *suffix, pw_error *error)
{
    pw_path path = path_in(folder);
    pw_path aside = pw_path_format("%s.%s", path.text, suffix);
    if (rename(path.text, aside.text) != 0) {
        return errno == ENOENT ||
               PW_FAIL(error, "cannot set %s aside: %s", path.text, strerror(errno));
    }
    pw_log(PW_LOG_INFO, "%s is no longer used, and is kept as %s", path.text, aside.text);
    return true;
}
