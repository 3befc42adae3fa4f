/* A few random days of the whole ward, so that they run under the sanitizers too. */
#include "support/macros.h"
#include "tests/simulation/day.h"
#include "tests/unit/unit.h"

enum {
    DAYS = 30
};

static void check_day(int seed)
{
    sim_day_result day = sim_run_day((uint64_t)seed, false);
    if (day.broken != NULL) {
        fail_msg("simulate-ward --replay %d breaks \"%s\"", seed, day.broken);
    }
    assert_true(day.alarm_count > 0);
}

static void random_days_keep_every_invariant(void **state)
{
    (void)state;
    for (int seed = 1; seed <= DAYS; seed++) {
        check_day(seed);
    }
}

/* Each needs a rule that few days do. A change to the random events makes them ordinary days. */
static void rare_days_keep_every_invariant(void **state)
{
    (void)state;
    static const int SEEDS[] = {280,  1068, 1751, 3716, 3843, 4000,  4507, 5161,
                                5451, 7117, 7939, 9259, 9420, 18769, 20525};
    for (size_t i = 0; i < PW_COUNT_OF(SEEDS); i++) {
        check_day(SEEDS[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_days_keep_every_invariant),
        cmocka_unit_test(rare_days_keep_every_invariant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
