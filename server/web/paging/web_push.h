/*
 * The cryptography of Web Push: a message that only the phone can read (RFC 8291), and proof to
 * its push service of who sends it (RFC 8292). Keys are P-256, in base64url. No I/O.
 */
#ifndef PW_SERVER_WEB_PAGING_WEB_PUSH_H
#define PW_SERVER_WEB_PAGING_WEB_PUSH_H

#include <stdbool.h>
#include <stdint.h>

#include "support/buffer.h"

enum {
    /* A push service must take 4096 bytes, of which the encoding needs 103. */
    PW_WEB_PUSH_MAX_TEXT = 3993
};

typedef struct {
    char public_key[88];
    char private_key[44];
} pw_vapid_keys;

/* Of a browser's subscription. */
typedef struct {
    char p256dh[96];
    char auth[32];
} pw_push_keys;

bool pw_vapid_make_keys(pw_vapid_keys *keys);

/* Appends the value of the Authorization header, for a push service of this origin. */
bool pw_vapid_authorise(const pw_vapid_keys *keys, const char *origin, const char *contact,
                        int64_t now_ms, pw_buffer *header);

/* Appends the body, in the content encoding aes128gcm. False if the keys are not valid. */
bool pw_web_push_encrypt(const pw_push_keys *keys, const char *text, pw_buffer *body);

#endif
