#include <stdio.h>
#include <string.h>

#include "gateway/sources/printed.h"
#include "proto/frame.h"
#include "tests/unit/unit.h"

static pw_printed printed;

/* Feeds the text a byte at a time, and returns the samples as "1/2 -/- ". */
static const char *samples_of(const char *columns, double resolution, const char *text)
{
    static char seen[256];
    pw_printed_settings settings = {.rate_hz = 100, .resolution = resolution};
    snprintf(settings.columns, sizeof settings.columns, "%s", columns);
    pw_error error;
    memset(&printed, 0, sizeof printed);
    assert_true(pw_printed_init(&printed, &settings, &error));
    for (const char *at = text; *at != '\0'; at++) {
        pw_printed_take(&printed, (const uint8_t *)at, 1, 0);
    }
    FILE *out = fmemopen(seen, sizeof seen, "w");
    for (pw_board *board = &printed.inlet.board; board->tick(board, 0);) {
        for (size_t c = 0; c < board->layout.count; c++) {
            int32_t sample = board->read(board, c);
            fprintf(out, sample == PW_SAMPLE_MISSING ? "-" : "%d", sample);
            fputc(c + 1 < board->layout.count ? '/' : ' ', out);
        }
    }
    fclose(out);
    return seen;
}

#define WARM_UP "1,1\n1,1\n1,1\n"
#define LEDS "LED1: 7\tLED2: 8\r"

static void labels_and_separators_of_any_kind_are_passed_over(void **state)
{
    (void)state;
    assert_string_equal(samples_of("red ir", 1, WARM_UP "R[5] IR[6]\r\nred=9;ir=10\n"),
                        "5/6 9/10 ");
    assert_string_equal(samples_of("red ir", 1, LEDS LEDS LEDS LEDS), "7/8 ");
    assert_string_equal(samples_of("- ecg", 0.001, WARM_UP "170, -0.125\n"), "-125 ");
}

static void a_greeting_and_a_cut_first_line_give_no_sample(void **state)
{
    (void)state;
    assert_string_equal(
        samples_of("red ir", 1, "3,44\n\xfe\x80 boot\nrev 3 part 21\nat 9600\n" WARM_UP "5,6\n7,"),
        "5/6 ");
}

static void a_damaged_line_keeps_its_place_and_a_remark_takes_none(void **state)
{
    (void)state;
    assert_string_equal(
        samples_of("red ir", 1, WARM_UP "1,2\n3\nNo finger?\n\n5\x01,6\n1,2,3\n1e99,1\n7,8\n"),
        "1/2 -/- -/- -/- -/- 7/8 ");
}

static void a_status_line_is_a_remark_until_it_is_all_that_comes(void **state)
{
    (void)state;
    assert_string_equal(samples_of("red ir", 1, WARM_UP "1,2\nHR=72 SpO2=98\nTemp 31\n3,4\n"),
                        "1/2 3/4 ");
    assert_string_equal(samples_of("red ir", 1, WARM_UP LEDS LEDS LEDS LEDS), "7/8 7/8 ");
}

static void the_labels_of_the_lights_overrule_the_columns(void **state)
{
    (void)state;
    assert_string_equal(samples_of("red ir", 1, WARM_UP "IR: 6, Red: 5\n"), "5/6 ");
    assert_string_equal(samples_of("ir - red", 1, "1,1,1\n1,1,1\n1,1,1\nR[5] IR[6] G[7]\n"),
                        "6/5 ");
}

static void an_unknown_role_is_refused(void **state)
{
    (void)state;
    pw_error error;
    memset(&printed, 0, sizeof printed);
    assert_false(pw_printed_init(&printed, &(pw_printed_settings){"red green", 100, 1, 0}, &error));
    assert_non_null(strstr(error.message, "green"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labels_and_separators_of_any_kind_are_passed_over),
        cmocka_unit_test(a_greeting_and_a_cut_first_line_give_no_sample),
        cmocka_unit_test(a_damaged_line_keeps_its_place_and_a_remark_takes_none),
        cmocka_unit_test(a_status_line_is_a_remark_until_it_is_all_that_comes),
        cmocka_unit_test(the_labels_of_the_lights_overrule_the_columns),
        cmocka_unit_test(an_unknown_role_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
