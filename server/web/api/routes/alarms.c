/* The alarms that stand now, and the answers to them. */
#include "server/ward/answers.h"
#include "server/web/api/routes.h"
#include "server/web/api/staffing.h"
#include "server/web/api/views.h"
#include "server/web/paging/tiers.h"

typedef struct {
    const pw_call *call;
    json_t *alarms;
} listing;

static void list_if_wanted(void *context, const pw_bed_alarm *alarm)
{
    const listing *list = context;
    if (pw_call_wants_ward(list->call, alarm->bed->ward_id)) {
        json_array_append_new(list->alarms, pw_view_alarm(alarm));
    }
}

void pw_handle_list_alarms(pw_call *call)
{
    listing list = {call, json_array()};
    pw_ward_each_alarm(call->api->ward, list_if_wanted, &list);
    pw_call_reply(call, 200, json_pack("{s:o}", "alarms", list.alarms));
}

void pw_handle_acknowledge(pw_call *call)
{
    pw_alarm_acknowledge(&call->alarm, call->user.name);
    pw_call_reply_done(call);
}

/* Another tier's console may show the alarm too, but that proves nothing of the one that is called.
 */
void pw_handle_receipt(pw_call *call)
{
    if (pw_user_is_of_tier(&call->user, call->bed, call->alarm.tier)) {
        pw_alarm_confirm_receipt(&call->alarm, call->user.name);
    }
    pw_call_reply_done(call);
}

void pw_handle_pass_on(pw_call *call)
{
    const char *caller = call->user.name;
    if (pw_alarm_pass_on(&call->alarm, pw_find_coverage(call->api, call->bed, caller), caller)) {
        pw_ward_find_alarm(call->api->ward, call->alarm.id, &call->alarm);
        pw_call_reply(call, 200,
                      json_pack("{s:s, s:o}", "escalation", pw_tier_names[call->alarm.tier],
                                "called",
                                pw_list_called(call->api, call->bed, call->alarm.tier, caller)));
    } else {
        pw_call_refuse(call, 409, "%s",
                       call->alarm.acknowledged_by != NULL ? "The alarm has been acknowledged."
                                                           : "Everyone has been called already.");
    }
}

void pw_handle_pause_audio(pw_call *call)
{
    pw_bed_pause_audio(call->bed, true, call->user.name);
    pw_call_reply(call, 200, pw_view_bed(call->bed));
}

void pw_handle_resume_audio(pw_call *call)
{
    pw_bed_pause_audio(call->bed, false, call->user.name);
    pw_call_reply(call, 200, pw_view_bed(call->bed));
}
