/* An HTTP request, and the reader that builds one from bytes. Neither does any I/O. */
#ifndef PW_SERVER_WEB_HTTP_REQUEST_H
#define PW_SERVER_WEB_HTTP_REQUEST_H

#include <stdbool.h>
#include <stddef.h>

#include <http_parser.h>

#include "support/buffer.h"

enum {
    PW_HTTP_MAX_TARGET = 2048,
    PW_HTTP_MAX_HEADERS = 16 * 1024,
    PW_HTTP_MAX_BODY = 64 * 1024,
};

/* The path and the parameters are decoded, and are printable UTF-8. */
typedef struct {
    const char *method;
    pw_buffer path;
    pw_buffer parameters; /* names and values by turns, each ended by a NUL */
    pw_buffer headers;    /* likewise */
    pw_buffer body;
    bool is_http_1_0; /* its client cannot read a streamed answer */
    bool keep_alive;
    bool upgrade;
} pw_http_request;

typedef struct {
    const char *name;
    const char *value;
} pw_http_field;

/* The first of that name, or NULL. A header's name may be in any case. */
const char *pw_http_header(const pw_http_request *request, const char *name);
const char *pw_http_parameter(const pw_http_request *request, const char *name);

/* Steps through the query. Start with a field of all zeros. */
bool pw_http_next_parameter(const pw_http_request *request, pw_http_field *field);

/* Moves the fields of a form from the body to the parameters. False if they are not text. */
bool pw_http_read_form(pw_http_request *request);

/* False if there is no such cookie, or if it does not fit. */
bool pw_http_cookie(const pw_http_request *request, const char *name, char *value, size_t size);

void pw_http_request_free(pw_http_request *request);

typedef enum {
    PW_HTTP_INCOMPLETE,
    PW_HTTP_COMPLETE, /* take the request before feeding more */
    PW_HTTP_REFUSED,  /* for good: see `status` and `reason` */
} pw_http_progress;

typedef struct {
    http_parser parser;
    pw_http_request request;
    pw_buffer target;
    bool in_value;
    bool in_body;
    bool awaits_continue; /* the client holds back its body until it is told to go on */
    int status;
    const char *reason;
} pw_http_reader;

void pw_http_reader_init(pw_http_reader *reader);

/* Reads up to the end of one request, and sets *used to the bytes that it took. */
pw_http_progress pw_http_reader_feed(pw_http_reader *reader, const char *bytes, size_t size,
                                     size_t *used);

/* The caller frees the request. The reader is ready for the next. */
pw_http_request pw_http_reader_take(pw_http_reader *reader);

void pw_http_reader_free(pw_http_reader *reader);

#endif
