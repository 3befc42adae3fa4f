#include <string.h>
#include <time.h>

#include "server/web/api/call.h"
#include "tests/unit/unit.h"

static char order[8];

/* The greedy caller's calls each take 40 ms of the processor. */
static void run(pw_call *call)
{
    char caller = call->credential.text[0];
    order[strlen(order)] = caller;
    for (clock_t end = clock() + CLOCKS_PER_SEC / 25; caller == 'g' && clock() < end;) {
    }
}

static void a_modest_caller_overtakes_a_greedy_one_who_is_still_served(void **state)
{
    (void)state;
    static const char CALLERS[] = "ggggm";
    static pw_call calls[sizeof CALLERS - 1];
    static pw_pacer pacer;
    uv_loop_t loop;
    uv_loop_init(&loop);
    pw_pacer_start(&pacer, &loop, run);
    for (size_t i = 0; i < PW_COUNT_OF(calls); i++) {
        calls[i] = (pw_call){.signed_in = true, .credential = {{CALLERS[i]}}};
        pw_pacer_admit(&pacer, &calls[i]);
    }
    assert_non_null(strchr(order, 'm'));
    uv_run(&loop, UV_RUN_DEFAULT);
    assert_int_equal(strlen(order), strlen(CALLERS));
    assert_non_null(strstr(order, "mg"));

    pw_pacer_stop(&pacer);
    uv_run(&loop, UV_RUN_DEFAULT);
    assert_int_equal(uv_loop_close(&loop), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_modest_caller_overtakes_a_greedy_one_who_is_still_served),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
