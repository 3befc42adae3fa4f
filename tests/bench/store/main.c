/*
 * Measures the store alone, on a private PostgreSQL with its default settings.
 *
 *     bench-store write                  1,000 standard beds in real time for 40 s
 *     bench-store trend                  the trend query over a week of 64 beds
 *     bench-store disk BITS A,B FILE...  the room that those signals, or all, take
 */
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "server/record/store/recorder.h"
#include "server/record/store/trend_query.h"
#include "support/text.h"
#include "tests/bench/store/disk.h"
#include "tests/unit/store/postgres.h"

enum {
    BEDS = 1000,
    WRITE_S = 40,
    TREND_RUNS = 5,
    TREND_POINTS = 600,
};

static const pw_layout STANDARD_BED = {
    .channels = {{"red", "", PW_ROLE_RED, NAN, 125, 1, 0, 0},
                 {"ir", "", PW_ROLE_IR, NAN, 125, 1, 0, 0},
                 {"ecg", "", PW_ROLE_ECG, NAN, 250, 1, 0, 0},
                 {"cuff", "", PW_ROLE_CUFF, NAN, 125, 1, 0, 0}},
    .count = 4,
};

static _Atomic uint64_t stored_end[BEDS];

static void on_stored(void *context, const pw_stored_run *run)
{
    (void)context;
    stored_end[run->boot_id] = run->end;
}

static double number_of(const char *statement)
{
    return strtod(sql_value(statement), NULL);
}

static double processor_s(pid_t pid)
{
    clockid_t clock;
    struct timespec used = {0};
    assert_true(clock_getcpuclockid(pid, &clock) == 0 && clock_gettime(clock, &used) == 0);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

/* Every channel is noise of 8 bits, which packs about as well as a real pulse. */
static void add_frames(pw_track *const *tracks, uint64_t sequence, int64_t wall_ms)
{
    static unsigned seed = 1;
    int32_t noise[BEDS + PW_MAX_FRAME_SAMPLES];
    for (size_t i = 0; i < PW_COUNT_OF(noise); i++) {
        noise[i] = 100000 + rand_r(&seed) % 256;
    }
    pw_reading readings[PW_METRIC_COUNT];
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        readings[metric] = pw_reading_shown(97);
    }
    for (int bed = 0; bed < BEDS; bed++) {
        const int32_t *samples = noise + bed;
        pw_frame frame = {sequence, {samples, samples, samples, samples}};
        pw_track_add(tracks[bed], &(pw_track_entry){&frame, wall_ms, bed + 1, readings});
    }
}

static void measure_writing(void)
{
    pw_error error;
    pw_recorder_options options = {.connection = postgres_connection(), .on_stored = on_stored};
    pw_recorder *recorder = pw_recorder_open(&options, &error);
    assert_non_null(recorder);
    pw_track *tracks[BEDS];
    for (uint64_t bed = 0; bed < BEDS; bed++) {
        tracks[bed] = pw_track_open(recorder, "bench", bed, &STANDARD_BED);
    }

    const uint64_t frame_count = (uint64_t)WRITE_S * PW_FRAMES_PER_S;
    int64_t start_ms = pw_wall_ms();
    double trend_age_s = 0;
    double ack_lag_s = 0;
    for (uint64_t sequence = 0; sequence < frame_count; sequence++) {
        int64_t wall_ms = start_ms + (int64_t)sequence * PW_FRAME_MS;
        pw_sleep_ms(wall_ms + PW_FRAME_MS - pw_wall_ms());
        add_frames(tracks, sequence, wall_ms);
        trend_age_s = fmax(trend_age_s, number_of("SELECT extract(epoch FROM now() - max(at)) "
                                                  "FROM trends WHERE admission_id = 1000"));
        ack_lag_s = fmax(ack_lag_s, (double)(sequence - stored_end[BEDS - 1]) / PW_FRAMES_PER_S);
    }
    pid_t backend = (pid_t)number_of("SELECT pid FROM pg_stat_activity WHERE application_name = "
                                     "'pulseward' AND pid <> pg_backend_pid()");
    printf("recorder %.1f %% of a core, PostgreSQL's backend %.1f %%\n",
           100 * processor_s(0) / WRITE_S, 100 * processor_s(backend) / WRITE_S);
    printf("newest trend at most %.1f s old, oldest unstored frame %.1f s\n", trend_age_s,
           ack_lag_s);

    for (size_t bed = 0; bed < BEDS; bed++) {
        pw_track_close(tracks[bed]);
    }
    pw_recorder_close(recorder);
    printf("%s of %d frames stored\n", sql_value("SELECT sum(frame_count) FROM waveforms"),
           BEDS * (int)frame_count);
    printf("waveforms take %.3f times their packed size, indexes included\n",
           number_of("SELECT sum(pg_total_relation_size(relid)) / (SELECT sum(length(samples)) "
                     "FROM waveforms) FROM pg_partition_tree('waveforms')"));
    printf("a trend row of %d metrics takes %.0f bytes, its index included\n", PW_METRIC_COUNT,
           number_of("SELECT sum(pg_total_relation_size(relid)) / (SELECT count(*) FROM trends) "
                     "FROM pg_partition_tree('trends')"));
}

