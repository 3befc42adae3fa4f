/* CSV as a recording: settles the sample rate, and deals the rows out to the channels. */
#include <math.h>

#include "proto/recording/cadence.h"
#include "proto/recording/format.h"
#include "proto/recording/holding.h"
#include "proto/recording/row_times.h"

/* No wave is sampled more slowly, and so only one unit of time can give a rate in range. */
static const double SLOWEST_WAVE_HZ = 10;
/* A monitor's numbers come more often than every 200 s, and less often than every 200 ms. */
static const double LONGEST_STEP_IN_SECONDS = 200;

typedef struct {
    pw_rows rows;
    pw_row_times timeline;
    pw_holding holding;
    bool by_stamps; /* the rows are a monitor's numbers, each of which stands from its own time */
    double time_unit_s;
    uint64_t given; /* samples of each channel */
} csv_file;

static const char *time_name(const csv_file *csv)
{
    return csv->rows.table.columns.names[csv->rows.selection.time_signal];
}

/* The unit of the time column in seconds; 0 if it cannot be told. */
static double find_time_unit_s(const csv_file *csv, const pw_cadence *cadence, double given_hz)
{
    /* A step of 0.2 is likelier a slow signal in seconds than a very fast one in milliseconds. */
    static const struct {
        double unit_s;
        const char *name;
        double fastest_hz;
    } UNITS[] = {{1, NULL, INFINITY},
                 {1e-3, "milliseconds", PW_MAX_RATE_HZ},
                 {1e-6, "microseconds", PW_MAX_RECORDING_RATE_HZ},
                 {1e-9, "nanoseconds", PW_MAX_RECORDING_RATE_HZ}};

    if (csv->rows.has_clock) {
        return 1;
    }
    if (csv->rows.selection.time_unit_s > 0) {
        return csv->rows.selection.time_unit_s;
    }
    if (csv->rows.selection.has_numbers && given_hz == 0 && cadence->period > 1 / SLOWEST_WAVE_HZ) {
        bool is_seconds = cadence->period < LONGEST_STEP_IN_SECONDS;
        pw_warn(csv->rows.warner, "%s has no unit; it is read as %s", time_name(csv),
                is_seconds ? "seconds" : "milliseconds");
        return is_seconds ? 1 : 1e-3;
    }
    /* Steps of one may as well be a count of the samples. */
    if (fabs(cadence->period - 1) < 0.01) {
        return given_hz > 0 ? 1 / given_hz : 0;
    }
    for (size_t i = 0; i < PW_COUNT_OF(UNITS); i++) {
        double rate_hz = pw_cadence_rate_hz(cadence, UNITS[i].unit_s);
        if (rate_hz >= SLOWEST_WAVE_HZ && rate_hz <= UNITS[i].fastest_hz) {
            if (UNITS[i].name != NULL && given_hz == 0) {
                pw_warn(csv->rows.warner, "%s has no unit; it is read as %s, which gives %g Hz",
                        time_name(csv), UNITS[i].name, rate_hz);
            }
            return UNITS[i].unit_s;
        }
    }
    return 0;
}

static bool do_without_stamps(const csv_file *csv, const pw_cadence *cadence, double given_hz,
                              pw_error *error)
{
    const char *name = time_name(csv);
    if (given_hz > 0) {
        pw_warn(csv->rows.warner, "%s shows no sample rate, so gaps cannot be found", name);
        return true;
    }
    if (cadence->period > 0) {
        return PW_FAIL(error,
                       "%s rises by %g a row, in no known unit; give --rate HZ, or "
                       "--channel '%s=time_s' or '%s=time_ms'",
                       name, cadence->period, name, name);
    }
    return PW_FAIL(error, "%s does not rise enough to show the sample rate; give --rate HZ", name);
}

static void set_rate(pw_layout *layout, double rate_hz)
{
    for (size_t c = 0; c < layout->count; c++) {
        layout->channels[c].rate_hz = rate_hz;
    }
}

