/* Files as recorders and boards write them give the right signal, rate and unit with no option. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/recording/reading.h"
#include "tests/unit/unit.h"

static const pw_recording_options PLAIN = {0};
static const pw_recording_options AT_100_HZ = {.rate_hz = 100};

static void assert_first_channel(const char *text, pw_recording_options options, pw_role role,
                                 double first)
{
    const reading *got = read_text(text, options);
    if (!got->ok || got->layout.channels[0].role != role || got->count != 3 ||
        got->layout.channels[0].rate_hz != 100 || !(fabs(got->values[0][0] - first) < 1e-3) ||
        strstr(got->warnings, "line ") != NULL) {
        fail_msg("%s\n%zu samples from %g\n%s%s", text, got->count, got->values[0][0],
                 got->warnings, got->error.message);
    }
}

static void every_export_gives_the_same_ecg(void **state)
{
    (void)state;
    static const char *const EXPORTS[] = {
        "time,ECG\ns,V\n0,0.00075\n0.01,0\n0.02,0\n",
        "time,ECG,EDA\n[ms],[\xB5V],[V]\n0,750,1\n10,0,1\n20,0,1\n",
        "time_s,ecg_uV\n0,750\n0.01,0\n0.02,0\n",
        "time_s,ECG/V\n0,0.00075\n0.01,0\n0.02,0\n",
        "time_s,ECG V\n0,0.75\n0.01,0\n0.02,0\n",
        "time_s,ECG LA-RA (microvolts)\n0,750\n0.01,0\n0.02,0\n",
        /* OpenSignals: raw, with two devices and an old header, and converted. */
        "# OpenSignals Text File Format\n# {\"a\": {\"sensor\": [\"EDA\", \"ECGBIT\"], \"column\": "
        "[\"nSeq\", \"I1\", \"A1\", \"A2\"], \"device\": \"bitalino_rev\", \"sampling rate\": 100, "
        "\"label\": [\"A1\", \"A2\"], \"resolution\": [4, 1, 10, 10], \"special\": [{}, {}]}}\n"
        "# EndOfHeader\n0\t0\t9\t768\t\n1\t0\t9\t512\t\n2\t0\t9\t512\t\n",
        "# OpenSignals Text File Format\n# {'b': {'position': 1, 'column': ['nSeq', 'CH1'], "
        "'sensor': ['RAW'], 'label': ['ECG'], 'convertedValues': 1, 'sampling rate': 100}, 'a': "
        "{'position': 0, 'column': ['nSeq', 'CH1'], 'sensor': ['XYZ'], 'sampling rate': 100}}\n"
        "# EndOfHeader\n0\t5\t0\t0.75\n1\t5\t1\t0\n2\t5\t2\t0\n",
        /* Shimmer's Consensys, and its older four rows. */
        "\"sep=\t\"\nS_B64E_TimestampSync_Unix_CAL\tS_B64E_ECG_LL-RA_24BIT_CAL\t\nms\tmV\t\n"
        "1.70682480000E12\t0.75\t\n1.70682480001E12\t0\t\n1.70682480002E12\t0\t\n",
        "Shimmer,Shimmer\nTimestamp,ECG LL-RA\nCAL,CAL\nmSecs,mVolts\n0,0.75\n10,0\n20,0\n",
        "Shimmer_B64E_Timestamp_Unix,Shimmer_B64E_ECG_LL-RA_24BIT\nms,mV\n0,0.75\n10,0\n20,0\n",
        /* LabChart, with its time and without. */
        "Interval=\t0.01 s\nChannelTitle=\tECG\nRange=\t10.000 V\nUnitName=\tuV\n0\t750\n"
        "0.01\t0\t#* drug given\n0.02\t0\n",
        "Interval=\t10 ms\nChannelTitle=\tECG\tFlow\nRange=\t2,000 V\t2,000 V\nUnitName=\t*\t*\n"
        "0,00075\t1\n0\t1\n0\t1\n",
        /* VitalDB, rdsamp and R. */
        "Time,SNUADC/ECG_II\n0,0.75\n0.01,0\n,0\n",
        "'sample interval','MLII'\n'0.01 sec','mV'\n0,0.75\n1,0\n2,0\n",
        "   Elapsed time\t   MLII\n   (seconds)\t   (uV)\n  0.000\t  750\n  0.010\t 0\n  0.020\t "
        "0\n",
        "\"\",\"Time..s.\",\"ECG..V.\"\n\"1\",0,7.5e-04\n\"2\",0.01,0\n\"3\",0.02,NA\n",
        "\"time\" \"ecg\"\n\"1\" 0 0.75\n\"2\" 0.01 0\n\"3\" 0.02 0\n",
        "Time,II\n\"23:59:59.99\xC2\xA0Sep 30, 2024\",0.75\n\"00:00:00.00 Okt 01, 2024\",0\n"
        "\"00:00:00.01 Okt 01, 2024\",0\n",
        "# Sampling Rate (Hz):= 100.00\necg\n0.75\n0\n0\n",
    };
    for (size_t i = 0; i < PW_COUNT_OF(EXPORTS); i++) {
        assert_first_channel(EXPORTS[i], PLAIN, PW_ROLE_ECG, 0.75);
    }
}

