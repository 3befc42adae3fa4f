/* Which staff each tier of escalation calls. */
#ifndef PW_SERVER_WEB_PAGING_TIERS_H
#define PW_SERVER_WEB_PAGING_TIERS_H

#include "server/ward/bed.h"
#include "server/web/accounts/user.h"

/* A ward's own webhook is called with its charge nurses. */
#define PW_TIER_OF_WARD_PAGER PW_TIER_CHARGE_NURSE

/* Whether this tier is the one that brings the user in. */
bool pw_user_is_of_tier(const pw_user *user, const pw_bed *bed, pw_tier tier);

/* Whether an alarm at this tier calls the user. Each tier goes on calling those before it. */
bool pw_user_is_called(const pw_user *user, const pw_bed *bed, pw_tier tier);

#endif
