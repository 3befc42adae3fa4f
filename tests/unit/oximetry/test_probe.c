#include "algorithms/oximetry/energy.h"
#include "algorithms/oximetry/probe.h"
#include "algorithms/oximetry/strength.h"
#include "support/macros.h"
#include "tests/unit/oximetry/scene.h"
#include "tests/unit/unit.h"

static scene now;

static double strength_of_sine(double per_min)
{
    static pw_strength strength;
    pw_history absorbance = {0};
    float percent[PW_STRENGTH_WINDOWS];
    pw_strength_init(&strength);
    for (int i = 0; i < 390; i++) {
        assert_false(pw_strength_windows(&strength, percent));
        pw_history_push(&absorbance, (float)(0.005 * sin(2 * M_PI * per_min / 60 * i / 62.5)));
        pw_strength_push(&strength, &absorbance);
    }
    assert_true(pw_strength_windows(&strength, percent));
    return percent[PW_STRENGTH_WINDOWS - 1];
}

static void a_block_of_390_samples_gives_the_strength_through_the_patents_filter(void **state)
{
    (void)state;
    assert_near(strength_of_sine(120), 1, 0.02);
    assert_near(strength_of_sine(40), 0.27, 0.015);
    assert_near(strength_of_sine(30), 0.095, 0.015);
}

static void the_energy_ratio_weighs_magnitudes_and_not_powers(void **state)
{
    (void)state;
    pw_spectrum spectrum = {.re = {[10] = 4, [20] = 2, [35] = 2}};
    assert_near(pw_energy_ratio(&spectrum, 0.125f, 75), 0.75, 1e-6);
    assert_near(pw_energy_ratio(&spectrum, 0.125f, NAN), 0, 0);
}

static void the_patents_rule_asks_for_more_signal_the_less_it_is_like_a_pulse(void **state)
{
    (void)state;
    static const struct {
        float strength;
        float density;
        float energy;
        float rate;
        int fuse;
        bool fails_normal;
        bool fails_high;
    } CASES[] = {
        {0.019f, 1, 1, 60, 0, true, true},         {0.04f, 0.1f, 0.5f, 60, 6, true, true},
        {0.2f, 0.26f, 0.59f, 60, 6, true, false},  {0.2f, 0.26f, 0.59f, 60, -1, true, false},
        {0.2f, 0.27f, 0.59f, 60, 6, false, false}, {0.2f, 0.26f, 0.61f, 60, 6, false, false},
        {0.2f, 0.26f, 0.59f, 29, 6, false, false}, {0.2f, 0.26f, 0.59f, 60, 5, false, false},
        {0.26f, 0, 0, 60, 6, false, false},
    };
    for (size_t i = 0; i < PW_COUNT_OF(CASES); i++) {
        pw_probe_evidence evidence = {.strength_percent = CASES[i].strength,
                                      .pulse_density = CASES[i].density,
                                      .energy_ratio = CASES[i].energy,
                                      .rate_per_min = CASES[i].rate};
        assert_int_equal(pw_probe_signal_fails(&evidence, CASES[i].fuse, false),
                         CASES[i].fails_normal);
        assert_int_equal(pw_probe_signal_fails(&evidence, CASES[i].fuse, true),
                         CASES[i].fails_high);
    }
}

/* What an empty probe may see: the light as a multiple of the finger's, and its sway. */
static const struct {
    double light;
    double sway;
    double sway_hz;
} LOSSES[] = {{0, 0, 0}, {4, 0, 0}, {1.5, 0, 0}, {1, 0.01, 0.3}, {1, 0.02, 1.2}, {0.5, 0.01, 5}};

static void lose_finger(size_t how)
{
    now.perfusion_percent = 0;
    now.red_level *= LOSSES[how].light;
    now.ir_level *= LOSSES[how].light;
    now.sway = LOSSES[how].sway;
    now.sway_hz = LOSSES[how].sway_hz;
}

static void assert_withheld(pw_reason reason)
{
    static const pw_metric METRICS[] = {PW_METRIC_SPO2, PW_METRIC_PULSE_RATE,
                                        PW_METRIC_PERFUSION_INDEX};
    for (size_t i = 0; i < PW_COUNT_OF(METRICS); i++) {
        assert_false(now.findings.readings[METRICS[i]].shown);
        assert_int_equal(now.findings.readings[METRICS[i]].reason, reason);
    }
}

static void a_lost_probe_alarms_with_no_desaturation_and_recovers(void **state)
{
    (void)state;
    for (size_t how = 0; how < PW_COUNT_OF(LOSSES); how++) {
        scene_begin(&now, 100, SCENE_PROBE);
        scene_run(&now, 15);
        lose_finger(how);
        scene_run(&now, 10);
        assert_true(now.findings.conditions[PW_ALARM_PROBE_OFF] == PW_TRUE);
        assert_withheld(PW_REASON_PROBE_OFF);

        now.perfusion_percent = 2;
        now.red_level = 90000;
        now.ir_level = 120000;
        now.sway = 0;
        scene_run(&now, 8);
        assert_false(now.findings.conditions[PW_ALARM_PROBE_OFF] == PW_TRUE ||
                     now.ever_raised[PW_ALARM_PULSE_LOST]);
        assert_near(scene_value(&now, PW_METRIC_SPO2), 97, 1);
        assert_near(now.lowest_spo2, 97, 1);
        scene_end(&now);
    }
}

