/* Serves the pages and their files, which are compiled in. */
#ifndef PW_SERVER_WEB_API_PAGES_H
#define PW_SERVER_WEB_API_PAGES_H

#include <stdbool.h>

#include "server/web/api/call.h"

/* Changes whenever any of the files does. */
pw_digest pw_pages_digest(void);

/* Whether the path names a page, which only a user may see, and not a script, style or image. */
bool pw_pages_is_page(const char *path);

/* Ends the call. A visitor who is not signed in gets the sign-in page in place of any other. */
void pw_pages_serve(pw_call *call);

#endif
