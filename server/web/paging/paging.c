#include "server/web/paging/paging.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/ward/json_fields.h"
#include "server/ward/service/status.h"
#include "server/web/paging/origin.h"
#include "server/web/paging/tiers.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

static const char LIST_KEY[] = "pagers";

enum {
    TICK_MS = 250,
    READ_LIST_MS = 3000,
    HTTP_NOT_FOUND = 404,
    HTTP_GONE = 410,
};

struct pw_paging {
    pw_paging_settings settings;
    pw_ward *ward;
    pw_store *store;
    pw_accounts *accounts;
    pw_http_sender *sender; /* NULL while paging is off, and once it has stopped */
    uv_timer_t timer;
    int64_t read_due_ms;
    pw_vapid_keys offered; /* which become the installation's if it has none */
    pw_vapid_keys keys;
    json_t *list; /* as it was last read */
    pw_pager *pagers;
    size_t count;
};

/* The list */

static pw_pager *find_pager(const pw_paging *paging, int64_t id)
{
    for (size_t i = 0; i < paging->count; i++) {
        if (paging->pagers[i].id == id) {
            return &paging->pagers[i];
        }
    }
    return NULL;
}

static void read_pager(const pw_paging *paging, const json_t *row, pw_pager *pager)
{
    const pw_pager *known = find_pager(paging, pw_json_integer(row, "id"));
    *pager = known != NULL ? *known : (pw_pager){.id = pw_json_integer(row, "id")};
    pw_text_copy(pager->user, sizeof pager->user, pw_json_text(row, "user_name"));
    pw_text_copy(pager->ward_id, sizeof pager->ward_id, pw_json_text(row, "ward_id"));
    pw_text_copy(pager->url, sizeof pager->url, pw_json_text(row, "url"));
    pw_text_copy(pager->keys.p256dh, sizeof pager->keys.p256dh, pw_json_text(row, "p256dh"));
    pw_text_copy(pager->keys.auth, sizeof pager->keys.auth, pw_json_text(row, "auth"));
}

/* Takes over `list`, which may be NULL. */
static void use_list(pw_paging *paging, json_t *list)
{
    const json_t *rows = json_object_get(list, "pagers");
    pw_pager *pagers = pw_allocate((json_array_size(rows) + 1) * sizeof *pagers);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        read_pager(paging, json_array_get(rows, i), &pagers[i]);
    }
    free(paging->pagers);
    paging->pagers = pagers;
    paging->count = json_array_size(rows);
    pw_vapid_keys *keys = &paging->keys;
    pw_text_copy(keys->public_key, sizeof keys->public_key, pw_json_text(list, "public_key"));
    pw_text_copy(keys->private_key, sizeof keys->private_key, pw_json_text(list, "private_key"));
    json_decref(paging->list);
    paging->list = list;
}

pw_query pw_paging_list_query(const pw_paging *paging)
{
    pw_query query = pw_query_named(&pw_paging_sql, "sql/list.sql");
    pw_query_add_text(&query, paging->offered.public_key);
    pw_query_add_text(&query, paging->offered.private_key);
    return query;
}

void pw_paging_take_list(pw_paging *paging, const pw_result *result)
{
    if (result->status != PW_RESULT_OK || result->row_count == 0 || paging->sender == NULL) {
        return;
    }
    json_t *list = json_loads(pw_result_text(result, 0, 0), 0, NULL);
    if (list != NULL && !json_equal(list, paging->list)) {
        pw_local_state_put_text(pw_store_local_state(paging->store), LIST_KEY,
                                pw_result_text(result, 0, 0));
        use_list(paging, json_incref(list));
    }
    json_decref(list);
}

static void on_list(void *paging, const pw_result *result)
{
    pw_paging_take_list(paging, result);
}

/* Calling */

/* A nurse who has signed out everywhere has gone home. */
static const pw_user *owner_on_duty(const pw_paging *paging, const pw_pager *pager)
{
    const pw_account *account = pw_accounts_find(paging->accounts, pager->user);
    return account != NULL && pw_accounts_is_signed_in(paging->accounts, pager->user)
               ? &account->user
               : NULL;
}

bool pw_paging_reaches(const pw_paging *paging, const pw_pager *pager, const pw_bed *bed,
                       const pw_user **user)
{
    *user = owner_on_duty(paging, pager);
    return !*pager->failure && (*user != NULL ? pw_user_sees_ward(*user, bed->ward_id)
                                              : strcmp(pager->ward_id, bed->ward_id) == 0);
}

typedef struct {
    const pw_pager *pager;
    const pw_user *user; /* NULL for a ward's pager */
    pw_page page;
} page_draft;

static bool is_graver(const pw_bed_alarm *alarm, const pw_bed_alarm *other)
{
    if (alarm->priority != other->priority) {
        return alarm->priority > other->priority;
    }
    return pw_alarm_describe(alarm->kind)->rank > pw_alarm_describe(other->kind)->rank;
}

static void add_if_called(void *context, const pw_bed_alarm *alarm)
{
    page_draft *draft = context;
    pw_page *page = &draft->page;
    bool called = draft->user != NULL ? pw_user_is_called(draft->user, alarm->bed, alarm->tier)
                                      : strcmp(draft->pager->ward_id, alarm->bed->ward_id) == 0 &&
                                            alarm->tier >= PW_TIER_OF_WARD_PAGER;
    if (alarm->sounding && called) {
        page->gravest =
            page->count++ == 0 || is_graver(alarm, &page->gravest) ? *alarm : page->gravest;
        page->newest_id = alarm->id > page->newest_id ? alarm->id : page->newest_id;
    }
}

