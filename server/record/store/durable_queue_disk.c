/* How a durable queue is saved and read back, on the local state's thread. */
#include <stdlib.h>

#include "server/record/store/durable_queue_state.h"
#include "support/clock.h"

enum {
    /* Bounds what is kept whatever the clock does: about a gigabyte of the journal's writes. */
    MAX_KEPT_ITEMS = 1000 * 1000
};

void pw_durable_queue_load(pw_durable_queue *queue, pw_state_file *file)
{
    enum {
        FIRST_NUMBER,
        NEXT_NUMBER,
        COUNT,
        BYTES
    };
    sqlite3_stmt *row = pw_state_file_select(file, "sqlite/queue_measure.sql",
                                             PW_STATE_PARAMETERS({.text = queue->name}));
    if (pw_state_file_next_row(file, row)) {
        queue->taken_to = queue->saved_taken_to = sqlite3_column_int64(row, FIRST_NUMBER);
        queue->cursor = queue->read_to = queue->taken_to;
        queue->next_number = queue->saved_to = sqlite3_column_int64(row, NEXT_NUMBER);
        queue->count = (uint64_t)sqlite3_column_int64(row, COUNT);
        queue->bytes = (uint64_t)sqlite3_column_int64(row, BYTES);
    }
    sqlite3_finalize(row);
}

static bool must_read(const pw_durable_queue *queue)
{
    return queue->read_to < queue->saved_to && queue->ahead.bytes < PW_DURABLE_READ_AHEAD_BYTES;
}

bool pw_durable_queue_needs_disk(const pw_durable_queue *queue)
{
    return !TAILQ_EMPTY(&queue->unsaved.items) || queue->taken_to != queue->saved_taken_to ||
           must_read(queue);
}

void pw_durable_queue_begin_turn(const pw_durable_queue *queue, pw_durable_turn *turn)
{
    *turn = (pw_durable_turn){
        .first_unsaved = TAILQ_FIRST(&queue->unsaved.items),
        .last_unsaved = TAILQ_LAST(&queue->unsaved.items, pw_durable_items),
        .taken_to = queue->taken_to,
        .cursor = queue->cursor,
        .must_advance = queue->taken_to != queue->saved_taken_to,
        .rewinds = queue->rewinds,
        .read_from = must_read(queue) ? queue->read_to : 0,
        .read_to = queue->saved_to,
    };
    pw_durable_list_init(&turn->read);
}

void pw_durable_queue_read(const pw_durable_queue *queue, pw_durable_turn *turn,
                           pw_state_file *file)
{
    enum {
        NUMBER,
        CRC,
        TEXT,
        PUSHED_MS
    };
    if (turn->read_from == 0) {
        return;
    }
    sqlite3_stmt *rows = pw_state_file_select(
        file, "sqlite/items_read.sql",
        PW_STATE_PARAMETERS({.text = queue->name}, {.integer = turn->read_from}));
    while (pw_state_file_next_row(file, rows)) {
        int64_t number = sqlite3_column_int64(rows, NUMBER);
        if (number >= turn->read_to) {
            break;
        }
        const char *text = pw_state_file_checked_text(file, rows, CRC);
        if (text != NULL) {
            int64_t pushed_ms = sqlite3_column_int64(rows, PUSHED_MS);
            pw_durable_list_append(&turn->read, pw_durable_item_create(number, pushed_ms, text));
        } else {
            turn->damaged_count++;
        }
        if (turn->read.bytes >= PW_DURABLE_READ_AHEAD_BYTES) {
            turn->read_to = number + 1;
        }
    }
    sqlite3_finalize(rows);
    if (file->status != PW_STATE_FILE_OK) {
        turn->read_from = 0;
    }
}

static void save_item(const char *name, const pw_durable_item *item, pw_state_file *file)
{
    pw_state_file_run(
        file, "sqlite/item_put.sql",
        PW_STATE_PARAMETERS({.text = name}, {.integer = item->number}, {.integer = item->pushed_ms},
                            {.integer = (int64_t)item->size},
                            {.integer = pw_state_file_crc(item->text)}, {.text = item->text}));
}

static void advance(const pw_durable_queue *queue, const pw_durable_turn *turn, pw_state_file *file)
{
    const char *name = queue->name;
    int64_t kept_from = turn->cursor - (queue->keep_ms > 0 ? MAX_KEPT_ITEMS : 0);
    pw_state_file_run(file, "sqlite/queue_advance.sql",
                      PW_STATE_PARAMETERS({.text = name}, {.integer = turn->taken_to}));
    pw_state_file_run(file, "sqlite/items_remove.sql",
                      PW_STATE_PARAMETERS({.text = name}, {.integer = kept_from}));
    if (queue->keep_ms > 0) {
        pw_state_file_run(file, "sqlite/items_expire.sql",
                          PW_STATE_PARAMETERS({.text = name}, {.integer = turn->cursor},
                                              {.integer = pw_wall_ms() - queue->keep_ms}));
    }
}

