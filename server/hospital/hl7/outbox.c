#include "server/hospital/hl7/outbox.h"

#include <stdlib.h>
#include <string.h>

#include "server/record/store/row_id.h"
#include "support/memory.h"

extern const pw_embedded_set pw_hl7_sql;

void pw_hl7_outbox_init(pw_hl7_outbox *outbox, pw_store *store, const char *server,
                        size_t max_bytes)
{
    *outbox = (pw_hl7_outbox){
        .store = store, .server = server, .max_bytes = max_bytes, .first_id = pw_row_id_next()};
    TAILQ_INIT(&outbox->lanes[false]);
    TAILQ_INIT(&outbox->lanes[true]);
}

static void save(pw_hl7_outbox *outbox, pw_hl7_letter *letter, const char *refusal)
{
    pw_query query = pw_query_named(&pw_hl7_sql, "sql/save.sql");
    pw_query_add_id(&query, letter->id);
    pw_query_add_text(&query, outbox->server);
    pw_query_add_flag(&query, letter->is_alarm);
    pw_query_add_text(&query, letter->text);
    pw_query_add_text(&query, refusal);
    pw_store_write(outbox->store, &query);
    letter->saved = true;
}

static void discard(pw_hl7_outbox *outbox, pw_hl7_letter *letter)
{
    TAILQ_REMOVE(&outbox->lanes[letter->is_alarm], letter, link);
    outbox->count--;
    outbox->bytes -= strlen(letter->text);
    free(letter);
}

void pw_hl7_outbox_remove(pw_hl7_outbox *outbox, pw_hl7_letter *letter, const char *refusal)
{
    if (refusal) {
        save(outbox, letter, refusal);
    } else if (letter->saved) {
        pw_query query = pw_query_named(&pw_hl7_sql, "sql/forget.sql");
        pw_query_add_id(&query, letter->id);
        pw_store_write(outbox->store, &query);
    }
    discard(outbox, letter);
}

static void append(pw_hl7_outbox *outbox, int64_t id, bool is_alarm, const char *text, bool saved)
{
    size_t length = strlen(text);
    pw_hl7_letter *letter = pw_allocate(sizeof *letter + length + 1);
    *letter = (pw_hl7_letter){.id = id, .is_alarm = is_alarm, .saved = saved};
    memcpy(letter->text, text, length + 1);
    TAILQ_INSERT_TAIL(&outbox->lanes[is_alarm], letter, link);
    outbox->count++;
    outbox->bytes += length;
    while (outbox->bytes > outbox->max_bytes) {
        bool only_alarms = TAILQ_EMPTY(&outbox->lanes[false]);
        pw_hl7_outbox_remove(outbox, TAILQ_FIRST(&outbox->lanes[only_alarms]), NULL);
        outbox->dropped++;
    }
}

void pw_hl7_outbox_add(pw_hl7_outbox *outbox, int64_t id, bool is_alarm, const char *text)
{
    append(outbox, id, is_alarm, text, false);
}

static pw_query load_query(const pw_hl7_outbox *outbox)
{
    pw_query query = pw_query_named(&pw_hl7_sql, "sql/load.sql");
    pw_query_add_text(&query, outbox->server);
    return query;
}

static void take_rows(pw_hl7_outbox *outbox, const pw_result *rows, int64_t below_id)
{
    enum {
        ID,
        IS_ALARM,
        MESSAGE
    };
    outbox->loaded = true;
    for (size_t row = 0; row < rows->row_count; row++) {
        int64_t id = pw_result_integer(rows, row, ID);
        if (id < below_id) {
            append(outbox, id, pw_result_flag(rows, row, IS_ALARM),
                   pw_result_text(rows, row, MESSAGE), true);
        }
    }
}

bool pw_hl7_outbox_load(pw_hl7_outbox *outbox, pw_database *database, pw_error *error)
{
    pw_query query = load_query(outbox);
    pw_result rows;
    if (!pw_database_run(database, &query, &rows, error)) {
        return false;
    }
    take_rows(outbox, &rows, INT64_MAX);
    pw_result_free(&rows);
    return true;
}

static void on_loaded(void *context, const pw_result *rows)
{
    pw_hl7_outbox *outbox = context;
    outbox->loading = false;
    if (rows->status == PW_RESULT_OK) {
        /* The unsaved must be the last of their lanes. */
        pw_hl7_outbox_save(outbox);
        take_rows(outbox, rows, outbox->first_id);
    }
}

void pw_hl7_outbox_load_late(pw_hl7_outbox *outbox)
{
    if (!outbox->loaded && !outbox->loading && pw_store_has_caught_up(outbox->store)) {
        pw_query query = load_query(outbox);
        pw_error busy;
        outbox->loading = pw_store_query(outbox->store, &query, on_loaded, outbox, &busy);
    }
}

pw_hl7_letter *pw_hl7_outbox_next(pw_hl7_outbox *outbox)
{
    bool has_alarm = !TAILQ_EMPTY(&outbox->lanes[true]);
    return TAILQ_FIRST(&outbox->lanes[has_alarm]);
}

pw_hl7_letter *pw_hl7_outbox_find(pw_hl7_outbox *outbox, int64_t id)
{
    for (size_t lane = 0; lane < PW_COUNT_OF(outbox->lanes); lane++) {
        pw_hl7_letter *first = TAILQ_FIRST(&outbox->lanes[lane]);
        if (first && first->id == id) {
            return first;
        }
    }
    return NULL;
}

void pw_hl7_outbox_save(pw_hl7_outbox *outbox)
{
    for (size_t lane = 0; lane < PW_COUNT_OF(outbox->lanes); lane++) {
        for (pw_hl7_letter *letter = TAILQ_LAST(&outbox->lanes[lane], pw_hl7_lane);
             letter && !letter->saved; letter = TAILQ_PREV(letter, pw_hl7_lane, link)) {
            save(outbox, letter, NULL);
        }
    }
}

void pw_hl7_outbox_free(pw_hl7_outbox *outbox)
{
    for (size_t lane = 0; lane < PW_COUNT_OF(outbox->lanes); lane++) {
        pw_hl7_letter *next = NULL;
        for (pw_hl7_letter *letter = TAILQ_FIRST(&outbox->lanes[lane]); letter; letter = next) {
            next = TAILQ_NEXT(letter, link);
            discard(outbox, letter);
        }
    }
}
