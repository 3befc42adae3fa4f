/*
 * The lines of a text file, whatever its line ends. UTF-16 and UTF-32 become UTF-8; other bytes
 * pass unchanged. The caller owns the struct.
 */
#ifndef PW_PROTO_RECORDING_LINES_H
#define PW_PROTO_RECORDING_LINES_H

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>

#include "proto/recording/input.h"
#include "proto/recording/recording.h"

/* Borrowed text. The byte at `end` can be read, and is no digit. */
typedef struct {
    const char *start;
    const char *end;
} pw_text_span;

static inline size_t pw_text_span_length(pw_text_span span)
{
    return (size_t)(span.end - span.start);
}

enum {
    PW_LINES_BUFFER_SIZE = 128 * 1024, /* and so the longest line */
    PW_LINES_RAW_SIZE = 16 * 1024,
};

typedef struct {
    pw_input *input;  /* borrowed */
    size_t number;    /* of the latest line, from 1 */
    bool unfinished;  /* the latest line is the last, and has no line end */
    bool input_ended; /* nothing is left but what `text` holds */
    char line_end;
    size_t start; /* of the unread part of `text` */
    size_t end;
    bool wide; /* the file is UTF-16 or UTF-32, and goes through `raw` and `decoder` */
    iconv_t decoder;
    size_t raw_count;
    char raw[PW_LINES_RAW_SIZE];
    char text[PW_LINES_BUFFER_SIZE + 1];
} pw_lines;

/* `lines` must be zeroed. Close it even after a failure. */
bool pw_lines_open(pw_lines *lines, pw_input *input, pw_error *error);
void pw_lines_close(pw_lines *lines);

/* The line, without its end, lasts until the next call. */
pw_read_status pw_lines_next(pw_lines *lines, pw_text_span *line, pw_error *error);

/* Gives as many of the coming lines as are at hand, up to `most`, and leaves them unread. */
size_t pw_lines_peek(const pw_lines *lines, pw_text_span *spans, size_t most);

/* Copies text as UTF-8, reading it as Windows-1252 if it is not UTF-8 already. */
void pw_text_span_to_utf8(pw_text_span span, char *text, size_t size);

#endif
