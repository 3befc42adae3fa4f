/* A spool's folder and the list of its segments, oldest first. It owns both. */
#ifndef PW_GATEWAY_SPOOL_SEGMENT_LIST_H
#define PW_GATEWAY_SPOOL_SEGMENT_LIST_H

#include <aio.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include "gateway/spool/segment.h"
#include "support/error.h"

typedef struct {
    char path[PATH_MAX];
    int folder;
    pw_segment *segments;
    size_t count;
    uint64_t next_serial;
    bool syncing;
    struct aiocb sync;
} pw_segment_list;

/* Makes the folder, locks it, lists this gateway's segments and sets any other's aside. */
bool pw_segment_list_open(pw_segment_list *list, const char *path, const char *gateway_id,
                          pw_error *error);

/* Also after pw_segment_list_open has failed. It waits until what is written is on the disk. */
void pw_segment_list_close(pw_segment_list *list);

/* Adds an empty segment at the end. Pointers to segments go stale. */
pw_segment *pw_segment_list_add(pw_segment_list *list, const pw_descriptor *descriptor,
                                uint64_t first);

/* Deletes a segment and its file. */
void pw_segment_list_remove(pw_segment_list *list, size_t index);

/*
 * Has the disk make the oldest unsafe segment safe from a power cut, without waiting for it.
 * False if more remains to be done.
 */
bool pw_segment_list_sync(pw_segment_list *list);

#endif
