/* A simulated cardiac bed through the whole pipeline: each event raises its alarm, and no other. */
#include <stdlib.h>
#include <string.h>

#include "algorithms/pipeline/pipeline.h"
#include "gateway/core/core.h"
#include "gateway/simulator/simulator.h"
#include "support/macros.h"
#include "tests/unit/unit.h"

static const pw_alarm_kind WATCHED[] = {
    PW_ALARM_ASYSTOLE,    PW_ALARM_BRADYCARDIA,
    PW_ALARM_TACHYCARDIA, PW_ALARM_VENTRICULAR_TACHYCARDIA,
    PW_ALARM_LEADS_OFF,   PW_ALARM_VENTRICULAR_FIBRILLATION,
    PW_ALARM_POOR_ECG,    PW_ALARM_LINE_UNREADABLE,
};

/* Changes one sample on its way to the pipeline. */
typedef float fault(const pw_channel *channel, double time_s, float value);

typedef struct {
    pw_simulator simulator;
    pw_core core;
    int32_t room[8 * PW_MAX_FRAME_SAMPLES];
    pw_slice_buffer buffer;
    pw_pipeline *pipeline;
    pw_pipeline_settings settings;
    pw_findings findings;
    fault *fault;
    bool seen[PW_CONDITION_COUNT]; /* during the latest run */
} bed;

static void step(bed *self)
{
    const pw_layout *layout = pw_core_layout(&self->core);
    pw_slice slice = pw_frame_to_slice(pw_core_run(&self->core), layout, &self->buffer);
    for (size_t c = 0; c < layout->count && self->fault != NULL; c++) {
        const pw_channel *channel = &layout->channels[c];
        uint64_t first = pw_frame_first_index(channel->rate_hz, slice.sequence);
        for (size_t i = 0; i < slice.counts[c]; i++) {
            float *value = &self->buffer.values[c][i];
            *value = self->fault(channel, (double)(first + i) / channel->rate_hz, *value);
        }
    }
    pw_pipeline_step(self->pipeline, &slice, &self->settings, &self->findings);
}

static void run(bed *self, int seconds)
{
    memset(self->seen, 0, sizeof self->seen);
    for (int frame = 0; frame < seconds * PW_FRAMES_PER_S; frame++) {
        step(self);
        for (size_t kind = 0; kind < PW_CONDITION_COUNT; kind++) {
            self->seen[kind] |= self->findings.conditions[kind] == PW_TRUE;
        }
        assert_false(self->findings.conditions[PW_ALARM_ASYSTOLE] == PW_TRUE &&
                     self->findings.readings[PW_METRIC_HEART_RATE].shown);
    }
}

/* Of the watched alarms, only `expected` was seen; or none, if it is PW_CONDITION_COUNT. */
static void assert_saw_only(const bed *self, pw_alarm_kind expected)
{
    for (size_t i = 0; i < PW_COUNT_OF(WATCHED); i++) {
        if (self->seen[WATCHED[i]] != (WATCHED[i] == expected)) {
            fail_msg("%s was %s", pw_alarm_describe(WATCHED[i])->name,
                     self->seen[WATCHED[i]] ? "raised" : "missed");
        }
    }
}

static float shown(const bed *self, pw_metric metric)
{
    return self->findings.readings[metric].shown ? self->findings.readings[metric].value : NAN;
}

static int admit(void **state)
{
    static uint64_t seed;
    bed *self = *state = calloc(1, sizeof *self);
    pw_simulator_init(&self->simulator,
                      &(pw_simulator_options){.seed = ++seed, .sensors = PW_SENSORS_CARDIAC});
    assert_true(
        pw_core_init(&self->core, &self->simulator.board, 1, self->room, PW_COUNT_OF(self->room)));
    self->pipeline = pw_pipeline_create(pw_core_layout(&self->core));
    run(self, 15);
    assert_saw_only(self, PW_CONDITION_COUNT);
    return 0;
}

static int discharge(void **state)
{
    bed *self = *state;
    pw_pipeline_destroy(self->pipeline);
    free(self);
    return 0;
}

static void a_restless_patient_has_true_numbers_and_no_alarm(void **state)
{
    bed *self = *state;
    const pw_physiology *truth = &self->simulator.patient.now;
    assert_near(shown(self, PW_METRIC_BP_MEAN), truth->mean_pressure_mmhg, 3);
    assert_near(shown(self, PW_METRIC_BP_SYS) - shown(self, PW_METRIC_BP_DIA),
                truth->pulse_pressure_mmhg, 4);
    /* The steepest point follows the foot by some hundredths of a second. */
    assert_near(shown(self, PW_METRIC_ARRIVAL_TIME), 1000 * PW_SIM_TRANSIT_S + 70, 50);

    pw_event_happen(PW_EVENT_MOTION, &self->simulator);
    run(self, 30);
    assert_saw_only(self, PW_CONDITION_COUNT);
    assert_near(shown(self, PW_METRIC_HEART_RATE), truth->pulse_per_min, 2);
}

static void play(bed *self, pw_event event, int seconds, pw_alarm_kind alarm)
{
    pw_event_happen(event, &self->simulator);
    run(self, seconds);
    assert_true(self->findings.conditions[alarm] == PW_TRUE);
}

static void assert_recovers(bed *self)
{
    pw_event_happen(PW_EVENT_RECOVER, &self->simulator);
    run(self, 18);
    run(self, 2);
    assert_saw_only(self, PW_CONDITION_COUNT);
    assert_near(shown(self, PW_METRIC_HEART_RATE), self->simulator.patient.now.pulse_per_min, 4);
}

