/* A row for each sample of the fastest signal. A slower signal's value stands until its next. */
#include <math.h>

#include "server/analyze/cells.h"

typedef struct {
    uint64_t sequence;
    double held[PW_MAX_CHANNELS];
} sample_table;

static void begin(void *state, const pw_analysis *analysis)
{
    (void)state;
    const pw_layout *layout = pw_recording_layout(analysis->recording);
    fputs("time_s", analysis->out);
    for (size_t c = 0; c < layout->count; c++) {
        fputc(',', analysis->out);
        pw_write_text_cell(analysis->out, layout->channels[c].name);
    }
    pw_write_clock_name(analysis, "clock");
    fputc('\n', analysis->out);
}

/* Takes up the channel's samples as far as this moment, and writes the latest. */
static void write_value(sample_table *table, const pw_analysis *analysis, size_t c, double time_s)
{
    double rate_hz = pw_recording_layout(analysis->recording)->channels[c].rate_hz;
    size_t count = 0;
    const double *values = pw_recording_exact(analysis->recording, c, &count);
    double place =
        floor(time_s * rate_hz + 1e-6) - (double)pw_frame_first_index(rate_hz, table->sequence);
    double value = place < 0 ? table->held[c] : NAN;
    if (place >= 0 && place < (double)count) {
        value = values[(size_t)place];
    }
    table->held[c] = value;
    fputc(',', analysis->out);
    if (!isnan(value)) {
        fprintf(analysis->out, "%.15g", value);
    }
}

static void step(void *state, const pw_analysis *analysis)
{
    sample_table *table = state;
    const pw_layout *layout = pw_recording_layout(analysis->recording);
    size_t fastest = 0;
    for (size_t c = 0; c < layout->count; c++) {
        fastest = layout->channels[c].rate_hz > layout->channels[fastest].rate_hz ? c : fastest;
    }
    double rate_hz = layout->channels[fastest].rate_hz;
    size_t rows = 0;
    pw_recording_exact(analysis->recording, fastest, &rows);
    for (size_t row = 0; row < rows; row++) {
        double time_s = (double)(pw_frame_first_index(rate_hz, table->sequence) + row) / rate_hz;
        fprintf(analysis->out, "%.12g", time_s);
        for (size_t c = 0; c < layout->count; c++) {
            write_value(table, analysis, c, time_s);
        }
        pw_write_clock_cell(analysis, time_s);
        fputc('\n', analysis->out);
    }
    table->sequence++;
}

const pw_output pw_samples_output = {
    .name = "samples",
    .is_raw = true,
    .state_size = sizeof(sample_table),
    .begin = begin,
    .step = step,
};
