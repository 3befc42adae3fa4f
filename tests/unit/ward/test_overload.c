#include "server/ward/service/overload.h"
#include "tests/unit/unit.h"

static const pw_delays NONE = {0};
static const pw_delays PROMPT = {.frames = 100, .delayed = 20};
static const pw_delays DELAYED = {.frames = 100, .delayed = 90};

/* So many ticks, with one worker of two as given. Returns in how many it was overloaded. */
static int run(pw_overload *overload, int ticks, pw_delays arriving, pw_delays worker)
{
    int overloaded = 0;
    for (int i = 0; i < ticks; i++) {
        pw_overload_step(overload, arriving, (pw_delays[]){PROMPT, worker}, 2);
        overloaded += pw_overload_holds(overload);
    }
    return overloaded;
}

static void stalls_that_are_caught_up_with_are_no_overload(void **state)
{
    (void)state;
    pw_overload overload = {0};
    for (int stall = 0; stall < 20; stall++) {
        assert_int_equal(run(&overload, PW_OVERLOAD_ONSET_TICKS - 1, DELAYED, DELAYED), 0);
        assert_int_equal(run(&overload, 1, PROMPT, PROMPT), 0);
    }
}

static void one_worker_that_stays_behind_is_overload(void **state)
{
    (void)state;
    assert_int_equal(run(&(pw_overload){0}, PW_OVERLOAD_ONSET_TICKS, PROMPT, DELAYED), 1);
}

static void late_arrivals_count_unless_they_are_few(void **state)
{
    (void)state;
    assert_int_equal(run(&(pw_overload){0}, PW_OVERLOAD_ONSET_TICKS, DELAYED, NONE), 1);
    assert_int_equal(run(&(pw_overload){0}, 1000, (pw_delays){3, 3}, PROMPT), 0);
}

static void it_outlasts_its_delays_and_ends_even_if_no_frame_comes(void **state)
{
    (void)state;
    pw_overload overload = {0};
    run(&overload, 1000, DELAYED, DELAYED);
    assert_int_equal(run(&overload, 1000, NONE, NONE), PW_OVERLOAD_RECOVERY_TICKS - 1);
    assert_false(pw_overload_holds(&overload));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stalls_that_are_caught_up_with_are_no_overload),
        cmocka_unit_test(one_worker_that_stays_behind_is_overload),
        cmocka_unit_test(late_arrivals_count_unless_they_are_few),
        cmocka_unit_test(it_outlasts_its_delays_and_ends_even_if_no_frame_comes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
