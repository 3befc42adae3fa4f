#include "server/web/http/tls.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <mbedtls/error.h>
#include <mbedtls/ssl.h>
#include <mbedtls/version.h>

#include "support/memory.h"
#include "support/random.h"
#include "support/text.h"

#if MBEDTLS_VERSION_MAJOR >= 3 && defined(MBEDTLS_SSL_PROTO_TLS1_3)
#define HAS_TLS_1_3
#include <psa/crypto.h>
#endif

struct pw_tls_config {
    mbedtls_ssl_config ssl;
    mbedtls_x509_crt certificate;
    mbedtls_pk_context key;
    mbedtls_x509_crt authority;
    char host[256]; /* that the server must prove to be; empty on a server */
    size_t references;
};

struct pw_tls {
    mbedtls_ssl_context ssl;
    pw_tls_config *config;
    pw_buffer *input;
    pw_buffer *output;
};

/* The library's ChaCha20 takes 0.6 of the time of its AES, even with the processor's help. */
static const int SUITES[] = {
#ifdef HAS_TLS_1_3
    MBEDTLS_TLS1_3_CHACHA20_POLY1305_SHA256,
    MBEDTLS_TLS1_3_AES_128_GCM_SHA256,
    MBEDTLS_TLS1_3_AES_256_GCM_SHA384,
#endif
    MBEDTLS_TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256,
    MBEDTLS_TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256,
    MBEDTLS_TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384,
    MBEDTLS_TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
    MBEDTLS_TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
    MBEDTLS_TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
    0,
};

/* The library would choose the largest curve on offer, which is the slowest. */
#if MBEDTLS_VERSION_MAJOR >= 3
/* Most clients of TLS 1.3 open with X25519, and to ask for another would cost a round trip. */
static const uint16_t GROUPS[] = {
    MBEDTLS_SSL_IANA_TLS_GROUP_SECP256R1,
    MBEDTLS_SSL_IANA_TLS_GROUP_X25519,
    MBEDTLS_SSL_IANA_TLS_GROUP_SECP384R1,
    MBEDTLS_SSL_IANA_TLS_GROUP_NONE,
};
#else
static const mbedtls_ecp_group_id CURVES[] = {
    MBEDTLS_ECP_DP_SECP256R1,
    MBEDTLS_ECP_DP_SECP384R1,
    MBEDTLS_ECP_DP_NONE,
};
#endif

static int give_random(void *context, unsigned char *bytes, size_t size)
{
    (void)context;
    pw_random_bytes(bytes, size);
    return 0;
}

static bool check_loaded(int code, const char *what, const char *path, pw_error *error)
{
    if (code == 0) {
        return true;
    }
    if (access(path, R_OK) != 0) {
        return PW_FAIL(error, "cannot read the %s %s: %s; check its path and owner", what, path,
                       strerror(errno));
    }
    char reason[160];
    mbedtls_strerror(code, reason, sizeof reason);
    return PW_FAIL(error, "%s is not a %s in PEM form (%s)", path, what, reason);
}

static bool load_identity(pw_tls_config *config, const char *certificate_path, const char *key_path,
                          pw_error *error)
{
    int code = mbedtls_x509_crt_parse_file(&config->certificate, certificate_path);
    if (!check_loaded(code, "certificate", certificate_path, error)) {
        return false;
    }
#if MBEDTLS_VERSION_MAJOR >= 3
    code = mbedtls_pk_parse_keyfile(&config->key, key_path, NULL, give_random, NULL);
    int pair = mbedtls_pk_check_pair(&config->certificate.pk, &config->key, give_random, NULL);
#else
    code = mbedtls_pk_parse_keyfile(&config->key, key_path, NULL);
    int pair = mbedtls_pk_check_pair(&config->certificate.pk, &config->key);
#endif
    if (!check_loaded(code, "private key", key_path, error)) {
        return false;
    }
    if (pair != 0) {
        return PW_FAIL(error, "the key %s does not belong to the certificate %s; name a pair",
                       key_path, certificate_path);
    }
    if (mbedtls_ssl_conf_own_cert(&config->ssl, &config->certificate, &config->key) != 0) {
        return PW_FAIL(error, "out of memory");
    }
    return true;
}

static pw_tls_config *create_config(int endpoint, pw_error *error)
{
#ifdef HAS_TLS_1_3
    if (psa_crypto_init() != PSA_SUCCESS) {
        pw_error_set(error, "cannot start the cryptography that TLS 1.3 needs");
        return NULL;
    }
#endif
    pw_tls_config *config = pw_allocate(sizeof *config);
    config->references = 1;
    mbedtls_ssl_config *ssl = &config->ssl;
    mbedtls_ssl_config_init(ssl);
    mbedtls_x509_crt_init(&config->certificate);
    mbedtls_x509_crt_init(&config->authority);
    mbedtls_pk_init(&config->key);
    if (mbedtls_ssl_config_defaults(ssl, endpoint, MBEDTLS_SSL_TRANSPORT_STREAM,
                                    MBEDTLS_SSL_PRESET_DEFAULT) != 0) {
        pw_error_set(error, "out of memory");
        pw_tls_config_release(config);
        return NULL;
    }
    mbedtls_ssl_conf_rng(ssl, give_random, NULL);
    mbedtls_ssl_conf_ciphersuites(ssl, SUITES);
#if MBEDTLS_VERSION_MAJOR >= 3
    mbedtls_ssl_conf_min_tls_version(ssl, MBEDTLS_SSL_VERSION_TLS1_2);
    mbedtls_ssl_conf_groups(ssl, GROUPS);
#else
    mbedtls_ssl_conf_min_version(ssl, MBEDTLS_SSL_MAJOR_VERSION_3, MBEDTLS_SSL_MINOR_VERSION_3);
    mbedtls_ssl_conf_curves(ssl, CURVES);
#endif
    return config;
}

