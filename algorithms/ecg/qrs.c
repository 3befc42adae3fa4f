#include "algorithms/ecg/qrs.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    REFRACTORY = 24,      /* samples: 192 ms, a little short of a beat at 300 a minute */
    SHORTEST_WAIT = 17,   /* samples: 136 ms, when the next beat at 350 a minute is rising */
    RECOVERY = 34,        /* samples: 270 ms, in which a ventricle seldom beats again */
    T_WAVE_REACH = 45,    /* samples: 360 ms */
    RACING_INTERVAL = 50, /* samples: 400 ms, or two beats at 300 a minute */
    RUN_INTERVAL = 75,    /* samples: 600 ms, or 100 a minute */
    FIRST_INTERVAL = 100,
};

/*
 * Heights are shares of a typical beat's, margins are multiples of the noise, and phases are
 * shares of the usual interval. An early peak must stand out more than one that is due.
 */
static const float EARLY_PHASE = 0.5f;
static const float EARLY_HEIGHT = 0.45f;
static const float EARLY_MARGIN = 2.9f;
static const float DUE_PHASE = 0.9f;
static const float DUE_HEIGHT = 0.33f;
static const float DUE_MARGIN = 2.2f;
/* However bad the noise, this is enough. */
static const float MOST_HEIGHT = 0.8f;
/* Once a beat is overdue, a faint peak at a likely time is taken for it. */
static const float OVERDUE_PHASE = 1.7f;
static const float TIMELY_PHASE = 0.6f;
static const float FAINT_HEIGHT = 0.17f;
static const float LEAST_RUN_HEIGHT = 0.1f;

static const float LEAST_FOLLOWING_SHARE = 0.6f;
static const float T_WAVE_SHARE = 0.6f; /* of its own QRS, at the most */
static const float RECOVERING_HEIGHT = 0.6f;
/* One lead's artefact must not outshout the rest. */
static const float LOUDEST = 1.5f;
/* Two peaks inside the refractory time are two beats if both are whole and they stand apart. */
static const float WHOLE_HEIGHT = 0.7f;
static const float VALLEY_SHARE = 0.4f;

void pw_qrs_init(pw_qrs_detector *detector)
{
    *detector = (pw_qrs_detector){.last.at = -FIRST_INTERVAL, .usual_interval = FIRST_INTERVAL};
}

/* A mean of squares, so that a beat which only one of two clear leads shows still counts. */
static pw_qrs_peak join_leads(const pw_ecg_lead *leads, size_t lead_count, int64_t at)
{
    float squares = 0;
    float roots = 0;
    float noise = 0;
    float total = FLT_MIN;
    for (const pw_ecg_lead *lead = leads; lead < leads + lead_count; lead++) {
        if (lead->state == PW_LEAD_LIVE) {
            float weight = lead->snr * lead->snr * lead->snr;
            float height = *pw_history_last(&lead->energy, 1) / lead->level;
            /* Past the limit it still rises a little, so that the peak keeps its place. */
            height = height > LOUDEST ? LOUDEST + 0.01f * (1 - LOUDEST / height) : height;
            squares += weight * height * height;
            roots += weight * sqrtf(height);
            noise += weight * lead->noise / lead->level;
            total += weight;
        }
    }
    return (pw_qrs_peak){at, sqrtf(squares / total), (roots / total) * (roots / total),
                         noise / total};
}

static float since_last(const pw_qrs_detector *detector, int64_t at)
{
    return (float)(at - detector->last.at);
}

static bool is_t_wave(const pw_qrs_detector *detector, const pw_qrs_peak *peak)
{
    float since = since_last(detector, peak->at);
    /* A broad beat has so little energy that its T wave may have as much. */
    if (since < RECOVERY && since < TIMELY_PHASE * detector->usual_interval &&
        peak->height < RECOVERING_HEIGHT) {
        return true;
    }
    return since < T_WAVE_REACH && peak->height < T_WAVE_SHARE * detector->last.height;
}