void pw_durable_queue_save(const pw_durable_queue *queue, const pw_durable_turn *turn,
                           pw_state_file *file)
{
    /* A push changes the link of the last item alone, which is not followed. */
    for (const pw_durable_item *item = turn->first_unsaved;
         item != NULL && file->status == PW_STATE_FILE_OK;
         item = item != turn->last_unsaved ? TAILQ_NEXT(item, link) : NULL) {
        if (queue->keep_ms > 0 || item->number >= turn->cursor) {
            save_item(queue->name, item, file);
        }
    }
    if (turn->must_advance) {
        advance(queue, turn, file);
    }
}

static void accept_read(pw_durable_queue *queue, pw_durable_turn *turn)
{
    if (turn->read_from != 0 && turn->rewinds == queue->rewinds) {
        for (pw_durable_item *item; (item = pw_durable_list_shift(&turn->read)) != NULL;) {
            pw_durable_list_append(&queue->ahead, item);
        }
        queue->read_to = turn->read_to;
        queue->loss_count += turn->damaged_count;
    }
    pw_durable_list_clear(&turn->read);
}

/* The oldest unsaved item stays in memory only if it will soon be taken. */
static void release_oldest_unsaved(pw_durable_queue *queue)
{
    pw_durable_item *item = pw_durable_list_shift(&queue->unsaved);
    bool waits = item == queue->next_unsaved;
    bool is_next = queue->read_to == queue->saved_to;
    bool stays = waits && is_next && queue->ahead.bytes < PW_DURABLE_READ_AHEAD_BYTES;
    queue->saved_to = item->number + 1;
    if (is_next && (stays || !waits)) {
        queue->read_to = queue->saved_to;
    }
    if (waits) {
        queue->next_unsaved = TAILQ_FIRST(&queue->unsaved.items);
    }
    if (stays) {
        pw_durable_list_append(&queue->ahead, item);
    } else {
        free(item);
    }
}

/* Counts the items in memory, for when no others wait. */
static void recount(pw_durable_queue *queue)
{
    const pw_durable_item *firsts[] = {TAILQ_FIRST(&queue->ahead.items), queue->next_unsaved};
    queue->count = queue->bytes = 0;
    for (size_t i = 0; i < PW_COUNT_OF(firsts); i++) {
        for (const pw_durable_item *item = firsts[i]; item != NULL; item = TAILQ_NEXT(item, link)) {
            if (item->number >= queue->taken_to) {
                queue->count++;
                queue->bytes += item->size;
            }
        }
    }
}

void pw_durable_queue_end_turn(pw_durable_queue *queue, pw_durable_turn *turn, bool saved)
{
    accept_read(queue, turn);
    if (turn->read_from != 0 && queue->read_to == queue->saved_to) {
        recount(queue); /* since damaged items are never taken */
    }
    if (saved) {
        int64_t last_number = turn->last_unsaved != NULL ? turn->last_unsaved->number : 0;
        while (queue->saved_to <= last_number) {
            release_oldest_unsaved(queue);
        }
        queue->saved_taken_to = turn->taken_to;
        return;
    }
    /* While the disk fails, the memory is for the items that wait. */
    while (TAILQ_FIRST(&queue->unsaved.items) != queue->next_unsaved) {
        release_oldest_unsaved(queue);
    }
}

void pw_durable_queue_lose_file(pw_durable_queue *queue)
{
    queue->loss_count++;
    if (!TAILQ_EMPTY(&queue->ahead.items)) {
        queue->next_unsaved = TAILQ_FIRST(&queue->ahead.items);
        TAILQ_CONCAT(&queue->ahead.items, &queue->unsaved.items, link);
        TAILQ_CONCAT(&queue->unsaved.items, &queue->ahead.items, link);
        queue->unsaved.bytes += queue->ahead.bytes;
        queue->ahead.bytes = 0;
    }
    const pw_durable_item *first = TAILQ_FIRST(&queue->unsaved.items);
    queue->read_to = queue->saved_to = first != NULL ? first->number : queue->next_number;
    queue->taken_to =
        queue->next_unsaved != NULL ? queue->next_unsaved->number : queue->next_number;
    queue->saved_taken_to = 0;
    recount(queue);
}
