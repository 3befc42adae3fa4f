/* The secret in a session cookie or a bearer token, and the digest by which the server knows it. */
#ifndef PW_SERVER_WEB_ACCOUNTS_SECRET_H
#define PW_SERVER_WEB_ACCOUNTS_SECRET_H

#include <stdint.h>

/* 200 random bits: too many to guess, so a fast hash is enough to keep them. */
typedef struct {
    char text[41];
} pw_secret;

/* SHA-256, in hexadecimal. */
typedef struct {
    char text[65];
} pw_digest;

pw_secret pw_secret_make(void);

pw_digest pw_digest_of(const char *secret);

/* The start of a digest, as a key for tables in which nobody may contrive a collision. */
uint64_t pw_fingerprint_of(const char *text);

#endif
