#include "server/hospital/hl7/outbox.h"

#include <inttypes.h>
#include <stdlib.h>

extern const pw_embedded_set pw_hl7_sql;

void pw_hl7_outbox_init(pw_hl7_outbox *outbox, pw_store *store, const char *server,
                        size_t max_bytes)
{
    pw_local_state *state = pw_store_local_state(store);
    *outbox = (pw_hl7_outbox){
        .store = store,
        .server = server,
        .max_bytes = max_bytes,
        .heads = {{.queue = pw_local_state_queue(state, PW_QUEUE_HL7_VITALS)},
                  {.queue = pw_local_state_queue(state, PW_QUEUE_HL7_ALARMS), .is_alarm = true}},
    };
}

static pw_durable_queue_status look(const pw_hl7_outbox *outbox, bool is_alarm)
{
    return pw_durable_queue_look(outbox->heads[is_alarm].queue);
}

/* NULL if the queue has none to give now. */
static pw_hl7_outgoing *oldest(pw_hl7_outbox *outbox, bool is_alarm)
{
    pw_hl7_outgoing *head = &outbox->heads[is_alarm];
    if (head->number == 0) {
        head->number = pw_durable_queue_peek(head->queue, &head->item);
        if (head->number == 0) {
            return NULL;
        }
        char *space;
        head->id = strtoll(head->item.data, &space, 10);
        head->text = space + 1;
        head->rejections = 0;
    }
    return head;
}

pw_hl7_outgoing *pw_hl7_outbox_next(pw_hl7_outbox *outbox)
{
    return oldest(outbox, !look(outbox, true).is_empty);
}

pw_hl7_outgoing *pw_hl7_outbox_find(pw_hl7_outbox *outbox, int64_t id)
{
    for (size_t i = 0; i < PW_COUNT_OF(outbox->heads); i++) {
        if (outbox->heads[i].number != 0 && outbox->heads[i].id == id) {
            return &outbox->heads[i];
        }
    }
    return NULL;
}

void pw_hl7_outbox_remove(pw_hl7_outbox *outbox, pw_hl7_outgoing *message, const char *refusal)
{
    if (refusal) {
        pw_query query = pw_query_named(&pw_hl7_sql, "sql/outbox_keep_refused.sql");
        pw_query_add_id(&query, message->id);
        pw_query_add_text(&query, outbox->server);
        pw_query_add_flag(&query, message->is_alarm);
        pw_query_add_text(&query, message->text);
        pw_query_add_text(&query, refusal);
        pw_store_write(outbox->store, &query);
    }
    pw_durable_queue_take(message->queue, message->number);
    message->number = 0;
}

/* It stops at a message that is not in memory yet, and goes on at the next call. */
static void keep_within_bound(pw_hl7_outbox *outbox)
{
    while (look(outbox, false).bytes + look(outbox, true).bytes > outbox->max_bytes) {
        pw_hl7_outgoing *message = oldest(outbox, look(outbox, false).is_empty);
        if (!message) {
            return;
        }
        pw_hl7_outbox_remove(outbox, message, NULL);
        outbox->dropped++;
    }
}

static bool push(pw_hl7_outbox *outbox, int64_t id, bool is_alarm, const char *text)
{
    pw_buffer item = {0};
    pw_buffer_printf(&item, "%" PRId64 " %s", id, text);
    bool pushed = pw_durable_queue_push(outbox->heads[is_alarm].queue, item.data);
    pw_buffer_free(&item);
    return pushed;
}

void pw_hl7_outbox_add(pw_hl7_outbox *outbox, int64_t id, bool is_alarm, const char *text)
{
    outbox->dropped += !push(outbox, id, is_alarm, text);
    keep_within_bound(outbox);
}

size_t pw_hl7_outbox_count(const pw_hl7_outbox *outbox)
{
    return outbox->store ? (size_t)(look(outbox, false).count + look(outbox, true).count) : 0;
}

void pw_hl7_outbox_free(pw_hl7_outbox *outbox)
{
    for (size_t i = 0; i < PW_COUNT_OF(outbox->heads); i++) {
        pw_buffer_free(&outbox->heads[i].item);
    }
    pw_buffer_free(&outbox->read_ids);
}

/* Taking over from the table */

static pw_query read_query(const pw_hl7_outbox *outbox)
{
    pw_query query = pw_query_named(&pw_hl7_sql, "sql/outbox_read.sql");
    pw_query_add_text(&query, outbox->server);
    pw_query_add_integer(&query, outbox->last_read_id);
    return query;
}

/* False if some must stay in the table until the disk has caught up. */
static bool take_rows(pw_hl7_outbox *outbox, const pw_result *rows)
{
    enum {
        ID,
        IS_ALARM,
        MESSAGE
    };
    outbox->has_read_all = rows->row_count == 0;
    for (size_t row = 0; row < rows->row_count; row++) {
        int64_t id = pw_result_integer(rows, row, ID);
        if (!push(outbox, id, pw_result_flag(rows, row, IS_ALARM),
                  pw_result_text(rows, row, MESSAGE))) {
            return false;
        }
        outbox->last_read_id = id;
        pw_buffer_printf(&outbox->read_ids, " %" PRId64, id);
    }
    return true;
}

bool pw_hl7_outbox_load(pw_hl7_outbox *outbox, pw_database *database, pw_error *error)
{
    for (bool has_room = true; has_room && !outbox->has_read_all;) {
        pw_query query = read_query(outbox);
        pw_result rows;
        if (!pw_database_run(database, &query, &rows, error)) {
            return false;
        }
        has_room = take_rows(outbox, &rows);
        pw_result_free(&rows);
    }
    return true;
}

static void on_read(void *context, const pw_result *rows)
{
    pw_hl7_outbox *outbox = context;
    outbox->reading = false;
    if (rows->status == PW_RESULT_OK) {
        take_rows(outbox, rows);
    }
}

/* A kill between the disk's commit and the deletion sends some twice, but loses none. */
static void continue_takeover(pw_hl7_outbox *outbox)
{
    if (outbox->read_ids.size > 0 && look(outbox, false).is_saved && look(outbox, true).is_saved) {
        pw_query query = pw_query_named(&pw_hl7_sql, "sql/outbox_forget.sql");
        pw_query_add_text(&query, outbox->read_ids.data);
        pw_store_write(outbox->store, &query);
        pw_buffer_free(&outbox->read_ids);
    } else if (outbox->read_ids.size == 0 && !outbox->has_read_all && !outbox->reading &&
               pw_store_has_caught_up(outbox->store)) {
        pw_query query = read_query(outbox);
        pw_error busy;
        outbox->reading = pw_store_query(outbox->store, &query, on_read, outbox, &busy);
    }
}

void pw_hl7_outbox_tick(pw_hl7_outbox *outbox)
{
    continue_takeover(outbox);
    keep_within_bound(outbox);
}
