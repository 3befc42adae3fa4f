/* A source whose core runs in this process, in real time. */
#ifndef PW_GATEWAY_LINUX_LOCAL_H
#define PW_GATEWAY_LINUX_LOCAL_H

#include "gateway/core/board.h"
#include "gateway/linux/source.h"
#include "gateway/sources/inlet.h"

typedef struct {
    pw_board *board;
    bool simulated; /* or replayed: no patient is attached */
    void *owner;    /* of the board */
    void (*close)(void *owner);
    /* A real sensor keeps its own time. Both are NULL for a board that is always ready. */
    pw_inlet *inlet;
    void (*poll)(void *owner, int64_t now_ms);
} pw_local_board;

/* Takes the board over, and closes it even if it fails. */
pw_sample_source *pw_local_open(const pw_local_board *board, pw_error *error);

#endif
