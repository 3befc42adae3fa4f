#include <string.h>

#include "algorithms/alarms/extreme_rates.h"
#include "server/ward/chart/chart.h"
#include "support/macros.h"
#include "tests/unit/unit.h"

typedef struct {
    const char *json;
    const char *word; /* of the refusal */
} refusal;

static bool edit(pw_chart *chart, const char *text, pw_error *error)
{
    json_t *json = json_loads(text, 0, NULL);
    assert_non_null(json);
    bool edited = pw_chart_edit(chart, json, error);
    json_decref(json);
    return edited;
}

static bool observe(pw_chart *chart, const char *text, pw_error *error)
{
    json_t *json = json_loads(text, 0, NULL);
    assert_non_null(json);
    bool entered = pw_observations_enter(&chart->observations, json, 1000, error);
    json_decref(json);
    return entered;
}

static void assert_differences(const pw_chart *before, const pw_chart *after, const char *expected)
{
    json_t *differences = pw_chart_differences(before, after);
    char *text = json_dumps(differences, JSON_COMPACT);
    assert_string_equal(text, expected);
    free(text);
    json_decref(differences);
}

static void assert_all_refused(bool (*act)(pw_chart *, const char *, pw_error *),
                               const refusal *refusals, size_t count)
{
    const pw_chart blank = pw_chart_blank();
    for (size_t i = 0; i < count; i++) {
        pw_chart chart = blank;
        pw_error error;
        assert_false(act(&chart, refusals[i].json, &error));
        if (strstr(error.message, refusals[i].word) == NULL) {
            fail_msg("%s: %s", refusals[i].json, error.message);
        }
        assert_differences(&blank, &chart, "{}");
    }
}

static void a_bad_edit_says_why_and_changes_nothing(void **state)
{
    (void)state;
    static const refusal REFUSALS[] = {
        {"{\"standby\": true, \"limits\": {\"spo2\": {\"low\": 101}}}", "0 to 100"},
        {"{\"limits\": {\"spo2\": {\"low\": null}}}", "cannot be off"},
        {"{\"limits\": {\"spo2\": {\"high\": 100}}}", "never pass"},
        {"{\"limits\": {\"spo2\": {\"low\": \"88\"}}}", "number"},
        {"{\"limits\": {\"spo2\": {\"lo\": 88}}}", "low and high"},
        {"{\"limits\": {\"pulse_rate\": {\"low\": 120}}}", "below its high"},
        {"{\"limits\": {\"pulse_rate\": {\"high\": 1e300}}}", "20 to 300"},
        {"{\"limits\": {\"perfusion_index\": {\"low\": 1}}}", "perfusion_index"},
        {"{\"limits\": []}", "object"},
        {"{\"extreme_rates\": {\"high\": 120}}", "above the highest"},
        {"{\"extreme_rates\": {\"low\": 50}}", "below the lowest"},
        {"{\"extreme_rates\": {\"low\": null}}", "cannot be off"},
        {"{\"extreme_rates\": {\"high\": 1e300}}", "15 to 350"},
        {"{\"extreme_rates\": 140}", "low and high"},
        {"{\"profile\": \"cat\"}", "neonate"},
        {"{\"name\": \"two\\nlines\"}", "one line"},
        {"{\"spo2_scale\": 3}", "1 or 2"},
        {"{\"standby\": 1}", "true or false"},
        {"{\"colour\": 1}", "colour"},
    };
    assert_all_refused(edit, REFUSALS, PW_COUNT_OF(REFUSALS));
}

static void a_bad_observation_says_why_and_changes_nothing(void **state)
{
    (void)state;
    static const refusal REFUSALS[] = {
        {"{\"oxygen\": \"air\", \"temperature\": 98.6}", "°C"},
        {"{\"consciousness\": 0}", "alert"},
        {"{\"bp_sys\": 120}", "bp_dia"},
        {"{\"bp_sys\": 80, \"bp_dia\": 120}", "below"},
        {"{\"mood\": 1}", "mood"},
        {"{}", "at least one"},
    };
    assert_all_refused(observe, REFUSALS, PW_COUNT_OF(REFUSALS));
}

