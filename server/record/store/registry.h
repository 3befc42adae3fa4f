/* Which gateway serves which bed, and who lies in it, as commands set it up. These calls block. */
#ifndef PW_SERVER_RECORD_STORE_REGISTRY_H
#define PW_SERVER_RECORD_STORE_REGISTRY_H

#include <stdbool.h>
#include <stdint.h>

#include "server/record/store/database.h"

typedef struct {
    const char *ward_id;
    const char *bed_id;
    const char *gateway_id;
    const char *certificate_serial; /* hexadecimal */
    int64_t certificate_expires_ms;
} pw_enrollment;

/*
 * Adds the ward, bed and gateway that are missing, and records the certificate. Refuses, changing
 * nothing, a bed that has another gateway or is in another ward, and a gateway at another bed.
 */
bool pw_registry_enroll(pw_database *database, const pw_enrollment *enrollment, pw_error *error);

/* The same, and makes the gateway portable: its bed is only where it waits for a patient. */
bool pw_registry_enroll_portable(pw_database *database, const pw_enrollment *enrollment,
                                 pw_error *error);

/* Retires the beds of the gateways whose ids begin so, until they are enrolled again. */
bool pw_registry_retire_beds(pw_database *database, const char *gateway_id_prefix, pw_error *error);

/* Admits an adult now. A bed that has a patient is left as it is, which is no failure. */
bool pw_registry_admit_if_empty(pw_database *database, const char *bed_id, const char *patient_name,
                                pw_error *error);

#endif
