/* What goes into the recorder comes out of PostgreSQL, sample for sample, and only once. */
#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include <jansson.h>
#include <libpq-fe.h>

#include "server/record/store/chunk.h"
#include "server/record/store/playback.h"
#include "server/record/store/recorder.h"
#include "server/record/store/row_id.h"
#include "server/record/store/trend_query.h"
#include "tests/unit/store/postgres.h"

#define BOOT_ID UINT64_C(0xfedcba9876543210)
/* 2024-03-30 23:59 UTC, a minute before a new partition. */
#define START_MS INT64_C(1711843140000)
#define HOUR_MS INT64_C(3600000)

enum {
    ADMISSION = 7,
    MAX_FRAMES = 20000,
};

static const pw_layout PROBE = {
    .channels = {{"RED", "left_hand", PW_ROLE_RED, NAN, 125, 1, 0, 262143},
                 {"IR", "left_hand", PW_ROLE_IR, NAN, 62.5, 1, 0, 262143}},
    .count = 2,
    .spo2_curve = {110, -25, 0},
};

static pw_error error;
static _Atomic uint64_t stored_first;
static _Atomic uint64_t stored_end;
static bool dropped[MAX_FRAMES];

static void on_stored(void *context, const pw_stored_run *run)
{
    (void)context;
    if (run->boot_id == BOOT_ID && strcmp(run->gateway_id, "gw-1") == 0) {
        stored_first = run->first;
        stored_end = run->end;
    }
}

static void on_dropped(void *context, const pw_stored_run *run)
{
    (void)context;
    for (uint64_t sequence = run->first; sequence < run->end; sequence++) {
        dropped[sequence] = true;
    }
}

typedef struct {
    const pw_layout *layout;
    pw_recorder *recorder;
    pw_track *track;
    int64_t admission_id;
    int64_t start_ms;
} recording;

static recording start(const pw_layout *layout)
{
    /* The smallest queue there can be. */
    pw_recorder_options options = {postgres_connection(), on_stored, on_dropped, NULL, 1};
    stored_end = 0;
    memset(dropped, 0, sizeof dropped);
    recording it = {layout, pw_recorder_open(&options, &error), NULL, ADMISSION, START_MS};
    assert_non_null(it.recorder);
    it.track = pw_track_open(it.recorder, "gw-1", BOOT_ID, layout);
    assert_non_null(it.track);
    return it;
}

static void finish(recording *it)
{
    pw_track_close(it->track);
    pw_recorder_close(it->recorder);
}

/* Noise that any sample can be checked against, with a missing sample now and then. */
static int32_t sample_at(size_t channel, uint64_t index)
{
    uint64_t mixed = (index * index * 16 + channel) * UINT64_C(0x9e3779b97f4a7c15);
    return index % 1009 == 0 ? PW_SAMPLE_MISSING : (int32_t)(mixed >> 46);
}

static void add_frame(const recording *it, uint64_t sequence, const pw_reading *readings)
{
    static int32_t samples[PW_MAX_CHANNELS][PW_MAX_FRAME_SAMPLES];
    pw_frame frame = {.sequence = sequence};
    for (size_t c = 0; c < it->layout->count; c++) {
        double rate_hz = it->layout->channels[c].rate_hz;
        for (size_t i = 0; i < pw_frame_sample_count(rate_hz, sequence); i++) {
            samples[c][i] = sample_at(c, pw_frame_first_index(rate_hz, sequence) + i);
        }
        frame.samples[c] = samples[c];
    }
    int64_t wall_ms = it->start_ms + (int64_t)sequence * PW_FRAME_MS;
    pw_track_add(it->track, &(pw_track_entry){&frame, wall_ms, it->admission_id, readings});
}

/* SpO2 is withheld if `spo2` is NAN. The pulse always is. */
static void add_frames(const recording *it, uint64_t first, uint64_t end, float spo2)
{
    pw_reading readings[PW_METRIC_COUNT] = {0};
    readings[PW_METRIC_SPO2] = (pw_reading){.shown = !isnan(spo2), .value = spo2};
    readings[PW_METRIC_PULSE_RATE].value = 60;
    readings[PW_METRIC_PERFUSION_INDEX] = pw_reading_shown(1.5F);
    for (uint64_t sequence = first; sequence < end; sequence++) {
        add_frame(it, sequence, readings);
    }
}

