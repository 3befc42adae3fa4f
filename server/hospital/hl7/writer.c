#include "server/hospital/hl7/writer.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

void pw_hl7_segment(pw_hl7_writer *writer, const char *name)
{
    pw_buffer_printf(&writer->text, "\r%s", name);
    writer->field = 0;
}

static void move_to(pw_hl7_writer *writer, int field)
{
    for (; writer->field < field; writer->field++) {
        pw_buffer_append_text(&writer->text, "|");
    }
}

void pw_hl7_code(pw_hl7_writer *writer, int field, const char *format, ...)
{
    move_to(writer, field);
    char code[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(code, sizeof code, format, arguments);
    va_end(arguments);
    pw_buffer_append_text(&writer->text, code);
}

void pw_hl7_text(pw_hl7_writer *writer, int field, const char *text)
{
    move_to(writer, field);
    static const char DELIMITERS[] = "|^~\\&";
    for (; *text; text++) {
        const char *delimiter = strchr(DELIMITERS, *text);
        if (delimiter) {
            pw_hl7_code(writer, field, "\\%c\\", "FSRET"[delimiter - DELIMITERS]);
        } else if (iscntrl((unsigned char)*text)) {
            pw_hl7_code(writer, field, "\\X%02X\\", (unsigned)*text);
        } else {
            pw_buffer_append(&writer->text, text, 1);
        }
    }
}

void pw_hl7_time(pw_hl7_writer *writer, int field, int64_t wall_ms)
{
    move_to(writer, field);
    time_t seconds = wall_ms / 1000;
    struct tm utc;
    char text[32];
    strftime(text, sizeof text, "%Y%m%d%H%M%S+0000", gmtime_r(&seconds, &utc));
    pw_buffer_append_text(&writer->text, text);
}

void pw_hl7_begin(pw_hl7_writer *writer, const pw_hl7_header *header, const char *type,
                  const char *profile)
{
    pw_buffer_append_text(&writer->text, "MSH|^~\\&|" PW_HL7_APPLICATION);
    writer->field = 3;
    pw_hl7_text(writer, 4, header->facility);
    pw_hl7_text(writer, 5, header->receiving_application);
    pw_hl7_text(writer, 6, header->receiving_facility);
    pw_hl7_time(writer, 7, header->time_ms);
    pw_hl7_code(writer, 9, "%s", type);
    pw_hl7_code(writer, 10, "%" PRId64, header->id);
    pw_hl7_code(writer, 11, "%s", writer->training ? "T" : "P");
    pw_hl7_code(writer, 12, "2.6");
    if (*profile) { /* IHE's profiles ask for one acknowledgement: that it has been received */
        pw_hl7_code(writer, 15, "AL");
        pw_hl7_code(writer, 16, "NE");
    }
    pw_hl7_code(writer, 18, "UNICODE UTF-8");
    if (*profile) {
        pw_hl7_code(writer, 21, "%s", profile);
    }
}

void pw_hl7_end(pw_hl7_writer *writer)
{
    pw_buffer_append_text(&writer->text, "\r");
}
