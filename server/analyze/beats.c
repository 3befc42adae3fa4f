/* A row for each beat, as it is confirmed. Only an ECG's beats have a kind. */
#include "server/analyze/cells.h"

static const char *const SOURCE_NAMES[] = {[PW_BEAT_PPG] = "ppg", [PW_BEAT_ECG] = "ecg"};

static void begin(void *state, const pw_analysis *analysis)
{
    (void)state;
    fputs("time_s,source,kind,after_gap", analysis->out);
    pw_write_clock_name(analysis, "clock");
    fputc('\n', analysis->out);
}

static void step(void *state, const pw_analysis *analysis)
{
    (void)state;
    for (size_t i = 0; i < analysis->findings.beat_count; i++) {
        const pw_beat *beat = &analysis->findings.beats[i];
        fprintf(analysis->out, "%.3f,%s,%s,%d", beat->time_s, SOURCE_NAMES[beat->source],
                beat->source == PW_BEAT_ECG ? pw_beat_kind_letter(beat->kind) : "",
                analysis->follows_gap[i]);
        pw_write_clock_cell(analysis, beat->time_s);
        fputc('\n', analysis->out);
    }
}

const pw_output pw_beats_output = {
    .name = "beats", .ends_with_gap = true, .begin = begin, .step = step};
