/*
 * Looks at the installation's certificates every few seconds: it takes up a renewed one for HTTPS
 * with no break, and warns of any that will soon expire. The pw_api owns it.
 */
#ifndef PW_SERVER_WEB_API_CERTIFICATES_H
#define PW_SERVER_WEB_API_CERTIFICATES_H

#include "server/web/api/state.h"

/* The files' paths are copied from `settings`. */
pw_certificates *pw_certificates_start(uv_loop_t *loop, pw_api *api,
                                       const pw_api_settings *settings);

void pw_certificates_stop(pw_certificates *certificates);

/* After the loop has run out and the store has closed. Accepts NULL. */
void pw_certificates_destroy(pw_certificates *certificates);

/* When the first of them expires, or 0 if none is known. */
int64_t pw_certificates_first_expiry_ms(const pw_certificates *certificates);

#endif
