/*
 * A locker's file, whose format is in docs/storage.md. Used by one thread at a time.
 *
 * `entries` is always an object that holds each value's JSON as a string.
 */
#ifndef PW_SERVER_RECORD_STORE_LOCKER_FILE_H
#define PW_SERVER_RECORD_STORE_LOCKER_FILE_H

#include <stdbool.h>

#include <jansson.h>

#include "support/buffer.h"
#include "support/file.h"

typedef struct {
    pw_path folder_path;
    pw_path path;
    int folder; /* holds the lock; -1 while the folder cannot be had */
    int file;   /* -1 until it is first rewritten, and after a failure */
    size_t size;
    size_t rewritten_size;
} pw_locker_file;

/* Reads what is there. A disk that fails is no error here, but in the writes that follow. */
bool pw_locker_file_open(pw_locker_file *file, const char *folder, json_t *entries,
                         pw_error *error);

void pw_locker_file_close(pw_locker_file *file);

/* Adds the line that sets a key, or removes it if `json` is empty. */
void pw_locker_line_add(pw_buffer *lines, const char *key, const char *json);

/* False if it must be rewritten, since it is in doubt or is mostly lines that no longer count. */
bool pw_locker_file_takes_more(const pw_locker_file *file);

/* Both return once the disk has it. */
bool pw_locker_file_append(pw_locker_file *file, const pw_buffer *lines, pw_error *error);
bool pw_locker_file_rewrite(pw_locker_file *file, json_t *entries, pw_error *error);

#endif
