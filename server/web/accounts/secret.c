#include "server/web/accounts/secret.h"

#include <stdlib.h>
#include <string.h>

#include <mbedtls/md.h>

#include "support/random.h"
#include "support/text.h"

pw_secret pw_secret_make(void)
{
    pw_secret secret;
    pw_random_text(secret.text, sizeof secret.text);
    return secret;
}

pw_digest pw_digest_of(const char *secret)
{
    pw_digest digest;
    unsigned char bytes[sizeof digest.text / 2];
    if (mbedtls_md(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), (const unsigned char *)secret,
                   strlen(secret), bytes) != 0) {
        abort(); /* a library without SHA-256: every secret would look alike */
    }
    pw_text_hex(digest.text, bytes, sizeof bytes);
    return digest;
}

uint64_t pw_fingerprint_of(const char *text)
{
    pw_digest digest = pw_digest_of(text);
    digest.text[2 * sizeof(uint64_t)] = '\0';
    return strtoull(digest.text, NULL, 16);
}
