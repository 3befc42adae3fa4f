/* Waveforms as CSV: a row for each sample of the fastest signal, in which slower ones repeat. */
#include <inttypes.h>
#include <math.h>

#include "proto/recording/marks.h"
#include "server/record/export/blocks.h"
#include "server/record/export/survey.h"

static size_t fastest_signal(const pw_signal_set *set)
{
    size_t fastest = 0;
    for (size_t s = 1; s < set->count; s++) {
        if (set->signals[s].channel.rate_hz > set->signals[fastest].channel.rate_hz) {
            fastest = s;
        }
    }
    return fastest;
}

/* The signal's latest sample at a time, or its first in the block. */
static int32_t sample_at(const pw_export_block *block, size_t s, double rate_hz, double time_s)
{
    double at = floor(time_s * rate_hz + 1e-6) - (double)block->first_index[s];
    size_t index = at > 0 ? (size_t)at : 0;
    return index < block->counts[s] ? block->samples[s][index] : PW_SAMPLE_MISSING;
}

static void write_block(pw_export *export, const pw_export_block *block, FILE *out)
{
    /* A long gap shows in the time column alone. */
    if (block->empty) {
        return;
    }
    const pw_signal_set *set = &export->signals;
    size_t fastest = fastest_signal(set);
    double row_rate_hz = set->signals[fastest].channel.rate_hz;
    for (size_t row = 0; row < block->counts[fastest]; row++) {
        double time_s = (double)(block->first_index[fastest] + row) / row_rate_hz;
        fprintf(out, "%.6f", time_s);
        for (size_t s = 0; s < set->count; s++) {
            const pw_channel *channel = &set->signals[s].channel;
            int32_t sample = sample_at(block, s, channel->rate_hz, time_s);
            if (sample == PW_SAMPLE_MISSING) {
                fputc(',', out);
            } else if (channel->scale == 1 && channel->offset == 0) {
                fprintf(out, ",%" PRId32, sample);
            } else {
                fprintf(out, ",%.10g", sample * channel->scale + channel->offset);
            }
        }
        fputs(",\n", out);
    }
}

static bool write_csv(pw_export *export, FILE *out, pw_error *error)
{
    fputs("time_s", out);
    for (size_t s = 0; s < export->signals.count; s++) {
        fprintf(out, ",%s", export->signals.signals[s].label);
    }
    /* The name of an empty last column: any other place would trouble other readers. */
    fprintf(out, ",%s%s %s\n", export->simulated ? PW_EXPORT_SIMULATED " " : "",
            pw_mark_curve(&export->signals.marks).text,
            pw_mark_restarts(&export->signals.marks, PW_MARK_SIZE).text);
    return pw_blocks_play(export, write_block, out, error);
}

const pw_export_format pw_export_csv = {"csv", ".csv", "text/csv", pw_survey, write_csv};