/* Gives the layout the file's own rate; or the user's, if the file shows none. */
static bool settle_rate(csv_file *csv, double user_hz, pw_layout *layout, pw_error *error)
{
    double stated_hz = csv->rows.table.rate_hz;
    double given_hz = user_hz > 0 ? user_hz : stated_hz;
    set_rate(layout, stated_hz > 0 ? stated_hz : user_hz);
    if (csv->rows.selection.time_signal < 0) {
        return given_hz > 0 ||
               PW_FAIL(error, "has no time column, so its sample rate is not known; give --rate "
                              "HZ, or name the column with --channel NAME=time_s");
    }
    pw_cadence cadence =
        pw_cadence_measure(csv->timeline.ring + PW_ROW_TIME, csv->rows.size, csv->timeline.read);
    if (cadence.period == 0 && csv->rows.selection.has_numbers) {
        cadence.period = cadence.tick;
    }
    double unit_s = cadence.period > 0 ? find_time_unit_s(csv, &cadence, given_hz) : 0;
    if (unit_s == 0) {
        return do_without_stamps(csv, &cadence, given_hz, error);
    }
    csv->time_unit_s = unit_s;
    double rate_hz = pw_cadence_rate_hz(&cadence, unit_s);
    set_rate(layout, rate_hz);
    /* Numbers may come at any times. Rows that share a coarse stamp must be spread, like a wave. */
    csv->by_stamps = pw_selection_is_numerics(&csv->rows.selection, layout) && user_hz == 0 &&
                     rate_hz < SLOWEST_WAVE_HZ &&
                     (cadence.tick < 2 * cadence.period || cadence.tick * unit_s <= 1);
    if (csv->by_stamps) {
        set_rate(layout, PW_FRAMES_PER_S);
    } else {
        pw_row_times_follow(&csv->timeline, user_hz > 0 ? user_hz : rate_hz, rate_hz * unit_s,
                            cadence.tick / cadence.period);
    }
    return true;
}

static double find_start_s(const csv_file *csv)
{
    double first_s = csv->timeline.ring[PW_ROW_TIME] * csv->time_unit_s;
    return csv->rows.has_clock || pw_is_unix_time(first_s) ? first_s : csv->rows.table.start_s;
}

static bool csv_open(void *state, const pw_recording_source *source, pw_selection *selection,
                     pw_layout *layout, pw_error *error)
{
    csv_file *csv = state;
    if (!pw_rows_open(&csv->rows, source, layout, error) ||
        !pw_row_times_open(&csv->timeline, &csv->rows, error)) {
        return false;
    }
    if (csv->timeline.read == 0) {
        return PW_FAIL(error, "has no row that can be read as samples%s",
                       csv->rows.selection.time_signal < 0
                           ? ""
                           : "; a time is a number, or a clock such as 2024-02-01 13:05:09.250");
    }
    *selection = csv->rows.selection;
    if (!settle_rate(csv, source->options->rate_hz, layout, error)) {
        return false;
    }
    *source->start_s = find_start_s(csv);
    if (csv->by_stamps) {
        pw_holding_by_stamps(&csv->holding, &csv->timeline, csv->time_unit_s);
    } else if (!source->options->as_written) {
        bool is_numerics = pw_selection_is_numerics(selection, layout);
        pw_holding_by_rows(&csv->holding, &csv->timeline,
                           is_numerics ? INFINITY : layout->channels[0].rate_hz / SLOWEST_WAVE_HZ);
    }
    return true;
}

static pw_read_status next_row(csv_file *csv, const double **row, pw_error *error)
{
    if (csv->by_stamps) {
        /* What a screen would show just before the slice ends. */
        double end_s = (double)++csv->given / PW_FRAMES_PER_S;
        return pw_holding_until(&csv->holding, end_s, row, error);
    }
    pw_read_status status = pw_row_times_next(&csv->timeline, row, error);
    if (status == PW_READ_OK && csv->holding.is_needed) {
        *row = pw_holding_fill(&csv->holding, *row);
    }
    return status;
}

static bool csv_read(void *state, pw_recording_block *block, pw_error *error)
{
    csv_file *csv = state;
    size_t channels = csv->rows.size - PW_ROW_FIRST_CHANNEL;
    size_t count = 0;
    pw_read_status status = PW_READ_OK;
    const double *row = NULL;
    while (count < block->wanted[0] && (status = next_row(csv, &row, error)) == PW_READ_OK) {
        for (size_t c = 0; c < channels; c++) {
            block->values[c][count] = row[PW_ROW_FIRST_CHANNEL + c];
        }
        count++;
    }
    for (size_t c = 0; c < channels; c++) {
        block->counts[c] = count;
    }
    return status != PW_READ_FAILED;
}

static double csv_progress(const void *state)
{
    const csv_file *csv = state;
    return pw_input_progress(csv->rows.lines.input);
}

static void csv_close(void *state)
{
    csv_file *csv = state;
    pw_row_times_close(&csv->timeline);
    pw_rows_close(&csv->rows);
}

const pw_format pw_csv_format = {
    .state_size = sizeof(csv_file),
    .open = csv_open,
    .read = csv_read,
    .progress = csv_progress,
    .close = csv_close,
};
