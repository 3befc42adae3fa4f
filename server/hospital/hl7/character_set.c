#include "server/hospital/hl7/character_set.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "support/macros.h"
#include "support/memory.h"

enum {
    CHARACTER_SET_FIELD = 18,
    MOST_UTF8_BYTES_PER_BYTE = 3,
    SET_NAME_SIZE = 32,
};

/* HL7's table 0211, and what senders write instead, in capitals and without punctuation. */
static const struct {
    const char *declared;
    const char *iconv_name;
} SETS[] = {
    {"ASCII", "UTF-8"},
    {"USASCII", "UTF-8"},
    {"ISOIR6", "UTF-8"},
    {"UNICODE", "UTF-8"},
    {"UNICODEUTF8", "UTF-8"},
    {"UTF8", "UTF-8"},
    {"ISOIR192", "UTF-8"},
    {"ISOIR100", "CP1252"},
    {"ISO88591", "CP1252"},
    {"LATIN1", "CP1252"},
    {"88592", "ISO-8859-2"},
    {"88593", "ISO-8859-3"},
    {"88594", "ISO-8859-4"},
    {"88595", "ISO-8859-5"},
    {"88596", "ISO-8859-6"},
    {"88597", "ISO-8859-7"},
    {"88598", "ISO-8859-8"},
    {"88599", "ISO-8859-9"},
    {"885915", "ISO-8859-15"},
    {"GB180302000", "GB18030"},
    {"BIG5", "BIG5"},
    {"KSX1001", "EUC-KR"},
    {"ISOIR87", "ISO-2022-JP"},
    {"ASCIIISOIR87", "ISO-2022-JP"},
    {"ISOIR6ISOIR87", "ISO-2022-JP"},
};

typedef struct {
    size_t start;
    size_t length;
} header_field;

/* Its length is 0 if the message has none. */
static header_field find_declaration(const char *text, size_t size)
{
    header_field field = {0};
    int number = 1;
    for (size_t i = 3; i < size && text[i] != '\r' && text[i] != '\n'; i++) {
        if (text[i] == text[3]) {
            number++;
        } else if (number == CHARACTER_SET_FIELD && field.length++ == 0) {
            field.start = i;
        }
    }
    return field;
}

static const char *find_iconv_name(const char *declared)
{
    char plain[SET_NAME_SIZE] = {0};
    for (size_t i = 0, length = 0; declared[i] != '\0'; i++) {
        if (isalnum((unsigned char)declared[i])) {
            plain[length++] = (char)toupper((unsigned char)declared[i]);
        }
    }
    for (size_t i = 0; i < PW_COUNT_OF(SETS); i++) {
        if (strcmp(SETS[i].declared, plain) == 0) {
            return SETS[i].iconv_name;
        }
    }
    /* Others use the names that iconv does, such as windows-1250. A slash would be an option. */
    return strchr(declared, '/') == NULL ? declared : "?";
}

static bool append_as_utf8(iconv_t converter, const char *text, size_t size, pw_buffer *converted)
{
    size_t room = MOST_UTF8_BYTES_PER_BYTE * size + 1;
    char *utf8 = pw_allocate(room);
    char *in = (char *)text; /* iconv only reads it */
    char *out = utf8;
    bool valid = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
    pw_buffer_append(converted, utf8, (size_t)(out - utf8));
    free(utf8);
    return valid;
}

static bool convert(const char *text, size_t size, header_field field, pw_buffer *converted,
                    pw_error *error)
{
    char declared[SET_NAME_SIZE] = {0};
    memcpy(declared, text + field.start, field.length < sizeof declared ? field.length : 1);
    iconv_t converter = iconv_open("UTF-8", find_iconv_name(declared));
    if ((intptr_t)converter == -1) {
        return PW_FAIL(error, "MSH-18 names no character set that is known; use UNICODE UTF-8");
    }
    size_t end = field.start + field.length;
    bool valid = append_as_utf8(converter, text, field.start, converted);
    pw_buffer_append_text(converted, "UNICODE UTF-8");
    valid &= append_as_utf8(converter, text + end, size - end, converted);
    iconv_close(converter);
    return valid || PW_FAIL(error, "the message is not in the character set that MSH-18 names");
}

bool pw_hl7_convert(const char *text, size_t size, pw_buffer *converted, pw_error *error)
{
    static const char LATIN_1[] = "8859/1"; /* which the parser reads, escaped bytes too */
    header_field field = find_declaration(text, size);
    bool readable = field.length == 0 || (field.length == strlen(LATIN_1) &&
                                          memcmp(text + field.start, LATIN_1, field.length) == 0);
    if (!readable && convert(text, size, field, converted, error)) {
        return true;
    }
    pw_buffer_clear(converted);
    pw_buffer_append(converted, text, size);
    return readable;
}
