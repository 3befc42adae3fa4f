/*
 * TLS 1.2 with forward secrecy, from buffer to buffer. It does no I/O, and nothing else in the
 * server's networking knows which library is behind it.
 *
 * A configuration lasts until its maker and all of its sessions have let it go. One thread makes
 * and destroys both; in between, a session may be used by any one thread at a time.
 */
#ifndef PW_SERVER_WEB_HTTP_TLS_H
#define PW_SERVER_WEB_HTTP_TLS_H

#include <stdbool.h>
#include <stddef.h>

#include "support/buffer.h"
#include "support/error.h"

typedef struct pw_tls_config pw_tls_config;
typedef struct pw_tls pw_tls;

typedef enum {
    PW_TLS_DONE,
    PW_TLS_NEEDS_INPUT,
    PW_TLS_ENDED, /* closed by the peer, or broken */
} pw_tls_status;

/* Paths of PEM files. One that is not used is NULL or empty. */
typedef struct {
    const char *certificate;
    const char *key;
    const char *ca; /* the peer must have a certificate from it */
} pw_tls_files;

/* A server needs its certificate and key, and a client its ca. */
pw_tls_config *pw_tls_config_for_server(pw_tls_files files, pw_error *error);
pw_tls_config *pw_tls_config_for_client(pw_tls_files files, const char *host, pw_error *error);
void pw_tls_config_release(pw_tls_config *config);

/* The session takes what has arrived from `input`, and adds what must be sent to `output`. */
pw_tls *pw_tls_create(pw_tls_config *config, pw_buffer *input, pw_buffer *output);
void pw_tls_destroy(pw_tls *tls);

/* Costs milliseconds of arithmetic, so keep it off an event loop. */
pw_tls_status pw_tls_handshake(pw_tls *tls);

/* Why the handshake ended, in static words. */
const char *pw_tls_failure(const pw_tls *tls);

/* Decrypts up to *size bytes. When done, *size says how many, which is at least one. */
pw_tls_status pw_tls_read(pw_tls *tls, char *plain, size_t *size);

bool pw_tls_write(pw_tls *tls, const char *plain, size_t size);

/* Tells the peer that nothing was cut off. */
void pw_tls_finish(pw_tls *tls);

#endif
