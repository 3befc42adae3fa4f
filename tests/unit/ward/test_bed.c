/* What a bed makes of its gateway's findings, in a ward whose database is away. */
#include <stdlib.h>
#include <unistd.h>

#include "server/ward/bed_alarms.h"
#include "server/ward/state.h"
#include "support/clock.h"
#include "support/file.h"
#include "tests/unit/unit.h"

enum {
    PATIENT = 7,
    LONG_AFTER_MS = 60000,
};

static pw_path folder;
static pw_path connection;
static uv_loop_t loop;
static pw_ward ward;
static pw_feed feed;
static pw_bed_state *bed;
static pw_error error;

static void admit(int64_t admission_id)
{
    pw_bed_set_admission(bed, &(pw_admission){.id = admission_id, .chart = pw_chart_blank()});
}

static int open_ward(void **state)
{
    (void)state;
    folder = pw_path_format("/tmp/pulseward-bed-XXXXXX");
    assert_non_null(mkdtemp(folder.text));
    connection = pw_path_format("host=%s", folder.text);
    assert_int_equal(uv_loop_init(&loop), 0);
    pw_local_state *locker = pw_local_state_open(folder.text, &error);
    assert_non_null(locker);
    ward = (pw_ward){.store = pw_store_open(&loop, connection.text, locker, &error),
                     .lease.url = "https://localhost"};
    assert_non_null(ward.store);
    bed = pw_bed_create(&ward, "ward", "bed");
    feed = (pw_feed){.bed = bed};
    admit(PATIENT);
    return 0;
}

static int close_ward(void **state)
{
    (void)state;
    free(bed);
    pw_local_state *locker = pw_store_local_state(ward.store);
    pw_store_close(ward.store);
    uv_run(&loop, UV_RUN_DEFAULT);
    pw_local_state_close(locker);
    unlink(pw_path_format("%s/state.sqlite", folder.text).text);
    return rmdir(folder.text) | uv_loop_close(&loop);
}

static bool stands(pw_alarm_kind kind)
{
    return bed->engine.alarms[kind].state == PW_ALARM_STATE_ACTIVE;
}

static pw_layout layout_of(pw_role role)
{
    return (pw_layout){
        .count = 1,
        .channels = {{.role = role, .qualifier = NAN, .rate_hz = PW_CUFF_RATE_HZ, .scale = 1}}};
}

static void boot_with(pw_role role)
{
    pw_bed_take_report(&(pw_report){
        .feed = &feed, .kind = PW_REPORT_STREAM, .descriptor.layout = layout_of(role)});
}

static void report(const pw_findings *findings, bool afresh, int64_t late_ms)
{
    pw_bed_take_report(&(pw_report){.feed = &feed,
                                    .kind = PW_REPORT_FINDINGS,
                                    .arrived_ms = pw_monotonic_ms() - late_ms,
                                    .admission_id = PATIENT,
                                    .afresh = afresh,
                                    .findings = *findings});
}

static void leave_cuff_inflated(void)
{
    boot_with(PW_ROLE_CUFF_STATUS);
    report(&(pw_findings){.conditions[PW_ALARM_CYANOSIS] = PW_TRUE,
                          .has_cuff = true,
                          .cuff.state = PW_CUFF_MEASURING},
           true, 0);
    bed->relief.wanted_ms -= LONG_AFTER_MS;
    pw_bed_step_alarms(bed, pw_monotonic_ms());
    assert_true(stands(PW_ALARM_CUFF_NOT_VENTED));
}

static void cuff_not_vented_ends_with_a_gateway_that_has_no_cuff(void **state)
{
    (void)state;
    leave_cuff_inflated();
    boot_with(PW_ROLE_CUFF_STATUS);
    report(&(pw_findings){0}, true, 0);
    assert_true(stands(PW_ALARM_CUFF_NOT_VENTED));

    boot_with(PW_ROLE_PLETH);
    report(&(pw_findings){0}, true, 0);
    assert_false(stands(PW_ALARM_CUFF_NOT_VENTED));
}

