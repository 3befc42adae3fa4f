#include "proto/hl7/message.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support/utf8.h"

/* The letters of the escapes that stand for the delimiters, in the same order. */
static const char ESCAPE_LETTERS[] = "FSRET";

/* The piece at this index, from 0, between the separators. */
static pw_hl7_span piece(pw_hl7_span whole, char separator, int index)
{
    for (;; index--) {
        const char *end = memchr(whole.at, separator, whole.length);
        size_t length = end ? (size_t)(end - whole.at) : whole.length;
        if (index == 0 || !end) {
            return (pw_hl7_span){whole.at, index == 0 ? length : 0};
        }
        whole = (pw_hl7_span){end + 1, whole.length - length - 1};
    }
}

bool pw_hl7_next_segment(const pw_hl7_message *message, pw_hl7_span *segment)
{
    /* The standard ends a segment with CR, and many senders with LF. */
    const char *at = segment->at ? segment->at + segment->length : message->text;
    at += strspn(at, "\r\n");
    *segment = (pw_hl7_span){at, strcspn(at, "\r\n")};
    return segment->length > 0;
}

bool pw_hl7_segment_is(const pw_hl7_message *message, pw_hl7_span segment, const char *name)
{
    return segment.length > 3 && strncmp(segment.at, name, 3) == 0 &&
           segment.at[3] == message->delimiters[PW_HL7_FIELD];
}

static pw_hl7_span find_occurrence(const pw_hl7_message *message, const char *name, int occurrence)
{
    pw_hl7_span segment = {0};
    while (pw_hl7_next_segment(message, &segment)) {
        if (pw_hl7_segment_is(message, segment, name) && occurrence-- == 0) {
            break;
        }
    }
    return segment;
}

pw_hl7_span pw_hl7_find_segment(const pw_hl7_message *message, const char *name)
{
    return find_occurrence(message, name, 0);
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
static void add_escape(const pw_hl7_message *message, pw_hl7_value *value, pw_hl7_span code)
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

static pw_hl7_value decode(const pw_hl7_message *message, pw_hl7_span text)
{
    pw_hl7_value value = {0};
    char escape = message->delimiters[PW_HL7_ESCAPE];
    for (size_t i = 0; i < text.length && !value.garbled; i++) {
        if (text.at[i] != escape) {
            add_character(message, &value, (unsigned char)text.at[i]);
            continue;
        }
        pw_hl7_span code = piece((pw_hl7_span){text.at + i + 1, text.length - i - 1}, escape, 0);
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

pw_hl7_span pw_hl7_raw_field(const pw_hl7_message *message, pw_hl7_span segment, int field)
{
    /* In the header, the first separator is itself field 1. */
    int index = pw_hl7_segment_is(message, segment, "MSH") ? field - 1 : field;
    return piece(segment, message->delimiters[PW_HL7_FIELD], index);
}

static int index_of(int number)
{
    return number > 0 ? number - 1 : 0;
}

static pw_hl7_value get_in(const pw_hl7_message *message, pw_hl7_span segment, pw_hl7_path path)
{
    pw_hl7_span text = pw_hl7_raw_field(message, segment, path.field);
    text = piece(text, message->delimiters[PW_HL7_REPETITION], path.repetition);
    text = piece(text, message->delimiters[PW_HL7_COMPONENT], index_of(path.component));
    text = piece(text, message->delimiters[PW_HL7_SUBCOMPONENT], index_of(path.subcomponent));
    return decode(message, text);
}

pw_hl7_value pw_hl7_get_at(const pw_hl7_message *message, pw_hl7_path path)
{
    return get_in(message, find_occurrence(message, path.segment, path.occurrence), path);
}

pw_hl7_value pw_hl7_subcomponent(const pw_hl7_message *message, pw_hl7_span segment, int field,
                                 int component, int subcomponent)
{
    return get_in(
        message, segment,
        (pw_hl7_path){.field = field, .component = component, .subcomponent = subcomponent});
}

pw_hl7_value pw_hl7_component(const pw_hl7_message *message, pw_hl7_span segment, int field,
                              int component)
{
    return pw_hl7_subcomponent(message, segment, field, component, 1);
}

pw_hl7_value pw_hl7_get(const pw_hl7_message *message, const char *segment, int field,
                        int component)
{
    return pw_hl7_component(message, pw_hl7_find_segment(message, segment), field, component);
}

bool pw_hl7_repeats(const pw_hl7_message *message, pw_hl7_span segment, int field, const char *code)
{
    pw_hl7_span rest = pw_hl7_raw_field(message, segment, field);
    for (;;) {
        pw_hl7_span repetition = piece(rest, message->delimiters[PW_HL7_REPETITION], 0);
        pw_hl7_span first = piece(repetition, message->delimiters[PW_HL7_COMPONENT], 0);
        if (first.length == strlen(code) && memcmp(first.at, code, first.length) == 0) {
            return true;
        }
        if (repetition.length == rest.length) {
            return false;
        }
        rest = (pw_hl7_span){rest.at + repetition.length + 1, rest.length - repetition.length - 1};
    }
}

static bool has_header(const char *text, size_t size)
{
    if (size < 3 + PW_HL7_DELIMITER_COUNT || strncmp(text, "MSH", 3) != 0) {
        return false;
    }
    for (size_t i = 0; i < PW_HL7_DELIMITER_COUNT; i++) {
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
    memcpy(message->delimiters, text + 3, PW_HL7_DELIMITER_COUNT);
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
