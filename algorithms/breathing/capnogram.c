#include "algorithms/breathing/capnogram.h"

#include <math.h>
#include <string.h>

/* Under what a breath gives during chest compressions, and over a sensor's noise. */
static const float LEAST_RISE_MMHG = 5;
/* A ripple from the heart, or a cleft in the plateau, takes back less of the rise than this. */
static const float FALL_SHARE = 0.6f;
static const double SHORTEST_BREATH_S = 0.35; /* just beyond a rate of 150 */
static const double APNOEA_S = 20;            /* as for the chest's impedance */
/* The end-tidal value is the highest of so long, as shallow breaths never reach the alveoli's. */
static const double END_TIDAL_S = 10;
/* A gap that could hide a breath. */
static const double LONGEST_GAP_S = 1;
static const size_t LEAST_BREATHS = 3;

void pw_capnogram_init(pw_capnogram *capnogram, double rate_hz)
{
    *capnogram = (pw_capnogram){
        .end_tidal_mmhg = NAN, .rate_per_min = NAN, .period_s = 1 / rate_hz, .trough_mmhg = NAN};
}

static void end_breath(pw_capnogram *self)
{
    if (self->breath_count > 0 && self->breathless_s < SHORTEST_BREATH_S) {
        return;
    }
    if (self->breathless_s >= APNOEA_S) {
        self->breath_count = 0;
    }
    memmove(self->breaths + 1, self->breaths, sizeof self->breaths - sizeof self->breaths[0]);
    self->breaths[0].ended_s = self->time_s;
    self->breaths[0].peak_mmhg = self->peak_mmhg;
    self->breath_count += self->breath_count < PW_CAPNOGRAM_BREATHS;
    self->breathless_s = 0;
}

static void take_sample(pw_capnogram *self, float mmhg)
{
    self->breathless_s += self->period_s;
    if (!self->exhaling) {
        self->trough_mmhg = fminf(self->trough_mmhg, mmhg);
        self->exhaling = mmhg >= self->trough_mmhg + LEAST_RISE_MMHG;
        self->peak_mmhg = mmhg;
        return;
    }
    self->peak_mmhg = fmaxf(self->peak_mmhg, mmhg);
    if (self->peak_mmhg - mmhg >= FALL_SHARE * (self->peak_mmhg - self->trough_mmhg)) {
        end_breath(self);
        self->exhaling = false;
        self->trough_mmhg = mmhg;
    }
}

static void summarise(pw_capnogram *self)
{
    bool stopped = self->breathless_s >= APNOEA_S;
    self->breathes = self->breath_count >= LEAST_BREATHS && !stopped;
    self->apnoea = (self->apnoea || (stopped && self->breath_count >= LEAST_BREATHS)) &&
                   (stopped || self->breath_count < 2);
    self->rate_per_min = self->apnoea ? 0 : NAN;
    self->end_tidal_mmhg = NAN;
    if (!self->breathes) {
        return;
    }
    double latest_s = self->breaths[0].ended_s;
    double span_s = latest_s - self->breaths[self->breath_count - 1].ended_s;
    double mean_s = span_s / (double)(self->breath_count - 1);
    /* A breath that is long overdue lowers the rate before it comes. */
    self->rate_per_min = (float)(60 / fmax(mean_s, self->breathless_s - mean_s));
    for (size_t i = 0; i < self->breath_count; i++) {
        if (latest_s - self->breaths[i].ended_s <= END_TIDAL_S) {
            self->end_tidal_mmhg = fmaxf(self->end_tidal_mmhg, self->breaths[i].peak_mmhg);
        }
    }
}

void pw_capnogram_push(pw_capnogram *capnogram, const float *samples_mmhg, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        capnogram->time_s += capnogram->period_s;
        bool missing = isnan(samples_mmhg[i]);
        capnogram->missing_s = missing ? capnogram->missing_s + capnogram->period_s : 0;
        capnogram->in_gap = capnogram->missing_s >= LONGEST_GAP_S;
        if (capnogram->in_gap) {
            capnogram->breath_count = 0;
            capnogram->exhaling = false;
            capnogram->trough_mmhg = NAN;
            capnogram->apnoea = false;
        } else if (!missing) {
            take_sample(capnogram, samples_mmhg[i]);
        }
    }
    summarise(capnogram);
}