static void cuff_not_vented_ends_with_neither_gateway_nor_patient(void **state)
{
    (void)state;
    leave_cuff_inflated();
    pw_bed_set_gateway(bed, "");
    pw_bed_tick(bed, pw_monotonic_ms() + LONG_AFTER_MS, false);
    assert_true(stands(PW_ALARM_CUFF_NOT_VENTED));

    admit(0);
    pw_bed_tick(bed, pw_monotonic_ms() + LONG_AFTER_MS, false);
    assert_false(stands(PW_ALARM_CUFF_NOT_VENTED));
}

static void a_condition_is_carried_though_the_first_findings_came_too_late(void **state)
{
    (void)state;
    report(&(pw_findings){.conditions[PW_ALARM_BRADYCARDIA] = PW_TRUE}, false, 0);
    report(&(pw_findings){0}, true, PW_STALE_MS + 1);
    report(&(pw_findings){0}, false, 0);
    assert_true(stands(PW_ALARM_BRADYCARDIA));
}

static void apnoea_is_carried_until_breathing_is_found(void **state)
{
    (void)state;
    pw_findings searching = {0};
    searching.readings[PW_METRIC_RESP_RATE] = pw_reading_withheld(PW_REASON_SEARCHING);
    report(
        &(pw_findings){
            .conditions = {[PW_ALARM_APNOEA] = PW_TRUE, [PW_ALARM_BRADYCARDIA] = PW_TRUE}},
        false, 0);
    report(&searching, true, 0);
    bed->warm_ms -= LONG_AFTER_MS;
    report(&searching, false, 0);
    assert_true(stands(PW_ALARM_APNOEA));
    assert_false(stands(PW_ALARM_BRADYCARDIA));

    report(&(pw_findings){.readings[PW_METRIC_RESP_RATE] = pw_reading_shown(14)}, false, 0);
    assert_false(stands(PW_ALARM_APNOEA));
}

static void a_wrong_sample_rate_fails_a_manoeuvre(void **state)
{
    (void)state;
    static const int32_t SAMPLES[PW_MAX_FRAME_SAMPLES];
    static const pw_care CARE;
    static pw_slice_buffer scratch;
    const pw_descriptor descriptor = {.layout = layout_of(PW_ROLE_ABP)};
    const pw_manoeuvre waiting = {.steps = &(pw_manoeuvre_step){"Wait.", 10, NULL},
                                  .step_count = 1};
    pw_manoeuvre_run *run =
        pw_manoeuvre_run_create(&waiting, &descriptor.layout, &(pw_entries){0}, &error);
    pw_stream stream = {
        .recorder = pw_recorder_open(&(pw_recorder_options){.connection = connection.text}, &error),
        .gateway_id = "gateway",
        .loan = {.lock = PTHREAD_MUTEX_INITIALIZER, .run = run},
    };
    const pw_stream_tools tools = {.care = &CARE, .scratch = &scratch};
    pw_findings findings;
    pw_stream_describe(&stream, &descriptor, true);

    pw_stream_frame frame = {.frame.samples = {SAMPLES}, .live = true};
    assert_true(pw_stream_step(&stream, &frame, &tools, &findings));
    assert_false(run->ended);
    frame.frame.sequence++;
    frame.wrong_rate = true;
    assert_true(pw_stream_step(&stream, &frame, &tools, &findings));
    assert_true(run->outcome.failed);

    pw_stream_close(&stream, &tools.past);
    pw_recorder_close(stream.recorder);
    pw_manoeuvre_run_destroy(run);
}

#define WARD_TEST(test) cmocka_unit_test_setup_teardown(test, open_ward, close_ward)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WARD_TEST(cuff_not_vented_ends_with_a_gateway_that_has_no_cuff),
        WARD_TEST(cuff_not_vented_ends_with_neither_gateway_nor_patient),
        WARD_TEST(a_condition_is_carried_though_the_first_findings_came_too_late),
        WARD_TEST(apnoea_is_carried_until_breathing_is_found),
        WARD_TEST(a_wrong_sample_rate_fails_a_manoeuvre),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
