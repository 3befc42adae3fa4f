/*
 * The server's end of the link: messages from the broker in, checked and dated frames out.
 *
 * Neither the broker nor the network is trusted to keep anything. A gateway sends each frame once,
 * and keeps it until pw_ingest_stored has covered it and all before it. Ingest notes which frames
 * it has, and fetches the rest at its own pace, so that a backlog never delays a live frame. It
 * also asks again for any that a handler refused, or took and has not stored a minute later.
 *
 * A gateway's wall clock is not trusted either, so frames are dated by their arrival (timeline.h).
 * And a certificate names a gateway, not a machine or a patient: cards get cloned and folders
 * copied. So ingest follows one stream for each gateway (succession.h), and judges whose each
 * earlier stream in a spool is before it fetches that (origin.h).
 *
 * Any thread may call any function, except from a handler. Handlers run one at a time on
 * ingest's threads, under ingest's lock: they copy what they need, and never block.
 */
#ifndef PW_SERVER_INGEST_INGEST_H
#define PW_SERVER_INGEST_INGEST_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/command.h"
#include "proto/frame.h"
#include "proto/mqtt/settings.h"
#include "proto/wire/descriptor.h"
#include "server/ingest/counts.h"
#include "server/ingest/delays.h"
#include "support/error.h"

/* A frame that has passed every check. Everything in it is borrowed for the handler's call. */
typedef struct {
    const pw_descriptor *descriptor;
    pw_frame frame;
    int64_t time_ms; /* of the frame's start, on the server's wall clock */
    /*
     * A live frame is at most 2 s old, and its sequence is above that of every live frame before.
     * The others are backlog: to be stored, never shown or sounded. They may be of an earlier
     * stream. They come oldest first, but start again lower if some were taken and never stored.
     */
    bool live;
    bool spool_failing; /* the gateway was losing unstored samples, or might soon */
    /*
     * The frame is real, but may be of another patient than this gateway's: it is from a copied
     * spool or a second machine. Store it under nobody. It is never live.
     */
    bool foreign;
    const pw_monitor_report *monitor; /* NULL unless the stream is a bedside monitor's */
} pw_arrival;

/* `owner` is what pw_ingest_attach was given for the gateway. */
typedef struct {
    /* Comes just before the first frame of a stream. It does not show that the gateway is live. */
    void (*on_stream)(void *owner, const pw_descriptor *descriptor);
    /* False if there is no room: the frame will come again, as backlog. */
    bool (*on_frame)(void *owner, const pw_arrival *arrival);
    /* The stream's sample clock has begun, or ceased, to disagree with real time. */
    void (*on_wrong_rate)(void *owner, bool wrong);
    /* Comes once for each command. `reply` is NULL if it expired unanswered, its effect unknown. */
    void (*on_reply)(void *owner, uint64_t command_id, const pw_reply *reply);
    /* A second machine has begun, or ceased, to use this gateway's certificate. May be NULL. */
    void (*on_duplicate)(void *owner, bool duplicate);
    /* A message was refused for a cause that somebody must mend. It is rare, and may be NULL. */
    void (*on_refusal)(void *owner, const char *cause);
} pw_ingest_handlers;

typedef struct pw_ingest pw_ingest;

/* Fails only on unusable settings. It connects in the background, and again whenever it must. */
pw_ingest *pw_ingest_start(const pw_mqtt_settings *broker, const pw_ingest_handlers *handlers,
                           pw_error *error);

/* Accepts NULL. No handler runs after it returns. */
void pw_ingest_stop(pw_ingest *ingest);

/*
 * Lets ingest ask the database whose a spool's streams are. Without it, ingest knows only the
 * streams that it has heard itself. Call it once, before any gateway is attached.
 */
void pw_ingest_use_database(pw_ingest *ingest, const char *connection);

/* Subscribes to a gateway. Of any other only the descriptor comes, to be counted and logged. */
bool pw_ingest_attach(pw_ingest *ingest, const char *gateway, void *owner, pw_error *error);

/* No handler runs for the gateway after it returns. */
void pw_ingest_detach(pw_ingest *ingest, const char *gateway);

/* Frames [first, end) are committed, or are not wanted (an empty bed). Any order will do. */
void pw_ingest_stored(pw_ingest *ingest, const char *gateway, uint64_t boot_id, uint64_t first,
                      uint64_t end);

/* While paused, as when the database is down, backlog waits at the gateways. */
void pw_ingest_pause_backlog(pw_ingest *ingest, bool paused);

/*
 * Fills in the command's id, stream and expiry, and sends it until it is answered or expires.
 * Ratios alone are sent once and get no on_reply, since newer ones soon follow.
 * Fails if the gateway is not live or has too many commands unanswered.
 */
bool pw_ingest_command(pw_ingest *ingest, const char *gateway, pw_command *command,
                       int64_t lifetime_ms, pw_error *error);

/* Whether the broker is connected and has granted the subscription. */
bool pw_ingest_connected(pw_ingest *ingest);

pw_ingest_counts pw_ingest_count(pw_ingest *ingest);

/* From their gateways to ingest, of the frames that have come since the last call. */
pw_delays pw_ingest_take_delays(pw_ingest *ingest);

#endif
