/* The estimators that are installed, given blocks that are too long and settings that are wrong. */
#include "algorithms/blood/colours.h"
#include "algorithms/blood/extinction.h"
#include "algorithms/breathing/impedance.h"
#include "algorithms/dsp/least_squares.h"
#include "algorithms/dsp/statistics.h"
#include "algorithms/ecg/ecg.h"
#include "algorithms/oximetry/oximeter.h"
#include "algorithms/pulse/pressure.h"
#include "algorithms/vascular/harmonics.h"
#include "algorithms/vascular/vessel.h"
#include "tests/unit/library/pulse.h"
#include "tests/unit/unit.h"

enum {
    COUNT = 3000 /* 30 s at 100 Hz */
};

static float red[COUNT];
static float ir[COUNT];
static float mmhg[COUNT];
static pw_oximeter oximeter;
static pw_pressure_meter meter;
static pw_impedance impedance;
static pw_colours colours;
static pw_ecg ecg;
static pw_harmonics harmonics;

static int make_signals(void **state)
{
    (void)state;
    fill_with_light(red, ir, COUNT, 100);
    fill_with_pulse(mmhg, COUNT, 100, 80, 40);
    return 0;
}

static size_t count_beats(const pw_oximeter_config *config, size_t block)
{
    size_t beats = 0;
    pw_oximeter_init(&oximeter, config);
    for (size_t done = 0; done < COUNT; done += block) {
        beats += pw_oximeter_push(&oximeter, red + done, ir + done, block, false)->beat_count;
    }
    return beats;
}

static void an_oximeter_takes_any_block_and_needs_only_its_rate(void **state)
{
    (void)state;
    const pw_oximeter_config config = {.rate_hz = 100};
    size_t beats = count_beats(&config, 25);
    assert_in_range(beats, 30, 36);
    const size_t blocks[] = {1, 50, 1000, COUNT};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        assert_int_equal(count_beats(&config, blocks[i]), beats);
        assert_near(oximeter.result.spo2_percent, 96, 0.5);
        assert_near(oximeter.result.rate_per_min, 72, 0.5);
    }
}

static void an_impossible_curve_gives_no_saturation(void **state)
{
    (void)state;
    const pw_spo2_curve curves[] = {{97, 0, 0}, {NAN, -25, 0}, {60, 25, 0}, {110, -INFINITY, 0}};
    for (size_t i = 0; i < sizeof curves / sizeof *curves; i++) {
        count_beats(&(pw_oximeter_config){.rate_hz = 100, .curve = curves[i]}, 25);
        assert_true(isnan(oximeter.result.spo2_percent));
    }
    assert_true(isnan(pw_spo2_from_ratio(&pw_spo2_default_curve, NAN)));
}

static void the_other_estimators_take_a_long_block(void **state)
{
    (void)state;
    pw_pressure_meter_init(&meter, 100);
    pw_pressure_meter_push(&meter, mmhg, COUNT);
    assert_near(meter.average.systolic_mmhg, 120, 1);
    assert_in_range(meter.new_beats, 1, meter.beat_count);

    pw_impedance_init(&impedance, 25); /* which makes the pulse 18 breaths a minute */
    pw_impedance_push(&impedance, mmhg, COUNT, NAN);
    assert_near(impedance.rate_per_min, 18, 0.5);

    pw_colours_init(&colours, 100, (float[]){INFINITY, INFINITY}, 2);
    pw_colours_push(&colours, (const float *[]){red, ir}, COUNT);
    float ratios[2];
    pw_pulse_beat beat = {.time_s = 28.54, .interval_s = 60.0f / 72};
    assert_true(pw_colours_of_beat(&colours, &beat, 1, ratios));
    assert_near(ratios[0], 0.61, 0.01);
    assert_false(pw_colours_of_beat(&colours, &beat, 2, ratios));
}

