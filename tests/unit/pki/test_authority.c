#include <mbedtls/x509_crl.h>
#include <mbedtls/x509_crt.h>
#include <string.h>

#include "server/admin/pki/pki.h"
#include "support/clock.h"
#include "tests/unit/unit.h"

static pw_credentials authority;
static char crl[PW_CRL_SIZE];
static pw_error error;

static int make_authority(void **state)
{
    (void)state;
    return pw_pki_make_authority(pw_wall_ms(), &authority, &error) ? 0 : -1;
}

static pw_credentials issue(const char *name, const char *host, int valid_days)
{
    pw_certificate_request request = {name, {{host}, host != NULL}, valid_days};
    pw_credentials issued;
    assert_true(pw_pki_issue(&authority, &request, pw_wall_ms(), &issued, &error));
    return issued;
}

static void revoke_certificate(const pw_credentials *holder)
{
    pw_certificate_facts facts;
    assert_true(pw_pki_inspect(holder->certificate, &facts, &error));
    assert_true(pw_pki_revoke(&authority, facts.serial, pw_wall_ms(), crl, &error));
}

static void parse(mbedtls_x509_crt *parsed, const char *pem)
{
    mbedtls_x509_crt_init(parsed);
    assert_int_equal(mbedtls_x509_crt_parse(parsed, (const unsigned char *)pem, strlen(pem) + 1),
                     0);
}

/* What a peer holds against the certificate: MBEDTLS_X509_BADCERT_ flags. */
static uint32_t objections(const pw_credentials *holder, const char *host)
{
    mbedtls_x509_crt trusted;
    mbedtls_x509_crt leaf;
    mbedtls_x509_crl revoked;
    parse(&trusted, authority.certificate);
    parse(&leaf, holder->certificate);
    mbedtls_x509_crl_init(&revoked);
    if (crl[0] != '\0') {
        assert_int_equal(mbedtls_x509_crl_parse(&revoked, (unsigned char *)crl, strlen(crl) + 1),
                         0);
    }
    uint32_t flags = 0;
    mbedtls_x509_crt_verify(&leaf, &trusted, &revoked, host, &flags, NULL, NULL);
    mbedtls_x509_crl_free(&revoked);
    mbedtls_x509_crt_free(&leaf);
    mbedtls_x509_crt_free(&trusted);
    return flags;
}

static void a_server_is_trusted_under_its_own_host_alone(void **state)
{
    (void)state;
    pw_credentials server = issue("server.main", "ward.example", 30);
    assert_int_equal(objections(&server, "ward.example"), 0);
    assert_int_equal(objections(&server, "other.example"), MBEDTLS_X509_BADCERT_CN_MISMATCH);
}

static void a_certificate_ends_when_asked(void **state)
{
    (void)state;
    pw_credentials gateway = issue("gw-1", NULL, -1);
    pw_certificate_facts facts;
    assert_true(pw_pki_inspect(gateway.certificate, &facts, &error));
    assert_near((double)(pw_wall_ms() - facts.expires_ms) / 86400e3, 1.0, 0.1);
    assert_int_equal(objections(&gateway, NULL), MBEDTLS_X509_BADCERT_EXPIRED);
}

static void revocations_add_up_and_spare_the_others(void **state)
{
    (void)state;
    pw_credentials first = issue("gw-1", NULL, 30);
    pw_credentials second = issue("gw-2", NULL, 30);
    pw_credentials spared = issue("gw-3", NULL, 30);
    assert_true(pw_pki_revoke(&authority, NULL, pw_wall_ms(), crl, &error));
    assert_int_equal(objections(&first, NULL), 0);

    revoke_certificate(&first);
    revoke_certificate(&second);
    size_t length = strlen(crl);
    revoke_certificate(&first);
    assert_int_equal(strlen(crl), length);
    assert_int_equal(objections(&first, NULL), MBEDTLS_X509_BADCERT_REVOKED);
    assert_int_equal(objections(&second, NULL), MBEDTLS_X509_BADCERT_REVOKED);
    assert_int_equal(objections(&spared, NULL), 0);
}

static void a_name_cannot_add_fields_to_the_subject(void **state)
{
    (void)state;
    pw_certificate_request request = {.name = "gw,CN=server.main", .valid_days = 1};
    pw_credentials issued;
    assert_false(pw_pki_issue(&authority, &request, pw_wall_ms(), &issued, &error));
    assert_non_null(strstr(error.message, "cannot name a certificate"));
}

static void an_authority_with_another_key_is_refused(void **state)
{
    (void)state;
    pw_credentials mixed = issue("gw-1", NULL, 30);
    memcpy(mixed.certificate, authority.certificate, sizeof mixed.certificate);
    pw_certificate_request request = {.name = "gw-2", .valid_days = 1};
    pw_credentials issued;
    assert_false(pw_pki_issue(&mixed, &request, pw_wall_ms(), &issued, &error));
    assert_non_null(strstr(error.message, "authority's certificate and key"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_server_is_trusted_under_its_own_host_alone),
        cmocka_unit_test(a_certificate_ends_when_asked),
        cmocka_unit_test(revocations_add_up_and_spare_the_others),
        cmocka_unit_test(a_name_cannot_add_fields_to_the_subject),
        cmocka_unit_test(an_authority_with_another_key_is_refused),
    };
    return cmocka_run_group_tests(tests, make_authority, NULL);
}
