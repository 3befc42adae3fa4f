#include "server/ward/service/status.h"

#include "server/ward/service/state.h"

bool pw_ward_is_overloaded(const pw_ward *ward)
{
    return pw_overload_holds(&pw_ward_service_of(ward)->overload);
}

bool pw_ward_has_broker(const pw_ward *ward)
{
    return pw_ingest_connected(pw_ward_service_of(ward)->ingest);
}

pw_ingest_counts pw_ward_count_messages(const pw_ward *ward)
{
    return pw_ingest_count(pw_ward_service_of(ward)->ingest);
}

const char *pw_ward_url(const pw_ward *ward)
{
    return pw_ward_service_of(ward)->lease.url;
}

json_t *pw_ward_servers(const pw_ward *ward)
{
    return pw_ward_service_of(ward)->lease.servers;
}

void pw_ward_flush_waves(pw_ward *ward, int64_t admission_id)
{
    pw_recorder_flush(pw_ward_service_of(ward)->recorder, admission_id);
}
