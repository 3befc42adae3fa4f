/* Oximeters that print a line of words for each reading. */
#ifndef PW_PROTO_DEVICES_TEXT_LINES_H
#define PW_PROTO_DEVICES_TEXT_LINES_H

#include "proto/devices/device_text.h"
#include "proto/devices/protocol.h"

enum {
    PW_TEXT_LINE_SIZE = 320,
    PW_TEXT_LINE_WORDS = 40,
};

/* All zeros is ready. */
typedef struct {
    char text[PW_TEXT_LINE_SIZE];
    size_t length;
} pw_text_line;

/* Calls `read` with the words of each line. A byte that is not text starts the line afresh. */
void pw_text_lines_feed(pw_decoder *decoder, pw_text_line *line, const uint8_t *bytes, size_t size,
                        void (*read)(pw_decoder *decoder, char **words, size_t count));

/*
 * Begins the message of a line with this day and a time like "13:37:12". False if they are no date.
 * These clocks are often wrong or reset, so only a capture is timed by them.
 */
bool pw_text_line_begin(pw_decoder *decoder, pw_device_date day, const char *time);

/* Reads digits with perhaps a sign and a point, before any of `suffixes`; dashes give NAN. */
bool pw_text_line_number(const char *word, const char *suffixes, double *value);

#endif
