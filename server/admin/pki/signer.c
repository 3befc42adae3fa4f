#include "server/admin/pki/signer.h"

#include <mbedtls/error.h>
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

bool pw_signer_open(pw_signer *signer, const pw_credentials *authority, pw_error *error)
{
    mbedtls_x509_crt_init(&signer->certificate);
    mbedtls_pk_init(&signer->key);
    int result =
        mbedtls_x509_crt_parse(&signer->certificate, (const unsigned char *)authority->certificate,
                               strlen(authority->certificate) + 1);
    if (result == 0) {
        result = mbedtls_pk_parse_key(&signer->key, (const unsigned char *)authority->key,
                                      strlen(authority->key) + 1, NULL, 0);
    }
    if (result == 0) {
        result = mbedtls_pk_check_pair(&signer->certificate.pk, &signer->key);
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
