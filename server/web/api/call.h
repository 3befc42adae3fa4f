/*
 * One call to a route, as its handler sees it. By then the caller's role has been checked.
 *
 * The handler owns the call, and ends it exactly once, now or later, with a function below that
 * says so. That frees it. A client who has left in the meantime needs no special care.
 */
#ifndef PW_SERVER_WEB_API_CALL_H
#define PW_SERVER_WEB_API_CALL_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include "server/web/api/state.h"

typedef struct pw_route pw_route;
typedef struct pw_call pw_call;

typedef struct {
    char name[16];
    char value[PW_USER_NAME_SIZE];
} pw_path_parameter;

typedef struct {
    pw_path_parameter items[3];
    size_t count;
} pw_path_parameters;

/* Takes over the call. The result is a success, and is freed when this returns. */
typedef void pw_rows_callback(pw_call *call, const pw_result *result);

struct pw_call {
    pw_api *api;
    pw_http_exchange *exchange;
    const pw_http_request *request;
    const pw_route *route; /* NULL for a page */
    pw_path_parameters parameters;
    bool signed_in;
    pw_user user;         /* if signed in */
    pw_digest credential; /* if signed in */
    json_t *body;         /* an object, empty if the request had none */
    /* What {bed} or {alarm} in the path names. Good only until the handler returns. */
    const pw_bed *bed;
    pw_bed_alarm alarm;
    int64_t admission_id; /* whose record it touches, for the audit; found from the path */
    void *state;          /* the handler's, for a later answer: passed to free() with the call */
    /* Private. */
    pw_accounts_waiter waiter;
    void (*on_refreshed)(pw_call *call);
    pw_rows_callback *on_rows;
    size_t pacer_slot;
    TAILQ_ENTRY(pw_call) pacer_link;
};

pw_call *pw_call_create(pw_api *api, pw_http_exchange *exchange);

/* The value of a {name} in the route's path, or NULL. */
const char *pw_call_path(const pw_call *call, const char *name);

/* Whether the caller may see that ward, and has not asked for another with ?ward=. */
bool pw_call_wants_ward(const pw_call *call, const char *ward_id);

/* Each of these ends the call. */

/* Takes over `body`. NULL, which is how Jansson fails, becomes a 500. */
void pw_call_reply(pw_call *call, int status, json_t *body);
void pw_call_reply_empty(pw_call *call); /* 204 */
void pw_call_reply_done(pw_call *call);  /* 200, with {} */
void pw_call_reply_bytes(pw_call *call, int status, const char *type, const void *body,
                         size_t size);

/* Sends the JSON that a statement has built. It is a pw_rows_callback. */
void pw_call_reply_json_cell(pw_call *call, const pw_result *result);

/* The message is for a person: the cause, and the remedy if there is one. */
void pw_call_refuse(pw_call *call, int status, const char *format, ...) PW_PRINTF(3, 4);
/* Whether its address is under /fhir, where answers and refusals are FHIR resources. */
bool pw_call_speaks_fhir(const pw_call *call);

/* Leaves the answer to the caller, who wants to stream it or to upgrade. */
pw_http_exchange *pw_call_release(pw_call *call);

/* Each of these ends the call if it returns false. */

/* Reads ?name=, leaving *value as it is if that is absent. */
bool pw_call_integer(pw_call *call, const char *name, int64_t min, int64_t max, int64_t *value);

/* Reads the body as json_unpack does. What it yields lasts as long as the call. */
bool pw_call_unpack(pw_call *call, const char *format, ...);

/* Checks that a field is one line of text, not empty, that fits in `size` bytes with its NUL. */
bool pw_call_check_line(pw_call *call, const char *field, const char *text, size_t size);

/* Each of these goes on later, or else ends the call. */

/* A failure becomes 503 for an outage, 409 for a conflict or 400 for a bad value. */
void pw_call_query(pw_call *call, const pw_query *query, pw_rows_callback *on_rows);

/* Waits until the server's copy of the accounts is up to date, if the database can say. */
void pw_call_refresh_accounts(pw_call *call, void (*then)(pw_call *call));

#endif
