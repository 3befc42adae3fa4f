/*
 * A port or socket with other makers' monitors at its far end, and a decoder for each connection.
 *
 * It opens a connection again whenever one breaks. The bedsides of a process that name the same
 * address share one link, which hands each message to the bedside that has its bed. One thread
 * makes all the calls, and none of them waits.
 */
#ifndef PW_GATEWAY_LINUX_DEVICE_LINK_H
#define PW_GATEWAY_LINUX_DEVICE_LINK_H

#include <sys/queue.h>

#include "gateway/linux/transport.h"

enum {
    PW_DEVICE_POLL_MS = 20
};

typedef struct pw_device_link pw_device_link;

/* A bedside's place on a link. Fill in all but `next`. Every function is given sink.context. */
typedef struct pw_device_reader {
    /* As its monitor names it. If that is empty, the first that is heard is filled in. */
    char bed[PW_DEVICE_BED_SIZE];
    pw_device_sink sink; /* but for `fault` and `send` */
    /* `own` is false for what may concern any of the link's beds. The text is for a person. */
    void (*fault)(void *context, const char *text, bool own);
    void (*broken)(void *context);
    void (*bytes)(void *context, const uint8_t *bytes, size_t size); /* as they came */
    LIST_ENTRY(pw_device_reader) next;
} pw_device_reader;

/* A monitor that cannot be reached yet is no failure. The reader must outlast its place. */
pw_device_link *pw_device_link_join(const pw_endpoint *endpoint, pw_device_reader *reader,
                                    pw_error *error);

/* The last to leave closes the link. */
void pw_device_link_leave(pw_device_link *link, pw_device_reader *reader);

/* Reads what has come, for every reader. Returns the monotonic time at which it next would. */
int64_t pw_device_link_poll(pw_device_link *link, int64_t now_ms);

#endif
