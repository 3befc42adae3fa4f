/* What can be asked of the service that runs a ward. */
#ifndef PW_SERVER_WARD_SERVICE_STATUS_H
#define PW_SERVER_WARD_SERVICE_STATUS_H

#include <jansson.h>

#include "server/ingest/counts.h"
#include "server/ward/ward.h"

/* While it is, no backlog is fetched, and observers leave out all that they can. */
bool pw_ward_is_overloaded(const pw_ward *ward);

/* How the link to the gateways is. */
bool pw_ward_has_broker(const pw_ward *ward);
pw_ingest_counts pw_ward_count_messages(const pw_ward *ward);

/* The address of this server, and every live server's as [{"url", "wards": [id]}]. Borrowed. */
const char *pw_ward_url(const pw_ward *ward);
json_t *pw_ward_servers(const pw_ward *ward);

/* Has an admission's newest waveforms stored within a second, so that they can be reviewed. */
void pw_ward_flush_waves(pw_ward *ward, int64_t admission_id);

#endif
