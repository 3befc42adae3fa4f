#include "server/web/paging/pager.h"

#include <inttypes.h>
#include <stdlib.h>

#include "server/web/paging/origin.h"
#include "support/clock.h"
#include "support/text.h"

enum {
    RETRY_MS = 5000,
    /* An alarm that has waited longer at the push service has been sent again, or is over. */
    TIME_TO_LIVE_S = 30,
};

static const int64_t REPEAT_MS[PW_PRIORITY_COUNT] = {
    [PW_PRIORITY_LOW] = 180000,
    [PW_PRIORITY_MEDIUM] = 60000,
    [PW_PRIORITY_HIGH] = 30000,
};

bool pw_pager_is_due(const pw_pager *pager, const pw_page *page, int64_t now_ms)
{
    const pw_page *sent = &pager->sent;
    bool news = page->count > sent->count || page->newest_id > sent->newest_id ||
                page->gravest.id != sent->gravest.id ||
                page->gravest.priority > sent->gravest.priority;
    int64_t wait_ms = *pager->failure ? RETRY_MS : REPEAT_MS[page->gravest.priority];
    return page->count > 0 && !pager->busy && (news || now_ms - pager->sent_ms >= wait_ms);
}

static void word(const pw_page *page, pw_buffer *text)
{
    static const char *const MARKS[PW_PRIORITY_COUNT] = {"!", "!!", "!!!"};
    const pw_bed_alarm *alarm = &page->gravest;
    if (page->count == 0) {
        pw_buffer_append_text(text, "Test: alarms can reach this phone");
        return;
    }
    pw_buffer_printf(text, "%s %s: %s", MARKS[alarm->priority], alarm->bed->label,
                     pw_alarm_describe(alarm->kind)->label);
    if (page->count > 1) {
        pw_buffer_printf(text, " (and %zu more)", page->count - 1);
    }
}

/* Plain text, with the header by which ntfy ranks a message from 1 to 5. */
static void compose_webhook(const pw_page *page, pw_buffer *headers, pw_buffer *body)
{
    pw_priority priority = page->count > 0 ? page->gravest.priority : PW_PRIORITY_HIGH;
    word(page, body);
    pw_buffer_printf(headers,
                     "Content-Type: text/plain; charset=utf-8\nTitle: Pulseward\nPriority: %d\n"
                     "Pulseward-Alarm: %" PRId64 "\n",
                     3 + (int)priority, page->gravest.id);
}

static bool compose_push(const pw_pager *pager, const pw_page *page, const pw_page_means *means,
                         const char *origin, pw_buffer *headers, pw_buffer *body)
{
    pw_buffer words = {0};
    word(page, &words);
    json_t *message = json_pack("{s:s, s:I, s:s}", "text", words.data, "alarm",
                                (json_int_t)page->gravest.id, "server", means->server_url);
    char *text = json_dumps(message, JSON_COMPACT);
    const char *contact = *means->settings->contact ? means->settings->contact : means->server_url;
    /* A later page of the same topic replaces one that the service still holds. */
    pw_buffer_printf(headers,
                     "Content-Type: application/octet-stream\nContent-Encoding: aes128gcm\n"
                     "Urgency: high\nTopic: alarm\nTTL: %d\nAuthorization: ",
                     TIME_TO_LIVE_S);
    bool made = text != NULL && pw_web_push_encrypt(&pager->keys, text, body) &&
                pw_vapid_authorise(means->keys, origin, contact, pw_wall_ms(), headers);
    pw_buffer_append_text(headers, "\n");
    free(text);
    json_decref(message);
    pw_buffer_free(&words);
    return made;
}

void pw_pager_send(pw_pager *pager, const pw_page *page, const pw_page_means *means)
{
    pw_url_origin origin;
    pw_error error;
    pw_buffer headers = {0};
    pw_buffer body = {0};
    pager->sent = *page;
    pager->sent_ms = pw_monotonic_ms();
    pager->busy = pw_url_check_origin(pager->url, means->settings->allowed, &origin, &error);
    if (pager->busy && !pw_pager_is_phone(pager)) {
        compose_webhook(page, &headers, &body);
    } else if (pager->busy) {
        pager->busy = compose_push(pager, page, means, origin.text, &headers, &body) ||
                      PW_FAIL(&error, "its keys are not valid");
    }
    if (pager->busy) {
        pw_http_sender_post(means->sender, pager->id, pager->url, headers.data, &body);
    } else {
        pw_text_copy(pager->failure, sizeof pager->failure, error.message);
    }
    pw_buffer_free(&headers);
    pw_buffer_free(&body);
}
