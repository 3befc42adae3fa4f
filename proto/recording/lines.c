#include "proto/recording/lines.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include "support/macros.h"

enum {
    SNIFF_SIZE = 256, /* enough to tell text from binary */
    MOST_STRAY_CONTROLS = 3,
    /* UTF-16 grows by at most half on becoming UTF-8. */
    DECODED_SIZE = PW_LINES_RAW_SIZE * 3 / 2,
};

static const char UTF8_MARK[] = "\xEF\xBB\xBF";

static bool starts_with(const char *bytes, size_t count, const char *prefix, size_t length)
{
    return count >= length && memcmp(bytes, prefix, length) == 0;
}

/* By the byte-order mark, or else by where the zeros of plain characters fall. NULL if narrow. */
static const char *wide_encoding(const char *bytes, size_t count)
{
    static const struct {
        const char *mark;
        size_t length;
        const char *encoding;
    } MARKS[] = {
        {"\xFF\xFE\0\0", 4, "UTF-32LE"},
        {"\0\0\xFE\xFF", 4, "UTF-32BE"},
        {"\xFF\xFE", 2, "UTF-16LE"},
        {"\xFE\xFF", 2, "UTF-16BE"},
    };
    for (size_t i = 0; i < PW_COUNT_OF(MARKS); i++) {
        if (starts_with(bytes, count, MARKS[i].mark, MARKS[i].length)) {
            return MARKS[i].encoding;
        }
    }
    size_t zeros[2] = {0, 0};
    count = count < SNIFF_SIZE ? count : SNIFF_SIZE;
    for (size_t i = 0; i < count; i++) {
        zeros[i % 2] += bytes[i] == '\0';
    }
    if (zeros[0] == 0 && zeros[1] > count / 4) {
        return "UTF-16LE";
    }
    return zeros[1] == 0 && zeros[0] > count / 4 ? "UTF-16BE" : NULL;
}

static bool open_decoder(const char *encoding, iconv_t *decoder)
{
    *decoder = iconv_open("UTF-8", encoding);
    return (intptr_t)*decoder != -1;
}

/* Moves `raw` into `text`, but for a character that the next read will complete. */
static bool decode(pw_lines *lines, pw_error *error)
{
    char *from = lines->raw;
    char *to = lines->text + lines->end;
    size_t room = PW_LINES_BUFFER_SIZE - lines->end;
    if (iconv(lines->decoder, &from, &lines->raw_count, &to, &room) == (size_t)-1 &&
        errno != EINVAL) {
        return PW_FAIL(error, "the text after line %zu is not valid Unicode; save it as UTF-8",
                       lines->number);
    }
    memmove(lines->raw, from, lines->raw_count);
    lines->end = (size_t)(to - lines->text);
    return true;
}

static bool read_into(pw_lines *lines, char *buffer, size_t size, size_t *used, pw_error *error)
{
    size_t count = 0;
    if (!pw_input_read(lines->input, buffer + *used, size - *used, &count, error)) {
        return false;
    }
    lines->input_ended = count < size - *used;
    *used += count;
    return true;
}

static bool has_room(const pw_lines *lines)
{
    return PW_LINES_BUFFER_SIZE - (lines->end - lines->start) >= DECODED_SIZE;
}

static bool refill(pw_lines *lines, pw_error *error)
{
    lines->end -= lines->start;
    memmove(lines->text, lines->text + lines->start, lines->end);
    lines->start = 0;
    bool ok = true;
    while (ok && !lines->input_ended && has_room(lines)) {
        ok = lines->wide
                 ? read_into(lines, lines->raw, PW_LINES_RAW_SIZE, &lines->raw_count, error) &&
                       decode(lines, error)
                 : read_into(lines, lines->text, PW_LINES_BUFFER_SIZE, &lines->end, error);
    }
    lines->text[lines->end] = '\0';
    return ok;
}

static bool check_is_text(const pw_lines *lines, pw_error *error)
{
    if (lines->end == 0) {
        return PW_FAIL(error, "is empty");
    }
    if (starts_with(lines->text, lines->end, "PK\3\4", 4) ||
        starts_with(lines->text, lines->end, "\xD0\xCF\x11\xE0", 4)) {
        return PW_FAIL(error, "is a spreadsheet or a zip archive; save it as CSV, or unpack it");
    }
    size_t controls = 0;
    for (size_t i = 0; i < lines->end && i < SNIFF_SIZE; i++) {
        controls += (unsigned char)lines->text[i] < '\t';
    }
    if (controls > MOST_STRAY_CONTROLS) {
        return PW_FAIL(error, "is not text, nor in a known format; save it as CSV");
    }
    return true;
}

