#include "server/web/paging/web_push.h"

#include <stdlib.h>
#include <string.h>

#include <jansson.h>
#include <mbedtls/base64.h>
#include <mbedtls/ecdh.h>
#include <mbedtls/ecdsa.h>
#include <mbedtls/gcm.h>
#include <mbedtls/hkdf.h>

#include "support/memory.h"
#include "support/random.h"
#include "support/text.h"

enum {
    SCALAR_BYTES = 32,
    POINT_BYTES = 65,
    AUTH_BYTES = 16,
    SALT_BYTES = 16,
    KEY_BYTES = 16,
    NONCE_BYTES = 12,
    TAG_BYTES = 16,
    LAST_RECORD = 2,
    /* Services refuse a token that lasts over a day, and clocks differ. */
    TOKEN_LIFE_S = 12 * 60 * 60,
};

static void append_base64url(pw_buffer *text, const void *bytes, size_t size)
{
    size_t length = 4 * (size / 3 + 1) + 1;
    char *encoded = pw_allocate(length);
    mbedtls_base64_encode((unsigned char *)encoded, length, &length, bytes, size);
    for (size_t i = 0; i < length && encoded[i] != '='; i++) {
        pw_buffer_append(text, encoded[i] == '+' ? "-" : encoded[i] == '/' ? "_" : &encoded[i], 1);
    }
    free(encoded);
}

/* False unless it holds exactly `size` bytes. */
static bool read_base64url(const char *text, unsigned char *bytes, size_t size)
{
    unsigned char plain[2 * POINT_BYTES];
    size_t length = strcspn(text, "=");
    if (length + 3 > sizeof plain) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        plain[i] = (unsigned char)(text[i] == '-' ? '+' : text[i] == '_' ? '/' : text[i]);
    }
    while (length % 4 != 0) {
        plain[length++] = '=';
    }
    size_t decoded = 0;
    return mbedtls_base64_decode(bytes, size, &decoded, plain, length) == 0 && decoded == size;
}

static int fill_randomly(void *context, unsigned char *bytes, size_t size)
{
    (void)context;
    pw_random_bytes(bytes, size);
    return 0;
}

/* All that one operation on the curve works with. */
typedef struct {
    mbedtls_ecp_group group;
    mbedtls_ecp_point point;
    mbedtls_mpi secret;
    mbedtls_mpi results[2];
} p256_work;

static bool begin_work(p256_work *work)
{
    mbedtls_ecp_group_init(&work->group);
    mbedtls_ecp_point_init(&work->point);
    mbedtls_mpi_init(&work->secret);
    mbedtls_mpi_init(&work->results[0]);
    mbedtls_mpi_init(&work->results[1]);
    return mbedtls_ecp_group_load(&work->group, MBEDTLS_ECP_DP_SECP256R1) == 0;
}

static void end_work(p256_work *work)
{
    mbedtls_mpi_free(&work->results[1]);
    mbedtls_mpi_free(&work->results[0]);
    mbedtls_mpi_free(&work->secret);
    mbedtls_ecp_point_free(&work->point);
    mbedtls_ecp_group_free(&work->group);
}

static bool make_pair(p256_work *work, unsigned char public_key[POINT_BYTES])
{
    size_t size = 0;
    return mbedtls_ecp_gen_keypair(&work->group, &work->secret, &work->point, fill_randomly,
                                   NULL) == 0 &&
           mbedtls_ecp_point_write_binary(&work->group, &work->point, MBEDTLS_ECP_PF_UNCOMPRESSED,
                                          &size, public_key, POINT_BYTES) == 0;
}

static void spell_key(char *key, size_t size, const unsigned char *bytes, size_t count)
{
    pw_buffer text = {0};
    append_base64url(&text, bytes, count);
    pw_text_copy(key, size, text.data);
    pw_buffer_free(&text);
}

bool pw_vapid_make_keys(pw_vapid_keys *keys)
{
    unsigned char public_key[POINT_BYTES] = {0};
    unsigned char private_key[SCALAR_BYTES] = {0};
    p256_work work;
    bool made = begin_work(&work) && make_pair(&work, public_key) &&
                mbedtls_mpi_write_binary(&work.secret, private_key, sizeof private_key) == 0;
    end_work(&work);
    spell_key(keys->public_key, sizeof keys->public_key, public_key, sizeof public_key);
    spell_key(keys->private_key, sizeof keys->private_key, private_key, sizeof private_key);
    return made;
}

static const mbedtls_md_info_t *sha256(void)
{
    return mbedtls_md_info_from_type(MBEDTLS_MD_SHA256);
}

static bool sign(const char *private_key, const pw_buffer *text,
                 unsigned char signature[2 * SCALAR_BYTES])
{
    unsigned char secret[SCALAR_BYTES];
    unsigned char hash[SCALAR_BYTES];
    p256_work work;
    bool made =
        begin_work(&work) && read_base64url(private_key, secret, sizeof secret) &&
        mbedtls_mpi_read_binary(&work.secret, secret, sizeof secret) == 0 &&
        mbedtls_md(sha256(), (const unsigned char *)text->data, text->size, hash) == 0 &&
        mbedtls_ecdsa_sign(&work.group, &work.results[0], &work.results[1], &work.secret, hash,
                           sizeof hash, fill_randomly, NULL) == 0 &&
        mbedtls_mpi_write_binary(&work.results[0], signature, SCALAR_BYTES) == 0 &&
        mbedtls_mpi_write_binary(&work.results[1], signature + SCALAR_BYTES, SCALAR_BYTES) == 0;
    end_work(&work);
    return made;
}

