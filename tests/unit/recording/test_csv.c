/* CSV as people save it gives the clean file's samples, or a message that names the cause. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "proto/recording/cells.h"
#include "tests/unit/recording/reading.h"
#include "tests/unit/unit.h"

static const pw_recording_options PLAIN = {0};
static const pw_recording_options AT_100_HZ = {.rate_hz = 100};

static const char CLEAN[] = "time_s,red,ir\n0,1200.5,-3\n0.01,1201,4\n0.02,1202,5\n";

static void assert_equals_clean(const reading *got, const char *text)
{
    if (!got->ok || got->layout.count != 2 || got->count != 3) {
        fail_msg("%s\n%s%s", text, got->warnings, got->error.message);
    }
    assert_int_equal(got->layout.channels[0].role, PW_ROLE_RED);
    assert_int_equal(got->layout.channels[1].role, PW_ROLE_IR);
    assert_near(got->layout.channels[0].rate_hz, 100, 0);
    assert_memory_equal(got->values[0], ((double[]){1200.5, 1201, 1202}), 3 * sizeof(double));
    assert_memory_equal(got->values[1], ((double[]){-3, 4, 5}), 3 * sizeof(double));
}

static void every_spelling_gives_the_same_samples(void **state)
{
    (void)state;
    static const char *const SPELLINGS[] = {
        CLEAN,
        "\xEF\xBB\xBFtime_s,red,ir\r\n0,1200.5,-3\r\n0.01,1201,4\r\n0.02,1202,5\r\n\x1A",
        "time_s,red,ir\r0,1200.5,-3\r0.01,1201,4\r0.02,1202,5",
        "Time [s]\t Red\t IR\n0\t1200.5\t-3\n0.01\t1201\t4\n0.02\t1202\t5\n",
        "Time [s],  RED_ADC,  irRaw\n0, 1200.5, -3\n0.01, 1201, 4\n0.02, 1202, 5\n",
        "sep=;\nZeit (s);Red;IR\n0;1200,5;-3\n0,01;1201;4\n0,02;1202;5\n",
        "t;red;ir\n0;1.200,5;-3\n0,01;1.201;4\n0,02;1.202;5\n",
        "t,red,ir\n0,\"1,200.5\",-3\n0.01,\"1,201\",4\n0.02,\"1,202\",5\n",
        "t,red,ir\n0,\"1200,5\",-3\n\"0,01\",1201,4\n\"0,02\",1202,5\n",
        "t|red|ir\n0|1 200.5|−3\n1e-2|+1201|4.\n.02|1.202E3|5\n",
        "# time [s] red ir\n  0.00   1200.5  -3\n  0.01   1201   4\n  0.02   1202   5 \n",
        "time_s,note,red,ir,\n0,\"a, \"\"b\"\"\",1200.5,-3,\n0.01,5\" off,1201,4,\n0.02,,1202,5,\n",
        "t,red,ir,note\n0,1200.5,-3,\"one, two\nthree\"\n0.01,1201,4,\n0.02,1202,5,\n",
        "Ward 3, bed 2\nTime,12:00\n\nms,red,ir\n0,1200.5,-3\n\n,,\n10,1201,4\n20,1202,5\n"
        "Total,3603.5,6\nExported by hand\n",
        "'Elapsed time','red','ir'\n'h:mm:ss','-','-'\n'0:00.000',1200.5,-3\n'0:00.010',1201,4\n"
        "'0:00.020',1202,5\n",
        "Time (\xB5s),PPG red,PPG IR\n0,1200.5,-3\n10000,1201,4\n20000,1202,5\n",
        "timestamp,red,ir\n1700000000000,1200.5,-3\n1700000000010,1201,4\n1700000000020,1202,5\n",
        "Date time,red,ir\n2023-12-31T23:59:59.990Z,1200.5,-3\n2024-01-01T01:00:00+01:00,1201,4\n"
        "2024-01-01 00:00:00.01,1202,5\n",
        "Time,red,ir\n1/2/2024 11:59:59.99 PM,1200.5,-3\n1/3/2024 12:00:00.00 AM,1201,4\n"
        "1/3/2024 12:00:00.01 AM,1202,5\n",
        "time_s,SPO2_PCT,red,PULSE_BPM,RESP_RATE,ir,Resp (rpm)\n0,97,1200.5,60,12,-3,12\n"
        "0.01,97,1201,60,12,4,12\n0.02,97,1202,60,12,5,12\n",
    };
    for (size_t i = 0; i < PW_COUNT_OF(SPELLINGS); i++) {
        assert_equals_clean(read_text(SPELLINGS[i], PLAIN), SPELLINGS[i]);
    }
}

static void utf16_is_read_with_or_without_its_mark(void **state)
{
    (void)state;
    for (size_t low = 0; low < 2; low++) {
        unsigned char wide[2 * sizeof CLEAN] = {0};
        wide[low] = 0xFF;
        wide[1 - low] = 0xFE;
        for (size_t i = 0; CLEAN[i] != '\0'; i++) {
            wide[2 + 2 * i + low] = (unsigned char)CLEAN[i];
        }
        assert_equals_clean(read_bytes(wide, sizeof wide, PLAIN), "marked");
        assert_equals_clean(read_bytes(wide + 2, sizeof wide - 2, PLAIN), "unmarked");
    }
}

static void missing_cells_keep_their_place(void **state)
{
    (void)state;
    const reading *got = read_text("red,ir\n1,2\n,3\nNaN,NA\n4,oops\n#DIV/0!,5\n6,7\n,\n,\n,\n8,9\n"
                                   "Mean,5\n",
                                   AT_100_HZ);
    const double red[] = {1, NAN, NAN, 4, NAN, 6, NAN, NAN, NAN, 8};
    assert_int_equal(got->count, PW_COUNT_OF(red));
    for (size_t i = 0; i < PW_COUNT_OF(red); i++) {
        assert_true(isnan(red[i]) ? isnan(got->values[0][i]) : got->values[0][i] == red[i]);
    }
    assert_near(got->values[1][1], 3, 0);
    assert_mentions(got->warnings, "line 5: \"oops\" under ir is not a number");
}

static void a_file_cut_short_is_read_as_far_as_it_goes(void **state)
{
    (void)state;
    const reading *got = read_text("red,ir\n100,200\n101,201\n10", AT_100_HZ);
    assert_int_equal(got->count, 2);
    assert_mentions(got->warnings, "cut short in line 4");

    unsigned char packed[256];
    z_stream stream = {.next_in = (unsigned char *)CLEAN,
                       .avail_in = sizeof CLEAN - 1,
                       .next_out = packed,
                       .avail_out = sizeof packed};
    deflateInit2(&stream, Z_NO_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    assert_equals_clean(read_bytes(packed, stream.total_out, PLAIN), "gzip");

    /* Without the trailer and the last line end, the last number may be incomplete. */
    got = read_bytes(packed, stream.total_out - 9, PLAIN);
    assert_int_equal(got->count, 2);
    assert_mentions(got->warnings, "cut short");
}

