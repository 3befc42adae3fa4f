#include "tests/unit/unit.h"

#include "gateway/simulator/patient.h"
#include "support/macros.h"

static void start(pw_patient *patient, uint64_t seed)
{
    pw_random_source rng = pw_random_seeded(seed);
    pw_patient_init(patient, &rng, NULL, NULL);
}

static void every_seed_stays_well_inside_adult_limits(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        pw_patient patient;
        start(&patient, seed);
        for (int i = 0; i < 1200; i++) {
            pw_patient_step(&patient, 0.25f);
            assert_near(patient.now.arterial_so2_pct, 97, 3);
            assert_near(60 / patient.beat.period_s, 78, 25);
            assert_true(patient.now.perfusion_pct > 1);
        }
    }
}

static void the_heart_keeps_its_rate_at_any_step(void **state)
{
    (void)state;
    const float rates_hz[] = {25, 62.5f, 1000};
    for (size_t r = 0; r < PW_COUNT_OF(rates_hz); r++) {
        pw_patient patient;
        start(&patient, 1);
        patient.aim.pulse_per_min = 240;
        double expected = 0;
        int beats = 0;
        for (long i = lroundf(60 * rates_hz[r]); i > 0; i--) {
            float phase = patient.beat.phase;
            pw_patient_step(&patient, 1 / rates_hz[r]);
            beats += patient.beat.phase < phase;
            expected += patient.now.pulse_per_min / 60 / rates_hz[r];
        }
        assert_near(beats, expected, 2);
    }
}

static void movement_of_one_is_as_large_as_the_pulse(void **state)
{
    (void)state;
    pw_patient still;
    start(&still, 2);
    pw_patient moving = still;
    moving.aim.movement = 1;
    const int steps = 10000;
    double pulse = 0;
    double pulse_squares = 0;
    double movement_squares = 0;
    for (int i = 0; i < steps; i++) {
        pw_patient_step(&still, 0.02f);
        pw_patient_step(&moving, 0.02f);
        pulse += still.arterial_volume;
        pulse_squares += pow(still.arterial_volume, 2);
        movement_squares += pow(moving.venous_volume - still.venous_volume, 2);
    }
    assert_near(sqrt(movement_squares / (pulse_squares - pulse * pulse / steps)), 1, 0.15);
}

static void an_invented_pulse_rises_fast_and_has_a_notch(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        pw_random_source rng = pw_random_seeded(seed);
        pw_pulse_shape shape;
        pw_pulse_shape_invent(&shape, &rng);
        size_t crest = 0;
        while (shape.points[crest + 1] > shape.points[crest]) {
            crest++;
        }
        assert_true(crest < PW_SHAPE_POINTS / 4);
        assert_near(shape.points[crest], 1, 1e-3);

        /* After the notch the fall all but stops, or turns into a second rise. */
        float gentlest = -1;
        for (size_t i = PW_SHAPE_POINTS * 3 / 10; i < PW_SHAPE_POINTS * 6 / 10; i++) {
            gentlest = fmaxf(gentlest, shape.points[i + 1] - shape.points[i]);
        }
        assert_true(gentlest > -0.005f);
    }
}

static void a_recorded_beat_is_levelled_and_scaled(void **state)
{
    (void)state;
    pw_pulse_shape shape;
    assert_true(pw_pulse_shape_copy(&shape, (const float[]){10, 51, 32, 23, 14}, 5, 1));
    assert_near(pw_pulse_shape_at(&shape, 0, 1), 0, 1e-6);
    assert_near(pw_pulse_shape_at(&shape, 0.25f, 1), 1, 1e-6);
    assert_near(pw_pulse_shape_at(&shape, 0.5f, 1), 0.5, 1e-6);
    assert_near(pw_pulse_shape_at(&shape, 1, 1), 0, 1e-6);
    /* A beat four times as long has its crest after 1/7 of it, not 1/4. */
    assert_near(pw_pulse_shape_at(&shape, 1.0f / 7, 4), 1, 1e-4);

    assert_false(pw_pulse_shape_copy(&shape, (const float[]){3, 3, 3}, 3, 1));
    assert_false(pw_pulse_shape_copy(&shape, (const float[]){0, NAN, 0}, 3, 1));
    assert_false(pw_pulse_shape_copy(&shape, (const float[]){0, 1, 0}, 3, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_seed_stays_well_inside_adult_limits),
        cmocka_unit_test(the_heart_keeps_its_rate_at_any_step),
        cmocka_unit_test(movement_of_one_is_as_large_as_the_pulse),
        cmocka_unit_test(an_invented_pulse_rises_fast_and_has_a_notch),
        cmocka_unit_test(a_recorded_beat_is_levelled_and_scaled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
