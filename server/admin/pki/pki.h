/*
 * The installation's certificate authority. Everything goes in and out as PEM text, so that no
 * caller sees mbedTLS and nothing needs freeing.
 */
#ifndef PW_SERVER_ADMIN_PKI_PKI_H
#define PW_SERVER_ADMIN_PKI_PKI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "support/error.h"

enum {
    PW_PEM_SIZE = 4096,
    PW_SERIAL_SIZE = 33, /* 32 hexadecimal digits and a NUL */
    PW_MAX_HOSTS = 16,
    PW_CRL_SIZE = 1 << 20, /* some 20,000 revoked certificates */
};

#define PW_DAY_MS INT64_C(86400000)

typedef struct {
    char certificate[PW_PEM_SIZE];
    char key[PW_PEM_SIZE];
} pw_credentials;

/* Names and addresses by which a machine is reached. The text is borrowed. */
typedef struct {
    const char *names[PW_MAX_HOSTS];
    size_t count;
} pw_hosts;

typedef struct {
    const char *name; /* the common name, which the broker takes for the client's identity */
    pw_hosts hosts;   /* with none, the holder can be a client but never a server */
    int valid_days;
} pw_certificate_request;

typedef struct {
    char serial[PW_SERIAL_SIZE];
    int64_t expires_ms;
} pw_certificate_facts;

typedef struct {
    int64_t from_ms;
    int64_t expires_ms;
} pw_validity;

/* Takes some seconds, to find the primes of an RSA key. */
bool pw_pki_make_authority(int64_t now_ms, pw_credentials *authority, pw_error *error);

bool pw_pki_issue(const pw_credentials *authority, const pw_certificate_request *request,
                  int64_t now_ms, pw_credentials *issued, pw_error *error);

/* Certifies the same name, hosts and key again. Refuses what this authority did not issue. */
bool pw_pki_renew(const pw_credentials *authority, const char *certificate, int64_t now_ms,
                  int valid_days, char renewed[PW_PEM_SIZE], pw_error *error);

/* Of the first certificate in a file, whoever issued it. */
bool pw_pki_read_validity(const char *path, pw_validity *validity, pw_error *error);

bool pw_pki_inspect(const char *certificate, pw_certificate_facts *facts, pw_error *error);

/*
 * Adds `serial` to the revocation list in `crl` and signs it anew. An empty `crl` starts a list,
 * and a NULL serial adds nothing. The list is valid for as long as the authority, since a broker
 * with an expired list refuses everyone.
 */
bool pw_pki_revoke(const pw_credentials *authority, const char *serial, int64_t now_ms,
                   char crl[PW_CRL_SIZE], pw_error *error);

#endif
