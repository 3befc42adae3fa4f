/* All that a pipeline makes of one frame. Plain data, so it can be copied between threads. */
#ifndef PW_ALGORITHMS_PIPELINE_FINDINGS_H
#define PW_ALGORITHMS_PIPELINE_FINDINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/metric.h"
#include "algorithms/catalog/reading.h"
#include "algorithms/catalog/truth.h"
#include "algorithms/ecg/kind.h"
#include "algorithms/pipeline/sensor_memory.h"
#include "algorithms/pulse/beat.h"
#include "proto/cuff.h"

enum {
    PW_MAX_BEATS = 48, /* a pulse that is found brings the beats of the last seconds at once */
    PW_MAX_FIGURES = 24,
    PW_MAX_WAVES = 6,
    PW_MAX_WAVE_POINTS = 64,
    PW_MAX_PLOT_POINTS = 72,
    PW_MAX_PLOT_MARKS = 2,
};

typedef enum {
    PW_BEAT_PPG, /* at the systolic peak */
    PW_BEAT_ECG, /* at the R wave */
} pw_beat_source;

typedef struct {
    pw_beat_source source;
    double time_s; /* since the stream began, with filter delay removed */
    /* As in pw_pulse_beat; NAN for a beat that is not the pulse's. */
    float interval_s;
    float height;
    float level;
    pw_beat_kind kind; /* of an ECG's beat */
} pw_beat;

static inline pw_pulse_beat pw_pulse_beat_of(const pw_beat *beat)
{
    return (pw_pulse_beat){beat->time_s, beat->interval_s, beat->height, beat->level};
}

/* One of the numbers behind a decision, kept as an alarm's evidence. */
typedef struct {
    const char *name; /* static; ends in its unit, if it has one */
    float value;
} pw_figure;

/* What a trace on the screen is. Static, and declared by the stage that draws it. */
typedef struct {
    const char *name;
    const char *label;
    const char *unit; /* empty for a trace whose height means nothing */
} pw_wave_info;

/* A quarter of a second of a trace, ready to draw: evenly spaced, up is up, NAN is a gap. */
typedef struct {
    const pw_wave_info *info;
    size_t count;
    float points[PW_MAX_WAVE_POINTS];
} pw_wave;

/* What a curve that is not against time is. Static, and declared by the stage that draws it. */
typedef struct {
    const char *name;
    const char *label;
    const char *x_label;
    const char *y_label;
    float x_from;
    float x_to;
    size_t count; /* of points, evenly spaced from x_from to x_to */
    const char *marks[PW_MAX_PLOT_MARKS];
} pw_plot_info;

typedef struct {
    const pw_plot_info *info;
    float points[PW_MAX_PLOT_POINTS];
    float marks[PW_MAX_PLOT_MARKS]; /* where on the x axis; NAN for one that is absent */
} pw_plot;

/* What an estimated blood pressure was calibrated by. Static, and declared by its stage. */
typedef struct {
    const char *name;
    const char *label;
} pw_pressure_source;

typedef struct {
    uint64_t sequence;
    pw_reading readings[PW_METRIC_COUNT];    /* as at the frame's end */
    pw_truth conditions[PW_CONDITION_COUNT]; /* by pw_alarm_kind: whether each holds now */
    uint32_t sources;               /* the PW_SOURCE_BIT of each sensor that the layout has */
    pw_sensor_memory sensor_memory; /* changes rarely: store it when it does */
    bool has_cuff;                  /* whether the frame told of a finger cuff */
    pw_cuff_status cuff;            /* if so, as at the frame's end */
    bool has_ratios;                /* whether the frame brought new ratios for the cuff */
    pw_cuff_ratios ratios;
    const pw_pressure_source *pressure_estimated_from; /* NULL if it is measured, or withheld */
    bool pressure_uncorrected;                         /* an arm cuff's reading is unused */
    bool has_plot;                                     /* whether it brought a new plot */
    size_t beat_count; /* those confirmed in this frame, which may be older */
    size_t figure_count;
    size_t wave_count;
    pw_beat beats[PW_MAX_BEATS];
    pw_figure figures[PW_MAX_FIGURES];
    pw_wave waves[PW_MAX_WAVES];
    pw_plot plot;
} pw_findings;

/* Each of these leaves out what does not fit. Readings and conditions always fit. */
void pw_findings_add_beat(pw_findings *findings, pw_beat_source source, double time_s);
void pw_findings_add_qrs(pw_findings *findings, double time_s, pw_beat_kind kind);
void pw_findings_add_pulse(pw_findings *findings, const pw_pulse_beat *beat);
void pw_findings_add_figure(pw_findings *findings, const char *name, float value);

/* More points than a wave holds are thinned, keeping the peaks. */
void pw_findings_add_wave(pw_findings *findings, const pw_wave_info *info, const float *points,
                          size_t count);

/* NULL if no stage has drawn it in this frame. */
const pw_wave *pw_findings_find_wave(const pw_findings *findings, const char *name);

#endif