static void pressures_are_converted_or_refused(void **state)
{
    (void)state;
    assert_first_channel("t,ABP\ns,kPa\n0,16\n0.01,1\n0.02,1\n", PLAIN, PW_ROLE_ABP, 120.01);
    assert_first_channel("t,ART (cm H2O)\n0,100\n0.01,1\n0.02,1\n", PLAIN, PW_ROLE_ABP, 73.556);
    assert_first_channel("t,abp_hPa\n0,160\n0.01,1\n0.02,1\n", PLAIN, PW_ROLE_ABP, 120.01);

    static const char IN_VOLTS[] = "t,ABP [mV]\n0,240\n0.01,1\n0.02,1\n";
    assert_mentions(read_text(IN_VOLTS, PLAIN)->error.message, "--unit 'ABP [mV]=mmHg'");
    pw_recording_options told = {.units = (const char *[]){"ABP=0.5mmHg"}, .unit_count = 1};
    assert_first_channel(IN_VOLTS, told, PW_ROLE_ABP, 120);

    const reading *got = read_text("t,ABP [mV],ppg\n0,240,1\n0.01,1,1\n", PLAIN);
    assert_int_equal(got->layout.count, 1);
    assert_mentions(got->warnings, "left out: ABP [mV]");
}

static void a_size_that_suggests_a_unit_is_told(void **state)
{
    (void)state;
    assert_mentions(read_text("ecg\n0.001\n0\n", AT_100_HZ)->warnings, "--unit 'ecg=V'");
    assert_mentions(read_text("ecg\n900\n0\n", AT_100_HZ)->warnings, "--unit 'ecg=uV'");
    assert_mentions(read_text("abp\n16\n10\n", AT_100_HZ)->warnings, "--unit 'abp=kPa'");
    assert_mentions(read_text("ecg (V)\n1\n0\n", AT_100_HZ)->warnings, "if it was amplified");
    assert_string_equal(read_text("ecg (mV)\n0.001\n0\n", AT_100_HZ)->warnings, "");
}

static void a_later_block_must_have_the_same_units(void **state)
{
    (void)state;
#define BLOCKS(range)                                                                              \
    "ChannelTitle=\tECG\nRange=\t2 mV\n0\t1\n0.01\t1\nChannelTitle=\tECG\nRange=\t" range          \
    "\n0.02\t1\n"
    assert_first_channel(BLOCKS("5 mV"), PLAIN, PW_ROLE_ECG, 1);
    assert_mentions(read_text(BLOCKS("2 V"), PLAIN)->error.message, "line 6 begins a block");
#undef BLOCKS
}

static void empatica_states_its_start_and_rate(void **state)
{
    (void)state;
    const reading *got = read_text("1706824800.00\n64.000000\n-3.5\n2\n", PLAIN);
    assert_int_equal(got->layout.channels[0].role, PW_ROLE_PLETH);
    assert_near(got->layout.channels[0].rate_hz, 64, 0);
    assert_near(got->values[0][0], -3.5, 0);
}

static void a_boards_labels_overrule_the_order_of_its_values(void **state)
{
    (void)state;
    static const char *const LOGS[] = {
        "Starting 2 sensors\nred=1, ir=2\nHR=72 SpO2=98\nir=4, red=3\nred=5, ir=6\n",
        "IR: 2 Red: 1\nIR: 4 Red: 3\nIR: 6 Red: 5\n",
        "10:00:00.010 -> R[1] IR[2]\n10:00:00.010 -> R[3] IR[4]\n10:00:00.040 -> R[5] IR[6]\n",
        "Red:1\nIR:2\nRed:3\nIR:4\nRed:5\nIR:6\n",
        "{\"red\": 1, \"ir\": 2}\n{\"red\": 3, \"ir\": 4}\n{\"red\": 5, \"ir\": 6}\n",
    };
    const char *by_place[] = {"column1=red", "column2=ir"};
    for (size_t i = 0; i < 2 * PW_COUNT_OF(LOGS); i++) {
        const reading *got = read_text(
            LOGS[i / 2], (pw_recording_options){
                             .rate_hz = 100, .channels = by_place, .channel_count = i % 2 * 2});
        assert_true(got->ok && got->count == 3);
        assert_memory_equal(got->values[pw_layout_find(&got->layout, PW_ROLE_RED, 0)],
                            ((double[]){1, 3, 5}), 3 * sizeof(double));
        assert_memory_equal(got->values[pw_layout_find(&got->layout, PW_ROLE_IR, 0)],
                            ((double[]){2, 4, 6}), 3 * sizeof(double));
    }
    const reading *got =
        read_text("1,2\nHR=72 SpO2=98\n3,4\n5,6\n",
                  (pw_recording_options){.rate_hz = 100, .channels = by_place, .channel_count = 2});
    assert_int_equal(got->count, 3);
}

