/* Starts and stops the ward, with its workers, its recorder and its link to the broker. */
#ifndef PW_SERVER_WARD_SERVICE_H
#define PW_SERVER_WARD_SERVICE_H

#include <uv.h>

#include "proto/mqtt/settings.h"
#include "server/record/store/database.h"
#include "server/record/store/store.h"
#include "server/ward/ward.h"

typedef struct {
    /* Used only while starting. */
    const pw_mqtt_settings *broker;
    const char *connection;
    pw_database *database; /* migrated; or NULL if pw_can_recall_ward, to start without it */
    /* These must outlive the ward. */
    pw_store *store;
    const char *url;        /* at which browsers reach this server, and by which it is known */
    const char *home_wards; /* ids between spaces, of the wards that it has first claim to */
} pw_ward_settings;

/* A ward that watches nothing yet. NULL if memory is short. */
pw_ward *pw_ward_create(uv_loop_t *loop);

/* Whether or not this works, stop the ward and destroy it. */
bool pw_ward_start(pw_ward *ward, const pw_ward_settings *settings, pw_error *error);

/* Records and acknowledges every frame that was taken. Call it before closing the store. */
void pw_ward_stop(pw_ward *ward);

/* Call it once the store is closed and the loop has run out. */
void pw_ward_destroy(pw_ward *ward);

#endif
