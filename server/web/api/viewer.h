/* One client of the live stream: what it may see, what it asks for, and how far behind it is. */
#ifndef PW_SERVER_WEB_API_VIEWER_H
#define PW_SERVER_WEB_API_VIEWER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

#include <jansson.h>

#include "server/web/api/state.h"
#include "server/web/http/websocket.h"

enum {
    PW_CLOSE_BAD_MESSAGE = 4400,
    PW_CLOSE_SIGNED_OUT = 4401,
    PW_CLOSE_TOO_SLOW = 4408,
    PW_CLOSE_TOO_TALKATIVE = 4429,
    PW_CLOSE_SERVER_ERROR = 1011,
};

/* The live stream owns it, and frees it when its socket closes. */
typedef struct pw_viewer {
    LIST_ENTRY(pw_viewer) link;
    char ward_id[PW_ID_SIZE]; /* empty for all of the user's wards */
    pw_api *api;
    pw_websocket *socket;
    json_t *wave_beds; /* an object whose keys are bed ids, or NULL for every bed */
    bool console;      /* someone carries it, and it confirms the alarms that it shows */
    size_t messages_this_second;
    bool unflushed;
    bool urgent;              /* more than updates is unflushed */
    uint64_t behind_since_ms; /* by the loop's clock; 0 while it keeps up */
    pw_digest credential;
    pw_user user; /* last, so that all which each update reads lies together */
} pw_viewer;

bool pw_viewer_sees(const pw_viewer *viewer, const pw_bed *bed);

/* False too while it is falling behind: waves are the first thing to go. */
bool pw_viewer_takes_waves(const pw_viewer *viewer, const pw_bed *bed, uint64_t now_ms);

/* Gathers a message for the next flush. A viewer who is seconds behind is closed instead. */
void pw_viewer_send(pw_viewer *viewer, const pw_buffer *message, uint64_t now_ms);
void pw_viewer_flush(pw_viewer *viewer);

/* Acts on a message from the client. */
void pw_viewer_receive(pw_viewer *viewer, const char *text, size_t size);

#endif
