/* Makes and reads certificates. */
#include <arpa/inet.h>
#include <mbedtls/oid.h>
#include <mbedtls/version.h>
#include <stdio.h>
#include <string.h>

#include "server/admin/pki/der.h"
#include "server/admin/pki/pki.h"
#include "server/admin/pki/signer.h"
#include "support/random.h"
#include "support/text.h"

enum {
    /* RSA, because Chromium rejects what mbedTLS 2.28 signs with ECDSA. */
    AUTHORITY_KEY_BITS = 3072,
    RSA_EXPONENT = 65537,
    AUTHORITY_VALID_DAYS = 20 * 365,
    SERIAL_BYTES = PW_SERIAL_SIZE / 2,
    NAME_SIZE = 128,
    MAX_HOST_LENGTH = 253,
    /* The choices of GeneralName in RFC 5280. */
    DNS_NAME_TAG = MBEDTLS_ASN1_CONTEXT_SPECIFIC | 2,
    IP_ADDRESS_TAG = MBEDTLS_ASN1_CONTEXT_SPECIFIC | 7,
};

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-."

/* A certificate in the making. The first mbedTLS failure sticks in `status`. */
typedef struct {
    mbedtls_x509write_cert writer;
    mbedtls_pk_context key;
    int status;
} draft;

static void note(draft *certificate, int result)
{
    if (certificate->status == 0) {
        certificate->status = result;
    }
}

static void begin(draft *certificate, mbedtls_pk_type_t key_type)
{
    mbedtls_x509write_crt_init(&certificate->writer);
    mbedtls_pk_init(&certificate->key);
    certificate->status = mbedtls_pk_setup(&certificate->key, mbedtls_pk_info_from_type(key_type));
    if (certificate->status != 0) {
        return;
    }
    if (key_type == MBEDTLS_PK_RSA) {
        note(certificate, mbedtls_rsa_gen_key(mbedtls_pk_rsa(certificate->key), pw_pki_random, NULL,
                                              AUTHORITY_KEY_BITS, RSA_EXPONENT));
    } else {
        note(certificate,
             mbedtls_ecp_gen_key(MBEDTLS_ECP_DP_SECP256R1, mbedtls_pk_ec(certificate->key),
                                 pw_pki_random, NULL));
    }
}

static void set_parties(draft *certificate, const char *subject, const char *issuer,
                        mbedtls_pk_context *issuer_key)
{
    mbedtls_x509write_cert *writer = &certificate->writer;
    mbedtls_x509write_crt_set_md_alg(writer, MBEDTLS_MD_SHA256);
    mbedtls_x509write_crt_set_subject_key(writer, &certificate->key);
    mbedtls_x509write_crt_set_issuer_key(writer, issuer_key);
    note(certificate, mbedtls_x509write_crt_set_subject_name(writer, subject));
    note(certificate, mbedtls_x509write_crt_set_issuer_name(writer, issuer));
    note(certificate, mbedtls_x509write_crt_set_subject_key_identifier(writer));
    note(certificate, mbedtls_x509write_crt_set_authority_key_identifier(writer));
}

static void set_serial_and_validity(draft *certificate, int64_t now_ms, int valid_days)
{
    /* A first byte of 01xxxxxx keeps the number positive and at its full length. */
    unsigned char bytes[SERIAL_BYTES];
    pw_random_bytes(bytes, sizeof bytes);
    bytes[0] = (unsigned char)((bytes[0] & 0x3f) | 0x40);
#if MBEDTLS_VERSION_MAJOR >= 3
    note(certificate,
         mbedtls_x509write_crt_set_serial_raw(&certificate->writer, bytes, sizeof bytes));
#else
    mbedtls_mpi serial;
    mbedtls_mpi_init(&serial);
    note(certificate, mbedtls_mpi_read_binary(&serial, bytes, sizeof bytes));
    note(certificate, mbedtls_x509write_crt_set_serial(&certificate->writer, &serial));
    mbedtls_mpi_free(&serial);
#endif

    pw_x509_time from = pw_x509_time_from_ms(now_ms - PW_BACKDATE_MS);
    pw_x509_time until = pw_x509_time_from_ms(now_ms + valid_days * PW_DAY_MS);
    note(certificate,
         mbedtls_x509write_crt_set_validity(&certificate->writer, from.text, until.text));
}

/* The extension's value is a sequence of what `der` holds. */
static void set_extension(draft *certificate, const char *oid, pw_der *der)
{
    pw_der_sequence(der, 0);
    note(certificate, der->status);
    note(certificate, mbedtls_x509write_crt_set_extension(&certificate->writer, oid, strlen(oid), 0,
                                                          der->at, der->size));
}

