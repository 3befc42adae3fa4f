/* The ward's rows on their way to the store's journal, each as the JSON of one SQL statement. */
#ifndef PW_SERVER_WARD_SERVICE_ROWS_H
#define PW_SERVER_WARD_SERVICE_ROWS_H

#include "server/record/store/store.h"
#include "server/ward/ports.h"

/* The files in sql/, named as "sql/roster.sql". */
extern const pw_embedded_set pw_ward_sql;

/* Borrows `row`, which is the statement's only parameter. */
void pw_write_json(pw_store *store, const char *statement, const json_t *row);

void pw_write_row(pw_store *store, pw_row_kind kind, const json_t *row);

#endif