static void check_chunk(const pw_layout *layout, const char *hex, uint64_t first, size_t count)
{
    static int32_t room[PW_CHUNK_MAX_SAMPLES];
    size_t size;
    uint8_t *bytes = PQunescapeBytea((const uint8_t *)hex, &size);
    pw_chunk chunk = {.first_sequence = first};
    assert_false(pw_chunk_unpack(&chunk, bytes, size - 1, layout, room));
    assert_true(pw_chunk_unpack(&chunk, bytes, size, layout, room));
    assert_true(chunk.frame_count >= count);
    assert_true(size <= PW_CHUNK_BYTES || chunk.frame_count == 1);
    for (size_t c = 0; c < layout->count; c++) {
        const pw_channel *channel = &layout->channels[c];
        uint64_t index = pw_frame_first_index(channel->rate_hz, first);
        for (size_t i = 0; i < pw_chunk_sample_count(&chunk, channel, count); i++) {
            assert_int_equal(chunk.samples[c][i], sample_at(c, index + i));
        }
    }
    PQfreemem(bytes);
}

/* The database holds frames 0 to `end`, each once, at its time and with its samples. */
static void check_waveforms(const pw_layout *layout, uint64_t end)
{
    static const pw_embedded_file SELECT = {
        .name = "test",
        .data = "SELECT first_sequence, frame_count, wall_ms(started_at), wall_ms(ended_at), "
                "samples, skip_count FROM waveforms ORDER BY 1"};
    pw_result rows;
    assert_true(pw_database_run(postgres_database(), &(pw_query){.file = &SELECT}, &rows, &error));
    int64_t next = 0;
    for (size_t row = 0; row < rows.row_count; row++) {
        int64_t first = pw_result_integer(&rows, row, 0);
        assert_int_equal(first, next);
        next = first + pw_result_integer(&rows, row, 1);
        assert_int_equal(pw_result_integer(&rows, row, 2), START_MS + first * PW_FRAME_MS);
        assert_int_equal(pw_result_integer(&rows, row, 3), START_MS + next * PW_FRAME_MS);
        first -= pw_result_integer(&rows, row, 5);
        check_chunk(layout, pw_result_text(&rows, row, 4), (uint64_t)first, (size_t)(next - first));
    }
    assert_int_equal(next, end);
    pw_result_free(&rows);
}

static void closing_stores_everything_across_midnight(void **state)
{
    (void)state;
    recording it = start(&PROBE);
    add_frames(&it, 0, 479, 97);
    finish(&it);

    check_waveforms(&PROBE, 479);
    assert_int_equal(stored_first, 0);
    assert_int_equal(stored_end, 479);
    assert_sql("SELECT count(*) FROM trends_20240330", "59");
    assert_sql("SELECT count(*) FROM trends_20240331", "60");
    assert_sql("SELECT string_agg(DISTINCT metric || '=' || value, ' ') FROM trend_values",
               "perfusion_index=1.5 spo2=97");
    assert_sql("SELECT layout #>> '{channels,1,rate_hz}' FROM streams", "62.5");
    assert_sql("SELECT pg_relation_size('waveforms_20240330') / 8192 = (count(*) + 1) / 2 "
               "FROM waveforms_20240330",
               "t");
}

static void a_quiet_track_is_stored_without_being_closed(void **state)
{
    (void)state;
    recording it = start(&PROBE);
    add_frames(&it, 0, 4, 97);
    await(stored_end == 4);
    check_waveforms(&PROBE, 4);
    assert_sql("SELECT count(*) FROM trends", "1");
    finish(&it);
}

static void any_overlap_of_resent_frames_doubles_nothing(void **state)
{
    (void)state;
    unsigned seed = 1;
    for (int server = 0; server < 3; server++) {
        recording it = start(&PROBE);
        for (int burst = 0; burst < 12; burst++) {
            uint64_t first = (uint64_t)rand_r(&seed) % 900;
            add_frames(&it, first, first + (uint64_t)rand_r(&seed) % 60, 97);
        }
        finish(&it);
    }
    recording it = start(&PROBE);
    add_frames(&it, 0, 999, 97);
    finish(&it);

    check_waveforms(&PROBE, 999);
    assert_sql("SELECT count(*) FROM trends", "249");
}

static void a_hole_is_not_reported_as_stored_until_it_is_filled(void **state)
{
    (void)state;
    recording it = start(&PROBE);
    add_frames(&it, 0, 10, 97);
    add_frames(&it, 20, 30, 97);
    finish(&it);
    assert_int_equal(stored_end - stored_first, 10);

    it = start(&PROBE);
    add_frames(&it, 10, 20, 97);
    finish(&it);
    assert_int_equal(stored_first, 0);
    assert_int_equal(stored_end, 30);
}

