#include "server/ward/chart/news2.h"
#include "tests/unit/unit.h"

enum {
    NOW_MS = 100000000,
    HOUR_MS = 3600000,
};

typedef struct {
    pw_chart chart;
    pw_reading readings[PW_METRIC_COUNT];
} patient;

static void observe(patient *who, pw_observed what, float value)
{
    who->chart.observations.of[what] = (pw_observation){value, NOW_MS};
}

static patient well(void)
{
    patient who = {.chart = pw_chart_blank()};
    who.readings[PW_METRIC_SPO2] = pw_reading_shown(97);
    who.readings[PW_METRIC_PULSE_RATE] = pw_reading_shown(70);
    observe(&who, PW_OBSERVED_RESP_RATE, 14);
    observe(&who, PW_OBSERVED_OXYGEN, 0);
    observe(&who, PW_OBSERVED_BP_SYS, 120);
    observe(&who, PW_OBSERVED_CONSCIOUSNESS, 0);
    observe(&who, PW_OBSERVED_TEMPERATURE, 37);
    return who;
}

static int score(const patient *who, pw_news2_part part)
{
    return pw_news2_score(&who->chart, who->readings, NOW_MS).scores[part];
}

/* `values` are those on both sides of each edge of the College's chart, and `scores` their digits.
 */
static void assert_edges(patient *who, float *value, pw_news2_part part, const float *values,
                         const char *scores)
{
    for (size_t i = 0; scores[i] != '\0'; i++) {
        *value = values[i];
        assert_int_equal(score(who, part), scores[i] - '0');
    }
}

static void every_edge_of_the_chart_scores_as_printed(void **state)
{
    (void)state;
    patient who = well();
    pw_observation *seen = who.chart.observations.of;
    float *spo2 = &who.readings[PW_METRIC_SPO2].value;
    assert_edges(&who, &seen[PW_OBSERVED_RESP_RATE].value, PW_NEWS2_RESP_RATE,
                 (float[]){8, 9, 11, 12, 20, 21, 24, 25}, "31100223");
    assert_edges(&who, &seen[PW_OBSERVED_BP_SYS].value, PW_NEWS2_BP_SYS,
                 (float[]){90, 91, 100, 101, 110, 111, 219, 220}, "32211003");
    assert_edges(&who, &seen[PW_OBSERVED_TEMPERATURE].value, PW_NEWS2_TEMPERATURE,
                 (float[]){35, 35.1F, 36, 36.1F, 38, 38.1F, 39, 39.1F}, "31100112");
    assert_edges(&who, &seen[PW_OBSERVED_CONSCIOUSNESS].value, PW_NEWS2_CONSCIOUSNESS,
                 (float[]){0, 1, 4}, "033");
    assert_edges(&who, &who.readings[PW_METRIC_PULSE_RATE].value, PW_NEWS2_PULSE_RATE,
                 (float[]){40, 41, 50, 51, 90.4F, 91, 110, 111, 130, 131}, "3110011223");
    assert_edges(&who, spo2, PW_NEWS2_SPO2, (float[]){91, 92, 93, 94, 95, 96}, "322110");

    const float scale_2[] = {83, 84, 85, 86, 87, 88, 92, 93, 94, 95, 96, 97};
    who.chart.spo2_scale = 2;
    assert_edges(&who, spo2, PW_NEWS2_SPO2, scale_2, "322110000000");
    assert_edges(&who, &seen[PW_OBSERVED_OXYGEN].value, PW_NEWS2_OXYGEN, (float[]){0, 1}, "02");
    assert_edges(&who, spo2, PW_NEWS2_SPO2, scale_2, "322110011223");
}

static void assert_summary(const patient *who, int total, const char *risk, size_t missing)
{
    pw_news2 news2 = pw_news2_score(&who->chart, who->readings, NOW_MS);
    json_t *json = pw_news2_to_json(&news2);
    const char *given = json_string_value(json_object_get(json, "risk"));
    assert_int_equal(json_integer_value(json_object_get(json, "total")), total);
    assert_string_equal(given != NULL ? given : "unknown", risk);
    assert_int_equal(json_array_size(json_object_get(json, "missing")), missing);
    json_decref(json);
}

static void a_missing_part_is_never_taken_for_normal(void **state)
{
    (void)state;
    patient who = well();
    assert_summary(&who, 0, "low", 0);
    who.chart.observations.of[PW_OBSERVED_OXYGEN].at_ms -= (int64_t)13 * HOUR_MS;
    assert_summary(&who, 0, "unknown", 1);
    who.chart.spo2_scale = 2;
    assert_int_equal(score(&who, PW_NEWS2_SPO2), PW_NEWS2_MISSING);
}

static void the_parts_that_are_known_can_call_for_help(void **state)
{
    (void)state;
    patient who = well();
    who.readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_PROBE_OFF);
    who.readings[PW_METRIC_BP_SYS] = pw_reading_shown(85);
    assert_summary(&who, 3, "low_medium", 1);
    observe(&who, PW_OBSERVED_RESP_RATE, 22);
    assert_summary(&who, 5, "medium", 1);
    observe(&who, PW_OBSERVED_OXYGEN, 1);
    assert_summary(&who, 7, "high", 1);
}

static void a_fresh_count_of_breaths_overrules_the_monitor(void **state)
{
    (void)state;
    patient who = well();
    who.readings[PW_METRIC_BP_SYS] = pw_reading_shown(120);
    who.readings[PW_METRIC_RESP_RATE] = pw_reading_shown(15);
    observe(&who, PW_OBSERVED_RESP_RATE, 26);
    assert_int_equal(score(&who, PW_NEWS2_RESP_RATE), 3);
    assert_int_equal(pw_news2_score(&who.chart, who.readings, NOW_MS).entered,
                     1U << PW_NEWS2_RESP_RATE);

    who.chart.observations.of[PW_OBSERVED_RESP_RATE].at_ms -= HOUR_MS;
    assert_int_equal(score(&who, PW_NEWS2_RESP_RATE), 0);
    assert_int_equal(pw_news2_score(&who.chart, who.readings, NOW_MS).entered, 0);
    who.readings[PW_METRIC_RESP_RATE] = pw_reading_withheld(PW_REASON_POOR_SIGNAL);
    assert_int_equal(score(&who, PW_NEWS2_RESP_RATE), 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_edge_of_the_chart_scores_as_printed),
        cmocka_unit_test(a_missing_part_is_never_taken_for_normal),
        cmocka_unit_test(the_parts_that_are_known_can_call_for_help),
        cmocka_unit_test(a_fresh_count_of_breaths_overrules_the_monitor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
