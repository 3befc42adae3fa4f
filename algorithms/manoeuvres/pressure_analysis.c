/* The pressure-time indices and an aortic pressure, from the typical beat of a measured wave. */
#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/manoeuvres/manoeuvre.h"
#include "algorithms/manoeuvres/running_mean.h"
#include "algorithms/pulse/contour.h"

static const pw_manoeuvre_step STEPS[] = {
    {"Keep the arm still.", 20, NULL},
};

static const pw_quantity EJECTION = {"ejection_time", "Ejection time", "ms", 0, false};
static const pw_quantity SYSTOLIC = {"systolic_pressure_time", "Systolic pressure-time index",
                                     "mmHg·s/min", 0, false};
static const pw_quantity DIASTOLIC = {"diastolic_pressure_time", "Diastolic pressure-time index",
                                      "mmHg·s/min", 0, false};
static const pw_quantity RATIO = {"pressure_time_ratio", "Diastolic over systolic", "", 2, false};
static const pw_quantity AORTIC = {"aortic_systolic", "Aortic systolic pressure", "mmHg", 0, true};

enum {
    NOTCH_MARGIN_POINTS = PW_PRESSURE_HZ * 32 / 1000
};

/* Arms differ in how much they peak the pulse: as a share of its height, and for the sensor. */
static const float AORTIC_SD_SHARE = 0.06f;
static const float SENSOR_SD_MMHG = 2;

typedef struct {
    const char *wave_name;
    pw_running_mean shown;
    pw_pressure_meter meter;
    pw_contour_set beats;
} analysis_state;

static bool applies(const pw_layout *layout)
{
    return pw_layout_find(layout, PW_ROLE_ABP, 0) >= 0 ||
           pw_layout_find(layout, PW_ROLE_CUFF, 0) >= 0;
}

static void init(void *memory, const pw_layout *layout)
{
    analysis_state *state = memory;
    state->wave_name = pw_layout_find(layout, PW_ROLE_ABP, 0) >= 0 ? "abp" : "pressure";
    pw_pressure_meter_init(&state->meter, PW_PRESSURE_HZ);
}

static void observe(void *memory, size_t step, const pw_slice *slice, pw_findings *findings)
{
    (void)step;
    (void)slice;
    analysis_state *state = memory;
    const pw_reading *mean = &findings->readings[PW_METRIC_BP_MEAN];
    const pw_wave *wave = pw_findings_find_wave(findings, state->wave_name);
    pw_running_mean_add(&state->shown, mean);
    if (wave != NULL) {
        pw_pressure_meter_push(&state->meter, wave->points, wave->count);
    }
    if (wave != NULL && mean->shown) {
        pw_contour_collect(&state->beats, &state->meter);
    }
}

static float ratio_at(const pw_contour *beat, size_t notch)
{
    return pw_contour_pressure_time(beat, notch, beat->count) /
           pw_contour_pressure_time(beat, 0, notch);
}

/* Nearly all of their uncertainty is in where the notch lies. */
static void add_indices(const pw_contour *beat, pw_outcome *outcome)
{
    size_t notch = pw_contour_notch(beat);
    if (notch == 0) {
        const pw_quantity *const all[] = {&EJECTION, &SYSTOLIC, &DIASTOLIC, &RATIO};
        for (size_t i = 0; i < PW_COUNT_OF(all); i++) {
            pw_outcome_withhold(outcome, all[i], "The wave has no dicrotic notch.");
        }
        return;
    }
    const float ms_per_point = 1000.0f / PW_PRESSURE_HZ;
    size_t early = notch - NOTCH_MARGIN_POINTS;
    float margin = pw_contour_pressure_time(beat, early, notch);
    pw_outcome_add(outcome, &EJECTION, ms_per_point * (float)notch,
                   ms_per_point * NOTCH_MARGIN_POINTS);
    pw_outcome_add(outcome, &SYSTOLIC, pw_contour_pressure_time(beat, 0, notch), margin);
    pw_outcome_add(outcome, &DIASTOLIC, pw_contour_pressure_time(beat, notch, beat->count), margin);
    pw_outcome_add(outcome, &RATIO, ratio_at(beat, notch),
                   ratio_at(beat, early) - ratio_at(beat, notch));
}

static void draw(const pw_contour *beat, pw_series *series)
{
    for (size_t i = 0; i < beat->count; i++) {
        pw_series_add(series, 1000.0f * (float)i / PW_PRESSURE_HZ, beat->mmhg[i]);
    }
}

static bool conclude(void *memory, const pw_entries *entries, pw_outcome *outcome,
                     pw_calibrations *calibrations)
{
    (void)entries;
    (void)calibrations;
    const analysis_state *state = memory;
    pw_contour beat;
    if (isnan(pw_running_mean_value(&state->shown)) || state->beats.count == 0) {
        return PW_FAIL(&outcome->failure,
                       "There was no steady pressure wave. Check the line, or start the cuff.");
    }
    if (!pw_contour_average(&state->beats, &beat)) {
        return PW_FAIL(&outcome->failure, "The rhythm is too uneven to have a typical beat.");
    }
    add_indices(&beat, outcome);

    pw_contour aortic = pw_contour_aortic(&beat);
    float pulse_mmhg = pw_highest(beat.mmhg, beat.count) - beat.mmhg[0];
    pw_outcome_add(outcome, &AORTIC, pw_highest(aortic.mmhg, aortic.count),
                   PW_MARGIN_SDS * hypotf(AORTIC_SD_SHARE * pulse_mmhg, SENSOR_SD_MMHG));
    outcome->x_label = "Time from the foot (ms)";
    outcome->y_label = "Measured (dots) and aortic (line), mmHg";
    draw(&beat, &outcome->data);
    draw(&aortic, &outcome->fit);
    return true;
}

const pw_manoeuvre pw_pressure_analysis_manoeuvre = {
    .name = "pressure_analysis",
    .label = "Pressure analysis",
    .purpose = "The heart's pressure-time indices, and an estimate of the pressure in the aorta.",
    .needs = "an arterial line or a finger cuff",
    .steps = STEPS,
    .step_count = PW_COUNT_OF(STEPS),
    .state_size = sizeof(analysis_state),
    .applies = applies,
    .init = init,
    .observe = observe,
    .conclude = conclude,
};