static void options_choose_and_order_the_signals(void **state)
{
    (void)state;
    static const char TEXT[] = "clock,RED,Lead II (mV),led 2,light@940\n0,1,2,3,4\n8,1,2,3,4\n";
    const char *channels[] = {"clock=time_ms", "LED2=red"};
    pw_recording_options options = {.channels = channels, .channel_count = 2};
    const reading *got = read_text(TEXT, options);
    assert_int_equal(got->layout.count, 4);
    assert_near(got->layout.channels[0].rate_hz, 125, 0);
    assert_near(got->values[pw_layout_find(&got->layout, PW_ROLE_RED, 0)][0], 3, 0);
    assert_near(got->layout.channels[3].qualifier, 940, 0);

    options.only = "light@940, lead ii";
    got = read_text(TEXT, options);
    assert_int_equal(got->layout.count, 2);
    assert_int_equal(got->layout.channels[1].role, PW_ROLE_ECG);

    const char *by_position[] = {"column2=pleth@12.5"};
    got = read_text("1,2\n3,4\n", (pw_recording_options){100, NULL, by_position, 1, .warn = NULL});
    assert_memory_equal(got->values[0], ((double[]){2, 4}), 2 * sizeof(double));
}

static void a_refusal_names_the_cause_and_the_remedy(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        const char *only;
        const char *channel;
        const char *message;
    } CASES[] = {
        {"", .message = "is empty"},
        {"PK\3\4....", .message = "save it as CSV"},
        {"Dear reader,\nhello.\n", .message = "no table of numbers"},
        {"time,red,ir\n", .message = "no rows"},
        {"t,red,ir\n0,01,5,6\n0,02,5,6\n", .message = "line 2 has 4 cells"},
        {"red,ir\n1,2\n3,4\n", .message = "give --rate"},
        {"time,red\n0,5\n1,5\n2,5\n", .message = "no known unit"},
        {"time_s,red\n7,5\n7,5\n7,5\n", .message = "give --rate"},
        {"time_us,red\n0,5\n10,5\n20,5\n", .message = "100000 Hz"},
        {"t,a,b\n0,1,2\n", .message = "t, a, b. Say what one measures, as in --channel 'a=ROLE'"},
        {CLEAN, .only = "green", .message = "the signals are: time_s, red, ir"},
        {"t,red,x\n0,1,2\n", .only = "x", .message = "--channel 'x=ROLE'"},
        {CLEAN, .channel = "red", .message = "NAME=ROLE"},
        {CLEAN, .channel = "red=blue", .message = "not a role"},
        {CLEAN, .channel = "red=light", .message = "needs a number in nm"},
        {CLEAN, .channel = "red=ecg@2", .message = "takes no number"},
    };
    for (size_t i = 0; i < PW_COUNT_OF(CASES); i++) {
        pw_recording_options options = {.only = CASES[i].only,
                                        .channels = &CASES[i].channel,
                                        .channel_count = CASES[i].channel != NULL};
        const reading *got = read_text(CASES[i].text, options);
        if (got->ok || strstr(got->error.message, CASES[i].message) == NULL) {
            fail_msg("\"%s\" lacks \"%s\"", got->error.message, CASES[i].message);
        }
    }
}

