/* Private to this folder: an authority loaded into mbedTLS, and what both its uses share. */
#ifndef PW_SERVER_ADMIN_PKI_SIGNER_H
#define PW_SERVER_ADMIN_PKI_SIGNER_H

#include <mbedtls/pk.h>
#include <mbedtls/x509_crt.h>

#include "server/admin/pki/pki.h"

/* Validity starts this much early, for a gateway whose clock is behind. */
#define PW_BACKDATE_MS (2 * PW_DAY_MS)

enum {
    PW_SHA256_BYTES = 32
};

typedef struct {
    mbedtls_x509_crt certificate;
    mbedtls_pk_context key;
} pw_signer;

/* YYYYMMDDhhmmss in UTC. */
typedef struct {
    char text[16];
} pw_x509_time;

/* Close it only if this succeeds. */
bool pw_signer_open(pw_signer *signer, const pw_credentials *authority, pw_error *error);
void pw_signer_close(pw_signer *signer);

/* Returns mbedTLS's result. */
int pw_signer_sign(pw_signer *signer, const unsigned char digest[PW_SHA256_BYTES],
                   unsigned char signature[MBEDTLS_PK_SIGNATURE_MAX_SIZE], size_t *size);

/* A random source, in the shape that mbedTLS calls. */
int pw_pki_random(void *unused, unsigned char *bytes, size_t size);

/* True if an mbedTLS result is no error. Otherwise says "cannot <action>: <why>". */
bool pw_pki_succeeded(int result, const char *action, pw_error *error);

pw_x509_time pw_x509_time_from_ms(int64_t time_ms);
int64_t pw_x509_time_to_ms(const mbedtls_x509_time *time);

#endif
