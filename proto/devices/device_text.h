/* A device's words and dates, made safe to pass on. */
#ifndef PW_PROTO_DEVICES_DEVICE_TEXT_H
#define PW_PROTO_DEVICES_DEVICE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Copies printable UTF-8, and cuts it between characters if it does not fit. */
void pw_device_text_copy(char *text, size_t size, const char *from);

/* Appends a character below U+10000 if it fits. What cannot be printed becomes one space. */
void pw_device_text_append(char *text, size_t size, uint16_t character);

void pw_device_text_trim(char *text);

/* Shortens a key of any length to eight hexadecimal digits. */
void pw_device_text_digest(char *text, size_t size, const char *key);

typedef struct {
    int year;
    int month; /* from 1 */
    int day;
    int hour;
    int minute;
    int second;
} pw_device_date;

/* Milliseconds since 1970 in the date's own zone. False if there is no such date. */
bool pw_device_date_to_ms(pw_device_date date, int64_t *time_ms);

/* The value of `count` decimal digits, or -1 if any is something else. It stops at a NUL. */
int pw_device_digits(const char *text, size_t count);

#endif
