#include "algorithms/alarms/steadiness.h"
#include "tests/unit/unit.h"

typedef struct {
    pw_steadiness steadiness;
    int64_t now_ms;
} stream;

/* A break of 2 s and then a run of frames. Returns whether it is unsteady at the last. */
static bool break_and_run(stream *self, int seconds)
{
    self->now_ms += 2000;
    bool unsteady = false;
    for (int frame = 0; frame < 4 * seconds; frame++) {
        self->now_ms += 250;
        unsteady = pw_steadiness_step(&self->steadiness, self->now_ms, frame == 0);
    }
    return unsteady;
}

static void four_short_runs_alarm_until_a_long_one(void **state)
{
    (void)state;
    stream self = {0};
    for (int run = 1; run <= 6; run++) {
        assert_int_equal(break_and_run(&self, 5), run >= 4);
    }
    assert_true(break_and_run(&self, 19));
    assert_false(break_and_run(&self, 21));
}

static void breaks_with_time_to_measure_between_them_do_not(void **state)
{
    (void)state;
    stream self = {0};
    for (int run = 0; run < 10; run++) {
        assert_false(break_and_run(&self, 1));
        assert_false(break_and_run(&self, 25));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(four_short_runs_alarm_until_a_long_one),
        cmocka_unit_test(breaks_with_time_to_measure_between_them_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
