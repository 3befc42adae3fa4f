#include "server/web/paging/tiers.h"

#include <string.h>

bool pw_user_is_of_tier(const pw_user *user, const pw_bed *bed, pw_tier tier)
{
    if (tier == PW_TIER_CHARGE_NURSE) {
        return user->role == PW_USER_CHARGE_NURSE;
    }
    return user->role >= PW_USER_NURSE &&
           (tier == PW_TIER_EVERYONE || strcmp(user->name, bed->nurse) == 0);
}

bool pw_user_is_called(const pw_user *user, const pw_bed *bed, pw_tier tier)
{
    bool called = false;
    for (pw_tier each = 0; each <= tier; each++) {
        called |= pw_user_is_of_tier(user, bed, each);
    }
    return called && pw_user_sees_ward(user, bed->ward_id);
}
