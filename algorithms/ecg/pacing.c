#include "algorithms/ecg/pacing.h"

#include <math.h>

enum {
    REST = 10,      /* samples before a spike's tip, from which the line is at rest */
    SPIKE_HALF = 3, /* samples */
    FLANK = 2,      /* samples */
};

static const float LEAST_SLOPE_MV = 0.01f; /* a sample */
/* The corner is this many times the steepest slope before it. */
static const float LEAST_ABRUPTNESS = 3.5f;
/* A spike falls back by this share of its rise. The onset of a QS wave is a corner that does not.
 */
static const float LEAST_FALL_SHARE = 0.2f;
/* Of all the complex's movement, this share follows the spike. An R wave's tip has less after it.
 */
static const float LEAST_FOLLOWING_SHARE = 0.45f;
/* A corner this many times its own slopes is no R wave's, and may outweigh its complex. */
static const float PLAIN_SHARPNESS = 1.35f;
static const float LEAST_PLAIN_FOLLOWING_SHARE = 0.25f;
/* A pacemaker repeats itself, and does not come early. */
static const float FEWEST_BEATS = 2;
static const float MOST_PREMATURITY = 0.15f;

static float step_at(const float *wave, size_t i)
{
    return fabsf(wave[i + 1] - wave[i]);
}

static bool shows_spike(const float wave[PW_TEMPLATE_LENGTH])
{
    size_t tip = REST;
    float corner = 0;
    for (size_t i = REST; i + FLANK < PW_TEMPLATE_LENGTH; i++) {
        float bend = fabsf(wave[i - 1] - 2 * wave[i] + wave[i + 1]);
        tip = bend > corner ? i : tip;
        corner = fmaxf(corner, bend);
    }
    float before = LEAST_SLOPE_MV;
    float steepest = LEAST_SLOPE_MV;
    float following = 0;
    float whole = LEAST_SLOPE_MV;
    for (size_t i = tip - REST; i + 1 < PW_TEMPLATE_LENGTH; i++) {
        float step = step_at(wave, i);
        before = i < tip - SPIKE_HALF ? fmaxf(before, step) : before;
        following += i >= tip + SPIKE_HALF ? step : 0;
        steepest = fmaxf(steepest, step);
        whole += step;
    }
    float least =
        corner > PLAIN_SHARPNESS * steepest ? LEAST_PLAIN_FOLLOWING_SHARE : LEAST_FOLLOWING_SHARE;
    float rise = wave[tip] - wave[tip - FLANK];
    float fall = wave[tip] - wave[tip + FLANK];
    bool turns = rise * fall > LEAST_FALL_SHARE * rise * rise;
    return turns && corner > LEAST_ABRUPTNESS * before && following > least * whole;
}

bool pw_template_is_paced(const pw_template *own, const pw_beat_view *view)
{
    bool spike = false;
    for (size_t lead = 0; lead < PW_ECG_MAX_LEADS; lead++) {
        spike |= view->shares[lead] > 0 && shows_spike(own->mean.waves[lead]);
    }
    return spike && own->count > FEWEST_BEATS && own->prematurity < MOST_PREMATURITY;
}