static void the_largest_frames_are_stored(void **state)
{
    (void)state;
    pw_layout largest = {.count = PW_MAX_CHANNELS};
    for (size_t c = 0; c < largest.count; c++) {
        largest.channels[c] = (pw_channel){"\xff", "", PW_ROLE_ECG, NAN, PW_MAX_RATE_HZ, 1, 0, 0};
    }
    recording it = start(&largest);
    add_frames(&it, 0, 5, 97);
    finish(&it);
    check_waveforms(&largest, 5);
}

static void a_new_patient_or_a_step_of_the_clock_starts_a_chunk(void **state)
{
    (void)state;
    recording it = start(&PROBE);
    add_frames(&it, 0, 4, 97);
    it.admission_id = 0;
    add_frames(&it, 4, 8, 50);
    it.admission_id = ADMISSION + 1;
    add_frames(&it, 8, 12, 92);
    it.start_ms += 5000;
    add_frames(&it, 12, 16, 92);
    it.start_ms = INT64_MAX / 2;
    add_frames(&it, 16, 17, 92);
    finish(&it);

    assert_true(dropped[16]);
    assert_sql("SELECT string_agg(concat(admission_id, '@', to_char(started_at, 'SS')), ' ' "
               "ORDER BY started_at) FROM waveforms",
               "7@00 @01 8@02 8@08");
    assert_sql("SELECT string_agg(DISTINCT admission_id || '=' || value, ' ') FROM trend_values "
               "WHERE metric = 'spo2'",
               "7=97 8=92");
}

static void an_outage_loses_nothing_even_past_the_queue(void **state)
{
    (void)state;
    recording it = start(&PROBE);
    add_frames(&it, 0, 100, 97);
    postgres_stop();
    await(!pw_recorder_is_storing(it.recorder));
    add_frames(&it, 100, MAX_FRAMES - 1, 97);
    assert_false(dropped[100]);
    assert_true(dropped[MAX_FRAMES - 2]);
    assert_true(stored_end <= 100);

    postgres_start();
    await(pw_recorder_is_storing(it.recorder));
    for (uint64_t sequence = 0; sequence < MAX_FRAMES; sequence++) {
        await(!dropped[sequence] ||
              (dropped[sequence] = false, add_frames(&it, sequence, sequence + 1, 97),
               !dropped[sequence]));
    }
    finish(&it);
    check_waveforms(&PROBE, MAX_FRAMES - 1);
    assert_sql("SELECT count(*) FROM trends", "4999");
}

static void a_drifting_sample_clock_neither_skips_nor_doubles_a_second(void **state)
{
    (void)state;
    recording it = start(&PROBE);
    for (uint64_t sequence = 0; sequence < 800; sequence++) {
        it.start_ms += sequence < 400 ? 5 : -5;
        add_frames(&it, sequence, sequence + 1, 97);
    }
    finish(&it);
    assert_sql("SELECT count(*) || ' ' || max(at) - min(at) FROM trends", "200 00:03:19");
}

static void metrics_keep_the_slots_that_another_version_gave_them(void **state)
{
    (void)state;
    sql("INSERT INTO metrics VALUES (1, 'from_the_future'), (2, 'perfusion_index')");
    recording it = start(&PROBE);
    add_frames(&it, 0, 4, 97);
    finish(&it);
    assert_sql("SELECT readings FROM trends", "{NULL,1.5,97}");
}

/* SpO2 from START_MS, as the trends route gives it. */
static void assert_trend(int64_t step_ms, int64_t count, const char *expected)
{
    pw_query query = pw_trend_query(ADMISSION, &(pw_trend_steps){START_MS, step_ms, count});
    pw_result result;
    if (!pw_database_run(postgres_database(), &query, &result, &error)) {
        fail_msg("%s", error.message);
    }
    json_t *trend = json_loads(pw_result_text(&result, 0, 0), 0, NULL);
    assert_int_equal(json_integer_value(json_object_get(trend, "from_ms")), START_MS);
    assert_int_equal(json_integer_value(json_object_get(trend, "step_ms")), step_ms);
    char *spo2 =
        json_dumps(json_object_get(json_object_get(trend, "metrics"), "spo2"), JSON_COMPACT);
    assert_string_equal(spo2, expected);
    free(spo2);
    json_decref(trend);
    pw_result_free(&result);
}

