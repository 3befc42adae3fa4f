/*
 * The live stream: it observes the ward and tells every viewer. Each message is written once,
 * however many will get it. The pw_api owns it.
 */
#ifndef PW_SERVER_WEB_API_LIVE_H
#define PW_SERVER_WEB_API_LIVE_H

#include <stddef.h>

#include "server/web/api/call.h"

pw_live *pw_live_start(uv_loop_t *loop, pw_api *api);

void pw_live_stop(pw_live *live);

/* After the loop has run out. Accepts NULL. */
void pw_live_destroy(pw_live *live);

typedef void pw_listener_visitor(void *context, const pw_user *user);

/* Visits the user of each console that shows the bed. */
void pw_live_each_console(const pw_live *live, const pw_bed *bed, pw_listener_visitor *visit,
                          void *context);

size_t pw_live_viewer_count(const pw_live *live);

#endif
