#include "tests/unit/unit.h"

#include "tests/unit/simulator/bed.h"

static test_bed bed;

static void the_calibration_follows_the_physics(void **state)
{
    (void)state;
    pw_spo2_curve curve = pw_optics_curve();
    for (int so2 = 60; so2 <= 100; so2++) {
        float ratio = pw_optics_absorption(PW_LAMP_RED, (float)so2) /
                      pw_optics_absorption(PW_LAMP_IR, (float)so2);
        assert_near(pw_spo2_from_ratio(&curve, ratio), so2, 0.1);
    }
}

static void the_light_carries_saturation_and_perfusion(void **state)
{
    (void)state;
    for (int so2 = 70; so2 <= 100; so2 += 10) {
        pw_physiology physiology = {
            .arterial_so2_pct = (float)so2, .pulse_per_min = 75, .perfusion_pct = 4, .output = 1};
        bed_start(&bed, (pw_simulator_options){.seed = 3, .physiology = &physiology});
        light_summary light = bed_run(&bed, 4);
        float ratio = (float)(light.modulation[PW_LAMP_RED] / light.modulation[PW_LAMP_IR]);
        assert_near(pw_spo2_from_ratio(&bed.simulator.board.layout.spo2_curve, ratio), so2, 0.5);
        assert_near(100 * light.modulation[PW_LAMP_IR], 4 * 0.3, 0.2);
    }
}

static void a_seed_repeats_exactly_and_another_differs(void **state)
{
    (void)state;
    light_summary runs[3];
    for (size_t i = 0; i < 3; i++) {
        bed_start(&bed, (pw_simulator_options){.seed = i / 2});
        runs[i] = bed_run(&bed, 5);
    }
    assert_memory_equal(&runs[0], &runs[1], sizeof runs[0]);
    assert_memory_not_equal(&runs[0], &runs[2], sizeof runs[0]);
}

static light_summary lose(pw_probe_loss loss, const char *event)
{
    bed_start(&bed, (pw_simulator_options){.seed = 4});
    bed_provoke(&bed, event);
    pw_sim_probe_lose(&bed.simulator.probe, loss);
    bed_run(&bed, 2);
    return bed_run(&bed, 10);
}

static void a_lost_probe_sees_nothing_of_the_blood(void **state)
{
    (void)state;
    for (pw_probe_loss loss = 0; loss < PW_LOSS_COUNT; loss++) {
        light_summary well = lose(loss, "recover");
        light_summary arrested = lose(loss, "pulse_lost");
        assert_memory_equal(&well, &arrested, sizeof well);
    }
}

static void each_loss_looks_as_it_is_named(void **state)
{
    (void)state;
    assert_true(lose(PW_LOSS_DARKNESS, "recover").mean[PW_LAMP_IR] < 2500);
    double glare = lose(PW_LOSS_SATURATION, "recover").mean[PW_LAMP_IR];
    assert_near(glare, bed.simulator.board.layout.channels[PW_LAMP_IR].full_scale, 0);

    const pw_probe_loss deceptive[] = {PW_LOSS_CREEP, PW_LOSS_SWAY, PW_LOSS_JOLTS, PW_LOSS_FLICKER};
    for (size_t i = 0; i < 4; i++) {
        light_summary light = lose(deceptive[i], "recover");
        assert_true(light.modulation[PW_LAMP_IR] > 2e-4);
        assert_near(light.modulation[PW_LAMP_RED] / light.modulation[PW_LAMP_IR], 1, 0.2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_calibration_follows_the_physics),
        cmocka_unit_test(the_light_carries_saturation_and_perfusion),
        cmocka_unit_test(a_seed_repeats_exactly_and_another_differs),
        cmocka_unit_test(a_lost_probe_sees_nothing_of_the_blood),
        cmocka_unit_test(each_loss_looks_as_it_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
