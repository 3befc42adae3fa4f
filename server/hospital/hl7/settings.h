/* The [hl7] and [adt] sections of pulseward.conf. Each is off until it has an address. */
#ifndef PW_SERVER_HOSPITAL_HL7_SETTINGS_H
#define PW_SERVER_HOSPITAL_HL7_SETTINGS_H

#include <limits.h>
#include <stdint.h>

/* PEM files. Each is empty if it is not used. */
typedef struct {
    char ca[PATH_MAX]; /* the other side's certificate must come from it */
    char certificate[PATH_MAX];
    char key[PATH_MAX];
} pw_hl7_tls_files;

typedef struct {
    char facility[64];
    struct {
        char receiver[264]; /* host:port */
        char application[64];
        char facility[64];
        int64_t interval_s; /* between reports of a bed's vitals; 0 for none */
        int64_t queue_mb;
        pw_hl7_tls_files tls;
    } out;
    struct {
        char listen[264];
        char senders[1024]; /* IP addresses between spaces */
        pw_hl7_tls_files tls;
    } in;
} pw_hl7_settings;

#endif