static void close_minutes(void)
{
    recording it = start(&PROBE);
    await(strcmp(sql_value("SELECT count(*) FROM open_minutes"), "0") == 0);
    finish(&it);
}

static void dips_and_gaps_survive_in_seconds_and_in_summaries(void **state)
{
    (void)state;
    /* A minute with a dip for one second, one withheld, one with no frames, and half a minute. */
    recording it = start(&PROBE);
    it.start_ms -= 1000;
    add_frames(&it, 0, 8, 98);
    add_frames(&it, 8, 12, 68);
    add_frames(&it, 12, 240, 98);
    add_frames(&it, 240, 480, NAN);
    add_frames(&it, 720, 840, 90);
    it.admission_id = ADMISSION + 1;
    add_frames(&it, 900, 950, 10);
    finish(&it);
    assert_trend(1000, 3, "{\"min\":[98,98,68],\"mean\":[98,98,68],\"max\":[98,98,68]}");
    assert_trend(3000, 2, "{\"min\":[68,98],\"mean\":[88,98],\"max\":[98,98]}");

    const char *minutes = "{\"min\":[68,null,null,90],\"mean\":[97.5,null,null,90],"
                          "\"max\":[98,null,null,90]}";
    assert_trend(60000, 4, minutes);
    close_minutes();
    assert_trend(60000, 4, minutes);

    /* A late backlog reopens a minute that was summed up. */
    it = start(&PROBE);
    it.start_ms -= 1000;
    add_frames(&it, 840, 900, 75);
    finish(&it);
    const char *filled = "{\"min\":[68,75],\"mean\":[97.5,85],\"max\":[98,90]}";
    assert_trend(
        60000, 4,
        "{\"min\":[68,null,null,75],\"mean\":[97.5,null,null,85],\"max\":[98,null,null,90]}");
    close_minutes();
    sql("TRUNCATE trends");
    assert_trend(120000, 2, filled);
}

static bool expect_next_frame(void *context, const pw_playback *playback, const pw_frame *frame,
                              pw_error *why)
{
    (void)why;
    uint64_t *next = context;
    assert_int_equal(frame->sequence, (*next)++);
    uint64_t index = pw_frame_first_index(playback->layout.channels[0].rate_hz, frame->sequence);
    assert_int_equal(frame->samples[0][0], sample_at(0, index));
    return true;
}

/* Playback gives frames 0 to `end` in their order. */
static void check_playback(uint64_t end)
{
    static pw_playback playback;
    playback = (pw_playback){0};
    pw_time_span span = {START_MS - 2 * HOUR_MS, START_MS + 2 * HOUR_MS};
    pw_query query = pw_playback_query(ADMISSION, span, 0);
    pw_result rows;
    assert_true(pw_database_run(postgres_database(), &query, &rows, &error));
    uint64_t next = 0;
    assert_true(pw_playback_play(&playback, &rows, span, expect_next_frame, &next, &error));
    assert_int_equal(next, end);
    pw_result_free(&rows);
}

/* 55 s at 98 %, the step, and 45 s at 80 %. Then all comes again, dated by the new clock. */
static void record_across_step(int64_t step_ms)
{
    recording it = start(&PROBE);
    add_frames(&it, 0, 220, 98);
    it.start_ms += step_ms;
    add_frames(&it, 220, 400, 80);
    finish(&it);
    it = start(&PROBE);
    it.start_ms += step_ms;
    add_frames(&it, 0, 400, 50);
    finish(&it);

    assert_sql("SELECT string_agg(value || 'x' || count, ' ' ORDER BY value) FROM (SELECT value, "
               "count(*) FROM trend_values WHERE metric = 'spo2' GROUP BY value) AS counts",
               "80x45 98x55");
    check_playback(400);
}

static void seconds_that_the_clock_goes_through_twice_are_all_kept(void **state)
{
    (void)state;
    record_across_step(-45000);
    assert_sql("SELECT min(low) || ' ' || max(high) FROM trend_parts(7, '2024-03-30 23:59:20Z', "
               "'2024-03-30 23:59:21Z', false) JOIN metrics USING (slot) WHERE name = 'spo2'",
               "80 98");
    close_minutes();
    assert_sql("SELECT concat_ws(' ', lows[slot], means[slot], highs[slot], seconds[slot]) "
               "FROM trend_minutes, metrics WHERE name = 'spo2'",
               "80 89.9 98 100");
}

static void a_step_of_an_hour_back_loses_nothing(void **state)
{
    (void)state;
    record_across_step(-HOUR_MS);
}

