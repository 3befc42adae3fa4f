/*
 * Writes the features that the ECG's models see in a recording, as rows of 32-bit floats.
 *
 *   ecg-features beats RECORDING [LEAD]   a row for each beat: its time, then its features
 *   ecg-features waves RECORDING [LEAD]   the same for each lead, every second
 *
 * With LEAD, which counts from 0, only that lead is read.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "algorithms/ecg/ventricular_wave.h"
#include "proto/recording/recording.h"

static void write_row(double time_s, const float *features, size_t count)
{
    fwrite(&(float){(float)time_s}, sizeof(float), 1, stdout);
    fwrite(features, sizeof(float), count, stdout);
}

static void write_beats(const pw_ecg *ecg, size_t count)
{
    while (count-- > 0) {
        const pw_ecg_beat *beat = pw_ecg_beat_back(ecg, count);
        write_row(beat->time_s, beat->classification.features, PW_BEAT_FEATURE_COUNT);
    }
}

static void write_waves(const pw_ecg *ecg)
{
    for (size_t lead = 0; lead < ecg->lead_count; lead++) {
        if (ecg->leads[lead].state == PW_LEAD_LIVE) {
            float features[PW_WAVE_FEATURE_COUNT];
            pw_wave_features(ecg, lead, features);
            write_row(ecg->now_s, features, PW_WAVE_FEATURE_COUNT);
        }
    }
}

/* `only` is negative for every lead. */
static size_t find_leads(const pw_layout *layout, long only, int channels[PW_ECG_MAX_LEADS])
{
    size_t count = 0;
    for (int i = 0; i < PW_ECG_MAX_LEADS; i++) {
        channels[count] = pw_layout_find(layout, PW_ROLE_ECG, i);
        count += channels[count] >= 0 && (only < 0 || i == only);
    }
    return count;
}

static bool write_features(pw_recording *recording, bool of_beats, long only, pw_error *error)
{
    const pw_layout *layout = pw_recording_layout(recording);
    int channels[PW_ECG_MAX_LEADS];
    size_t lead_count = find_leads(layout, only, channels);
    if (lead_count == 0) {
        return PW_FAIL(error, "the recording has no such lead");
    }
    static pw_ecg ecg;
    pw_ecg_init(&ecg, lead_count, layout->channels[channels[0]].rate_hz);
    pw_slice slice;
    pw_read_status status;
    while ((status = pw_recording_next(recording, &slice, error)) == PW_READ_OK) {
        const float *leads[PW_ECG_MAX_LEADS];
        for (size_t i = 0; i < lead_count; i++) {
            leads[i] = slice.values[channels[i]];
        }
        size_t old_beats = ecg.beat_count;
        pw_ecg_push(&ecg, leads, slice.counts[channels[0]]);
        if (of_beats) {
            write_beats(&ecg, ecg.beat_count - old_beats);
        } else if ((slice.sequence + 1) % PW_FRAMES_PER_S == 0) {
            write_waves(&ecg);
        }
    }
    return status == PW_READ_END;
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fputs("Usage: ecg-features beats|waves RECORDING [LEAD]\n", stderr);
        return EXIT_FAILURE;
    }
    pw_error error;
    pw_recording *recording = pw_recording_open(argv[2], NULL, &error);
    bool ok =
        recording != NULL && write_features(recording, strcmp(argv[1], "beats") == 0,
                                            argc > 3 ? strtol(argv[3], NULL, 10) : -1, &error);
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    pw_recording_close(recording);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
