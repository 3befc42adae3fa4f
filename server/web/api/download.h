/*
 * Sends an export as the answer to a call. The export runs on a thread of its own and writes into
 * a pipe, which the loop reads only as fast as the client does. So it holds no more than the pipe.
 */
#ifndef PW_SERVER_WEB_API_DOWNLOAD_H
#define PW_SERVER_WEB_API_DOWNLOAD_H

#include "server/record/export/export.h"
#include "server/web/api/call.h"

/* Takes over the call. It fills in the options' connection and their means of cancelling. */
void pw_download_start(pw_call *call, const pw_export_options *options);

/* The downloads then end by themselves as the loop runs on. */
void pw_download_cancel_all(pw_api *api);

#endif
