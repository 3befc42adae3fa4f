/* Builds a pw_http_request from the pieces that http-parser finds, within the limits. */
#include "server/web/http/request.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "support/utf8.h"

#define LONG_TARGET "The address is longer than 2048 bytes."
#define LONG_HEADERS "The headers are longer than 16 KiB."
#define LONG_BODY "The body is longer than 64 KiB."

/* Returns what stops the parser. */
static int refuse(pw_http_reader *reader, int status, const char *reason)
{
    reader->status = status;
    reader->reason = reason;
    return -1;
}

static void end_text(pw_buffer *buffer)
{
    pw_buffer_append(buffer, "", 1);
}

/* Appends the text with its escapes undone. False unless the result is printable. */
static bool append_decoded(pw_buffer *buffer, const char *text, size_t length, char plus)
{
    size_t start = buffer->size;
    pw_buffer_append(buffer, "", 0);
    for (size_t i = 0; i < length; i++) {
        char byte = text[i] == '+' ? plus : text[i];
        if (text[i] == '%') {
            if (length - i < 3 || !isxdigit((unsigned char)text[i + 1]) ||
                !isxdigit((unsigned char)text[i + 2])) {
                return false;
            }
            const char digits[] = {text[i + 1], text[i + 2], '\0'};
            byte = (char)strtol(digits, NULL, 16);
            i += 2;
        }
        if (byte == '\0') {
            return false;
        }
        pw_buffer_append(buffer, &byte, 1);
    }
    return pw_utf8_is_printable(buffer->data + start);
}

static bool decode_query(pw_buffer *parameters, const char *query)
{
    for (query += strspn(query, "&"); *query; query += strspn(query, "&")) {
        size_t name_length = strcspn(query, "=&");
        const char *value = query + name_length + (query[name_length] == '=');
        size_t value_length = strcspn(value, "&");
        if (!append_decoded(parameters, query, name_length, ' ')) {
            return false;
        }
        end_text(parameters);
        if (!append_decoded(parameters, value, value_length, ' ')) {
            return false;
        }
        end_text(parameters);
        query = value + value_length;
    }
    return true;
}

static bool decode_target(pw_http_request *request, const char *target)
{
    if (!target || target[0] != '/') {
        return false;
    }
    size_t length = strcspn(target, "?");
    return append_decoded(&request->path, target, length, '+') &&
           decode_query(&request->parameters, target + length + (target[length] == '?'));
}

bool pw_http_read_form(pw_http_request *request)
{
    bool read = request->body.size == 0 || (strlen(request->body.data) == request->body.size &&
                                            decode_query(&request->parameters, request->body.data));
    pw_buffer_clear(&request->body);
    return read;
}

static int on_url(http_parser *parser, const char *bytes, size_t size)
{
    pw_http_reader *reader = parser->data;
    if (reader->target.size + size > PW_HTTP_MAX_TARGET) {
        return refuse(reader, 414, LONG_TARGET);
    }
    pw_buffer_append(&reader->target, bytes, size);
    return 0;
}

/* A name or a value may come in several pieces. The trailers of a chunked body are ignored. */
static int add_to_header(pw_http_reader *reader, bool is_value, const char *bytes, size_t size)
{
    pw_buffer *headers = &reader->request.headers;
    if (reader->in_body) {
        return 0;
    }
    if (headers->size + size > PW_HTTP_MAX_HEADERS) {
        return refuse(reader, 431, LONG_HEADERS);
    }
    if (memchr(bytes, '\0', size)) {
        return refuse(reader, 400, "A header holds a NUL.");
    }
    if (is_value != reader->in_value) {
        end_text(headers);
        reader->in_value = is_value;
    }
    pw_buffer_append(headers, bytes, size);
    return 0;
}

static int on_header_field(http_parser *parser, const char *bytes, size_t size)
{
    return add_to_header(parser->data, false, bytes, size);
}

static int on_header_value(http_parser *parser, const char *bytes, size_t size)
{
    return add_to_header(parser->data, true, bytes, size);
}

static int on_headers_complete(http_parser *parser)
{
    pw_http_reader *reader = parser->data;
    pw_http_request *request = &reader->request;
    reader->in_body = true;
    if (request->headers.size > 0) {
        end_text(&request->headers);
    }
    if (request->headers.size > 0 && !reader->in_value) {
        end_text(&request->headers);
    }
    if (parser->http_major != 1 || parser->http_minor > 1) {
        return refuse(reader, 505, "This server speaks HTTP/1.1.");
    }
    request->is_http_1_0 = parser->http_minor == 0;
    if (request->is_http_1_0 && !pw_http_header(request, "Host")) {
        static const char HOST[] = "Host\0localhost";
        pw_buffer_append(&request->headers, HOST, sizeof HOST);
    }
    if (!pw_http_header(request, "Host")) {
        return refuse(reader, 400, "The request has no Host header.");
    }
    if (!decode_target(request, reader->target.data)) {
        return refuse(reader, 400, "The address is not a path in percent-encoded UTF-8.");
    }
    if (parser->content_length != ULLONG_MAX && parser->content_length > PW_HTTP_MAX_BODY) {
        return refuse(reader, 413, LONG_BODY);
    }
    const char *expectation = pw_http_header(request, "Expect");
    reader->awaits_continue = expectation && strcasecmp(expectation, "100-continue") == 0;
    request->method = http_method_str((enum http_method)parser->method);
    request->keep_alive = !request->is_http_1_0 && http_should_keep_alive(parser);
    request->upgrade = parser->upgrade;
    return 0;
}

static int on_body(http_parser *parser, const char *bytes, size_t size)
{
    pw_http_reader *reader = parser->data;
    if (reader->request.body.size + size > PW_HTTP_MAX_BODY) {
        return refuse(reader, 413, LONG_BODY);
    }
    pw_buffer_append(&reader->request.body, bytes, size);
    return 0;
}

static int on_message_complete(http_parser *parser)
{
    http_parser_pause(parser, 1);
    return 0;
}

void pw_http_reader_init(pw_http_reader *reader)
{
    *reader = (pw_http_reader){0};
    http_parser_init(&reader->parser, HTTP_REQUEST);
    reader->parser.data = reader;
}

pw_http_progress pw_http_reader_feed(pw_http_reader *reader, const char *bytes, size_t size,
                                     size_t *used)
{
    static const http_parser_settings CALLBACKS = {
        .on_url = on_url,
        .on_header_field = on_header_field,
        .on_header_value = on_header_value,
        .on_headers_complete = on_headers_complete,
        .on_body = on_body,
        .on_message_complete = on_message_complete,
    };
    /* To the parser, no bytes would mean the end of the input. */
    *used = size > 0 ? http_parser_execute(&reader->parser, &CALLBACKS, bytes, size) : 0;
    switch (HTTP_PARSER_ERRNO(&reader->parser)) {
    case HPE_OK:
        return PW_HTTP_INCOMPLETE;
    case HPE_PAUSED:
        return PW_HTTP_COMPLETE;
    default:
        if (reader->status == 0) {
            refuse(reader, 400, "The request is not valid HTTP.");
        }
        return PW_HTTP_REFUSED;
    }
}

pw_http_request pw_http_reader_take(pw_http_reader *reader)
{
    pw_http_request request = reader->request;
    pw_buffer_free(&reader->target);
    pw_http_reader_init(reader);
    return request;
}

void pw_http_reader_free(pw_http_reader *reader)
{
    pw_http_request_free(&reader->request);
    pw_buffer_free(&reader->target);
}