static void another_profile_brings_its_limits_under_those_given(void **state)
{
    (void)state;
    pw_chart chart = pw_chart_blank();
    pw_error error;
    assert_true(
        edit(&chart, "{\"limits\": {\"spo2\": {\"low\": 88}}, \"profile\": \"neonate\"}", &error));
    assert_true(edit(&chart, "{\"profile\": \"neonate\"}", &error));
    assert_near(chart.limits[PW_METRIC_SPO2].low, 88, 0);
    assert_near(chart.limits[PW_METRIC_SPO2].high, 95, 0);
    assert_near(chart.limits[PW_METRIC_PULSE_RATE].low, 100, 0);
}

static void the_log_has_what_changed_but_no_name(void **state)
{
    (void)state;
    const pw_chart blank = pw_chart_blank();
    pw_chart chart = blank;
    pw_error error;
    assert_true(edit(&chart, "{\"name\": \"Ada\", \"limits\": {\"spo2\": {\"low\": 88}}}", &error));
    assert_differences(&blank, &chart,
                       "{\"name\":{},\"limits\":{\"spo2\":{\"from\":{\"low\":90,\"high\":null},"
                       "\"to\":{\"low\":88,\"high\":null}}}}");
}

static void a_chart_of_any_profile_comes_back_from_json(void **state)
{
    (void)state;
    for (pw_profile profile = 0; profile < PW_PROFILE_COUNT; profile++) {
        pw_chart chart = {.profile = profile, .spo2_scale = 2, .high_sensitivity = true};
        pw_profile_limits(profile, chart.limits);
        chart.extreme_rates = pw_profile_extreme_rates(profile);
        pw_error error;
        assert_true(edit(&chart,
                         "{\"name\": \"李 <b>\", \"limits\": {\"pulse_rate\": {\"high\": null}}}",
                         &error));
        assert_true(
            observe(&chart, "{\"temperature\": 38.14, \"consciousness\": \"pain\"}", &error));
        json_t *json = pw_chart_to_json(&chart);
        pw_chart read = pw_chart_from_json(json);
        assert_differences(&chart, &read, "{}");
        /* A form that sends the default limits back must not be refused. */
        json_object_del(json, "observations");
        assert_true(pw_chart_edit(&read, json, &error));
        json_decref(json);
    }
}

static void assert_rates_after(pw_chart *chart, const char *changes, float low, float high)
{
    pw_error error;
    assert_true(edit(chart, changes, &error));
    assert_near(chart->extreme_rates.low, low, 0);
    assert_near(chart->extreme_rates.high, high, 0);
}

static void the_extreme_rates_stay_outside_the_limits(void **state)
{
    (void)state;
    const char *wide = "{\"limits\": {\"pulse_rate\": {\"low\": 35, \"high\": 170}}}";
    const char *usual = "{\"limits\": {\"pulse_rate\": {\"low\": 50, \"high\": 120}}}";
    pw_chart chart = pw_chart_blank();
    assert_rates_after(&chart, wide, 25, 190);
    assert_rates_after(&chart, usual, 40, 140);
    const pw_chart before = chart;
    assert_rates_after(&chart, "{\"extreme_rates\": {\"low\": 30, \"high\": 160}}", 30, 160);
    assert_differences(&before, &chart,
                       "{\"extreme_rates\":{\"from\":{\"low\":40,\"high\":140},"
                       "\"to\":{\"low\":30,\"high\":160}}}");
    assert_rates_after(&chart,
                       "{\"limits\": {\"heart_rate\": {\"high\": 170}},"
                       " \"extreme_rates\": {\"low\": 30, \"high\": 160}}",
                       30, 190);
    json_t *json = pw_chart_to_json(&chart);
    pw_chart read = pw_chart_from_json(json);
    assert_differences(&chart, &read, "{}");
    assert_rates_after(&chart, "{\"profile\": \"neonate\"}", 80, 220);

    json_object_del(json, "extreme_rates");
    read = pw_chart_from_json(json);
    assert_rates_after(&read, "{}", 40, 190);
    json_decref(json);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_edit_says_why_and_changes_nothing),
        cmocka_unit_test(a_bad_observation_says_why_and_changes_nothing),
        cmocka_unit_test(another_profile_brings_its_limits_under_those_given),
        cmocka_unit_test(the_log_has_what_changed_but_no_name),
        cmocka_unit_test(a_chart_of_any_profile_comes_back_from_json),
        cmocka_unit_test(the_extreme_rates_stay_outside_the_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
