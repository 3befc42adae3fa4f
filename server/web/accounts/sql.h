/* The files in sql/, compiled in and named as "sql/load.sql". */
#ifndef PW_SERVER_WEB_ACCOUNTS_SQL_H
#define PW_SERVER_WEB_ACCOUNTS_SQL_H

#include "support/embedded.h"

extern const pw_embedded_set pw_accounts_sql;

#endif