static bool stands_out(const pw_qrs_detector *detector, const pw_qrs_peak *peak)
{
    float phase = since_last(detector, peak->at) / detector->usual_interval;
    float earliness = fminf(fmaxf((DUE_PHASE - phase) / (DUE_PHASE - EARLY_PHASE), 0), 1);
    float height = DUE_HEIGHT + earliness * (EARLY_HEIGHT - DUE_HEIGHT);
    /* Broad beats have little energy, and come in runs. */
    height *= fminf(fmaxf(detector->last.height, LEAST_FOLLOWING_SHARE), 1);
    return peak->height + earliness * (peak->consensus - peak->height) >=
           fmaxf(height, fminf((DUE_MARGIN + earliness * (EARLY_MARGIN - DUE_MARGIN)) * peak->noise,
                               MOST_HEIGHT));
}

static pw_qrs_proposal propose(pw_qrs_detector *detector, pw_qrs_peak peak)
{
    detector->proposed = peak;
    return (pw_qrs_proposal){
        .age = (size_t)(detector->samples - 1 - peak.at),
        .early = since_last(detector, peak.at) < DUE_PHASE * detector->usual_interval,
    };
}

void pw_qrs_accept(pw_qrs_detector *detector)
{
    pw_qrs_peak peak = detector->proposed;
    float sorted[PW_QRS_INTERVALS];
    detector->intervals[detector->interval_count++ % PW_QRS_INTERVALS] =
        since_last(detector, peak.at);
    memcpy(sorted, detector->intervals, sizeof sorted);
    if (detector->interval_count >= PW_QRS_INTERVALS / 2) {
        size_t count = detector->interval_count;
        detector->usual_interval =
            pw_median(sorted, count < PW_QRS_INTERVALS ? count : PW_QRS_INTERVALS);
    }
    detector->last = peak;
    detector->runner_up.height = 0;
}

static bool judge(pw_qrs_detector *detector, pw_qrs_peak peak)
{
    if (is_t_wave(detector, &peak)) {
        return false;
    }
    if (stands_out(detector, &peak)) {
        return true;
    }
    bool timely = since_last(detector, peak.at) > TIMELY_PHASE * detector->usual_interval;
    if (timely && peak.height > fmaxf(FAINT_HEIGHT, DUE_MARGIN * peak.noise) &&
        peak.height > detector->runner_up.height) {
        detector->runner_up = peak;
    }
    return false;
}

static bool is_overdue(const pw_qrs_detector *detector)
{
    return detector->runner_up.height > 0 &&
           since_last(detector, detector->samples) > OVERDUE_PHASE * detector->usual_interval &&
           detector->samples - detector->runner_up.at < PW_QRS_MOST_AGE;
}

/* A baby's heart can race at over 300 a minute, with narrow beats that are all of a height. */
static bool is_next_beat_rising(const pw_qrs_detector *detector, const pw_qrs_peak *now)
{
    const pw_qrs_peak *peak = &detector->rising;
    return now->at - peak->at >= SHORTEST_WAIT &&
           since_last(detector, peak->at) < RACING_INTERVAL && peak->height > WHOLE_HEIGHT &&
           now->height > WHOLE_HEIGHT * peak->height &&
           detector->valley < VALLEY_SHARE * peak->height;
}

bool pw_qrs_push(pw_qrs_detector *detector, const pw_ecg_lead *leads, size_t lead_count,
                 pw_qrs_proposal *proposal)
{
    pw_qrs_peak now = join_leads(leads, lead_count, detector->samples++);
    bool followed = is_next_beat_rising(detector, &now);
    if (!followed && now.height > detector->rising.height && now.height > detector->previous) {
        detector->rising = now;
        detector->valley = now.height;
    }
    detector->valley = fminf(detector->valley, now.height);
    detector->previous = now.height;

    pw_qrs_peak peak = detector->rising;
    if (followed || (peak.height > 0 && now.at - peak.at >= REFRACTORY)) {
        detector->rising.height = 0;
        if (judge(detector, peak)) {
            *proposal = propose(detector, peak);
            return true;
        }
        /* The beats of a ventricular run may have almost no energy in the band of a QRS. */
        if (detector->after_ventricular && peak.height > LEAST_RUN_HEIGHT &&
            since_last(detector, peak.at) < RUN_INTERVAL) {
            *proposal = propose(detector, peak);
            proposal->faint = true;
            return true;
        }
    }
    if (is_overdue(detector) && peak.height < detector->runner_up.height) {
        *proposal = propose(detector, detector->runner_up);
        detector->runner_up.height = 0;
        return true;
    }
    return false;
}