static bool choose_encoding(pw_lines *lines, pw_error *error)
{
    if (!read_into(lines, lines->raw, PW_LINES_RAW_SIZE, &lines->raw_count, error)) {
        return false;
    }
    const char *encoding = wide_encoding(lines->raw, lines->raw_count);
    if (encoding == NULL) {
        memcpy(lines->text, lines->raw, lines->raw_count);
        lines->end = lines->raw_count;
        return true;
    }
    lines->wide = open_decoder(encoding, &lines->decoder);
    if (!lines->wide) {
        return PW_FAIL(error, "this system cannot convert %s; save the file as UTF-8", encoding);
    }
    return decode(lines, error);
}

bool pw_lines_open(pw_lines *lines, pw_input *input, pw_error *error)
{
    lines->input = input;
    if (!choose_encoding(lines, error) || !refill(lines, error) || !check_is_text(lines, error)) {
        return false;
    }
    while (starts_with(lines->text + lines->start, lines->end - lines->start, UTF8_MARK,
                       strlen(UTF8_MARK))) {
        lines->start += strlen(UTF8_MARK);
    }
    size_t feeds = 0;
    size_t returns = 0;
    for (size_t i = 0; i < lines->end; i++) {
        feeds += lines->text[i] == '\n';
        returns += lines->text[i] == '\r';
    }
    /* CR LF that went through a text-mode write has two returns to a feed. */
    lines->line_end = returns > 2 * feeds ? '\r' : '\n';
    return true;
}

void pw_lines_close(pw_lines *lines)
{
    if (lines->wide) {
        iconv_close(lines->decoder);
    }
}

/* Takes the line at `*at` if the whole of it is in the buffer. */
static bool take_line(const pw_lines *lines, size_t *at, pw_text_span *line)
{
    const char *start = lines->text + *at;
    const char *end = memchr(start, lines->line_end, lines->end - *at);
    if (end != NULL) {
        *at = (size_t)(end + 1 - lines->text);
    } else if (lines->input_ended && *at < lines->end) {
        end = lines->text + lines->end;
        *at = lines->end;
    } else {
        return false;
    }
    /* Carriage returns, DOS's end-of-file mark and the zeros that a power cut leaves. */
    while (end > start && (unsigned char)end[-1] < ' ' && end[-1] != '\t') {
        end--;
    }
    *line = (pw_text_span){start, end};
    return true;
}

pw_read_status pw_lines_next(pw_lines *lines, pw_text_span *line, pw_error *error)
{
    while (!take_line(lines, &lines->start, line)) {
        if (lines->input_ended) {
            return PW_READ_END;
        }
        if (!has_room(lines)) {
            pw_error_set(error, "line %zu is too long for a row of samples; put one sample a line",
                         lines->number + 1);
            return PW_READ_FAILED;
        }
        if (!refill(lines, error)) {
            return PW_READ_FAILED;
        }
    }
    lines->number++;
    lines->unfinished = lines->text[lines->start - 1] != lines->line_end;
    return PW_READ_OK;
}

size_t pw_lines_peek(const pw_lines *lines, pw_text_span *spans, size_t most)
{
    size_t at = lines->start;
    size_t count = 0;
    while (count < most && take_line(lines, &at, &spans[count])) {
        count++;
    }
    return count;
}

/* False if the text is not in this encoding. What does not fit is left out. */
static bool convert(const char *encoding, pw_text_span span, char *text, size_t size)
{
    iconv_t decoder;
    if (!open_decoder(encoding, &decoder)) {
        return false;
    }
    char *from = (char *)span.start; /* iconv does not write to it */
    size_t length = pw_text_span_length(span);
    size_t room = size - 1;
    bool ok = iconv(decoder, &from, &length, &text, &room) != (size_t)-1 || errno == E2BIG;
    *text = '\0';
    iconv_close(decoder);
    return ok;
}

void pw_text_span_to_utf8(pw_text_span span, char *text, size_t size)
{
    text[0] = '\0';
    if (!convert("UTF-8", span, text, size)) {
        convert("WINDOWS-1252", span, text, size);
    }
    for (; *text != '\0'; text++) {
        if ((unsigned char)*text < ' ') {
            *text = ' ';
        }
    }
}
