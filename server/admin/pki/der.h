/*
 * Private to this folder: writes the DER that mbedTLS 2.28 has no writer for.
 *
 * DER puts a length before its content, so it is written back to front: note the size, write the
 * content from last field to first, then wrap it. The first failure sticks in `status`.
 */
#ifndef PW_SERVER_ADMIN_PKI_DER_H
#define PW_SERVER_ADMIN_PKI_DER_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    unsigned char *start;
    unsigned char *at; /* the first byte written so far */
    size_t size;       /* the bytes written so far */
    int status;        /* 0, or an mbedTLS error */
} pw_der;

pw_der pw_der_begin(unsigned char *buffer, size_t capacity);
void pw_der_raw(pw_der *der, const void *bytes, size_t size);
void pw_der_value(pw_der *der, unsigned char tag, const void *bytes, size_t size);
void pw_der_time(pw_der *der, int64_t time_ms);

/* Wraps all that was written since der->size was `mark`. */
void pw_der_wrap(pw_der *der, unsigned char tag, size_t mark);
void pw_der_sequence(pw_der *der, size_t mark);

#endif