static void note_sounding(void *any, const pw_bed_alarm *alarm)
{
    *(bool *)any |= alarm->sounding;
}

static void send_page(pw_paging *paging, pw_pager *pager, const pw_page *page)
{
    pw_pager_send(pager, page,
                  &(pw_page_means){&paging->settings, &paging->keys, pw_ward_url(paging->ward),
                                   paging->sender});
}

static void call_pagers(pw_paging *paging, int64_t now_ms)
{
    bool any = false;
    pw_ward_each_alarm(paging->ward, note_sounding, &any);
    for (pw_pager *pager = paging->pagers; pager < paging->pagers + paging->count; pager++) {
        page_draft draft = {.pager = pager, .user = any ? owner_on_duty(paging, pager) : NULL};
        if (any) {
            pw_ward_each_alarm(paging->ward, add_if_called, &draft);
        }
        if (pw_pager_is_due(pager, &draft.page, now_ms)) {
            send_page(paging, pager, &draft.page);
        } else if (draft.page.count < pager->sent.count) {
            pager->sent.count = draft.page.count; /* so that one which sounds again is news */
        }
    }
}

static void take_result(pw_paging *paging, const pw_post_result *result)
{
    pw_pager *pager = find_pager(paging, result->tag);
    if (pager == NULL) {
        return;
    }
    bool was_failing = *pager->failure;
    pager->busy = false;
    pager->failure[0] = '\0';
    if (result->status == 0) {
        pw_text_copy(pager->failure, sizeof pager->failure, result->cause);
    } else if (result->status / 100 != 2) {
        snprintf(pager->failure, sizeof pager->failure, "Refused with status %ld", result->status);
    }
    if (*pager->failure && !was_failing) {
        pw_log(PW_LOG_WARNING, "pager %" PRId64 " of %s%s is not reached: %s", pager->id,
               pager->user, pager->ward_id, pager->failure);
    }
    /* That is how a push service says that a subscription has ended. */
    if (pw_pager_is_phone(pager) &&
        (result->status == HTTP_GONE || result->status == HTTP_NOT_FOUND)) {
        pw_query query = pw_query_named(&pw_paging_sql, "sql/remove.sql");
        pw_query_add_integer(&query, pager->id);
        pw_query_add_text(&query, NULL);
        pw_store_write(paging->store, &query);
    }
}

static void on_tick(uv_timer_t *timer)
{
    pw_paging *paging = PW_CONTAINER_OF(timer, pw_paging, timer);
    int64_t now_ms = pw_monotonic_ms();
    for (pw_post_result result; pw_http_sender_take_result(paging->sender, &result);) {
        take_result(paging, &result);
    }
    if (paging->count > 0) {
        call_pagers(paging, now_ms);
    }
    if (now_ms >= paging->read_due_ms) {
        paging->read_due_ms = now_ms + READ_LIST_MS;
        pw_query query = pw_paging_list_query(paging);
        pw_store_query(paging->store, &query, on_list, paging, &(pw_error){0});
    }
}

size_t pw_paging_test(pw_paging *paging, const char *user)
{
    size_t count = 0;
    for (pw_pager *pager = paging->pagers; pager < paging->pagers + paging->count; pager++) {
        if (strcmp(pager->user, user) == 0 && !pager->busy) {
            send_page(paging, pager, &(pw_page){0});
            count++;
        }
    }
    return count;
}

/* Its life */

pw_paging *pw_paging_start(uv_loop_t *loop, const pw_paging_settings *settings, pw_ward *ward,
                           pw_store *store, pw_accounts *accounts)
{
    pw_paging *paging = pw_allocate(sizeof *paging);
    *paging =
        (pw_paging){.settings = *settings, .ward = ward, .store = store, .accounts = accounts};
    if (*settings->allowed) {
        pw_error error;
        bool keyed = pw_vapid_make_keys(&paging->offered) || PW_FAIL(&error, "cannot make a key");
        paging->sender = keyed ? pw_http_sender_start(paging->settings.ca, &error) : NULL;
        if (paging->sender == NULL) {
            pw_log(PW_LOG_ERROR, "nobody is paged: %s", error.message);
            return paging;
        }
        use_list(paging, pw_local_state_get(pw_store_local_state(store), LIST_KEY));
        uv_timer_init(loop, &paging->timer);
        uv_timer_start(&paging->timer, on_tick, TICK_MS, TICK_MS);
    }
    return paging;
}

void pw_paging_stop(pw_paging *paging)
{
    if (paging->sender != NULL) {
        uv_close((uv_handle_t *)&paging->timer, NULL);
        pw_http_sender_stop(paging->sender);
        paging->sender = NULL;
    }
}

void pw_paging_destroy(pw_paging *paging)
{
    if (paging != NULL) {
        json_decref(paging->list);
        free(paging->pagers);
        free(paging);
    }
}

const char *pw_paging_public_key(const pw_paging *paging)
{
    return paging->keys.public_key;
}

bool pw_paging_check(const pw_paging *paging, const pw_pager *pager, pw_error *error)
{
    pw_url_origin origin;
    pw_buffer trial = {0};
    bool usable = pw_url_check_origin(pager->url, paging->settings.allowed, &origin, error) &&
                  (!pw_pager_is_phone(pager) || pw_web_push_encrypt(&pager->keys, "", &trial) ||
                   PW_FAIL(error, "the keys are not those of a push subscription"));
    pw_buffer_free(&trial);
    return usable;
}

size_t pw_paging_count(const pw_paging *paging)
{
    return paging->count;
}

const pw_pager *pw_paging_at(const pw_paging *paging, size_t index)
{
    return &paging->pagers[index];
}
