#include "algorithms/alarms/relief.h"
#include "tests/unit/unit.h"

static const pw_cuff_status MEASURING = {.state = PW_CUFF_MEASURING};
static const pw_cuff_status VENTING = {.state = PW_CUFF_VENTING, .cause = PW_CUFF_CAUSE_CYANOSIS};
static const pw_cuff_status VENTED = {.state = PW_CUFF_VENTED, .cause = PW_CUFF_CAUSE_CYANOSIS};
static const pw_cuff_status CHANGING = {.state = PW_CUFF_VENTED, .cause = PW_CUFF_CAUSE_CHANGING};

static void cyanosis_orders_a_vent_once_and_the_cuff_confirms(void **state)
{
    (void)state;
    pw_relief relief = {0};
    assert_int_equal(pw_relief_step(&relief, 0, false, &MEASURING), PW_RELIEF_WAIT);
    assert_int_equal(pw_relief_step(&relief, 250, true, &MEASURING), PW_RELIEF_ORDER);
    assert_int_equal(pw_relief_step(&relief, 500, true, &VENTING), PW_RELIEF_WAIT);
    assert_int_equal(pw_relief_step(&relief, 750, true, &VENTED), PW_RELIEF_CONFIRMED);
    assert_int_equal(pw_relief_step(&relief, 9000, true, &VENTED), PW_RELIEF_WAIT);
    assert_false(pw_relief_is_overdue(&relief, 9000));
}

static void nothing_but_an_empty_cuff_that_stays_so_confirms(void **state)
{
    (void)state;
    const pw_cuff_status *unconfirmed[] = {&MEASURING, &VENTING, &CHANGING, NULL};
    pw_relief relief = {0};
    pw_relief_step(&relief, 0, true, &MEASURING);
    for (int64_t second = 1; second <= 4; second++) {
        /* The condition has passed, but the order stands. */
        assert_int_equal(pw_relief_step(&relief, 1000 * second, false, unconfirmed[second - 1]),
                         PW_RELIEF_ORDER_AGAIN);
        assert_int_equal(pw_relief_is_overdue(&relief, 1000 * second), second >= 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cyanosis_orders_a_vent_once_and_the_cuff_confirms),
        cmocka_unit_test(nothing_but_an_empty_cuff_that_stays_so_confirms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
