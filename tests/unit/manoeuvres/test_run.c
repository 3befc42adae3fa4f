#include <string.h>

#include "algorithms/manoeuvres/run.h"
#include "tests/unit/unit.h"

/* A manoeuvre that counts its slices, fakes the pulse in its second step, and fails if told to. */
static const pw_manoeuvre_step STEPS[] = {{"Keep still.", 2, NULL}, {"Squeeze.", 1, "squeeze"}};
static const pw_manoeuvre_input INPUTS[] = {{"fail", "Fail", "", 0, 1, true}};
static const pw_quantity SLICES = {"slices", "Slices", "", 0, false};

static void observe(void *count, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)slice;
    ++*(int *)count;
    if (step == 1) {
        pw_manoeuvre_withhold(findings, PW_METRIC_PULSE_RATE);
        pw_manoeuvre_withhold(findings, PW_METRIC_PERFUSION_INDEX);
    }
}

static bool conclude(void *count, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    pw_outcome_add(outcome, &SLICES, (float)*(int *)count, 0);
    calibrations->arm_raise.time_s = 3;
    return isnan(entries->values[0]) || PW_FAIL(&outcome->failure, "Told to.");
}

static const pw_manoeuvre COUNTING = {.name = "counting",
                                      .steps = STEPS,
                                      .step_count = 2,
                                      .inputs = INPUTS,
                                      .input_count = 1,
                                      .state_size = sizeof(int),
                                      .observe = observe,
                                      .conclude = conclude};

static pw_findings findings;
static pw_calibrations calibrations;

static pw_manoeuvre_run *start(float fail)
{
    pw_error error;
    calibrations = (pw_calibrations){0};
    pw_manoeuvre_run *run =
        pw_manoeuvre_run_create(&COUNTING, &(pw_layout){0}, &(pw_entries){{fail}}, &error);
    assert_non_null(run);
    return run;
}

static void play(pw_manoeuvre_run *run, uint64_t first, uint64_t end)
{
    for (uint64_t sequence = first; sequence < end; sequence++) {
        findings.readings[PW_METRIC_SPO2] = pw_reading_shown(97);
        findings.readings[PW_METRIC_PULSE_RATE] = pw_reading_shown(70);
        pw_manoeuvre_run_step(run, &(pw_slice){.sequence = sequence}, &findings, &calibrations);
    }
}

static void steps_pass_on_sample_time_and_hold_back_only_what_they_fake(void **state)
{
    (void)state;
    pw_manoeuvre_run *run = start(NAN);
    assert_null(pw_manoeuvre_run_cue(run));
    play(run, 100, 108);
    assert_string_equal(pw_manoeuvre_run_cue(run), "squeeze");
    assert_true(findings.readings[PW_METRIC_PULSE_RATE].shown);

    play(run, 108, 112);
    assert_true(findings.readings[PW_METRIC_SPO2].shown);
    assert_int_equal(findings.readings[PW_METRIC_PULSE_RATE].reason, PW_REASON_MANOEUVRE);
    assert_int_equal(findings.readings[PW_METRIC_PERFUSION_INDEX].reason, PW_REASON_NO_SENSOR);
    assert_true(run->ended);
    assert_string_equal(pw_manoeuvre_run_cue(run), PW_CUE_REST);

    play(run, 112, 113);
    assert_true(findings.readings[PW_METRIC_PULSE_RATE].shown);
    assert_near(run->outcome.measurements[0].value, 12, 0);
    assert_near(calibrations.arm_raise.time_s, 3, 0);
    pw_manoeuvre_run_destroy(run);
}

static void a_failed_run_leaves_no_value_and_no_calibration(void **state)
{
    (void)state;
    pw_manoeuvre_run *run = start(1);
    play(run, 0, 12);
    assert_true(run->outcome.failed);
    assert_int_equal(run->outcome.measurement_count, 0);
    assert_near(calibrations.arm_raise.time_s, 0, 0);
    pw_manoeuvre_run_destroy(run);
}

static void a_hole_in_the_samples_fails_the_run(void **state)
{
    (void)state;
    pw_manoeuvre_run *run = start(NAN);
    play(run, 0, 5);
    play(run, 6, 20);
    assert_true(run->outcome.failed);
    assert_non_null(strstr(run->outcome.failure.message, "interrupted"));
    assert_int_equal(run->outcome.measurement_count, 0);
    pw_manoeuvre_run_destroy(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_pass_on_sample_time_and_hold_back_only_what_they_fake),
        cmocka_unit_test(a_failed_run_leaves_no_value_and_no_calibration),
        cmocka_unit_test(a_hole_in_the_samples_fails_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
