/* What the handlers share. Only this folder sees inside a pw_api. */
#ifndef PW_SERVER_WEB_API_STATE_H
#define PW_SERVER_WEB_API_STATE_H

#include "server/web/accounts/accounts.h"
#include "server/web/accounts/hasher.h"
#include "server/web/accounts/throttle.h"
#include "server/web/api/api.h"
#include "server/web/api/audit.h"
#include "server/web/api/pacer.h"
#include "server/web/http/server.h"
#include "server/web/paging/paging.h"
#include "support/file.h"

typedef struct pw_certificates pw_certificates;
typedef struct pw_download pw_download;
typedef struct pw_live pw_live;
typedef struct pw_origins pw_origins;
typedef struct pw_staffing pw_staffing;

struct pw_api {
    uv_loop_t *loop;
    pw_ward *ward;
    pw_store *store;
    const pw_hl7 *hl7;
    pw_accounts *accounts;
    pw_hasher hasher;
    pw_throttle throttle;
    uint64_t wrong_passwords;
    uint64_t slow_viewers;
    pw_audit audit;
    pw_pacer pacer;
    pw_certificates *certificates;
    pw_tls_config *tls;
    pw_http_server *http;
    pw_live *live;
    pw_origins *origins;
    pw_paging *paging;
    pw_staffing *staffing;
    char cookie_domain[256];
    pw_download *downloads[4]; /* each holds a thread and a connection to the database */
    size_t drawing_count;      /* of stored waves, under way off the loop */
    pw_path sign_in_code_path; /* empty if there is none */
    pw_digest pages_digest;    /* changes whenever any page or file does */
    bool stopped;              /* the ward, the store and `http` may be gone */
};

/* The files in sql/, named as "sql/manoeuvre_results.sql". */
extern const pw_embedded_set pw_api_sql;

#endif
