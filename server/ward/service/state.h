/* The inside of a pw_ward_service, for the files of this folder alone. The loop owns it. */
#ifndef PW_SERVER_WARD_SERVICE_STATE_H
#define PW_SERVER_WARD_SERVICE_STATE_H

#include <sys/queue.h>
#include <uv.h>

#include "server/ward/service/lease.h"
#include "server/ward/service/overload.h"
#include "server/ward/service/pending_commands.h"
#include "server/ward/service/worker.h"
#include "server/ward/ward.h"

enum {
    PW_MAX_WORKERS = 16
};

typedef struct pw_ward_service {
    pw_ward *ward;
    pw_store *store;
    pw_recorder *recorder;
    pw_ingest *ingest;
    pw_worker *workers[PW_MAX_WORKERS];
    size_t worker_count;
    uv_async_t wake; /* a worker has reports, or a gateway has replied */
    uv_timer_t tick;
    pw_overload overload;
    pw_lease lease;
    pw_awaited_replies replies;

    LIST_HEAD(, pw_feed) feeds; /* the retired ones too */
    size_t feeds_opened;

    uint64_t losses_mended; /* of the store's count */
    int64_t mend_due_ms;    /* these two are monotonic */
    int64_t check_due_ms;
    bool was_behind; /* the database, when this server started */
} pw_ward_service;

static inline pw_ward_service *pw_ward_service_of(const pw_ward *ward)
{
    return pw_ward_get_ports(ward)->context;
}

#endif
