#include <string.h>

#include "server/web/http/request.h"
#include "tests/unit/unit.h"

#define POST                                                                                       \
    "POST /a%20b/%E6%9D%8E+?x=1+2&flag&&y=%26 HTTP/1.1\r\nHost: h\r\nEmpty:\r\n"                   \
    "Cookie: ab=0; a=1; c=2\r\nTransfer-Encoding: chunked\r\n\r\n"                                 \
    "2\r\nhe\r\n3\r\nllo\r\n0\r\nOrigin: late\r\n\r\n"

static void check_post(const pw_http_request *request)
{
    assert_string_equal(request->method, "POST");
    assert_string_equal(request->path.data, "/a b/李+");
    assert_string_equal(pw_http_parameter(request, "x"), "1 2");
    assert_string_equal(pw_http_parameter(request, "flag"), "");
    assert_string_equal(pw_http_parameter(request, "y"), "&");
    assert_null(pw_http_parameter(request, "X"));
    assert_string_equal(pw_http_header(request, "hOsT"), "h");
    assert_string_equal(pw_http_header(request, "Empty"), "");
    assert_null(pw_http_header(request, "Origin"));
    assert_string_equal(request->body.data, "hello");
    char value[2];
    assert_true(pw_http_cookie(request, "a", value, sizeof value));
    assert_string_equal(value, "1");
    assert_false(pw_http_cookie(request, "b", value, sizeof value));
    assert_false(pw_http_cookie(request, "c", value, 1));
}

static void a_request_reads_the_same_wherever_it_is_cut(void **state)
{
    (void)state;
    const char text[] = POST "GET /next";
    for (size_t cut = 0; cut < strlen(POST); cut++) {
        pw_http_reader reader;
        pw_http_reader_init(&reader);
        size_t used = 0;
        assert_int_equal(pw_http_reader_feed(&reader, text, cut, &used), PW_HTTP_INCOMPLETE);
        assert_int_equal(pw_http_reader_feed(&reader, text + cut, strlen(text) - cut, &used),
                         PW_HTTP_COMPLETE);
        assert_int_equal(cut + used, strlen(POST));
        pw_http_request request = pw_http_reader_take(&reader);
        check_post(&request);
        pw_http_request_free(&request);
        pw_http_reader_free(&reader);
    }
}

/* The status with which `before`, then `count` letters, then `after` is refused; or else 0. */
static int refusal_of(const char *before, size_t count, const char *after)
{
    pw_buffer text = {0};
    pw_buffer_append_text(&text, before);
    for (size_t i = 0; i < count; i++) {
        pw_buffer_append_text(&text, "a");
    }
    pw_buffer_append_text(&text, after);
    pw_http_reader reader;
    pw_http_reader_init(&reader);
    size_t used = 0;
    assert_int_not_equal(pw_http_reader_feed(&reader, text.data, text.size, &used),
                         PW_HTTP_INCOMPLETE);
    int status = reader.status;
    pw_http_reader_free(&reader);
    pw_buffer_free(&text);
    return status;
}

#define REST " HTTP/1.1\r\nHost: h\r\n"

static void each_limit_has_its_status(void **state)
{
    (void)state;
    assert_int_equal(refusal_of("GET /", PW_HTTP_MAX_TARGET - 1, REST "\r\n"), 0);
    assert_int_equal(refusal_of("GET /", PW_HTTP_MAX_TARGET, REST "\r\n"), 414);
    assert_int_equal(refusal_of("GET /" REST "A: ", PW_HTTP_MAX_HEADERS, ""), 431);
    assert_int_equal(refusal_of("PUT /" REST "Content-Length: 65536\r\n\r\n", 65536, ""), 0);
    assert_int_equal(refusal_of("PUT /" REST "Content-Length: 65537\r\n\r\n", 0, ""), 413);
    assert_int_equal(
        refusal_of("PUT /" REST "Transfer-Encoding: chunked\r\n\r\n10001\r\n", 65537, ""), 413);
}

static void what_is_malformed_or_ambiguous_is_refused(void **state)
{
    (void)state;
    static const char *const REQUESTS[] = {
        "hello\r\n\r\n",
        "GET / HTTP/1.1\r\n\r\n",
        "GET /%00" REST "\r\n",
        "GET /%0a" REST "\r\n",
        "GET /%4" REST "\r\n",
        "GET /?a=%ff" REST "\r\n",
        "GET /%c0%af" REST "\r\n",
        "GET /%ed%a0%80" REST "\r\n",
        "GET http://elsewhere/" REST "\r\n",
        "PUT /" REST "Content-Length: 1\r\nContent-Length: 2\r\n\r\nab",
        "PUT /" REST "Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
    };
    for (size_t i = 0; i < PW_COUNT_OF(REQUESTS); i++) {
        assert_int_equal(refusal_of(REQUESTS[i], 0, ""), 400);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_request_reads_the_same_wherever_it_is_cut),
        cmocka_unit_test(each_limit_has_its_status),
        cmocka_unit_test(what_is_malformed_or_ambiguous_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
