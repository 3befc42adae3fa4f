#include "tests/unit/unit.h"

#include "tests/unit/cuff/cuffed_bed.h"

static cuffed_bed bed;

static int measure(void **state)
{
    (void)state;
    bed_fit(&bed);
    bed_expect(&bed, PW_CUFF_MEASURING, 30);
    return 0;
}

static void a_repeated_start_does_not_undo_a_stop(void **state)
{
    (void)state;
    pw_command start = bed_command(&bed, PW_COMMAND_CUFF_START);
    assert_int_equal(pw_core_obey(&bed.core, &start).status, PW_REPLY_DONE);
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_STOP), PW_REPLY_DONE);
    assert_true(pw_core_obey(&bed.core, &start).repeated);
    bed_run(&bed, 11);
    assert_int_equal(pw_core_obey(&bed.core, &start).status, PW_REPLY_EXPIRED);
    bed_run(&bed, 2);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_STOPPED, 0.25);
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_CHANGE_FINGER), PW_REPLY_CUFF_IDLE);
}

static void a_relieved_finger_is_left_to_rest(void **state)
{
    (void)state;
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_RELIEVE), PW_REPLY_DONE);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_CYANOSIS, 0.5);
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_START), PW_REPLY_DONE);
    bed_expect(&bed, PW_CUFF_MEASURING, 30);
    assert_int_equal(bed.status.finger, 1);
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_CHANGE_FINGER), PW_REPLY_FINGER_RESTING);
}

static void a_start_spares_the_relieved_finger_however_long_it_has_rested(void **state)
{
    (void)state;
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_RELIEVE), PW_REPLY_DONE);
    bed.core.cuff.fatigue[0] = 0;
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_START), PW_REPLY_DONE);
    bed_expect(&bed, PW_CUFF_SWEEPING, 3);
    assert_int_equal(bed.status.finger, 1);
}

static void a_stop_between_fingers_holds(void **state)
{
    (void)state;
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_CHANGE_FINGER), PW_REPLY_DONE);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_CHANGING, 0.5);
    bed_order(&bed, PW_COMMAND_CUFF_STOP);
    bed_run(&bed, 3);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_STOPPED, 0.25);
}

static void a_busy_gateway_still_vents(void **state)
{
    (void)state;
    for (int i = 0; i < PW_LEDGER_SIZE; i++) {
        bed_order(&bed, PW_COMMAND_CUFF_START);
    }
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_CHANGE_FINGER), PW_REPLY_BUSY);
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_RELIEVE), PW_REPLY_DONE);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_CYANOSIS, 0.5);
}

static bool separates_with(float arterial, float venous)
{
    pw_command command = bed_command(&bed, PW_COMMAND_CUFF_RATIOS);
    command.ratios = (pw_cuff_ratios){.arterial = arterial, .venous = venous};
    assert_int_equal(pw_core_obey(&bed.core, &command).status, PW_REPLY_DONE);
    bed_run(&bed, 0.25);
    return bed.status.separated;
}

static void stale_or_useless_ratios_mean_plain_infrared(void **state)
{
    (void)state;
    assert_false(separates_with(0.45f, 0.5f));
    assert_false(separates_with(1.2f, 0.45f));
    assert_false(separates_with(NAN, 1.2f));
    assert_false(separates_with(0.45f, INFINITY));
    assert_true(separates_with(0.45f, 1.2f));
    bed_run(&bed, 9);
    assert_true(bed.status.separated);
    bed_run(&bed, 1);
    assert_false(bed.status.separated);
    assert_int_equal(bed.status.state, PW_CUFF_MEASURING);
}

static void a_status_survives_packing_and_nonsense_does_not_unpack(void **state)
{
    (void)state;
    pw_cuff_status status;
    int valid = 0;
    for (int32_t code = 0; code < 1 << 15; code++) {
        if (pw_cuff_status_unpack((float)code + 0.2f, &status)) {
            assert_int_equal(pw_cuff_status_pack(&status), code);
            valid++;
        }
    }
    assert_int_equal(valid, PW_CUFF_STATE_COUNT * PW_CUFF_CAUSE_COUNT * PW_CUFF_FINGERS * 2);
    assert_false(pw_cuff_status_unpack(NAN, &status));
    assert_false(pw_cuff_status_unpack(-1, &status));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_repeated_start_does_not_undo_a_stop, measure),
        cmocka_unit_test_setup(a_relieved_finger_is_left_to_rest, measure),
        cmocka_unit_test_setup(a_start_spares_the_relieved_finger_however_long_it_has_rested,
                               measure),
        cmocka_unit_test_setup(a_stop_between_fingers_holds, measure),
        cmocka_unit_test_setup(a_busy_gateway_still_vents, measure),
        cmocka_unit_test_setup(stale_or_useless_ratios_mean_plain_infrared, measure),
        cmocka_unit_test(a_status_survives_packing_and_nonsense_does_not_unpack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
