/* Draws the EEG and the EMG as they come. Nothing is measured in them. */
#include "algorithms/pipeline/stage.h"
#include "support/macros.h"

static const struct {
    pw_role role;
    int earlier; /* channels of that role before it */
    pw_wave_info wave;
} TRACES[] = {
    {PW_ROLE_EEG, 0, {"eeg", "EEG", "µV"}},
    {PW_ROLE_EMG, 0, {"emg", "EMG", "µV"}},
    {PW_ROLE_EEG, 1, {"eeg_2", "EEG 2", "µV"}},
    {PW_ROLE_EMG, 1, {"emg_2", "EMG 2", "µV"}},
};

typedef struct {
    int channels[PW_COUNT_OF(TRACES)]; /* -1 for a trace that has none */
} plain_state;

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    (void)measures;
    return pw_layout_find(layout, PW_ROLE_EEG, 0) >= 0 ||
           pw_layout_find(layout, PW_ROLE_EMG, 0) >= 0;
}

static void init(void *memory, const pw_layout *layout)
{
    plain_state *state = memory;
    for (size_t i = 0; i < PW_COUNT_OF(TRACES); i++) {
        int channel = pw_layout_find(layout, TRACES[i].role, 0);
        for (int passed = 0; passed < TRACES[i].earlier && channel >= 0; passed++) {
            channel = pw_layout_find(layout, TRACES[i].role, channel + 1);
        }
        state->channels[i] = channel;
    }
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)settings;
    const plain_state *state = memory;
    for (size_t i = 0; i < PW_COUNT_OF(TRACES); i++) {
        int channel = state->channels[i];
        if (channel >= 0) {
            pw_findings_add_wave(findings, &TRACES[i].wave, slice->values[channel],
                                 slice->counts[channel]);
        }
    }
}

const pw_stage pw_plain_waves_stage = {
    .state_size = sizeof(plain_state),
    .applies = applies,
    .init = init,
    .step = step,
};
