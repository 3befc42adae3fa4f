#include "algorithms/alarms/presence.h"
#include "tests/unit/unit.h"

/* Seconds of pulse until the patient is noticed, after ten seconds without one for this reason. */
static int seconds_to_notice(pw_metric rate, pw_reason reason)
{
    pw_presence presence = {0};
    pw_reading readings[PW_METRIC_COUNT] = {0};
    readings[rate] = pw_reading_withheld(reason);
    int64_t second = -10;
    for (; second < 0; second++) {
        assert_false(pw_presence_step(&presence, 1000 * second, readings));
    }
    readings[rate] = pw_reading_shown(70);
    while (second < 1000 && !pw_presence_step(&presence, 1000 * second, readings)) {
        second++;
    }
    return (int)second;
}

static void a_pulse_that_returns_is_noticed_quickly(void **state)
{
    (void)state;
    assert_int_equal(seconds_to_notice(PW_METRIC_PULSE_RATE, PW_REASON_PROBE_OFF), 5);
    assert_int_equal(seconds_to_notice(PW_METRIC_HEART_RATE, PW_REASON_LEADS_OFF), 5);
}

static void a_pulse_that_never_left_is_given_time_to(void **state)
{
    (void)state;
    assert_int_equal(seconds_to_notice(PW_METRIC_PULSE_RATE, PW_REASON_SEARCHING), 120);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pulse_that_returns_is_noticed_quickly),
        cmocka_unit_test(a_pulse_that_never_left_is_given_time_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