static void an_arrest_is_asystole_within_five_seconds_and_stays_so(void **state)
{
    bed *self = *state;
    play(self, PW_EVENT_PULSE_LOST, 5, PW_ALARM_ASYSTOLE);
    assert_saw_only(self, PW_ALARM_ASYSTOLE);
    for (int second = 0; second < 40; second++) {
        run(self, 1);
        assert_true(self->findings.conditions[PW_ALARM_ASYSTOLE] == PW_TRUE);
        assert_true(isnan(shown(self, PW_METRIC_HEART_RATE)));
    }
    assert_true(self->findings.conditions[PW_ALARM_ARTERIAL_PULSE_LOST] == PW_TRUE);
    assert_recovers(self);
}

static void a_slow_heart_is_bradycardia(void **state)
{
    play(*state, PW_EVENT_BRADYCARDIA, 25, PW_ALARM_BRADYCARDIA);
    assert_saw_only(*state, PW_ALARM_BRADYCARDIA);
}

static void a_fast_heart_is_tachycardia_unless_it_is_a_babys(void **state)
{
    bed *self = *state;
    play(self, PW_EVENT_TACHYCARDIA, 20, PW_ALARM_TACHYCARDIA);
    assert_saw_only(self, PW_ALARM_TACHYCARDIA);
    self->settings.profile = PW_PROFILE_NEONATE;
    run(self, 4);
    run(self, 5);
    assert_saw_only(self, PW_CONDITION_COUNT);
}

static void broad_fast_beats_are_ventricular_tachycardia_for_as_long_as_they_last(void **state)
{
    bed *self = *state;
    play(self, PW_EVENT_VENTRICULAR_TACHYCARDIA, 7, PW_ALARM_VENTRICULAR_TACHYCARDIA);
    run(self, 40);
    assert_true(self->findings.conditions[PW_ALARM_VENTRICULAR_TACHYCARDIA] == PW_TRUE);
    assert_false(self->seen[PW_ALARM_ASYSTOLE] || self->seen[PW_ALARM_VENTRICULAR_FIBRILLATION]);
    assert_recovers(self);
}

static void fibrillation_has_its_alarm_and_no_rate(void **state)
{
    bed *self = *state;
    play(self, PW_EVENT_VENTRICULAR_FIBRILLATION, 6, PW_ALARM_VENTRICULAR_FIBRILLATION);
    run(self, 4);
    run(self, 8);
    assert_true(self->findings.conditions[PW_ALARM_VENTRICULAR_FIBRILLATION] == PW_TRUE);
    assert_false(self->seen[PW_ALARM_BRADYCARDIA] || self->seen[PW_ALARM_LEADS_OFF]);
    assert_true(isnan(shown(self, PW_METRIC_HEART_RATE)));
}

static void lost_leads_are_not_asystole(void **state)
{
    bed *self = *state;
    play(self, PW_EVENT_LEADS_OFF, 10, PW_ALARM_LEADS_OFF);
    assert_saw_only(self, PW_ALARM_LEADS_OFF);
    assert_int_equal(self->findings.readings[PW_METRIC_HEART_RATE].reason, PW_REASON_LEADS_OFF);
    assert_recovers(self);
}

static float flat_ecg(const pw_channel *channel, double time_s, float value)
{
    (void)time_s;
    return channel->role == PW_ROLE_ECG ? 0 : value;
}

static void a_flat_ecg_over_a_good_pulse_is_leads_off(void **state)
{
    bed *self = *state;
    self->fault = flat_ecg;
    run(self, 15);
    assert_saw_only(self, PW_ALARM_LEADS_OFF);
}

static float shaken_ecg(const pw_channel *channel, double time_s, float value)
{
    return channel->role == PW_ROLE_ECG ? value + 3 * (float)sin(2 * M_PI * 3.7 * time_s) : value;
}

static void a_steady_pulse_soon_shows_that_brushing_teeth_is_not_ventricular(void **state)
{
    bed *self = *state;
    self->fault = shaken_ecg;
    run(self, 7);
    run(self, 10);
    assert_saw_only(self, PW_CONDITION_COUNT);
}

static float flush(const pw_channel *channel, double time_s, float value)
{
    return channel->role == PW_ROLE_ABP && time_s > 16 && time_s < 17.5 ? 270 : value;
}

static void a_flush_is_never_shown_as_a_pressure(void **state)
{
    bed *self = *state;
    float before_mmhg = shown(self, PW_METRIC_BP_SYS);
    self->fault = flush;
    for (int frame = 0; frame < 25 * PW_FRAMES_PER_S; frame++) {
        step(self);
        assert_false(fabsf(shown(self, PW_METRIC_BP_SYS) - before_mmhg) > 10);
        assert_false(self->findings.conditions[PW_ALARM_ASYSTOLE] == PW_TRUE);
    }
    assert_near(shown(self, PW_METRIC_BP_SYS), before_mmhg, 10);
}

#define AT_A_BED(test) cmocka_unit_test_setup_teardown(test, admit, discharge)

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_A_BED(a_restless_patient_has_true_numbers_and_no_alarm),
        AT_A_BED(an_arrest_is_asystole_within_five_seconds_and_stays_so),
        AT_A_BED(a_slow_heart_is_bradycardia),
        AT_A_BED(a_fast_heart_is_tachycardia_unless_it_is_a_babys),
        AT_A_BED(broad_fast_beats_are_ventricular_tachycardia_for_as_long_as_they_last),
        AT_A_BED(fibrillation_has_its_alarm_and_no_rate),
        AT_A_BED(lost_leads_are_not_asystole),
        AT_A_BED(a_flat_ecg_over_a_good_pulse_is_leads_off),
        AT_A_BED(a_steady_pulse_soon_shows_that_brushing_teeth_is_not_ventricular),
        AT_A_BED(a_flush_is_never_shown_as_a_pressure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
