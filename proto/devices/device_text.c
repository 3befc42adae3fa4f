#include "proto/devices/device_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

void pw_device_text_copy(char *text, size_t size, const char *from)
{
    size_t length = strnlen(from, size - 1);
    while (length > 0 && ((unsigned char)from[length] & 0xC0) == 0x80) {
        length--;
    }
    memcpy(text, from, length);
    text[length] = '\0';
}

void pw_device_text_append(char *text, size_t size, uint16_t character)
{
    size_t length = strlen(text);
    bool is_space = character <= ' ' || (character >= 0x7F && character <= 0xA0) ||
                    (character >= 0xD800 && character <= 0xF8FF) || /* surrogate or private */
                    character >= 0xFEFF;
    char bytes[4] = {0};
    if (is_space) {
        bytes[0] = length > 0 && text[length - 1] != ' ' ? ' ' : '\0';
    } else if (character < 0x80) {
        bytes[0] = (char)character;
    } else if (character < 0x800) {
        bytes[0] = (char)(0xC0 | character >> 6);
        bytes[1] = (char)(0x80 | (character & 0x3F));
    } else {
        bytes[0] = (char)(0xE0 | character >> 12);
        bytes[1] = (char)(0x80 | (character >> 6 & 0x3F));
        bytes[2] = (char)(0x80 | (character & 0x3F));
    }
    pw_device_text_copy(text + length, size - length, bytes);
}

void pw_device_text_trim(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ') {
        text[--length] = '\0';
    }
    size_t indent = strspn(text, " ");
    memmove(text, text + indent, length - indent + 1);
}

void pw_device_text_digest(char *text, size_t size, const char *key)
{
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (; *key != '\0'; key++) {
        hash = (hash ^ (unsigned char)*key) * 16777619U;
    }
    snprintf(text, size, "%08" PRIx32, hash);
}

bool pw_device_date_to_ms(pw_device_date date, int64_t *time_ms)
{
    if (date.year < 1970 || date.month < 1 || date.month > 12 || date.day < 1 || date.day > 31 ||
        date.hour < 0 || date.hour > 23 || date.minute < 0 || date.minute > 59 || date.second < 0 ||
        date.second > 60) {
        return false;
    }
    struct tm parts = {.tm_year = date.year - 1900,
                       .tm_mon = date.month - 1,
                       .tm_mday = date.day,
                       .tm_hour = date.hour,
                       .tm_min = date.minute,
                       .tm_sec = date.second};
    *time_ms = (int64_t)timegm(&parts) * 1000;
    return true;
}

int pw_device_digits(const char *text, size_t count)
{
    int value = 0;
    for (size_t i = 0; i < count; i++) {
        if (text[i] < '0' || text[i] > '9') {
            return -1;
        }
        value = value * 10 + (text[i] - '0');
    }
    return value;
}
