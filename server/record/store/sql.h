/* The files in sql/ and migrations/, compiled in and named as "sql/probe.sql". */
#ifndef PW_SERVER_RECORD_STORE_SQL_H
#define PW_SERVER_RECORD_STORE_SQL_H

#include "support/embedded.h"

extern const pw_embedded_set pw_store_sql;
extern const pw_embedded_set pw_store_migrations;

#endif
