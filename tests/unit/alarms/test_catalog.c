#include "algorithms/catalog/alarm.h"
#include "tests/unit/unit.h"

static void every_alarm_is_worded_and_found_by_its_name(void **state)
{
    (void)state;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        const pw_alarm_info *info = pw_alarm_describe(kind);
        assert_true(info->label[0] != '\0' && info->advice[0] != '\0');
        assert_int_equal(info->rank == PW_RANK_TECHNICAL, info->technical);
        assert_true(info->technical || info->sensors != 0);
        pw_alarm_kind found = PW_ALARM_KIND_COUNT;
        assert_int_equal(pw_alarm_find(info->name, &found), pw_alarm_exists(kind));
        assert_int_equal(found, pw_alarm_exists(kind) ? kind : PW_ALARM_KIND_COUNT);
    }
}

static void limit_alarms_follow_from_the_metrics(void **state)
{
    (void)state;
    pw_alarm_kind kind = 0;
    assert_true(pw_alarm_find("pulse_rate_high", &kind));
    assert_int_equal(pw_alarm_describe(kind)->metric, PW_METRIC_PULSE_RATE);
    assert_int_equal(pw_alarm_describe(kind)->side, PW_SIDE_HIGH);
    assert_string_equal(pw_alarm_describe(kind)->label, "Pulse high");
    assert_false(pw_alarm_find("perfusion_index_low", &kind));
}

static void investigational_metrics_never_alarm(void **state)
{
    (void)state;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        assert_false(pw_metrics[metric].investigational && pw_metrics[metric].alarms);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_alarm_is_worded_and_found_by_its_name),
        cmocka_unit_test(limit_alarms_follow_from_the_metrics),
        cmocka_unit_test(investigational_metrics_never_alarm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
