/* From what a decoder hears, over the wire, to a frame's findings. */
#include "algorithms/pipeline/monitor_findings.h"
#include "gateway/relay/monitor_log.h"
#include "proto/wire/frame.h"
#include "tests/unit/unit.h"

static pw_monitor_log said;
static int64_t now_ms;
static pw_packed_frame frame;
static pw_findings findings;
static pw_reading analysed_pulse;

static void begin(int32_t longest_period_ms)
{
    now_ms = 1000000;
    analysed_pulse = (pw_reading){0};
    pw_monitor_log_init(&said, longest_period_ms, now_ms);
}

static void step(void)
{
    static pw_wire_buffer buffer;
    static pw_wire_arena arena;
    static pw_monitor_report report;
    now_ms += PW_FRAME_MS;
    pw_monitor_log_report(&said, now_ms, now_ms % 1000 == 0, &report);
    pw_bytes bytes = pw_frame_encode(&(pw_frame){0}, &(pw_frame_stamp){1, .monitor = &report},
                                     &(pw_layout){0}, &buffer);
    assert_true(pw_frame_decode(bytes, &arena, &frame, &(pw_error){0}));
    findings = (pw_findings){.sequence = (uint64_t)now_ms / PW_FRAME_MS - 1};
    findings.readings[PW_METRIC_PULSE_RATE] = analysed_pulse;
    pw_findings_join_monitor(&findings, &frame.monitor);
}

/* The monitor's clock is a day ahead. */
static void observe(pw_device_observation observation, int64_t measured_ms)
{
    observation.has_metric = observation.has_value = true;
    observation.measured_ms = measured_ms + 86400000;
    pw_monitor_log_message(&said, now_ms);
    pw_monitor_log_observation(&said, &(pw_device_message){.time_ms = now_ms + 86400000},
                               &observation);
}

static void a_monitor_neither_flickers_nor_looks_fresh_and_its_silence_alarms(void **state)
{
    (void)state;
    static const int64_t PERIODS_MS[] = {1000, 2000, 5000, 60000};
    const pw_reading *spo2 = &findings.readings[PW_METRIC_SPO2];
    for (size_t i = 0; i < 4; i++) {
        begin(60000);
        int64_t measured_ms = 0;
        for (int report = 0; report < 5; report++) {
            measured_ms = now_ms;
            observe((pw_device_observation){.value = 97, .fresh_ms = 150000}, measured_ms);
            while (now_ms - measured_ms < PERIODS_MS[i]) {
                step();
                assert_true(spo2->shown && spo2->source == PW_SOURCE_MONITOR);
                assert_int_equal(spo2->measured_ms, measured_ms);
                assert_int_equal(findings.conditions[PW_ALARM_MONITOR_SILENT], PW_FALSE);
            }
        }
        while (findings.conditions[PW_ALARM_MONITOR_SILENT] != PW_TRUE) {
            step();
            assert_true(now_ms - measured_ms < 3 * PERIODS_MS[i]);
            assert_true(PERIODS_MS[i] > 2000 || now_ms - measured_ms <= 4500);
        }
        assert_true(!spo2->shown && spo2->reason == PW_REASON_MONITOR_SILENT);
    }
}

static void an_arm_cuffs_repeat_is_not_new_and_one_of_unknown_age_never_shows(void **state)
{
    (void)state;
    begin(1000);
    const pw_reading *systolic = &findings.readings[PW_METRIC_NIBP_SYS];
    pw_device_observation cuff = {.metric = PW_METRIC_NIBP_SYS,
                                  .value = 120,
                                  .intermittent = true,
                                  .age_unknown = true,
                                  .fresh_ms = 60000};
    observe(cuff, now_ms);
    step();
    assert_true(!systolic->shown && systolic->reason == PW_REASON_NOT_MEASURED);

    cuff.age_unknown = false;
    int64_t taken_ms = now_ms - 5000;
    int new_seconds = 0;
    while (now_ms - taken_ms < 60000) {
        observe(cuff, taken_ms);
        step();
        assert_true(systolic->shown && systolic->source == PW_SOURCE_ARM_CUFF);
        assert_int_equal(systolic->measured_ms, taken_ms);
        new_seconds += now_ms % 1000 == 0 && !frame.monitor.values[0].repeated;
    }
    assert_int_equal(new_seconds, 1);
    step();
    assert_true(!systolic->shown && systolic->reason == PW_REASON_TOO_OLD);
}

