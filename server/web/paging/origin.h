/* Which addresses the server may call. Without this, any nurse could aim it at any host. */
#ifndef PW_SERVER_WEB_PAGING_ORIGIN_H
#define PW_SERVER_WEB_PAGING_ORIGIN_H

#include <stdbool.h>

#include "support/error.h"

typedef struct {
    char text[280];
} pw_url_origin;

/*
 * Gives the URL's scheme, host and any unusual port, if the list allows them. An entry of the list
 * may begin its host with "*.", for any name below that.
 */
bool pw_url_check_origin(const char *url, const char *allowed, pw_url_origin *origin,
                         pw_error *error);

#endif
