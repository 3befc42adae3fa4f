/*
 * Reads the file `locker`, in which release 0.1.0 kept its local state. Nothing writes that format
 * any more, and nothing else knows it: this is here only so that an upgrade loses nothing.
 *
 * The first line is PWLOCKER1. Each further line is a CRC-32 of the rest in 8 hexadecimal digits, a
 * key and a JSON value, with tabs between. The last line for a key stands, and an empty value
 * removes the key. The keys "write N" are the journal, in order.
 */
#ifndef PW_SERVER_RECORD_STORE_LOCKER_FILE_H
#define PW_SERVER_RECORD_STORE_LOCKER_FILE_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include "support/error.h"

/* Each value and write is JSON in a string. The caller releases both containers. */
typedef struct {
    json_t *values; /* an object; NULL if there is no file */
    json_t *writes; /* an array, oldest first */
    uint32_t crc;   /* of the file, by which to know it again */
    size_t damaged_lines;
} pw_locker_contents;

/* Fails if the file cannot be read, or is of another version. */
bool pw_locker_file_read(const char *folder, pw_locker_contents *contents, pw_error *error);

bool pw_locker_file_exists(const char *folder);

/* Renames the file, if there is one, to locker.SUFFIX. */
bool pw_locker_file_set_aside(const char *folder, const char *suffix, pw_error *error);

#endif
