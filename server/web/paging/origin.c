#include "server/web/paging/origin.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <curl/curl.h>

/* The library that will make the call reads the address, so the two cannot disagree. */
static bool read_origin(const char *url, pw_url_origin *origin)
{
    CURLU *parsed = curl_url();
    char *scheme = NULL;
    char *host = NULL;
    char *port = NULL;
    bool valid = curl_url_set(parsed, CURLUPART_URL, url, 0) == CURLUE_OK &&
                 curl_url_get(parsed, CURLUPART_SCHEME, &scheme, 0) == CURLUE_OK &&
                 curl_url_get(parsed, CURLUPART_HOST, &host, 0) == CURLUE_OK &&
                 (strcmp(scheme, "https") == 0 || strcmp(scheme, "http") == 0);
    if (valid) {
        curl_url_get(parsed, CURLUPART_PORT, &port, CURLU_NO_DEFAULT_PORT);
        int length = snprintf(origin->text, sizeof origin->text, "%s://%s%s%s", scheme, host,
                              port ? ":" : "", port ? port : "");
        valid = (size_t)length < sizeof origin->text;
    }
    curl_free(scheme);
    curl_free(host);
    curl_free(port);
    curl_url_cleanup(parsed);
    return valid;
}

static bool entry_allows(const char *entry, size_t length, const char *origin)
{
    const char *star = memchr(entry, '*', length);
    size_t head = star ? (size_t)(star - entry) : length;
    size_t tail = star ? length - head - 1 : 0;
    size_t size = strlen(origin);
    bool fits = star ? size > head + tail && star[1] == '.' : size == length;
    return fits && strncasecmp(entry, origin, head) == 0 &&
           strncasecmp(entry + length - tail, origin + size - tail, tail) == 0;
}

bool pw_url_check_origin(const char *url, const char *allowed, pw_url_origin *origin,
                         pw_error *error)
{
    if (!read_origin(url, origin)) {
        return PW_FAIL(error, "the address must be an https or http URL");
    }
    for (allowed += strspn(allowed, " "); *allowed; allowed += strspn(allowed, " ")) {
        size_t length = strcspn(allowed, " ");
        if (entry_allows(allowed, length, origin->text)) {
            return true;
        }
        allowed += length;
    }
    return PW_FAIL(error,
                   "this server may not call %s; an administrator can add it to [paging] "
                   "allowed",
                   origin->text);
}
