/* One way to reach staff who have no page open: a phone's push subscription, or a webhook. */
#ifndef PW_SERVER_WEB_PAGING_PAGER_H
#define PW_SERVER_WEB_PAGING_PAGER_H

#include "server/ward/bed.h"
#include "server/web/accounts/user.h"
#include "server/web/paging/sender.h"
#include "server/web/paging/settings.h"
#include "server/web/paging/web_push.h"

enum {
    PW_PAGER_URL_SIZE = 2048
};

/* What a pager is called for. It names a bed, and never a patient. */
typedef struct {
    size_t count;         /* of alarms; 0 for a test */
    pw_bed_alarm gravest; /* good only until the ward next changes */
    int64_t newest_id;
} pw_page;

typedef struct {
    int64_t id;
    char user[PW_USER_NAME_SIZE]; /* it has one of these two */
    char ward_id[PW_ID_SIZE];
    char url[PW_PAGER_URL_SIZE];
    pw_push_keys keys; /* empty for a webhook */

    /* Of what this server has sent it. */
    pw_page sent;
    int64_t sent_ms; /* monotonic */
    bool busy;
    char failure[96]; /* of the latest page; empty if that was taken */
} pw_pager;

/* What a page is sent with. All borrowed. */
typedef struct {
    const pw_paging_settings *settings;
    const pw_vapid_keys *keys;
    const char *server_url;
    pw_http_sender *sender;
} pw_page_means;

static inline bool pw_pager_is_phone(const pw_pager *pager)
{
    return pager->keys.p256dh[0] != '\0';
}

/* Whether a page must go now: there is news, or the last has failed or gone unanswered. */
bool pw_pager_is_due(const pw_pager *pager, const pw_page *page, int64_t now_ms);

/* Either a result comes from the sender, tagged with the pager's id, or `failure` is set. */
void pw_pager_send(pw_pager *pager, const pw_page *page, const pw_page_means *means);

#endif
