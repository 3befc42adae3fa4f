#include "server/hospital/hl7/message.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support/utf8.h"

enum {
    FIELD,
    COMPONENT,
    REPETITION,
    ESCAPE,
    SUBCOMPONENT,
    DELIMITER_COUNT
};

/* The letters of the escapes that stand for the delimiters, in the same order. */
static const char ESCAPE_LETTERS[] = "FSRET";

typedef struct {
    const char *at;
    size_t length;
} span;

/* The piece at this index, from 0, between the separators. */
static span piece(span whole, char separator, int index)
{
    for (;; index--) {
        const char *end = memchr(whole.at, separator, whole.length);
        size_t length = end ? (size_t)(end - whole.at) : whole.length;
        if (index == 0 || !end) {
            return (span){whole.at, index == 0 ? length : 0};
        }
        whole = (span){end + 1, whole.length - length - 1};
    }
}

static span find_segment(const pw_hl7_message *message, const char *name, int occurrence)
{
    /* The standard ends a segment with CR, and many senders with LF. */
    for (const char *at = message->text; *at; at += strspn(at, "\r\n")) {
        size_t length = strcspn(at, "\r\n");
        if (strncmp(at, name, 3) == 0 && at[3] == message->delimiters[FIELD] && occurrence-- == 0) {
            return (span){at, length};
        }
        at += length;
    }
    return (span){"", 0};
}

static void add_byte(pw_hl7_value *value, unsigned byte)
{
    size_t length = strlen(value->text);
    if (byte == 0 || length + 1 == sizeof value->text) {
        value->garbled = true;
    } else {
        value->text[length] = (char)byte;
    }
}

static void add_character(const pw_hl7_message *message, pw_hl7_value *value, unsigned char byte)
{
    if (message->latin_1 && byte >= 0x80) {
        add_byte(value, 0xC0U | byte >> 6);
        add_byte(value, 0x80U | (byte & 0x3FU));
    } else {
        add_byte(value, byte);
    }
}

/* `code` is what stands between two escape characters. */
static void add_escape(const pw_hl7_message *message, pw_hl7_value *value, span code)
{
    const char *letter = code.length == 1 ? strchr(ESCAPE_LETTERS, code.at[0]) : NULL;
    if (letter) {
        add_byte(value, (unsigned char)message->delimiters[letter - ESCAPE_LETTERS]);
        return;
    }
    value->garbled |= code.length < 3 || code.length % 2 == 0 || code.at[0] != 'X';
    for (size_t i = 1; !value->garbled && i < code.length; i += 2) {
        const char digits[] = {code.at[i], code.at[i + 1], '\0'};
        value->garbled = !isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1]);
        add_character(message, value, (unsigned char)strtoul(digits, NULL, 16));
    }
}

static pw_hl7_value decode(const pw_hl7_message *message, span text)
{
    pw_hl7_value value = {0};
    char escape = message->delimiters[ESCAPE];
    for (size_t i = 0; i < text.length && !value.garbled; i++) {
        if (text.at[i] != escape) {
            add_character(message, &value, (unsigned char)text.at[i]);
            continue;
        }
        span code = piece((span){text.at + i + 1, text.length - i - 1}, escape, 0);
        add_escape(message, &value, code);
        i += code.length + 1;
        value.garbled |= i >= text.length;
    }
    if (value.garbled || !pw_utf8_is_printable(value.text)) {
        return (pw_hl7_value){.garbled = true};
    }
    /* Two quotation marks are how HL7 says "none". */
    return strcmp(value.text, "\"\"") == 0 ? (pw_hl7_value){0} : value;
}

static int index_of(int number)
{
    return number > 0 ? number - 1 : 0;
}

pw_hl7_value pw_hl7_get_at(const pw_hl7_message *message, pw_hl7_path path)
{
    /* In the header, the first separator is itself field 1. */
    int index = strcmp(path.segment, "MSH") == 0 ? path.field - 1 : path.field;
    span text = find_segment(message, path.segment, path.occurrence);
    text = piece(text, message->delimiters[FIELD], index);
    text = piece(text, message->delimiters[REPETITION], path.repetition);
    text = piece(text, message->delimiters[COMPONENT], index_of(path.component));
    text = piece(text, message->delimiters[SUBCOMPONENT], index_of(path.subcomponent));
    return decode(message, text);
}

pw_hl7_value pw_hl7_get(const pw_hl7_message *message, const char *segment, int field,
                        int component)
{
    return pw_hl7_get_at(message,
                         (pw_hl7_path){.segment = segment, .field = field, .component = component});
}

static bool has_header(const char *text, size_t size)
{
    if (size < 3 + DELIMITER_COUNT || strncmp(text, "MSH", 3) != 0) {
        return false;
    }
    for (size_t i = 0; i < DELIMITER_COUNT; i++) {
        if (!ispunct((unsigned char)text[3 + i]) || memchr(text + 3, text[3 + i], i)) {
            return false;
        }
    }
    return true;
}

bool pw_hl7_parse(const char *text, size_t size, pw_hl7_message *message, pw_error *error)
{
    *message = (pw_hl7_message){.text = "", .delimiters = {'|', '^', '~', '\\', '&'}};
    if (!has_header(text, size)) {
        return PW_FAIL(error, "the message does not begin with MSH and five delimiters");
    }
    message->text = text;
    memcpy(message->delimiters, text + 3, DELIMITER_COUNT);
    if (memchr(text, '\0', size)) {
        return PW_FAIL(error, "the message holds a NUL");
    }
    pw_hl7_value set = pw_hl7_get(message, "MSH", 18, 1);
    message->latin_1 = strcmp(set.text, "8859/1") == 0;
    if (*set.text && !message->latin_1 && strcmp(set.text, "ASCII") != 0 &&
        strcmp(set.text, "UNICODE UTF-8") != 0) {
        return PW_FAIL(error, "MSH-18 must be UNICODE UTF-8, 8859/1 or ASCII");
    }
    if (!*pw_hl7_get(message, "MSH", 9, 1).text || !*pw_hl7_get(message, "MSH", 10, 1).text) {
        return PW_FAIL(error, "MSH-9 and MSH-10 must give the message's type and its id");
    }
    return true;
}