static void set_purposes(draft *certificate, bool serves)
{
    unsigned char buffer[32];
    pw_der der = pw_der_begin(buffer, sizeof buffer);
    pw_der_value(&der, MBEDTLS_ASN1_OID, MBEDTLS_OID_CLIENT_AUTH, strlen(MBEDTLS_OID_CLIENT_AUTH));
    if (serves) {
        pw_der_value(&der, MBEDTLS_ASN1_OID, MBEDTLS_OID_SERVER_AUTH,
                     strlen(MBEDTLS_OID_SERVER_AUTH));
    }
    set_extension(certificate, MBEDTLS_OID_EXTENDED_KEY_USAGE, &der);
}

static void set_hosts(draft *certificate, const pw_hosts *hosts)
{
    unsigned char buffer[PW_PEM_SIZE / 2];
    pw_der der = pw_der_begin(buffer, sizeof buffer);
    for (size_t i = hosts->count; i-- > 0;) {
        const char *host = hosts->names[i];
        struct in6_addr address;
        if (inet_pton(AF_INET, host, &address) == 1) {
            pw_der_value(&der, IP_ADDRESS_TAG, &address, sizeof(struct in_addr));
        } else if (inet_pton(AF_INET6, host, &address) == 1) {
            pw_der_value(&der, IP_ADDRESS_TAG, &address, sizeof address);
        } else {
            pw_der_value(&der, DNS_NAME_TAG, host, strlen(host));
        }
    }
    set_extension(certificate, MBEDTLS_OID_SUBJECT_ALT_NAME, &der);
}

/* Signs, writes both PEM texts and frees the draft. */
static bool finish(draft *certificate, pw_credentials *made, pw_error *error)
{
    if (certificate->status == 0) {
        note(certificate,
             mbedtls_x509write_crt_pem(&certificate->writer, (unsigned char *)made->certificate,
                                       sizeof made->certificate, pw_pki_random, NULL));
        note(certificate, mbedtls_pk_write_key_pem(&certificate->key, (unsigned char *)made->key,
                                                   sizeof made->key));
    }
    mbedtls_x509write_crt_free(&certificate->writer);
    mbedtls_pk_free(&certificate->key);
    return pw_pki_succeeded(certificate->status, "make a certificate", error);
}

bool pw_pki_make_authority(int64_t now_ms, pw_credentials *authority, pw_error *error)
{
    /* A browser that trusts two installations must be able to tell their names apart. */
    char suffix[9];
    char name[NAME_SIZE];
    pw_random_text(suffix, sizeof suffix);
    snprintf(name, sizeof name, "CN=Pulseward authority %s", suffix);

    draft certificate;
    begin(&certificate, MBEDTLS_PK_RSA);
    set_parties(&certificate, name, name, &certificate.key);
    set_serial_and_validity(&certificate, now_ms, AUTHORITY_VALID_DAYS);
    note(&certificate, mbedtls_x509write_crt_set_basic_constraints(&certificate.writer, 1, 0));
    note(&certificate,
         mbedtls_x509write_crt_set_key_usage(&certificate.writer, MBEDTLS_X509_KU_KEY_CERT_SIGN |
                                                                      MBEDTLS_X509_KU_CRL_SIGN));
    return finish(&certificate, authority, error);
}

static bool is_plain_name(const char *name, size_t max_length)
{
    size_t length = strspn(name, NAME_CHARACTERS);
    return length > 0 && length <= max_length && name[length] == '\0';
}

static bool check_request(const pw_certificate_request *request, pw_error *error)
{
    if (!is_plain_name(request->name, 64)) {
        return PW_FAIL(error, "\"%s\" cannot name a certificate; use letters, digits and hyphens",
                       request->name);
    }
    for (size_t i = 0; i < request->hosts.count; i++) {
        const char *host = request->hosts.names[i];
        struct in6_addr address;
        if (!is_plain_name(host, MAX_HOST_LENGTH) && inet_pton(AF_INET6, host, &address) != 1) {
            return PW_FAIL(
                error, "\"%s\" is not a host name or an IP address; give it with no port", host);
        }
    }
    return true;
}

static void describe_leaf(draft *certificate, const char *subject, pw_signer *signer, bool serves)
{
    char issuer[NAME_SIZE] = "";
    mbedtls_x509_dn_gets(issuer, sizeof issuer, &signer->certificate.subject);
    set_parties(certificate, subject, issuer, &signer->key);
    note(certificate, mbedtls_x509write_crt_set_basic_constraints(&certificate->writer, 0, -1));
    note(certificate, mbedtls_x509write_crt_set_key_usage(&certificate->writer,
                                                          MBEDTLS_X509_KU_DIGITAL_SIGNATURE));
    set_purposes(certificate, serves);
}

