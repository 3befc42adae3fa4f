#include "tests/unit/unit.h"

#include "algorithms/pulse/pressure.h"

enum {
    RATE_HZ = 200
};

/* A beat a second from 80 mmHg, 40 high. If `bigeminy`, every other is only 12 high. */
static float wave(size_t i, bool bigeminy)
{
    double phase = (double)(i % RATE_HZ) / RATE_HZ;
    double height = bigeminy && i / RATE_HZ % 2 ? 12 : 40;
    double shape = phase < 0.15 ? (1 - cos(M_PI * phase / 0.15)) / 2 : (1 - phase) / 0.85;
    return (float)(80 + height * shape);
}

static void feed(pw_pressure_meter *meter, size_t seconds, size_t block, bool bigeminy)
{
    pw_pressure_meter_init(meter, RATE_HZ);
    for (size_t at = 0; at < seconds * RATE_HZ; at += block) {
        float samples[RATE_HZ];
        for (size_t i = 0; i < block; i++) {
            samples[i] = wave(at + i, bigeminy);
        }
        pw_pressure_meter_push(meter, samples, block);
    }
}

static void it_reads_a_known_wave_however_it_is_cut(void **state)
{
    (void)state;
    static pw_pressure_meter whole;
    static pw_pressure_meter single;
    feed(&whole, 10, 50, false);
    feed(&single, 10, 1, false);
    assert_near(whole.average.systolic_mmhg, 120, 0.5);
    assert_near(whole.average.diastolic_mmhg, 80, 0.5);
    assert_near(whole.average.mean_mmhg, 100, 0.2);
    assert_near(whole.beats[whole.beat_count - 1].foot_s, 8, 0.02);
    assert_near(single.average.mean_mmhg, whole.average.mean_mmhg, 0);
}

static void a_small_premature_beat_counts(void **state)
{
    (void)state;
    static pw_pressure_meter meter;
    feed(&meter, 10, 50, true);
    for (size_t i = 0; i < meter.beat_count; i++) {
        assert_near(meter.beats[i].period_s, 1, 0.03);
    }
    assert_true(meter.beat_count >= 4);
}

static void a_gap_or_a_flat_line_takes_the_numbers_away(void **state)
{
    (void)state;
    static pw_pressure_meter meter;
    const float levels[] = {NAN, 80};
    const int seconds[] = {1, 5};
    for (size_t k = 0; k < 2; k++) {
        feed(&meter, 10, 50, false);
        for (int i = 0; i < seconds[k] * RATE_HZ; i++) {
            pw_pressure_meter_push(&meter, &levels[k], 1);
        }
        assert_true(isnan(meter.average.systolic_mmhg));
    }
    assert_near(meter.pulseless_s, 6, 0.2);
}

/* From 10.3 s, the pressure holds three levels for a beat each, or else is missing. */
static void interrupt(pw_pressure_meter *meter, bool missing)
{
    static const float STEPS_MMHG[] = {100, 112, 92};
    feed(meter, 10, 50, false);
    meter->leaves_out_steps = true;
    for (size_t i = 10 * (size_t)RATE_HZ; i < 20 * (size_t)RATE_HZ; i++) {
        size_t step = (i - RATE_HZ * 3 / 10) / RATE_HZ - 10;
        float mmhg = step >= 3 ? wave(i, false) : (missing ? NAN : STEPS_MMHG[step]);
        if (isnan(mmhg)) {
            pw_pressure_meter_excuse_gap(meter, true);
        }
        pw_pressure_meter_push(meter, &mmhg, 1);
        assert_near(meter->average.systolic_mmhg, 120, 0.5);
        assert_near(meter->average.diastolic_mmhg, 80, 0.5);
        assert_near(meter->average.mean_mmhg, 100, 0.5);
    }
}

static void a_cuffs_check_of_itself_is_left_out(void **state)
{
    (void)state;
    static pw_pressure_meter meter;
    interrupt(&meter, false);
    interrupt(&meter, true);
}

static void an_excused_gap_cannot_keep_old_beats_for_long(void **state)
{
    (void)state;
    static pw_pressure_meter meter;
    feed(&meter, 10, 50, false);
    for (int i = 0; i < 8 * RATE_HZ; i++) {
        pw_pressure_meter_excuse_gap(&meter, true);
        pw_pressure_meter_push(&meter, &(float){NAN}, 1);
    }
    assert_true(isnan(meter.average.systolic_mmhg));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_reads_a_known_wave_however_it_is_cut),
        cmocka_unit_test(a_small_premature_beat_counts),
        cmocka_unit_test(a_gap_or_a_flat_line_takes_the_numbers_away),
        cmocka_unit_test(a_cuffs_check_of_itself_is_left_out),
        cmocka_unit_test(an_excused_gap_cannot_keep_old_beats_for_long),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
