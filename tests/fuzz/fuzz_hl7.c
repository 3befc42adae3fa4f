/* Bytes from an HL7 sender. Whatever is read as text must survive being written and read again. */
#include <string.h>

#include "proto/hl7/message.h"
#include "proto/hl7/mllp.h"
#include "server/hospital/hl7/writer.h"
#include "tests/fuzz/fuzz.h"

static void check_round_trip(const char *text)
{
    pw_hl7_writer writer = {0};
    pw_hl7_begin(&writer, &(pw_hl7_header){text, text, text, 1, 0}, "ACK", "");
    pw_hl7_segment(&writer, "PID");
    pw_hl7_text(&writer, 5, text);
    pw_hl7_end(&writer);
    pw_hl7_message message;
    pw_error error;
    PW_FUZZ_REQUIRE(pw_hl7_parse(writer.text.data, writer.text.size, &message, &error));
    PW_FUZZ_REQUIRE(strcmp(pw_hl7_get(&message, "PID", 5, 1).text, text) == 0);
    pw_buffer_free(&writer.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pw_mllp_reader reader = {0};
    const char *bytes = (const char *)data;
    while (pw_mllp_read(&reader, &bytes, &size)) {
        pw_hl7_message message;
        pw_error error;
        pw_hl7_parse(reader.message.data, reader.message.size, &message, &error);
        check_round_trip(pw_hl7_get(&message, "MSH", 10, 1).text);
        check_round_trip(pw_hl7_get(&message, "PID", 5, 2).text);
    }
    pw_buffer_free(&reader.message);
    return 0;
}