static void a_hint_fits_the_column_and_the_unused_are_named(void **state)
{
    (void)state;
    assert_mentions(read_text("t,day,x,my ecg left\n0,Mon,1,2\n", PLAIN)->error.message,
                    "'my ecg left=ecg'");
    assert_mentions(read_text("t,day,x\n0,Mon,1\n", PLAIN)->error.message, "'x=ROLE'");
    assert_mentions(read_text("t,ppg,my ecg\n0,1,2\n0.01,1,2\n", PLAIN)->warnings,
                    "not used: my ecg");
}

static const reading *read_written(void (*write)(FILE *file, int how), int how)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    write(file, how);
    fclose(file);
    const reading *got = read_bytes(text, size, PLAIN);
    free(text);
    return got;
}

/* Every fifth packet of 20 rows comes twice. */
static void write_packets(FILE *file, int rows_to_a_stamp)
{
    fputs("time_ms,ppg\n", file);
    for (int packet = 0; packet < 100; packet++) {
        for (int i = 0; i < (packet % 5 == 3 ? 40 : 20); i++) {
            int index = 20 * packet + i % 20;
            fprintf(file, "%d,%d\n", 10 * (index - index % rows_to_a_stamp), index);
        }
    }
}

static void a_repeated_packet_is_used_once(void **state)
{
    (void)state;
    for (int rows_to_a_stamp = 1; rows_to_a_stamp <= 20; rows_to_a_stamp += 19) {
        const reading *got = read_written(write_packets, rows_to_a_stamp);
        assert_near(got->layout.channels[0].rate_hz, 100, 0);
        assert_int_equal(got->count, 2000);
        assert_near(got->values[0][1999], 1999, 0);
        assert_mentions(got->warnings, "comes twice");
    }
}

static void write_slowing(FILE *file, int change_s)
{
    fputs("time_s,ppg\n", file);
    for (int i = 0; i < 30 * change_s + 2000; i++) {
        int later = i - 30 * change_s;
        fprintf(file, "%.3f,%d\n", later < 0 ? i / 30.0 : change_s + later / 24.0, i);
    }
}

static void a_change_of_rate_is_found_where_it_is(void **state)
{
    (void)state;
    static const int CHANGES_S[] = {10, 40, 545, 700};
    for (size_t i = 0; i < PW_COUNT_OF(CHANGES_S); i++) {
        const reading *got = read_written(write_slowing, CHANGES_S[i]);
        assert_false(got->ok);
        assert_mentions(got->error.message, "one sample rate, 30 Hz");
        assert_near((double)got->count / 30, CHANGES_S[i], 2);
    }
}

static void write_ramp(FILE *file, int rate_hz)
{
    fputs("time_s,ppg,resp\n", file);
    for (int i = 0; i < rate_hz; i++) {
        double time_s = (double)i / rate_hz;
        fprintf(file, i % 4 == 0 ? "%.7f,%.7f,7\n" : "%.7f,%.7f,\n", time_s, time_s);
    }
}

static void fast_signals_are_brought_down_and_slow_columns_held(void **state)
{
    (void)state;
    static const int RATES_HZ[][2] = {{500, 500}, {2048, 1024}, {20000, 2000}};
    for (size_t i = 0; i < PW_COUNT_OF(RATES_HZ); i++) {
        const reading *got = read_written(write_ramp, RATES_HZ[i][0]);
        assert_int_equal(got->count, RATES_HZ[i][1]);
        for (size_t at = 0; at < got->count; at++) {
            assert_near(got->values[0][at], (double)at / RATES_HZ[i][1], 3e-4);
            assert_near(got->values[1][at], 7, 1e-9);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_export_gives_the_same_ecg),
        cmocka_unit_test(pressures_are_converted_or_refused),
        cmocka_unit_test(a_size_that_suggests_a_unit_is_told),
        cmocka_unit_test(a_later_block_must_have_the_same_units),
        cmocka_unit_test(empatica_states_its_start_and_rate),
        cmocka_unit_test(a_boards_labels_overrule_the_order_of_its_values),
        cmocka_unit_test(a_hint_fits_the_column_and_the_unused_are_named),
        cmocka_unit_test(a_repeated_packet_is_used_once),
        cmocka_unit_test(a_change_of_rate_is_found_where_it_is),
        cmocka_unit_test(fast_signals_are_brought_down_and_slow_columns_held),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
