/* The pages that the server sends to a browser. They are constant, and nobody frees them. */
#ifndef PW_SERVER_WEB_PAGES_WEB_H
#define PW_SERVER_WEB_PAGES_WEB_H

#include "support/embedded.h"

/* Each file is named by its URL path without the leading slash, such as "lib/api.js". */
extern const pw_embedded_set pw_web_files;

#endif