static int compare_times(const void *a, const void *b)
{
    return (int)(*(const int64_t *)a - *(const int64_t *)b);
}

static void time_trend(const char *label, int64_t span_minutes)
{
    int64_t to_ms = pw_wall_ms();
    pw_trend_steps steps = pw_trend_steps_over(to_ms - span_minutes * 60000, to_ms, TREND_POINTS);
    int64_t times_ms[TREND_RUNS];
    pid_t backend = (pid_t)number_of("SELECT pg_backend_pid()");
    double before_s = processor_s(backend);
    for (int run = 0; run < TREND_RUNS; run++) {
        pw_query query = pw_trend_query(1 + run * 10, &steps);
        pw_error error;
        int64_t start_ms = pw_monotonic_ms();
        assert_true(pw_database_run(postgres_database(), &query, NULL, &error));
        times_ms[run] = pw_monotonic_ms() - start_ms;
    }
    qsort(times_ms, TREND_RUNS, sizeof times_ms[0], compare_times);
    printf("%-7s median %d ms, slowest %d ms, processor time %.0f ms each\n", label,
           (int)times_ms[TREND_RUNS / 2], (int)times_ms[TREND_RUNS - 1],
           1000 * (processor_s(backend) - before_s) / TREND_RUNS);
}

/* With 64 beds no two rows of an admission share a page, just as with 1,000. */
static void measure_trends(void)
{
    sql("INSERT INTO metrics SELECT slot, 'metric_' || slot FROM generate_series(1, 12) AS slot;"
        "SELECT ensure_partition('trends', current_date - back),"
        "       ensure_partition('trend_minutes', current_date - back)"
        "FROM generate_series(0, 8) AS back;"
        "CREATE VIEW beds_64 AS SELECT bed, array_fill(97.3::real, '{12}') AS v,"
        "    date_trunc('minute', now()) AS last FROM generate_series(1, 64) AS bed;"
        "INSERT INTO trends SELECT bed, last - back * interval '1 s', v"
        "    FROM generate_series(10800, 0, -1) AS back, beds_64 ORDER BY 2;"
        "INSERT INTO trend_minutes SELECT bed, last - back * interval '1 min', v, v, v,"
        "    array_fill(60, '{12}') FROM generate_series(10080, 2, -1) AS back, beds_64 ORDER BY 2;"
        "INSERT INTO open_minutes SELECT bed, last - back * interval '1 min'"
        "    FROM generate_series(0, 1) AS back, beds_64;"
        "ANALYZE");
    time_trend("10 min", 10);
    time_trend("3 h", 180);
    time_trend("24 h", 1440);
    time_trend("7 days", 10080);
}

int main(int argc, char **argv)
{
    bool write = argc == 2 && strcmp(argv[1], "write") == 0;
    bool trend = argc == 2 && strcmp(argv[1], "trend") == 0;
    int64_t bits = 0;
    bool disk =
        argc > 4 && strcmp(argv[1], "disk") == 0 && pw_text_to_integer(argv[2], 1, 32, &bits);
    if (!write && !trend && !disk) {
        fputs("usage: bench-store write | trend | disk BITS SIGNALS FILE...\n", stderr);
        return EXIT_FAILURE;
    }
    postgres_create(NULL);
    postgres_reset(NULL);
    if (write) {
        sql("ALTER SYSTEM RESET fsync");
        sql("SELECT pg_reload_conf()");
        measure_writing();
    } else if (trend) {
        measure_trends();
    } else {
        measure_disk((int)bits, strcmp(argv[3], "all") == 0 ? NULL : argv[3], argv + 4, argc - 4);
    }
    return postgres_destroy(NULL);
}