static bool is_named(const char *path)
{
    return path && *path;
}

static bool load_files(pw_tls_config *config, pw_tls_files files, pw_error *error)
{
    if (is_named(files.ca)) {
        int code = mbedtls_x509_crt_parse_file(&config->authority, files.ca);
        /* Above zero, it counts the members of a bundle that it has skipped. */
        if (!check_loaded(code > 0 ? 0 : code, "certificate", files.ca, error)) {
            return false;
        }
        mbedtls_ssl_conf_ca_chain(&config->ssl, &config->authority, NULL);
        mbedtls_ssl_conf_authmode(&config->ssl, MBEDTLS_SSL_VERIFY_REQUIRED);
    }
    return !is_named(files.certificate) ||
           load_identity(config, files.certificate, files.key, error);
}

static pw_tls_config *load_config(int endpoint, pw_tls_files files, pw_error *error)
{
    pw_tls_config *config = create_config(endpoint, error);
    if (config && !load_files(config, files, error)) {
        pw_tls_config_release(config);
        return NULL;
    }
    return config;
}

pw_tls_config *pw_tls_config_for_server(pw_tls_files files, pw_error *error)
{
    return load_config(MBEDTLS_SSL_IS_SERVER, files, error);
}

pw_tls_config *pw_tls_config_for_client(pw_tls_files files, const char *host, pw_error *error)
{
    pw_tls_config *config = load_config(MBEDTLS_SSL_IS_CLIENT, files, error);
    if (config) {
        pw_text_copy(config->host, sizeof config->host, host);
    }
    return config;
}

void pw_tls_config_release(pw_tls_config *config)
{
    if (!config || --config->references > 0) {
        return;
    }
    mbedtls_ssl_config_free(&config->ssl);
    mbedtls_x509_crt_free(&config->certificate);
    mbedtls_x509_crt_free(&config->authority);
    mbedtls_pk_free(&config->key);
    free(config);
}

static int give_output(void *context, const unsigned char *bytes, size_t size)
{
    pw_tls *tls = context;
    pw_buffer_append(tls->output, bytes, size);
    return (int)size;
}

static int take_input(void *context, unsigned char *bytes, size_t size)
{
    pw_tls *tls = context;
    if (tls->input->size == 0) {
        return MBEDTLS_ERR_SSL_WANT_READ;
    }
    size_t taken = size < tls->input->size ? size : tls->input->size;
    memcpy(bytes, tls->input->data, taken);
    pw_buffer_consume(tls->input, taken);
    return (int)taken;
}

pw_tls *pw_tls_create(pw_tls_config *config, pw_buffer *input, pw_buffer *output)
{
    pw_tls *tls = pw_allocate(sizeof *tls);
    tls->config = config;
    config->references++;
    tls->input = input;
    tls->output = output;
    mbedtls_ssl_init(&tls->ssl);
    if (mbedtls_ssl_setup(&tls->ssl, &config->ssl) != 0 ||
        (*config->host && mbedtls_ssl_set_hostname(&tls->ssl, config->host) != 0)) {
        pw_tls_destroy(tls);
        return NULL;
    }
    mbedtls_ssl_set_bio(&tls->ssl, tls, give_output, take_input, NULL);
    return tls;
}

void pw_tls_destroy(pw_tls *tls)
{
    if (tls) {
        mbedtls_ssl_free(&tls->ssl);
        pw_tls_config_release(tls->config);
        free(tls);
    }
}

static pw_tls_status status_of_failure(int code)
{
    return code == MBEDTLS_ERR_SSL_WANT_READ ? PW_TLS_NEEDS_INPUT : PW_TLS_ENDED;
}

pw_tls_status pw_tls_handshake(pw_tls *tls)
{
    int code = mbedtls_ssl_handshake(&tls->ssl);
    return code == 0 ? PW_TLS_DONE : status_of_failure(code);
}

const char *pw_tls_failure(const pw_tls *tls)
{
    uint32_t faults = mbedtls_ssl_get_verify_result(&tls->ssl);
    if (faults == 0 || faults == UINT32_MAX) {
        return "the TLS handshake failed";
    }
    return faults == MBEDTLS_X509_BADCERT_CN_MISMATCH
               ? "its certificate does not have that host name"
               : "its certificate has expired, or is from another authority";
}

pw_tls_status pw_tls_read(pw_tls *tls, char *plain, size_t *size)
{
    int count = mbedtls_ssl_read(&tls->ssl, (unsigned char *)plain, *size);
    if (count <= 0) {
        return status_of_failure(count);
    }
    *size = (size_t)count;
    return PW_TLS_DONE;
}

bool pw_tls_write(pw_tls *tls, const char *plain, size_t size)
{
    for (size_t done = 0; done < size;) {
        int count = mbedtls_ssl_write(&tls->ssl, (const unsigned char *)plain + done, size - done);
        if (count <= 0) {
            return false;
        }
        done += (size_t)count;
    }
    return true;
}

void pw_tls_finish(pw_tls *tls)
{
    mbedtls_ssl_close_notify(&tls->ssl);
}
