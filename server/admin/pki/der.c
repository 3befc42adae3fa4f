#include "server/admin/pki/der.h"

#include <mbedtls/asn1write.h>
#include <string.h>

#include "server/admin/pki/signer.h"

static void account(pw_der *der, int written)
{
    if (written >= 0) {
        der->size += (size_t)written;
    } else if (der->status == 0) {
        der->status = written;
    }
}

pw_der pw_der_begin(unsigned char *buffer, size_t capacity)
{
    return (pw_der){.start = buffer, .at = buffer + capacity};
}

void pw_der_raw(pw_der *der, const void *bytes, size_t size)
{
    account(der, mbedtls_asn1_write_raw_buffer(&der->at, der->start, bytes, size));
}

void pw_der_wrap(pw_der *der, unsigned char tag, size_t mark)
{
    account(der, mbedtls_asn1_write_len(&der->at, der->start, der->size - mark));
    account(der, mbedtls_asn1_write_tag(&der->at, der->start, tag));
}

void pw_der_sequence(pw_der *der, size_t mark)
{
    pw_der_wrap(der, MBEDTLS_ASN1_CONSTRUCTED | MBEDTLS_ASN1_SEQUENCE, mark);
}

void pw_der_value(pw_der *der, unsigned char tag, const void *bytes, size_t size)
{
    size_t mark = der->size;
    pw_der_raw(der, bytes, size);
    pw_der_wrap(der, tag, mark);
}

void pw_der_time(pw_der *der, int64_t time_ms)
{
    /* RFC 5280 wants a year of two digits until 2049, and of four from then on. */
    pw_x509_time time = pw_x509_time_from_ms(time_ms);
    bool short_year = strncmp(time.text, "2050", 4) < 0;
    const char *digits = short_year ? time.text + 2 : time.text;
    size_t mark = der->size;
    pw_der_raw(der, "Z", 1);
    pw_der_raw(der, digits, strlen(digits));
    pw_der_wrap(der, short_year ? MBEDTLS_ASN1_UTC_TIME : MBEDTLS_ASN1_GENERALIZED_TIME, mark);
}
