#include "server/ingest/peers.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "support/text.h"

/* Where the id is, or would go. */
static size_t place_of(const pw_peers *peers, const char *id)
{
    size_t low = 0;
    size_t high = peers->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (strcmp(peers->list[middle]->sender.id, id) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

pw_peer *pw_peers_find(const pw_peers *peers, const char *id)
{
    size_t place = place_of(peers, id);
    bool found = place < peers->count && strcmp(peers->list[place]->sender.id, id) == 0;
    return found ? peers->list[place] : NULL;
}

pw_peer *pw_peers_add(pw_peers *peers, const char *id)
{
    pw_peer **list = pw_reallocate(peers->list, (peers->count + 1) * sizeof(pw_peer *));
    peers->list = list;
    pw_peer *peer = pw_allocate(sizeof *peer);
    pw_text_copy(peer->sender.id, sizeof peer->sender.id, id);
    size_t place = place_of(peers, id);
    memmove(&list[place + 1], &list[place], (peers->count - place) * sizeof(pw_peer *));
    list[place] = peer;
    peers->count++;
    return peer;
}

void pw_peers_remove(pw_peers *peers, const char *id)
{
    pw_peer *peer = pw_peers_find(peers, id);
    if (!peer) {
        return;
    }
    size_t place = place_of(peers, id);
    peers->count--;
    memmove(&peers->list[place], &peers->list[place + 1],
            (peers->count - place) * sizeof(pw_peer *));
    free(peer);
}

void pw_peers_clear(pw_peers *peers)
{
    for (size_t i = 0; i < peers->count; i++) {
        free(peers->list[i]);
    }
    free(peers->list);
    *peers = (pw_peers){0};
}
