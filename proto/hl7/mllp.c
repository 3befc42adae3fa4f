#include "proto/hl7/mllp.h"

bool pw_mllp_read(pw_mllp_reader *reader, const char **bytes, size_t *size)
{
    while (*size > 0) {
        char byte = *(*bytes)++;
        (*size)--;
        if (byte == PW_MLLP_START[0]) {
            pw_buffer_clear(&reader->message);
            pw_buffer_append_text(&reader->message, "");
            reader->inside = true;
            reader->too_long = false;
        } else if (!reader->inside) {
            continue;
        } else if (byte == PW_MLLP_END[0]) {
            reader->inside = false;
            return true;
        } else if (reader->message.size < PW_MLLP_MAX_MESSAGE) {
            pw_buffer_append(&reader->message, &byte, 1);
        } else {
            reader->too_long = true;
        }
    }
    return false;
}