bool pw_pki_issue(const pw_credentials *authority, const pw_certificate_request *request,
                  int64_t now_ms, pw_credentials *issued, pw_error *error)
{
    pw_signer signer;
    if (!check_request(request, error) || !pw_signer_open(&signer, authority, error)) {
        return false;
    }
    char subject[NAME_SIZE];
    snprintf(subject, sizeof subject, "CN=%s", request->name);

    draft certificate;
    begin(&certificate, MBEDTLS_PK_ECKEY);
    describe_leaf(&certificate, subject, &signer, request->hosts.count > 0);
    set_serial_and_validity(&certificate, now_ms, request->valid_days);
    if (request->hosts.count > 0) {
        set_hosts(&certificate, &request->hosts);
    }
    bool made = finish(&certificate, issued, error);
    pw_signer_close(&signer);
    return made;
}

static void copy_hosts(draft *certificate, const mbedtls_x509_crt *old)
{
    unsigned char buffer[PW_PEM_SIZE / 2];
    pw_der der = pw_der_begin(buffer, sizeof buffer);
    for (const mbedtls_x509_sequence *host = &old->subject_alt_names; host; host = host->next) {
        pw_der_value(&der, (unsigned char)host->buf.tag, host->buf.p, host->buf.len);
    }
    set_extension(certificate, MBEDTLS_OID_SUBJECT_ALT_NAME, &der);
}

static int reissue(pw_signer *signer, const mbedtls_x509_crt *old, int64_t now_ms, int valid_days,
                   char renewed[PW_PEM_SIZE])
{
    char subject[NAME_SIZE] = "";
    mbedtls_x509_dn_gets(subject, sizeof subject, &old->subject);
    bool serves = old->subject_alt_names.buf.p != NULL;

    draft certificate = {.key = old->pk}; /* borrowed */
    mbedtls_x509write_crt_init(&certificate.writer);
    describe_leaf(&certificate, subject, signer, serves);
    set_serial_and_validity(&certificate, now_ms, valid_days);
    if (serves) {
        copy_hosts(&certificate, old);
    }
    if (certificate.status == 0) {
        note(&certificate, mbedtls_x509write_crt_pem(&certificate.writer, (unsigned char *)renewed,
                                                     PW_PEM_SIZE, pw_pki_random, NULL));
    }
    mbedtls_x509write_crt_free(&certificate.writer);
    return certificate.status;
}

bool pw_pki_renew(const pw_credentials *authority, const char *certificate, int64_t now_ms,
                  int valid_days, char renewed[PW_PEM_SIZE], pw_error *error)
{
    pw_signer signer;
    if (!pw_signer_open(&signer, authority, error)) {
        return false;
    }
    mbedtls_x509_crt old;
    mbedtls_x509_crt_init(&old);
    uint32_t faults = MBEDTLS_X509_BADCERT_OTHER;
    if (mbedtls_x509_crt_parse(&old, (const unsigned char *)certificate, strlen(certificate) + 1) ==
        0) {
        mbedtls_x509_crt_verify(&old, &signer.certificate, NULL, NULL, &faults, NULL, NULL);
    }
    bool made =
        (faults & ~(uint32_t)MBEDTLS_X509_BADCERT_EXPIRED) == 0
            ? pw_pki_succeeded(reissue(&signer, &old, now_ms, valid_days, renewed),
                               "make a certificate", error)
            : PW_FAIL(error, "this installation's authority did not issue it; ask its issuer");
    mbedtls_x509_crt_free(&old);
    pw_signer_close(&signer);
    return made;
}

bool pw_pki_read_validity(const char *path, pw_validity *validity, pw_error *error)
{
    mbedtls_x509_crt parsed;
    mbedtls_x509_crt_init(&parsed);
    int result = mbedtls_x509_crt_parse_file(&parsed, path);
    if (result >= 0) {
        *validity = (pw_validity){pw_x509_time_to_ms(&parsed.valid_from),
                                  pw_x509_time_to_ms(&parsed.valid_to)};
    }
    mbedtls_x509_crt_free(&parsed);
    return result >= 0 || PW_FAIL(error, "cannot read a certificate from %s", path);
}

bool pw_pki_inspect(const char *certificate, pw_certificate_facts *facts, pw_error *error)
{
    mbedtls_x509_crt parsed;
    mbedtls_x509_crt_init(&parsed);
    int result = mbedtls_x509_crt_parse(&parsed, (const unsigned char *)certificate,
                                        strlen(certificate) + 1);
    if (result == 0 && parsed.serial.len > SERIAL_BYTES) {
        result = MBEDTLS_ERR_X509_INVALID_SERIAL;
    }
    if (result == 0) {
        pw_text_hex(facts->serial, parsed.serial.p, parsed.serial.len);
        facts->expires_ms = pw_x509_time_to_ms(&parsed.valid_to);
    }
    mbedtls_x509_crt_free(&parsed);
    return pw_pki_succeeded(result, "read the certificate", error);
}
