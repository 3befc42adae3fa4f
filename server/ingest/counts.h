/* What became of the messages that gateways sent. Each is counted once. */
#ifndef PW_SERVER_INGEST_COUNTS_H
#define PW_SERVER_INGEST_COUNTS_H

#include <stdint.h>

typedef enum {
    PW_DISPOSITION_LIVE,
    PW_DISPOSITION_BACKLOG,
    PW_DISPOSITION_CONTROL, /* anything but a frame */
    PW_DISPOSITION_MALFORMED,
    PW_DISPOSITION_OVERSIZED,
    PW_DISPOSITION_REPEATED,
    PW_DISPOSITION_OUT_OF_ORDER,
    PW_DISPOSITION_LATE,
    PW_DISPOSITION_UNDESCRIBED,
    PW_DISPOSITION_NO_ROOM,
    PW_DISPOSITION_FLOOD,
    PW_DISPOSITION_UNKNOWN_GATEWAY,
    PW_DISPOSITION_DUPLICATE,
    PW_DISPOSITION_COUNT
} pw_disposition;

/* As the log and /metrics spell them, such as "out_of_order". */
extern const char *const pw_disposition_names[PW_DISPOSITION_COUNT];

typedef struct {
    uint64_t messages[PW_DISPOSITION_COUNT];
    uint64_t frames_lost; /* that a gateway lost before they were stored */
} pw_ingest_counts;

#endif
