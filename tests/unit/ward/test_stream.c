/* What a stream does with the frames of a gateway. */
#include "server/ward/service/stream.h"
#include "tests/unit/unit.h"

static void a_wrong_sample_rate_fails_a_manoeuvre(void **state)
{
    (void)state;
    static const int32_t SAMPLES[PW_MAX_FRAME_SAMPLES];
    static pw_slice_buffer scratch;
    const pw_descriptor descriptor = {
        .layout = {
            .count = 1,
            .channels = {{.role = PW_ROLE_ABP, .qualifier = NAN, .rate_hz = 125, .scale = 1}}}};
    const pw_manoeuvre waiting = {.steps = &(pw_manoeuvre_step){"Wait.", 10, NULL},
                                  .step_count = 1};
    pw_error error;
    pw_manoeuvre_run *run =
        pw_manoeuvre_run_create(&waiting, &descriptor.layout, &(pw_entries){0}, &error);
    pw_stream stream = {.gateway_id = "gateway",
                        .manoeuvre = {.lock = PTHREAD_MUTEX_INITIALIZER, .run = run}};
    const pw_stream_tools tools = {.scratch = &scratch};
    pw_findings findings;
    pw_stream_describe(&stream, &descriptor, true);

    pw_stream_frame frame = {.frame.samples = {SAMPLES}, .live = true};
    pw_stream_step(&stream, &frame, &tools, &findings);
    assert_false(run->ended);
    frame.frame.sequence++;
    frame.wrong_rate = true;
    pw_stream_step(&stream, &frame, &tools, &findings);
    assert_true(run->outcome.failed);

    pw_stream_close(&stream, &tools.past);
    pw_manoeuvre_run_destroy(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrong_sample_rate_fails_a_manoeuvre),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
