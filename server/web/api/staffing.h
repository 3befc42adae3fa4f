/*
 * Who can be called for each bed, by console or by pager. Once a second it shows that on the beds,
 * and takes a bed from a nurse who has been removed, moved to another ward, or signed out.
 */
#ifndef PW_SERVER_WEB_API_STAFFING_H
#define PW_SERVER_WEB_API_STAFFING_H

#include "server/web/api/state.h"

pw_staffing *pw_staffing_start(uv_loop_t *loop, pw_api *api);
void pw_staffing_stop(pw_staffing *staffing);

/* After the loop has run out. Accepts NULL. */
void pw_staffing_destroy(pw_staffing *staffing);

bool pw_can_nurse(const pw_api *api, const char *name, const pw_bed *bed);

/* Takes her beds from a nurse whose last session has just ended, without waiting for the check. */
void pw_release_if_signed_out(const pw_api *api, const char *name);

/* The tiers that can be reached, leaving out this user or none. */
pw_coverage pw_find_coverage(const pw_api *api, const pw_bed *bed, const char *except);

/* The names of those whom an alarm at this tier reaches, but for one user. A new reference. */
json_t *pw_list_called(const pw_api *api, const pw_bed *bed, pw_tier tier, const char *except);

#endif
