/*
 * All that a ward needs of the world: a clock, devices and a store. A server hands it the real
 * ones, and a test its own. No port may wait, or call the ward back.
 */
#ifndef PW_SERVER_WARD_PORTS_H
#define PW_SERVER_WARD_PORTS_H

#include <jansson.h>

#include "proto/command.h"
#include "server/ward/patient_context.h"
#include "support/clock.h"
#include "support/error.h"

typedef struct pw_device pw_device;

/* `refusal` is NULL if the gateway accepted, and otherwise says why not. */
typedef void pw_ward_reply(void *context, const char *refusal);

/* The rows that a ward writes. records.c gives their fields. Writing one twice is harmless. */
typedef enum {
    PW_ROW_BED,
    PW_ROW_ALARM,
    PW_ROW_EVENT,
    PW_ROW_SENSOR_MEMORY,
    PW_ROW_STANDING_ALARMS, /* all that this server has; any other of its alarms is over */
    PW_ROW_KIND_COUNT
} pw_row_kind;

typedef struct {
    void *context; /* comes first in every call */
    pw_instant (*now)(void *context);
    /* Unique among servers, and later ones are greater as far as their clocks agree. */
    int64_t (*next_id)(void *context);

    /*
     * Starts analysing and recording a gateway's frames, and passing them to monitor.h with
     * `device`. Returns the link for the next three, or NULL if it fails, which it logs.
     */
    void *(*open_device)(void *context, const char *id, pw_device *device,
                         const pw_patient_context *patient);
    void (*set_patient)(void *context, void *link, const pw_patient_context *patient);
    /* If this returns true, `reply` is called once, and later. It may be NULL. */
    bool (*command)(void *context, void *link, pw_command *command, pw_ward_reply *reply,
                    void *reply_context, pw_error *error);
    void (*close_device)(void *context, void *link);

    /* Writes a row to the database, in order, and as soon as that is there. Borrows the row. */
    void (*record)(void *context, pw_row_kind kind, const json_t *row);

    /* The server's local state, which outlasts a restart. Takes over `value`; NULL removes it. */
    void (*keep)(void *context, const char *key, json_t *value);
    /* A new reference, or NULL. */
    json_t *(*recall)(void *context, const char *key);
} pw_ward_ports;

#endif
