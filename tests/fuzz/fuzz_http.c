/* Bytes from a client, in pieces whose size the first byte chooses. */
#include <string.h>

#include "server/web/http/request.h"
#include "server/web/http/websocket.h"
#include "support/utf8.h"
#include "tests/fuzz/fuzz.h"

static void check(const pw_http_request *request)
{
    PW_FUZZ_REQUIRE(request->path.data[0] == '/');
    PW_FUZZ_REQUIRE(strlen(request->path.data) == request->path.size);
    PW_FUZZ_REQUIRE(pw_utf8_is_printable(request->path.data));
    PW_FUZZ_REQUIRE(request->body.size <= PW_HTTP_MAX_BODY);
    PW_FUZZ_REQUIRE(pw_http_header(request, "Host") != NULL);
    for (pw_http_field field = {0}; pw_http_next_parameter(request, &field);) {
        PW_FUZZ_REQUIRE(pw_utf8_is_printable(field.name) && pw_utf8_is_printable(field.value));
    }
    char cookie[8];
    pw_http_cookie(request, "id", cookie, sizeof cookie);
    pw_websocket_is_requested(request);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pw_http_reader reader;
    pw_http_reader_init(&reader);
    pw_http_progress progress = PW_HTTP_INCOMPLETE;
    for (size_t at = 1; at < size && progress != PW_HTTP_REFUSED;) {
        size_t piece = size - at <= data[0] ? size - at : data[0] + 1U;
        size_t used = 0;
        progress = pw_http_reader_feed(&reader, (const char *)data + at, piece, &used);
        PW_FUZZ_REQUIRE(progress != PW_HTTP_INCOMPLETE || used == piece);
        at += used;
        if (progress == PW_HTTP_COMPLETE) {
            pw_http_request request = pw_http_reader_take(&reader);
            check(&request);
            pw_http_request_free(&request);
        }
    }
    pw_http_reader_free(&reader);
    return 0;
}
