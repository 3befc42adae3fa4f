#include <jansson.h>

#include "server/web/api/update.h"
#include "tests/unit/unit.h"

static void an_update_rounds_as_alarms_do_and_says_why_it_withholds(void **state)
{
    (void)state;
    pw_bed bed = {.id = "bed-1", .measured_ms = 1797749052250};
    bed.readings[PW_METRIC_SPO2] = pw_reading_shown(88.5F);
    bed.readings[PW_METRIC_PULSE_RATE] = pw_reading_withheld(PW_REASON_SEARCHING);
    bed.readings[PW_METRIC_PERFUSION_INDEX] = pw_reading_shown(0.05F);
    pw_buffer text = {0};
    pw_update_write(&text, &bed, "gateway", &(pw_findings){.sequence = 7});
    assert_string_equal(text.data,
                        "{\"type\":\"update\",\"bed\":\"bed-1\",\"time_ms\":1797749052250,"
                        "\"sequence\":7,"
                        "\"vitals\":{\"spo2\":89,\"pulse_rate\":null,\"perfusion_index\":0.05},"
                        "\"reasons\":{\"pulse_rate\":\"searching\"},\"waves\":[]}");
    pw_buffer_free(&text);
}

static void a_wave_keeps_its_shape_and_its_gaps_at_any_scale(void **state)
{
    (void)state;
    static const pw_wave_info INFO = {"pleth", "Pleth", ""};
    for (int exponent = -5; exponent <= 7; exponent++) {
        float scale = powf(10, (float)exponent);
        const float points[] = {NAN, INFINITY, 0, -0.0123F * scale, 0.4567F * scale, -scale};
        pw_findings findings = {0};
        pw_findings_add_wave(&findings, &INFO, points + 2, 1);
        pw_findings_add_wave(&findings, &INFO, points, PW_COUNT_OF(points));
        pw_buffer update = {0};
        pw_buffer text = {0};
        pw_update_write(&update, &(pw_bed){.id = "bed-1"}, "gateway", &findings);
        pw_update_add_waves(&text, &update, &findings);

        json_t *message = json_loads(text.data, 0, NULL);
        json_t *read = NULL;
        assert_int_equal(json_unpack(message, "{s:[{}{s:o}!]}", "waves", "points", &read), 0);
        assert_true(json_is_null(json_array_get(read, 0)) && json_is_null(json_array_get(read, 1)));
        for (size_t i = 2; i < PW_COUNT_OF(points); i++) {
            assert_near(json_number_value(json_array_get(read, i)), points[i], scale / 4000);
        }
        json_decref(message);
        pw_buffer_free(&update);
        pw_buffer_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_update_rounds_as_alarms_do_and_says_why_it_withholds),
        cmocka_unit_test(a_wave_keeps_its_shape_and_its_gaps_at_any_scale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
