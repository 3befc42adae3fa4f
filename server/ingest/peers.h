/* The known gateways, sorted by id. The table owns them. All zeros is an empty table. */
#ifndef PW_SERVER_INGEST_PEERS_H
#define PW_SERVER_INGEST_PEERS_H

#include <stddef.h>

#include "server/ingest/peer.h"

typedef struct {
    pw_peer **list;
    size_t count;
} pw_peers;

/* NULL if there is none. */
pw_peer *pw_peers_find(const pw_peers *peers, const char *id);

/* The id must be valid and new. */
pw_peer *pw_peers_add(pw_peers *peers, const char *id);

void pw_peers_remove(pw_peers *peers, const char *id);
void pw_peers_clear(pw_peers *peers);

#endif
