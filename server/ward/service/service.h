/*
 * Runs a ward in a server: hands it the clocks, the store and the gateways as its ports.
 *
 * Ingest's thread offers each frame to a worker, which analyses and records it and reports to the
 * libuv loop. The loop owns the ward. Call everything here on it.
 */
#ifndef PW_SERVER_WARD_SERVICE_SERVICE_H
#define PW_SERVER_WARD_SERVICE_SERVICE_H

#include <uv.h>

#include "proto/mqtt/settings.h"
#include "server/record/store/database.h"
#include "server/record/store/store.h"
#include "server/ward/ward.h"

typedef struct pw_ward_service pw_ward_service;

/* These must outlive the service. */
typedef struct {
    pw_store *store;
    const char *url;        /* at which browsers reach this server, and by which it is known */
    const char *home_wards; /* ids between spaces, of the wards that it has first claim to */
} pw_ward_settings;

/* Its ward watches nothing yet. */
pw_ward_service *pw_ward_service_create(uv_loop_t *loop, const pw_ward_settings *settings);

pw_ward *pw_ward_service_ward(const pw_ward_service *service);

/*
 * `database` is migrated; or NULL if pw_can_restart_alone, to start without it. Whether or not
 * this works, stop the service and destroy it.
 */
bool pw_ward_service_start(pw_ward_service *service, const pw_mqtt_settings *broker,
                           pw_database *database, pw_error *error);

/* Records and acknowledges every frame that was taken. Call it before closing the store. */
void pw_ward_service_stop(pw_ward_service *service);

/* Call it once the store is closed and the loop has run out. */
void pw_ward_service_destroy(pw_ward_service *service);

#endif
