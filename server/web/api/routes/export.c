/* A span of an admission as a file to download. */
#include "server/web/api/download.h"
#include "server/web/api/record.h"
#include "server/web/api/routes.h"

static void start_export(pw_call *call, pw_admission_record record)
{
    int64_t anonymous = 0;
    if (!pw_call_integer(call, "anonymous", 0, 1, &anonymous)) {
        return;
    }
    const char *name = pw_http_parameter(call->request, "format");
    const pw_export_format *format = name != NULL ? pw_export_find_format(name) : NULL;
    if (format == NULL) {
        pw_call_refuse(call, 400, "Give a format: " PW_EXPORT_FORMAT_NAMES ".");
        return;
    }
    pw_download_start(call, &(pw_export_options){.admission_id = record.admission_id,
                                                 .span = record.span,
                                                 .format = format,
                                                 .anonymous = anonymous});
}

void pw_handle_export(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){0}, start_export);
}
