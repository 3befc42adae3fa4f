#include "tests/unit/unit.h"

#include "tests/unit/simulator/bed.h"

static test_bed bed;
static const pw_physiology *const NOW = &bed.simulator.patient.now;

static void events_add_up_until_recovery(void **state)
{
    (void)state;
    bed_start(&bed, (pw_simulator_options){.seed = 1});
    light_summary before = bed_run(&bed, 10);
    bed_provoke(&bed, "desaturation");
    bed_provoke(&bed, "bradycardia");
    bed_provoke(&bed, "low_perfusion");
    bed_provoke(&bed, "probe_off");
    bed_run(&bed, 30);
    assert_near(NOW->arterial_so2_pct, 82, 1);
    assert_near(NOW->pulse_per_min, 36, 2.1);
    assert_near(NOW->perfusion_pct, 0.15, 0.02);

    bed_provoke(&bed, "recover");
    bed_run(&bed, 30);
    light_summary after = bed_run(&bed, 10);
    assert_near(after.mean[PW_LAMP_RED] / before.mean[PW_LAMP_RED], 1, 0.02);
    assert_near(after.modulation[PW_LAMP_IR] / before.modulation[PW_LAMP_IR], 1, 0.2);
}

static void an_arrest_stills_the_light_but_keeps_its_level(void **state)
{
    (void)state;
    bed_start(&bed, (pw_simulator_options){.seed = 2});
    light_summary before = bed_run(&bed, 5);
    bed_provoke(&bed, "pulse_lost");
    bed_run(&bed, 3);
    light_summary after = bed_run(&bed, 3);
    assert_near(after.mean[PW_LAMP_IR] / before.mean[PW_LAMP_IR], 1, 0.04);
    assert_true(after.modulation[PW_LAMP_IR] < before.modulation[PW_LAMP_IR] / 10);
}

static void the_link_outlasts_the_reply_and_is_then_cut_for_ten_seconds(void **state)
{
    (void)state;
    bed_start(&bed, (pw_simulator_options){0});
    assert_false(pw_core_link_is_cut(&bed.core));
    bed_provoke(&bed, "link_loss");
    assert_false(pw_core_link_is_cut(&bed.core));
    int frames_cut = 0;
    for (int i = 0; i < 80; i++) {
        bed_run(&bed, 0.25);
        frames_cut += pw_core_link_is_cut(&bed.core);
    }
    assert_int_equal(frames_cut, 10 * PW_FRAMES_PER_S);
}

static void a_story_comes_round_again(void **state)
{
    (void)state;
    const pw_story *story = pw_story_find("loose_probe");
    bed_start(&bed, (pw_simulator_options){.story = story, .rate_hz = 25});
    bed_run(&bed, 0.5);
    for (int second = 0; second < 2 * story->period_s; second++) {
        int at_s = second % story->period_s;
        bool off = at_s >= story->onset_s && at_s < story->recovery_s;
        assert_int_equal(bed.simulator.probe.on_finger, !off);
        bed_run(&bed, 1);
    }
}

static void a_story_does_not_undo_what_someone_provoked(void **state)
{
    (void)state;
    const pw_story *story = pw_story_find("hypoxia");
    bed_start(&bed, (pw_simulator_options){.story = story, .rate_hz = 25});
    bed_provoke(&bed, "probe_off");
    bed_run(&bed, story->period_s);
    assert_false(bed.simulator.probe.on_finger);

    bed_provoke(&bed, "recover");
    bed_run(&bed, story->onset_s - 1);
    assert_true(NOW->arterial_so2_pct > 94);
    bed_run(&bed, 20);
    assert_true(NOW->arterial_so2_pct < 85);
}

static void names_are_found_or_refused(void **state)
{
    (void)state;
    for (size_t i = 0; i < pw_story_count; i++) {
        const pw_story *story = &pw_stories[i];
        assert_ptr_equal(pw_story_find(story->name), story);
        assert_in_range(story->recovery_s, story->onset_s + 1, story->period_s);
    }
    assert_null(pw_story_find("calm"));
    pw_sensors sensors;
    assert_true(pw_sensors_find("probe", &sensors));
    assert_false(pw_sensors_find("", &sensors));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(events_add_up_until_recovery),
        cmocka_unit_test(an_arrest_stills_the_light_but_keeps_its_level),
        cmocka_unit_test(the_link_outlasts_the_reply_and_is_then_cut_for_ten_seconds),
        cmocka_unit_test(a_story_comes_round_again),
        cmocka_unit_test(a_story_does_not_undo_what_someone_provoked),
        cmocka_unit_test(names_are_found_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
