/* A few random days of the whole ward, so that they run under the sanitizers too. */
#include "tests/simulation/day.h"
#include "tests/unit/unit.h"

enum {
    DAYS = 30
};

static void random_days_keep_every_invariant(void **state)
{
    (void)state;
    for (int seed = 1; seed <= DAYS; seed++) {
        sim_day_result day = sim_run_day((uint64_t)seed, false);
        if (day.broken != NULL) {
            fail_msg("simulate-ward --replay %d breaks \"%s\"", seed, day.broken);
        }
        assert_true(day.alarm_count > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_days_keep_every_invariant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