static void an_impossible_rate_gives_no_number(void **state)
{
    (void)state;
    const double rates_hz[] = {0, -100, 0.5, NAN, INFINITY};
    for (size_t i = 0; i < sizeof rates_hz / sizeof *rates_hz; i++) {
        assert_int_equal(count_beats(&(pw_oximeter_config){.rate_hz = rates_hz[i]}, 1000), 0);
        assert_true(isnan(oximeter.result.spo2_percent) && isnan(oximeter.result.rate_per_min));
        pw_pressure_meter_init(&meter, rates_hz[i]);
        pw_pressure_meter_push(&meter, mmhg, COUNT);
        assert_true(isnan(meter.average.mean_mmhg));
        pw_impedance_init(&impedance, rates_hz[i]);
        pw_impedance_push(&impedance, mmhg, COUNT, NAN);
        assert_true(isnan(impedance.rate_per_min));
        pw_ecg_init(&ecg, 1, rates_hz[i]);
        pw_ecg_push(&ecg, (const float *[]){mmhg}, COUNT);
        assert_int_equal(ecg.beat_count, 0);
    }
}

static void too_many_channels_give_nothing(void **state)
{
    (void)state;
    pw_ecg_init(&ecg, 12, 250);
    assert_int_equal(ecg.lead_count, 0);
    pw_colours_init(&colours, 100, red, PW_MAX_COLOURS + 1);
    assert_int_equal(colours.count, 0);

    pw_harmonics_init(&harmonics, PW_MAX_DETECTORS + 1, 100);
    pw_harmonics_push(&harmonics, red);
    pw_harmonics_measure(&harmonics, 72);
    pw_harmonic_set set = {0};
    assert_false(pw_harmonics_summarise(&harmonics, &set));
    pw_vessel_fit fit;
    assert_false(pw_vessel_fit_to(&(pw_harmonic_set){0}, (double[]){0, 1}, 0, &fit));
}

static void a_window_of_the_wrong_length_gives_no_number(void **state)
{
    (void)state;
    static float output[COUNT];
    pw_detrend(mmhg, COUNT, PW_TREND_LINE, output);
    assert_true(isnan(output[0]) && isnan(output[COUNT - 1]));
    assert_true(isnan(pw_highest(mmhg, 0)) && isnan(pw_lowest(mmhg, 0)));

    pw_spectrum of_red;
    pw_spectrum of_ir;
    pw_fft_init(&oximeter.fft);
    pw_fft_pair(&oximeter.fft, red, ir, COUNT, &of_red, &of_ir);
    assert_true(isnan(pw_spectrum_power(&of_red, 1)));

    assert_int_equal(pw_find_upstrokes(mmhg, COUNT, 2, output), 0);
    assert_int_equal(pw_find_upstrokes(mmhg, PW_PULSE_WINDOW, -20, output), 0);
    assert_near(pw_typical_interval(mmhg, COUNT), 0, 0);

    double parameter = 0;
    pw_fit_problem problem = {.parameter_count = 1, .residual_count = COUNT};
    assert_true(isnan(pw_fit_minimise(&problem, &parameter)));
}

static void a_value_outside_its_domain_gives_no_number(void **state)
{
    (void)state;
    pw_biquad filter;
    pw_biquad_init_lowpass(&filter, 100, 120, PW_BUTTERWORTH_Q);
    assert_true(isnan(pw_biquad_push(&filter, 1)));
    assert_true(isnan(pw_extinction_at(1300).species[PW_OXYHAEMOGLOBIN]));
    assert_true(isnan(pw_extinction_at(400).water));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_oximeter_takes_any_block_and_needs_only_its_rate),
        cmocka_unit_test(an_impossible_curve_gives_no_saturation),
        cmocka_unit_test(the_other_estimators_take_a_long_block),
        cmocka_unit_test(an_impossible_rate_gives_no_number),
        cmocka_unit_test(too_many_channels_give_nothing),
        cmocka_unit_test(a_window_of_the_wrong_length_gives_no_number),
        cmocka_unit_test(a_value_outside_its_domain_gives_no_number),
    };
    return cmocka_run_group_tests(tests, make_signals, NULL);
}
