#include <string.h>

#include "server/hospital/hl7/reports.h"
#include "tests/unit/unit.h"

static const pw_hl7_header HEADER = {.facility = "",
                                     .receiving_application = "",
                                     .receiving_facility = "",
                                     .id = 9,
                                     .time_ms = 60000};

static pw_bed bed_with(const pw_chart *chart)
{
    return (pw_bed){
        .id = "bed-1", .ward_id = "east", .gateway_id = "gw-1", .admission_id = 5, .chart = chart};
}

static bool says(const pw_hl7_writer *writer, const char *text)
{
    return strstr(writer->text.data, text) != NULL;
}

static void an_alarm_that_returns_starts_again_under_its_first_id(void **state)
{
    (void)state;
    pw_chart chart = pw_chart_blank();
    pw_bed bed = bed_with(&chart);
    pw_bed_alarm alarm = {
        .id = 7, .bed = &bed, .kind = PW_ALARM_ASYSTOLE, .state = PW_ALARM_STATE_ACTIVE};
    pw_hl7_writer writer = {0};
    assert_true(pw_hl7_is_reported(PW_ALARM_CHANGE_RETURNED));
    pw_hl7_report_alarm(&writer, &HEADER, &alarm, PW_ALARM_CHANGE_RETURNED);
    assert_true(says(&writer, "OBR|1||9^PULSEWARD|") && says(&writer, "|^7&PULSEWARD\r"));
    assert_true(says(&writer, "|start|") && says(&writer, "|active|"));
    assert_true(says(&writer, "R|||19700101000100+0000"));
    pw_buffer_free(&writer.text);
}

static void a_pressure_of_no_known_source_claims_no_method(void **state)
{
    (void)state;
    pw_chart chart = pw_chart_blank();
    pw_bed bed = bed_with(&chart);
    bed.readings[PW_METRIC_BP_SYS] = pw_reading_shown(120);
    pw_hl7_writer writer = {0};
    pw_hl7_report_vitals(&writer, &HEADER, &bed);
    assert_true(says(&writer, "|150017^MDC_PRESS_BLD_SYS^MDC|") && !says(&writer, "NONINV"));
    pw_buffer_free(&writer.text);
}

static void a_limit_alarm_names_the_source_of_its_own_value(void **state)
{
    (void)state;
    pw_chart chart = pw_chart_blank();
    pw_bed bed = bed_with(&chart);
    pw_bed_alarm alarm = {.bed = &bed,
                          .kind = pw_alarm_for_limit(PW_METRIC_BP_SYS, PW_SIDE_LOW),
                          .value = 70,
                          .source = PW_SOURCE_ARTERIAL_LINE};
    pw_hl7_writer writer = {0};
    pw_hl7_report_alarm(&writer, &HEADER, &alarm, PW_ALARM_CHANGE_CLEARED);
    assert_true(says(&writer, "MDC_PRESS_BLD_ART"));
    pw_buffer_free(&writer.text);
}

static void only_a_simulated_bed_is_marked_as_training(void **state)
{
    (void)state;
    pw_chart chart = pw_chart_blank();
    for (int simulated = 0; simulated <= 1; simulated++) {
        pw_bed bed = bed_with(&chart);
        bed.simulated = simulated;
        bed.readings[PW_METRIC_SPO2] = pw_reading_shown(97);
        pw_hl7_writer writers[2] = {0};
        pw_hl7_report_vitals(&writers[0], &HEADER, &bed);
        pw_hl7_report_alarm(&writers[1], &HEADER, &(pw_bed_alarm){.bed = &bed},
                            PW_ALARM_CHANGE_RAISED);
        for (size_t i = 0; i < PW_COUNT_OF(writers); i++) {
            assert_true(says(&writers[i], simulated ? "|T|2.6|" : "|P|2.6|"));
            assert_true(says(&writers[i], simulated ? "|gw-1^SIMULATED\r" : "|gw-1\r"));
            pw_buffer_free(&writers[i].text);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_alarm_that_returns_starts_again_under_its_first_id),
        cmocka_unit_test(a_pressure_of_no_known_source_claims_no_method),
        cmocka_unit_test(a_limit_alarm_names_the_source_of_its_own_value),
        cmocka_unit_test(only_a_simulated_bed_is_marked_as_training),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