static void no_finger_means_no_number_from_the_first_second(void **state)
{
    (void)state;
    for (size_t how = 0; how < PW_COUNT_OF(LOSSES); how++) {
        scene_begin(&now, 100, SCENE_PROBE);
        lose_finger(how);
        scene_run(&now, 10);
        assert_true(now.findings.conditions[PW_ALARM_PROBE_OFF] == PW_TRUE);
        scene_run(&now, 20);
        for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
            assert_false(now.ever_shown[metric]);
        }
        assert_int_equal(now.beat_count, 0);
        scene_end(&now);
    }
}

static void a_pulse_that_stops_in_steady_light_is_no_lost_probe(void **state)
{
    (void)state;
    scene_begin(&now, 100, SCENE_PROBE);
    scene_run(&now, 15);
    now.perfusion_percent = 0;
    scene_run(&now, 8);
    for (int i = 0; i < 240; i++) {
        assert_true(now.findings.conditions[PW_ALARM_PULSE_LOST] == PW_TRUE);
        now.red_level *= 0.999; /* the finger turns blue */
        scene_run(&now, 0.25);
    }
    assert_withheld(PW_REASON_NO_PULSE);
    assert_false(now.ever_raised[PW_ALARM_PROBE_OFF]);
    scene_end(&now);
}

static void high_sensitivity_keeps_searching_a_weak_signal_but_not_in_silence(void **state)
{
    (void)state;
    for (int high = 0; high <= 1; high++) {
        scene_begin(&now, 100, SCENE_PROBE);
        now.settings.high_sensitivity = high;
        now.perfusion_percent = 0;
        now.noise = 60;
        scene_run(&now, 16);
        assert_int_equal(now.findings.conditions[PW_ALARM_PROBE_OFF] == PW_TRUE, !high);
        assert_int_equal(now.findings.conditions[PW_ALARM_POOR_SIGNAL] == PW_TRUE, high);
        scene_end(&now);
    }
}

static void swapped_lights_are_reported_and_give_no_saturation(void **state)
{
    (void)state;
    scene_begin(&now, 100, SCENE_PROBE);
    now.spo2_percent = pw_spo2_from_ratio(&pw_spo2_default_curve, 1 / 0.55f);
    now.red_level = 120000;
    scene_run(&now, 10);
    assert_true(now.findings.conditions[PW_ALARM_CHANNELS_SWAPPED] == PW_TRUE);
    assert_false(now.ever_shown[PW_METRIC_SPO2]);
    assert_near(scene_value(&now, PW_METRIC_PULSE_RATE), 75, 1);
    scene_end(&now);
}

static void a_gap_withholds_at_once_and_spoils_nothing_after_it(void **state)
{
    (void)state;
    scene_begin(&now, 100, SCENE_PROBE);
    scene_run(&now, 15);
    now.missing = true;
    scene_run(&now, 0.25);
    assert_withheld(PW_REASON_NO_DATA);
    scene_run(&now, 16);
    assert_true(now.findings.conditions[PW_ALARM_SENSOR_DISCONNECTED] == PW_TRUE);
    assert_true(isnan(now.findings.waves[0].points[0]));
    now.missing = false;
    scene_run(&now, 6);
    assert_near(scene_value(&now, PW_METRIC_PULSE_RATE), 75, 0.5);
    assert_near(now.lowest_spo2, 97, 0.3);
    assert_false(now.findings.conditions[PW_ALARM_SENSOR_DISCONNECTED] == PW_TRUE ||
                 now.ever_raised[PW_ALARM_PROBE_OFF]);
    scene_end(&now);
}

static void absurd_samples_spoil_nothing_after_them(void **state)
{
    (void)state;
    static const double LEVELS[] = {-5, 1e-30, 3e38, INFINITY};
    for (size_t i = 0; i < 2 * PW_COUNT_OF(LEVELS); i++) {
        scene_begin(&now, 100, i % 2 ? SCENE_PROBE : (pw_role[]){PW_ROLE_PLETH, PW_ROLE_COUNT});
        now.layout.channels[0].full_scale = 0;
        now.layout.channels[1].full_scale = 0;
        for (int round = 0; round < 2; round++) {
            now.ir_level = LEVELS[i / 2];
            scene_run(&now, 5);
            now.ir_level = 100000;
            scene_run(&now, 20);
            assert_near(scene_value(&now, PW_METRIC_PULSE_RATE), 75, 0.5);
        }
        scene_end(&now);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_block_of_390_samples_gives_the_strength_through_the_patents_filter),
        cmocka_unit_test(the_energy_ratio_weighs_magnitudes_and_not_powers),
        cmocka_unit_test(the_patents_rule_asks_for_more_signal_the_less_it_is_like_a_pulse),
        cmocka_unit_test(a_lost_probe_alarms_with_no_desaturation_and_recovers),
        cmocka_unit_test(no_finger_means_no_number_from_the_first_second),
        cmocka_unit_test(a_pulse_that_stops_in_steady_light_is_no_lost_probe),
        cmocka_unit_test(high_sensitivity_keeps_searching_a_weak_signal_but_not_in_silence),
        cmocka_unit_test(swapped_lights_are_reported_and_give_no_saturation),
        cmocka_unit_test(a_gap_withholds_at_once_and_spoils_nothing_after_it),
        cmocka_unit_test(absurd_samples_spoil_nothing_after_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
