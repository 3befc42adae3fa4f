#include "server/record/export/state.h"

#include <errno.h>
#include <string.h>

pw_query pw_export_query(const pw_export *export, const char *name)
{
    pw_query query = pw_query_named(&pw_export_sql, name);
    pw_query_add_id(&query, export->options.admission_id);
    pw_query_add_time(&query, export->options.span.from_ms);
    pw_query_add_time(&query, export->options.span.to_ms);
    return query;
}

bool pw_export_may_go_on(const pw_export *export, FILE *out, pw_error *error)
{
    if (export->options.cancelled != NULL && *export->options.cancelled) {
        return PW_FAIL(error, "the export was cancelled");
    }
    return out == NULL || (fflush(out) == 0 && !ferror(out)) ||
           PW_FAIL(error, "cannot write the export: %s", strerror(errno));
}

struct tm pw_export_utc(int64_t wall_ms)
{
    time_t seconds = wall_ms / 1000;
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);
    return utc;
}