static void an_arm_cuffs_reading_gives_way_only_to_a_later_one(void **state)
{
    (void)state;
    begin(1000);
    const pw_reading *systolic = &findings.readings[PW_METRIC_NIBP_SYS];
    pw_device_observation cuff = {.metric = PW_METRIC_NIBP_SYS,
                                  .value = 133,
                                  .intermittent = true,
                                  .undated = true,
                                  .fresh_ms = 60000};
    int64_t first_ms = now_ms;
    for (int i = 0; i < 40; i++) {
        observe(cuff, now_ms);
        step();
        assert_int_equal(systolic->measured_ms, first_ms);
    }
    cuff.value = 70;
    observe(cuff, first_ms - 3000);
    step();
    assert_true(systolic->shown && systolic->value > 100);
    observe(cuff, now_ms);
    step();
    assert_true(systolic->shown && systolic->value < 100);
}

static void a_failing_heart_is_counted_all_the_way_down(void **state)
{
    (void)state;
    begin(1000);
    for (int rate = 20; rate >= 0; rate -= 10) {
        observe((pw_device_observation){.metric = PW_METRIC_HEART_RATE,
                                        .value = rate,
                                        .fresh_ms = 3000},
                now_ms);
        step();
        assert_true(findings.readings[PW_METRIC_HEART_RATE].shown);
        assert_int_equal((int)findings.readings[PW_METRIC_HEART_RATE].value, rate);
    }
}

static void a_pulse_contradicts_asystole_only_once_it_has_outlasted_it(void **state)
{
    (void)state;
    begin(1000);
    analysed_pulse = pw_reading_shown(72);
    pw_device_alarm alarm = {"1", "Asystolie ü", .has_kind = true, .kind = PW_ALARM_ASYSTOLE};
    for (int i = 1; i <= 40; i++) {
        pw_monitor_log_message(&said, now_ms);
        pw_monitor_log_alarm(&said, &alarm);
        step();
        assert_string_equal(frame.monitor.alarms[0].text, alarm.text);
        assert_int_equal(frame.monitor.alarms[0].unconfirmed, i >= 32);
    }
    analysed_pulse = pw_reading_withheld(PW_REASON_NO_PULSE);
    step();
    assert_false(frame.monitor.alarms[0].unconfirmed);
}

static void an_alarm_shorter_than_a_frame_is_in_one(void **state)
{
    (void)state;
    begin(1000);
    pw_monitor_log_message(&said, now_ms);
    pw_monitor_log_alarm(&said, &(pw_device_alarm){"7", .text = "Pause"});
    pw_monitor_log_alarm(&said, &(pw_device_alarm){"7", .state = PW_DEVICE_ALARM_ENDED});
    step();
    assert_int_equal(frame.monitor.alarm_count, 1);
    step();
    assert_int_equal(frame.monitor.alarm_count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_monitor_neither_flickers_nor_looks_fresh_and_its_silence_alarms),
        cmocka_unit_test(an_arm_cuffs_repeat_is_not_new_and_one_of_unknown_age_never_shows),
        cmocka_unit_test(an_arm_cuffs_reading_gives_way_only_to_a_later_one),
        cmocka_unit_test(a_failing_heart_is_counted_all_the_way_down),
        cmocka_unit_test(a_pulse_contradicts_asystole_only_once_it_has_outlasted_it),
        cmocka_unit_test(an_alarm_shorter_than_a_frame_is_in_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