static void a_step_of_an_hour_forward_loses_nothing(void **state)
{
    (void)state;
    record_across_step(HOUR_MS);
}

static void two_devices_on_one_patient_share_its_rows(void **state)
{
    (void)state;
    recording probe = start(&PROBE);
    recording ecg = probe;
    ecg.track = pw_track_open(probe.recorder, "gw-2", 2, &PROBE);
    pw_reading readings[PW_METRIC_COUNT] = {[PW_METRIC_HEART_RATE] = pw_reading_shown(72)};
    for (int sending = 0; sending < 2; sending++) {
        for (uint64_t sequence = 0; sequence < 200; sequence++) {
            add_frames(&probe, sequence, sequence + 1, 97);
            add_frame(&ecg, sequence, readings);
        }
    }
    pw_track_close(ecg.track);
    finish(&probe);

    assert_sql("SELECT count(*) FROM trends", "50");
    close_minutes();
    assert_sql("SELECT string_agg(concat(name, '=', means[slot], 'x', seconds[slot]), ' ' "
               "ORDER BY name) FROM trend_minutes JOIN metrics ON seconds[slot] > 0",
               "heart_rate=72x50 perfusion_index=1.5x50 spo2=97x50");
}

static void row_ids_resume_above_those_of_a_clock_that_was_ahead(void **state)
{
    (void)state;
    int64_t ahead = pw_row_id_next() + HOUR_MS * 4096;
    char statement[128];
    snprintf(statement, sizeof statement, "INSERT INTO made VALUES (%" PRId64 ")", ahead);
    sql("CREATE TABLE made (id bigint PRIMARY KEY)");
    sql(statement);
    recording it = start(&PROBE);
    add_frames(&it, 0, 4, 97);
    finish(&it);
    assert_true(pw_row_id_next() > ahead);

    pw_row_id_resume_after(INT64_MAX);
    assert_in_range(pw_row_id_next(), ahead, INT64_C(1) << 53);
}

static void steps_cover_any_span_within_the_count(void **state)
{
    (void)state;
    unsigned seed = 2;
    for (int i = 0; i < 500; i++) {
        int64_t from_ms = START_MS + rand_r(&seed);
        int64_t to_ms = from_ms + 1 + (rand_r(&seed) >> i % 24);
        int64_t max_count = 2 + rand_r(&seed) % 2000;
        pw_trend_steps steps = pw_trend_steps_over(from_ms, to_ms, max_count);
        assert_in_range(steps.count, 1, max_count);
        assert_in_range(from_ms - steps.from_ms, 0, steps.step_ms - 1);
        assert_in_range(steps.from_ms + steps.count * steps.step_ms - to_ms, 0, steps.step_ms - 1);
    }
    assert_int_equal(pw_trend_steps_over(START_MS, START_MS + 600000, 600).step_ms, 1000);
    assert_int_equal(pw_trend_steps_over(START_MS, START_MS + 86400000, 600).step_ms, 180000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DATABASE_TEST(closing_stores_everything_across_midnight),
        DATABASE_TEST(a_quiet_track_is_stored_without_being_closed),
        DATABASE_TEST(any_overlap_of_resent_frames_doubles_nothing),
        DATABASE_TEST(a_hole_is_not_reported_as_stored_until_it_is_filled),
        DATABASE_TEST(the_largest_frames_are_stored),
        DATABASE_TEST(a_new_patient_or_a_step_of_the_clock_starts_a_chunk),
        DATABASE_TEST(an_outage_loses_nothing_even_past_the_queue),
        DATABASE_TEST(a_drifting_sample_clock_neither_skips_nor_doubles_a_second),
        DATABASE_TEST(metrics_keep_the_slots_that_another_version_gave_them),
        DATABASE_TEST(dips_and_gaps_survive_in_seconds_and_in_summaries),
        DATABASE_TEST(seconds_that_the_clock_goes_through_twice_are_all_kept),
        DATABASE_TEST(a_step_of_an_hour_back_loses_nothing),
        DATABASE_TEST(a_step_of_an_hour_forward_loses_nothing),
        DATABASE_TEST(two_devices_on_one_patient_share_its_rows),
        DATABASE_TEST(row_ids_resume_above_those_of_a_clock_that_was_ahead),
        cmocka_unit_test(steps_cover_any_span_within_the_count),
    };
    return cmocka_run_group_tests(tests, postgres_create, postgres_destroy);
}