static void the_fast_path_rounds_as_strtod_does(void **state)
{
    (void)state;
    unsigned seed = 1;
    for (int i = 0; i < 20000; i++) {
        char text[32];
        snprintf(text, sizeof text, "%.*f", i % 10, (rand_r(&seed) - RAND_MAX / 2) / 21474.7);
        double value = NAN;
        assert_ptr_equal(pw_read_plain_number(text, '.', &value), text + strlen(text));
        assert_near(value, strtod(text, NULL), 0);
    }
}

static void damage_gives_samples_or_a_message(void **state)
{
    (void)state;
    static const char TEXT[] = "Title\nTime,\"red\",ir (x)\n10:00:00.00,\"1,200\",3\n"
                               "10:00:00.01,2,NaN\n10:00:00.02,2e1,4\n10:00:00.03,2,4\n";
    static const char HOSTILE[] = "\0\n\r\t ,;\"'.:-9e\xFF\xC2";
    unsigned seed = 2;
    for (int round = 0; round < 400; round++) {
        char damaged[sizeof TEXT];
        memcpy(damaged, TEXT, sizeof TEXT);
        for (int i = 0; i <= round % 6; i++) {
            damaged[(size_t)rand_r(&seed) % sizeof TEXT] =
                HOSTILE[(size_t)rand_r(&seed) % sizeof HOSTILE];
        }
        const reading *got = read_bytes(damaged, sizeof TEXT - (size_t)round % 9, PLAIN);
        assert_true(got->ok ? got->count > 0 : got->error.message[0] != '\0');
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_samples),
        cmocka_unit_test(utf16_is_read_with_or_without_its_mark),
        cmocka_unit_test(missing_cells_keep_their_place),
        cmocka_unit_test(a_file_cut_short_is_read_as_far_as_it_goes),
        cmocka_unit_test(options_choose_and_order_the_signals),
        cmocka_unit_test(a_refusal_names_the_cause_and_the_remedy),
        cmocka_unit_test(the_fast_path_rounds_as_strtod_does),
        cmocka_unit_test(damage_gives_samples_or_a_message),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