bool pw_vapid_authorise(const pw_vapid_keys *keys, const char *origin, const char *contact,
                        int64_t now_ms, pw_buffer *header)
{
    static const char HEAD[] = "{\"typ\":\"JWT\",\"alg\":\"ES256\"}";
    json_t *claims = json_pack("{s:s, s:I, s:s}", "aud", origin, "exp",
                               (json_int_t)now_ms / 1000 + TOKEN_LIFE_S, "sub", contact);
    char *claims_text = json_dumps(claims, JSON_COMPACT);
    json_decref(claims);
    if (claims_text == NULL) {
        return false;
    }
    pw_buffer token = {0};
    append_base64url(&token, HEAD, strlen(HEAD));
    pw_buffer_append_text(&token, ".");
    append_base64url(&token, claims_text, strlen(claims_text));
    free(claims_text);

    unsigned char signature[2 * SCALAR_BYTES] = {0};
    bool made = sign(keys->private_key, &token, signature);
    pw_buffer_append_text(&token, ".");
    append_base64url(&token, signature, sizeof signature);
    pw_buffer_printf(header, "vapid t=%s, k=%s", token.data, keys->public_key);
    pw_buffer_free(&token);
    return made;
}

/* What both sides can work out, from the sender's new key pair and the subscription. */
static bool agree(const pw_push_keys *keys, unsigned char own_key[POINT_BYTES],
                  unsigned char material[SCALAR_BYTES])
{
    static const char LABEL[] = "WebPush: info";
    unsigned char info[sizeof LABEL + POINT_BYTES + POINT_BYTES];
    unsigned char *their_key = info + sizeof LABEL;
    unsigned char auth[AUTH_BYTES];
    unsigned char shared[SCALAR_BYTES];
    p256_work work;
    bool agreed =
        begin_work(&work) && read_base64url(keys->p256dh, their_key, POINT_BYTES) &&
        read_base64url(keys->auth, auth, sizeof auth) && make_pair(&work, own_key) &&
        mbedtls_ecp_point_read_binary(&work.group, &work.point, their_key, POINT_BYTES) == 0 &&
        mbedtls_ecdh_compute_shared(&work.group, &work.results[0], &work.point, &work.secret,
                                    fill_randomly, NULL) == 0 &&
        mbedtls_mpi_write_binary(&work.results[0], shared, sizeof shared) == 0;
    end_work(&work);
    memcpy(info, LABEL, sizeof LABEL);
    memcpy(their_key + POINT_BYTES, own_key, POINT_BYTES);
    return agreed && mbedtls_hkdf(sha256(), auth, sizeof auth, shared, sizeof shared, info,
                                  sizeof info, material, SCALAR_BYTES) == 0;
}

static bool derive(const unsigned char *salt, const unsigned char *material, const char *label,
                   unsigned char *derived, size_t size)
{
    return mbedtls_hkdf(sha256(), salt, SALT_BYTES, material, SCALAR_BYTES,
                        (const unsigned char *)label, strlen(label) + 1, derived, size) == 0;
}

bool pw_web_push_encrypt(const pw_push_keys *keys, const char *text, pw_buffer *body)
{
    static const unsigned char RECORD_SIZE_AND_KEY_SIZE[] = {0, 0, 0x10, 0, POINT_BYTES};
    size_t size = strlen(text) + 1;
    unsigned char own_key[POINT_BYTES] = {0};
    unsigned char material[SCALAR_BYTES];
    unsigned char salt[SALT_BYTES];
    unsigned char key[KEY_BYTES];
    unsigned char nonce[NONCE_BYTES];
    pw_random_bytes(salt, sizeof salt);
    if (size > PW_WEB_PUSH_MAX_TEXT || !agree(keys, own_key, material) ||
        !derive(salt, material, "Content-Encoding: aes128gcm", key, sizeof key) ||
        !derive(salt, material, "Content-Encoding: nonce", nonce, sizeof nonce)) {
        return false;
    }
    unsigned char record[PW_WEB_PUSH_MAX_TEXT + TAG_BYTES];
    memcpy(record, text, size);
    record[size - 1] = LAST_RECORD;
    mbedtls_gcm_context cipher;
    mbedtls_gcm_init(&cipher);
    bool sealed = mbedtls_gcm_setkey(&cipher, MBEDTLS_CIPHER_ID_AES, key, 8 * KEY_BYTES) == 0 &&
                  mbedtls_gcm_crypt_and_tag(&cipher, MBEDTLS_GCM_ENCRYPT, size, nonce, sizeof nonce,
                                            NULL, 0, record, record, TAG_BYTES, record + size) == 0;
    mbedtls_gcm_free(&cipher);
    pw_buffer_append(body, salt, sizeof salt);
    pw_buffer_append(body, RECORD_SIZE_AND_KEY_SIZE, sizeof RECORD_SIZE_AND_KEY_SIZE);
    pw_buffer_append(body, own_key, sizeof own_key);
    pw_buffer_append(body, record, size + TAG_BYTES);
    return sealed;
}
