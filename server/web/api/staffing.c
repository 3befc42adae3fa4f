#include "server/web/api/staffing.h"

#include <stdlib.h>
#include <string.h>

#include "server/ward/charting.h"
#include "server/web/api/live.h"
#include "server/web/paging/tiers.h"
#include "support/memory.h"

enum {
    CHECK_MS = 1000
};

struct pw_staffing {
    pw_api *api;
    uv_timer_t timer;
    pw_ward_observer observer;
    /* By name, whether each nurse who has a bed was signed in at the last check. */
    json_t *signed_in;
};

/* Who can be reached */

/* `user` is NULL for a ward's pager. */
static void each_listener(const pw_api *api, const pw_bed *bed, pw_listener_visitor *visit,
                          void *context)
{
    pw_live_each_console(api->live, bed, visit, context);
    for (size_t i = 0; i < pw_paging_count(api->paging); i++) {
        const pw_user *user = NULL;
        if (pw_paging_reaches(api->paging, pw_paging_at(api->paging, i), bed, &user)) {
            visit(context, user);
        }
    }
}

typedef struct {
    const pw_bed *bed;
    const char *except;
    pw_coverage coverage;
    pw_tier tier;
    json_t *names;
} listener_search;

static bool is_left_out(const listener_search *search, const pw_user *user)
{
    return user != NULL && search->except != NULL && strcmp(user->name, search->except) == 0;
}

static void add_to_coverage(void *context, const pw_user *user)
{
    listener_search *search = context;
    for (pw_tier tier = 0; !is_left_out(search, user) && tier < PW_TIER_COUNT; tier++) {
        search->coverage.has_console[tier] |= user != NULL
                                                  ? pw_user_is_of_tier(user, search->bed, tier)
                                                  : tier >= PW_TIER_OF_WARD_PAGER;
    }
}

pw_coverage pw_find_coverage(const pw_api *api, const pw_bed *bed, const char *except)
{
    listener_search search = {.bed = bed, .except = except};
    each_listener(api, bed, add_to_coverage, &search);
    return search.coverage;
}

static void add_name(void *context, const pw_user *user)
{
    listener_search *search = context;
    bool called = user != NULL ? pw_user_is_called(user, search->bed, search->tier)
                               : search->tier >= PW_TIER_OF_WARD_PAGER;
    if (called && !is_left_out(search, user)) {
        json_object_set_new(search->names, user != NULL ? user->name : "the ward's pager",
                            json_true());
    }
}

json_t *pw_list_called(const pw_api *api, const pw_bed *bed, pw_tier tier, const char *except)
{
    listener_search search = {.bed = bed, .except = except, .tier = tier, .names = json_object()};
    each_listener(api, bed, add_name, &search);
    json_t *list = json_array();
    for (void *at = json_object_iter(search.names); at;
         at = json_object_iter_next(search.names, at)) {
        json_array_append_new(list, json_string(json_object_iter_key(at)));
    }
    json_decref(search.names);
    return list;
}

static void find_consoles(void *context, const pw_bed *bed, pw_coverage *coverage)
{
    *coverage = pw_find_coverage(((const pw_staffing *)context)->api, bed, NULL);
}

/* Who has which bed */

bool pw_can_nurse(const pw_api *api, const char *name, const pw_bed *bed)
{
    const pw_account *account = pw_accounts_find(api->accounts, name);
    return account != NULL && account->user.role >= PW_USER_NURSE &&
           pw_user_sees_ward(&account->user, bed->ward_id);
}

void pw_release_if_signed_out(const pw_api *api, const char *name)
{
    if (pw_accounts_is_signed_in(api->accounts, name)) {
        return;
    }
    for (size_t i = 0; i < pw_ward_bed_count(api->ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(api->ward, i);
        if (strcmp(bed->nurse, name) == 0) {
            pw_bed_assign(bed, "", NULL);
        }
    }
}

/* A bed may be given to a nurse who has yet to sign in, so only signing out releases it. */
static void check_nurse(const pw_staffing *staffing, const pw_bed *bed, json_t *signed_in)
{
    const pw_api *api = staffing->api;
    if (json_object_get(signed_in, bed->nurse) == NULL) {
        json_object_set_new(signed_in, bed->nurse,
                            json_boolean(pw_accounts_is_signed_in(api->accounts, bed->nurse)));
    }
    bool has_left = json_is_true(json_object_get(staffing->signed_in, bed->nurse)) &&
                    json_is_false(json_object_get(signed_in, bed->nurse));
    if (has_left || !pw_can_nurse(api, bed->nurse, bed)) {
        pw_bed_assign(bed, "", NULL);
    }
}

static void on_timer(uv_timer_t *timer)
{
    pw_staffing *staffing = PW_CONTAINER_OF(timer, pw_staffing, timer);
    const pw_api *api = staffing->api;
    bool accounts_known = pw_accounts_installation(api->accounts) != NULL;
    json_t *signed_in = json_object();
    for (size_t i = 0; i < pw_ward_bed_count(api->ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(api->ward, i);
        if (*bed->nurse && accounts_known) {
            check_nurse(staffing, bed, signed_in);
        }
        pw_bed_show_coverage(bed, pw_find_coverage(api, bed, NULL));
    }
    json_decref(staffing->signed_in);
    staffing->signed_in = signed_in;
}

pw_staffing *pw_staffing_start(uv_loop_t *loop, pw_api *api)
{
    pw_staffing *staffing = pw_allocate(sizeof *staffing);
    staffing->api = api;
    staffing->observer = (pw_ward_observer){.context = staffing, .find_consoles = find_consoles};
    pw_ward_add_observer(api->ward, &staffing->observer);
    uv_timer_init(loop, &staffing->timer);
    uv_timer_start(&staffing->timer, on_timer, CHECK_MS, CHECK_MS);
    return staffing;
}

void pw_staffing_stop(pw_staffing *staffing)
{
    pw_ward_remove_observer(staffing->api->ward, &staffing->observer);
    uv_close((uv_handle_t *)&staffing->timer, NULL);
}

void pw_staffing_destroy(pw_staffing *staffing)
{
    if (staffing != NULL) {
        json_decref(staffing->signed_in);
        free(staffing);
    }
}
