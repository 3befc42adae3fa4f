#include "server/admin/pki/signer.h"

#include <mbedtls/error.h>
#include <mbedtls/version.h>
#include <string.h>
#include <time.h>

#include "support/random.h"

int pw_pki_random(void *unused, unsigned char *bytes, size_t size)
{
    (void)unused;
    pw_random_bytes(bytes, size);
    return 0;
}

bool pw_pki_succeeded(int result, const char *action, pw_error *error)
{
    if (result >= 0) {
        return true;
    }
    char why[200];
    mbedtls_strerror(result, why, sizeof why);
    return PW_FAIL(error, "cannot %s: %s", action, why);
}

static int load_key(pw_signer *signer, const unsigned char *pem, size_t size)
{
    mbedtls_pk_context *key = &signer->key;
    const mbedtls_pk_context *certified = &signer->certificate.pk;
#if MBEDTLS_VERSION_MAJOR >= 3
    int result = mbedtls_pk_parse_key(key, pem, size, NULL, 0, pw_pki_random, NULL);
    return result != 0 ? result : mbedtls_pk_check_pair(certified, key, pw_pki_random, NULL);
#else
    int result = mbedtls_pk_parse_key(key, pem, size, NULL, 0);
    return result != 0 ? result : mbedtls_pk_check_pair(certified, key);
#endif
}

bool pw_signer_open(pw_signer *signer, const pw_credentials *authority, pw_error *error)
{
    mbedtls_x509_crt_init(&signer->certificate);
    mbedtls_pk_init(&signer->key);
    int result =
        mbedtls_x509_crt_parse(&signer->certificate, (const unsigned char *)authority->certificate,
                               strlen(authority->certificate) + 1);
    if (result == 0) {
        result =
            load_key(signer, (const unsigned char *)authority->key, strlen(authority->key) + 1);
    }
    if (!pw_pki_succeeded(result, "use the authority's certificate and key", error)) {
        pw_signer_close(signer);
        return false;
    }
    return true;
}

void pw_signer_close(pw_signer *signer)
{
    mbedtls_pk_free(&signer->key);
    mbedtls_x509_crt_free(&signer->certificate);
}

int pw_signer_sign(pw_signer *signer, const unsigned char digest[PW_SHA256_BYTES],
                   unsigned char signature[MBEDTLS_PK_SIGNATURE_MAX_SIZE], size_t *size)
{
#if MBEDTLS_VERSION_MAJOR >= 3
    return mbedtls_pk_sign(&signer->key, MBEDTLS_MD_SHA256, digest, PW_SHA256_BYTES, signature,
                           MBEDTLS_PK_SIGNATURE_MAX_SIZE, size, pw_pki_random, NULL);
#else
    return mbedtls_pk_sign(&signer->key, MBEDTLS_MD_SHA256, digest, PW_SHA256_BYTES, signature,
                           size, pw_pki_random, NULL);
#endif
}

pw_x509_time pw_x509_time_from_ms(int64_t time_ms)
{
    pw_x509_time formatted;
    struct tm utc;
    time_t seconds = time_ms / 1000;
    strftime(formatted.text, sizeof formatted.text, "%Y%m%d%H%M%S", gmtime_r(&seconds, &utc));
    return formatted;
}

int64_t pw_x509_time_to_ms(const mbedtls_x509_time *time)
{
    struct tm utc = {
        .tm_year = time->year - 1900,
        .tm_mon = time->mon - 1,
        .tm_mday = time->day,
        .tm_hour = time->hour,
        .tm_min = time->min,
        .tm_sec = time->sec,
    };
    return (int64_t)timegm(&utc) * 1000;
}
