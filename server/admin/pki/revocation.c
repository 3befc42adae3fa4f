/* Writes the certificate revocation list of RFC 5280 section 5, which the broker enforces. */
#include <mbedtls/oid.h>
#include <mbedtls/pem.h>
#include <mbedtls/x509_crl.h>
#include <stdlib.h>
#include <string.h>

#include "server/admin/pki/der.h"
#include "server/admin/pki/pki.h"
#include "server/admin/pki/signer.h"
#include "support/memory.h"

enum {
    DER_CAPACITY = PW_CRL_SIZE / 2, /* so that its base 64 always fits */
};

static void write_algorithm(pw_der *der)
{
    size_t mark = der->size;
    pw_der_wrap(der, MBEDTLS_ASN1_NULL, mark);
    pw_der_value(der, MBEDTLS_ASN1_OID, MBEDTLS_OID_PKCS1_SHA256, strlen(MBEDTLS_OID_PKCS1_SHA256));
    pw_der_sequence(der, mark);
}

static void write_entry(pw_der *der, const unsigned char *serial, size_t size, int64_t revoked_ms)
{
    size_t mark = der->size;
    pw_der_time(der, revoked_ms);
    pw_der_value(der, MBEDTLS_ASN1_INTEGER, serial, size);
    pw_der_sequence(der, mark);
}

static void write_entries(pw_der *der, const mbedtls_x509_crl *old, const mbedtls_x509_buf *serial,
                          int64_t now_ms)
{
    size_t mark = der->size;
    bool is_new = serial->len > 0;
    for (const mbedtls_x509_crl_entry *entry = &old->entry; entry != NULL && entry->serial.len > 0;
         entry = entry->next) {
        if (entry->serial.len == serial->len &&
            memcmp(entry->serial.p, serial->p, serial->len) == 0) {
            is_new = false;
        }
        write_entry(der, entry->serial.p, entry->serial.len,
                    pw_x509_time_to_ms(&entry->revocation_date));
    }
    if (is_new) {
        write_entry(der, serial->p, serial->len, now_ms);
    }
    if (der->size > mark) { /* an empty list must be left out */
        pw_der_sequence(der, mark);
    }
}

/* Completes the signed part, of which `body` holds the entries. */
static void write_heading(pw_der *body, const mbedtls_x509_crt *authority, int64_t now_ms)
{
    pw_der_time(body, pw_x509_time_to_ms(&authority->valid_to));
    pw_der_time(body, now_ms - PW_BACKDATE_MS);
    pw_der_raw(body, authority->subject_raw.p, authority->subject_raw.len);
    write_algorithm(body);
    pw_der_sequence(body, 0);
}

static int sign(pw_signer *signer, const pw_der *body, pw_der *list)
{
    unsigned char digest[PW_SHA256_BYTES];
    /* A bit string opens with its count of unused bits. */
    unsigned char bits[1 + MBEDTLS_PK_SIGNATURE_MAX_SIZE] = {0};
    size_t size = 0;
    int result =
        mbedtls_md(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), body->at, body->size, digest);
    if (result == 0) {
        result = pw_signer_sign(signer, digest, bits + 1, &size);
    }
    pw_der_value(list, MBEDTLS_ASN1_BIT_STRING, bits, 1 + size);
    write_algorithm(list);
    pw_der_raw(list, body->at, body->size);
    pw_der_sequence(list, 0);
    return result != 0 ? result : list->status;
}

static int write_list(pw_signer *signer, const mbedtls_x509_crl *old,
                      const mbedtls_x509_buf *serial, int64_t now_ms, char *crl)
{
    unsigned char *scratch = pw_allocate(2 * (size_t)DER_CAPACITY);
    pw_der body = pw_der_begin(scratch, DER_CAPACITY);
    pw_der list = pw_der_begin(scratch + DER_CAPACITY, DER_CAPACITY);
    write_entries(&body, old, serial, now_ms);
    write_heading(&body, &signer->certificate, now_ms);
    int result = body.status != 0 ? body.status : sign(signer, &body, &list);
    if (result == 0) {
        size_t size = 0;
        result =
            mbedtls_pem_write_buffer("-----BEGIN X509 CRL-----\n", "-----END X509 CRL-----\n",
                                     list.at, list.size, (unsigned char *)crl, PW_CRL_SIZE, &size);
    }
    free(scratch);
    return result;
}

/* `serial` comes with its room in `len`, and leaves with its length there. */
static int parse_serial(const char *hex, mbedtls_x509_buf *serial)
{
    mbedtls_mpi number;
    mbedtls_mpi_init(&number);
    int result = mbedtls_mpi_read_string(&number, 16, hex);
    if (result == 0 && mbedtls_mpi_size(&number) > serial->len) {
        result = MBEDTLS_ERR_X509_INVALID_SERIAL;
    }
    if (result == 0) {
        serial->len = mbedtls_mpi_size(&number);
        result = mbedtls_mpi_write_binary(&number, serial->p, serial->len);
    }
    mbedtls_mpi_free(&number);
    return result;
}

bool pw_pki_revoke(const pw_credentials *authority, const char *serial, int64_t now_ms,
                   char crl[PW_CRL_SIZE], pw_error *error)
{
    pw_signer signer;
    if (!pw_signer_open(&signer, authority, error)) {
        return false;
    }
    unsigned char bytes[PW_SERIAL_SIZE / 2];
    mbedtls_x509_buf added = {.p = bytes, .len = sizeof bytes};
    mbedtls_x509_crl old;
    mbedtls_x509_crl_init(&old);
    int result = parse_serial(serial != NULL ? serial : "0", &added);
    if (result == 0 && crl[0] != '\0') {
        result = mbedtls_x509_crl_parse(&old, (const unsigned char *)crl, strlen(crl) + 1);
    }
    if (result == 0) {
        result = write_list(&signer, &old, &added, now_ms, crl);
    }
    mbedtls_x509_crl_free(&old);
    pw_signer_close(&signer);
    return pw_pki_succeeded(result, "update the revocation list", error);
}
