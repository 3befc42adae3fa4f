/* The breathing and variability stages, which work on the oximeter's beats. */
#include "support/macros.h"
#include "tests/unit/oximetry/scene.h"
#include "tests/unit/unit.h"

static scene now;
static const pw_role PLETH[] = {PW_ROLE_PLETH, PW_ROLE_COUNT};
static const pw_role PLETH_AND_CHEST[] = {PW_ROLE_PLETH, PW_ROLE_RESP, PW_ROLE_COUNT};

static void the_pleth_gives_4_to_80_breaths_a_minute(void **state)
{
    (void)state;
    static const double CASES[][2] = {{4, 60},   {8, 50},   {15, 75}, {30, 90},
                                      {45, 120}, {60, 150}, {80, 180}};
    for (size_t i = 0; i < PW_COUNT_OF(CASES); i++) {
        scene_begin(&now, 100, PLETH);
        now.breaths_per_min = CASES[i][0];
        now.pulse_per_min = CASES[i][1];
        now.breath_share = 0.08;
        now.irregularity = 0.01;
        scene_run(&now, 40);
        assert_near(scene_value(&now, PW_METRIC_RESP_RATE), CASES[i][0], 1);
        scene_end(&now);
    }
}

static void a_pulse_that_breathing_does_not_sway_gives_no_breathing_rate(void **state)
{
    (void)state;
    static const double PULSES[] = {61, 75, 133};
    for (size_t i = 0; i < PW_COUNT_OF(PULSES); i++) {
        scene_begin(&now, 100, PLETH);
        now.pulse_per_min = PULSES[i];
        scene_run(&now, 60);
        assert_false(now.ever_shown[PW_METRIC_RESP_RATE]);
        scene_end(&now);
    }
}

static void a_still_chest_is_apnoea_after_20_seconds_and_a_gap_is_not(void **state)
{
    (void)state;
    scene_begin(&now, 125, PLETH_AND_CHEST);
    now.breath_share = 0.1;
    scene_run(&now, 40);
    assert_near(scene_value(&now, PW_METRIC_RESP_RATE), 15, 0.3);
    now.missing = true;
    scene_run(&now, 30);
    assert_true(isnan(scene_value(&now, PW_METRIC_RESP_RATE)));
    now.missing = false;
    scene_run(&now, 18);
    now.breath_share = 0.005;
    scene_run(&now, 16);
    assert_false(now.ever_raised[PW_ALARM_APNOEA]);
    scene_run(&now, 5);
    assert_true(now.findings.conditions[PW_ALARM_APNOEA] == PW_TRUE);
    assert_near(scene_value(&now, PW_METRIC_RESP_RATE), 0, 0);
    now.breath_share = 0.1;
    scene_run(&now, 5);
    assert_false(now.findings.conditions[PW_ALARM_APNOEA] == PW_TRUE);
    scene_end(&now);
}

static void variability_is_that_of_the_beats(void **state)
{
    (void)state;
    scene_begin(&now, 125, SCENE_PROBE);
    now.breath_share = 0.1;
    now.breaths_per_min = 11;
    now.irregularity = 0.03;
    scene_run(&now, 70);
    assert_near(scene_value(&now, PW_METRIC_PULSE_VARIATION), 20, 4);
    assert_near(scene_value(&now, PW_METRIC_AMPLITUDE_VARIABILITY), 10 / M_SQRT2, 1.5);
    assert_near(scene_value(&now, PW_METRIC_BASELINE_VARIABILITY), 15 / M_SQRT2, 1.5);
    assert_near(scene_value(&now, PW_METRIC_INTERVAL_VARIABILITY), 800 * 0.03 * M_SQRT2, 7);
    assert_false(now.ever_raised[PW_ALARM_IRREGULAR_RHYTHM]);
    scene_end(&now);
}

static void an_irregular_rhythm_is_noticed_and_still_has_a_rate(void **state)
{
    (void)state;
    scene_begin(&now, 125, SCENE_PROBE);
    now.irregularity = 0.2;
    scene_run(&now, 45);
    assert_true(now.findings.conditions[PW_ALARM_IRREGULAR_RHYTHM] == PW_TRUE);
    assert_near(scene_value(&now, PW_METRIC_PULSE_RATE), 75, 7);
    assert_int_equal(now.findings.readings[PW_METRIC_PULSE_VARIATION].reason,
                     PW_REASON_IRREGULAR_RHYTHM);
    now.irregularity = 0;
    scene_run(&now, 50);
    assert_false(now.findings.conditions[PW_ALARM_IRREGULAR_RHYTHM] == PW_TRUE);
    scene_end(&now);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pleth_gives_4_to_80_breaths_a_minute),
        cmocka_unit_test(a_pulse_that_breathing_does_not_sway_gives_no_breathing_rate),
        cmocka_unit_test(a_still_chest_is_apnoea_after_20_seconds_and_a_gap_is_not),
        cmocka_unit_test(variability_is_that_of_the_beats),
        cmocka_unit_test(an_irregular_rhythm_is_noticed_and_still_has_a_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
