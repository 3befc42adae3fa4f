#include "server/ward/service/rows.h"

#include <stdlib.h>

static const char *const STATEMENTS[PW_ROW_KIND_COUNT] = {
    [PW_ROW_BED] = "sql/save_bed.sql",
    [PW_ROW_ALARM] = "sql/save_alarm.sql",
    [PW_ROW_EVENT] = "sql/log_event.sql",
    [PW_ROW_SENSOR_MEMORY] = "sql/save_sensor_memory.sql",
    [PW_ROW_STANDING_ALARMS] = "sql/close_other_alarms.sql",
};

void pw_write_json(pw_store *store, const char *statement, const json_t *row)
{
    /* Seven digits are all that a float has. */
    char *text = json_dumps(row, JSON_COMPACT | JSON_REAL_PRECISION(7));
    pw_query query = pw_query_named(&pw_ward_sql, statement);
    pw_query_add_text(&query, text);
    pw_store_write(store, &query);
    free(text);
}

void pw_write_row(pw_store *store, pw_row_kind kind, const json_t *row)
{
    pw_write_json(store, STATEMENTS[kind], row);
}
