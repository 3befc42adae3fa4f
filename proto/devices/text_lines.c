#include "proto/devices/text_lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void pw_text_lines_feed(pw_decoder *decoder, pw_text_line *line, const uint8_t *bytes, size_t size,
                        void (*read)(pw_decoder *decoder, char **words, size_t count))
{
    for (size_t i = 0; i < size; i++) {
        bool is_text = (bytes[i] >= ' ' && bytes[i] <= '~') || bytes[i] == '\t';
        if (is_text && line->length + 1 < sizeof line->text) {
            line->text[line->length++] = (char)bytes[i];
            continue;
        }
        line->text[line->length] = '\0';
        line->length = 0;
        char *words[PW_TEXT_LINE_WORDS];
        size_t count = 0;
        char *rest = NULL;
        for (char *word = strtok_r(line->text, " \t", &rest);
             word != NULL && count < PW_COUNT_OF(words); word = strtok_r(NULL, " \t", &rest)) {
            words[count++] = word;
        }
        if (count > 0 && (bytes[i] == '\r' || bytes[i] == '\n')) {
            read(decoder, words, count);
        }
    }
}

bool pw_text_line_begin(pw_decoder *decoder, pw_device_date day, const char *time)
{
    if (strlen(time) != strlen("hh:mm:ss") || time[2] != ':' || time[5] != ':') {
        return false;
    }
    day.hour = pw_device_digits(time, 2);
    day.minute = pw_device_digits(time + 3, 2);
    day.second = pw_device_digits(time + 6, 2);
    int64_t time_ms = 0;
    if (!pw_device_date_to_ms(day, &time_ms)) {
        return false;
    }
    bool is_capture = decoder->transport == PW_TRANSPORT_CAPTURE;
    pw_decoder_begin(decoder, is_capture ? time_ms : decoder->now_ms, is_capture);
    return true;
}

bool pw_text_line_number(const char *word, const char *suffixes, double *value)
{
    const char *end = word + strspn(word, "+-.0123456789");
    if (end == word || end[strspn(end, suffixes)] != '\0') {
        return false;
    }
    if (word + strspn(word, "+-.") == end) {
        *value = NAN;
        return true;
    }
    char *stop = NULL;
    *value = strtod(word, &stop);
    return stop == end;
}
