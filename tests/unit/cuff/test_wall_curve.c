/* The unloaded volume is found in walls that are written here, apart from the simulator's. */
#include "gateway/core/wall_curve.h"
#include "tests/unit/unit.h"

enum {
    PERIOD = 24,
    COUNT = 10 * PERIOD,
    RATE_HZ = 250,
};

typedef double wall_law(double load_mmhg);

static double logistic(double load_mmhg)
{
    return 18 * tanh(load_mmhg / 18);
}

static double lopsided_root(double load_mmhg)
{
    double width = load_mmhg < 0 ? 12 : 30;
    return load_mmhg / sqrt(1 + pow(load_mmhg / width, 2));
}

static double pointed_hyperbola(double load_mmhg)
{
    return load_mmhg / (1 + fabs(load_mmhg) / (load_mmhg < 0 ? 15 : 40));
}

/* Each law is unloaded at a volume of 0, with a compliance of 1. The volume lags by 6 ms. */
static pw_curve_verdict find(wall_law *law, double cuff_mmhg, pw_wall_curve *curve)
{
    static float volumes[COUNT];
    static float pressures_mmhg[COUNT];
    for (int i = 0; i < COUNT; i++) {
        double late = i - 0.006 * RATE_HZ;
        double rise = fmod(late / RATE_HZ + 0.5, 0.8) / 0.12;
        double artery_mmhg = 75 + 45 * rise * rise * exp(2 - 2 * rise);
        volumes[i] = (float)law(artery_mmhg - cuff_mmhg - 18 * sin(2 * M_PI * late / PERIOD));
        pressures_mmhg[i] = (float)(cuff_mmhg + 18 * sin(2 * M_PI * i / PERIOD));
    }
    return pw_wall_curve_find(&(pw_wall_trace){volumes, pressures_mmhg, COUNT, PERIOD, 1.5f},
                              curve);
}

static void the_peak_is_found_whatever_its_shape(void **state)
{
    (void)state;
    wall_law *const laws[] = {logistic, lopsided_root, pointed_hyperbola};
    for (size_t i = 0; i < 3; i++) {
        for (int cuff_mmhg = 80; cuff_mmhg <= 90; cuff_mmhg += 5) {
            pw_wall_curve curve;
            assert_int_equal(find(laws[i], cuff_mmhg, &curve), PW_CURVE_FOUND);
            assert_near(curve.unloaded_volume, 0, 3);
        }
    }
}

static void a_swing_that_misses_the_peak_says_on_which_side(void **state)
{
    (void)state;
    pw_wall_curve curve;
    assert_int_equal(find(lopsided_root, 40, &curve), PW_CURVE_DISTENDED);
    assert_int_equal(find(logistic, 140, &curve), PW_CURVE_COLLAPSED);
}

static double no_peak(double load_mmhg)
{
    return load_mmhg;
}

static void a_wall_with_no_peak_has_no_set_point(void **state)
{
    (void)state;
    pw_wall_curve curve;
    assert_int_not_equal(find(no_peak, 85, &curve), PW_CURVE_FOUND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_peak_is_found_whatever_its_shape),
        cmocka_unit_test(a_swing_that_misses_the_peak_says_on_which_side),
        cmocka_unit_test(a_wall_with_no_peak_has_no_set_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
