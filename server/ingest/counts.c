#include "server/ingest/counts.h"

const char *const pw_disposition_names[PW_DISPOSITION_COUNT] = {
    [PW_DISPOSITION_LIVE] = "live",
    [PW_DISPOSITION_BACKLOG] = "backlog",
    [PW_DISPOSITION_CONTROL] = "control",
    [PW_DISPOSITION_MALFORMED] = "malformed",
    [PW_DISPOSITION_OVERSIZED] = "oversized",
    [PW_DISPOSITION_REPEATED] = "repeated",
    [PW_DISPOSITION_OUT_OF_ORDER] = "out_of_order",
    [PW_DISPOSITION_LATE] = "late",
    [PW_DISPOSITION_UNDESCRIBED] = "undescribed",
    [PW_DISPOSITION_NO_ROOM] = "no_room",
    [PW_DISPOSITION_FLOOD] = "flood",
    [PW_DISPOSITION_UNKNOWN_GATEWAY] = "unknown_gateway",
    [PW_DISPOSITION_DUPLICATE] = "duplicate",
};
