#include "algorithms/manoeuvres/gas_survey.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/vascular/boyle.h"

enum {
    /* The gas is still cooling from the filling or the dose. */
    SETTLING_FRAMES = 3 * PW_FRAMES_PER_S,
    LEAST_FRAMES = SETTLING_FRAMES + 3 * PW_FRAMES_PER_S,
    /* From the last sealed frame before the dose to when it has mostly gone in. */
    DOSE_FRAMES = 2,
};

/* Of the pressure above the room's. A slower leak is corrected for. */
static const double WORST_LEAK_PER_S = 0.003;
static const double LEAST_STEP_MMHG = 20;
static const double WORST_SD_SHARE = 0.01;
/* Gas that cools faster has no sag within a beat that this known pulse could measure. */
static const double LEAST_COOLING_S = 0.1;

/* How much of a plateau's scatter, which is mostly breathing, is left in its extrapolated level. */
static const double SCATTER_SHARE = 0.15;
static const double DOSE_SD_SHARE = 0.001;

static void extend(pw_sealed_spell *spell, uint64_t sequence, float mmhg)
{
    if (spell->count == 0) {
        spell->first_sequence = sequence;
    }
    if (spell->count < PW_SURVEY_FRAMES && sequence == spell->first_sequence + spell->count) {
        spell->mmhg[spell->count++] = mmhg;
    }
}

static void follow_known_pulse(pw_gas_survey *survey, const float *mmhg, const float *ml,
                               size_t count, float step_s)
{
    for (size_t i = 1; i < count; i++) {
        double pushed_ml = ml[i] - ml[i - 1];
        survey->pressure_by_volume += (mmhg[i] - mmhg[i - 1]) * pushed_ml;
        survey->volume_squared += pushed_ml * pushed_ml;
        double position_ml = (ml[i] + ml[i - 1]) / 2;
        survey->pressure_by_position += (mmhg[i] - mmhg[i - 1]) / step_s * position_ml;
        survey->position_squared += position_ml * position_ml;
        survey->working_mmhg += mmhg[i];
        survey->pulse_samples++;
    }
}

void pw_gas_survey_push(pw_gas_survey *survey, const pw_pneumatic *probe, const pw_slice *slice)
{
    size_t count = slice->counts[probe->status];
    const float *mmhg = slice->values[probe->pressure];
    const float *ml = slice->values[probe->displacement];
    /* A frame counts only if it is all of one state, with nothing missing. */
    if (pw_chamber_state_of(slice->values[probe->status][0]) != probe->state ||
        isnan(pw_mean(mmhg, count) + pw_mean(ml, count))) {
        return;
    }
    switch (probe->state) {
    case PW_CHAMBER_OPEN:
        survey->room_mmhg = survey->before.count == 0 ? mmhg[count - 1] : survey->room_mmhg;
        break;
    case PW_CHAMBER_FAILED:
        survey->failed = true;
        break;
    case PW_CHAMBER_BEFORE:
        extend(&survey->before, slice->sequence, pw_mean(mmhg, count));
        break;
    case PW_CHAMBER_EXPANDED:
    case PW_CHAMBER_PUSHED:
    case PW_CHAMBER_PUMPED:
        extend(&survey->after, slice->sequence, pw_mean(mmhg, count));
        survey->method = probe->state;
        survey->dose_ml = fabsf(pw_mean(ml, count));
        break;
    case PW_CHAMBER_KNOWN_PULSE:
        follow_known_pulse(survey, mmhg, ml, count, probe->step_s);
        break;
    default:
        break;
    }
}

static pw_plateau fit_and_draw(const pw_sealed_spell *spell, uint64_t origin, pw_outcome *outcome)
{
    pw_plateau plateau =
        pw_plateau_fit(spell->mmhg + SETTLING_FRAMES, spell->count - SETTLING_FRAMES);
    plateau.middle += (double)(spell->first_sequence - origin + SETTLING_FRAMES);
    for (size_t i = 0; i < spell->count; i++) {
        double frame = (double)(spell->first_sequence - origin + i);
        float time_s = (float)frame / PW_FRAMES_PER_S;
        pw_series_add(&outcome->data, time_s, spell->mmhg[i]);
        if (i == 0 || i + 1 == spell->count) {
            pw_series_add(&outcome->fit, time_s, (float)pw_plateau_at(&plateau, frame));
        }
    }
    return plateau;
}

static double gas_ml(const pw_gas_survey *survey, double before_mmhg, double after_mmhg)
{
    if (survey->method == PW_CHAMBER_EXPANDED) {
        return pw_boyle_expanded_ml(before_mmhg, after_mmhg, survey->dose_ml);
    }
    if (survey->method == PW_CHAMBER_PUSHED) {
        return pw_boyle_pushed_ml(before_mmhg, after_mmhg, survey->dose_ml);
    }
    return pw_boyle_pumped_ml(before_mmhg, after_mmhg, survey->dose_ml, survey->room_mmhg);
}

/* One leak empties both plateaus, each in proportion to its pressure. Returns its rate a frame. */
static double share_leak(pw_plateau *before, pw_plateau *after, double room_mmhg)
{
    double first = before->level_mmhg - room_mmhg;
    double second = after->level_mmhg - room_mmhg;
    double leak = -(first * before->slope_mmhg + second * after->slope_mmhg) /
                  (first * first + second * second);
    before->slope_mmhg = -leak * first;
    after->slope_mmhg = -leak * second;
    return leak;
}

/* The pressure follows the piston's speed by the gas's stiffness, and its position by its cooling.
 */
static void weigh_known_pulse(const pw_gas_survey *survey, pw_gas_volume *volume)
{
    double cool_mmhg_per_ml = survey->working_mmhg / survey->pulse_samples / volume->gas_ml;
    double mmhg_per_ml = survey->pressure_by_volume / survey->volume_squared;
    double sag_per_s = -survey->pressure_by_position / survey->position_squared;
    double cooling_s = (mmhg_per_ml - cool_mmhg_per_ml) / sag_per_s;
    volume->stiffening = (float)(mmhg_per_ml / cool_mmhg_per_ml);
    volume->cooling_s = cooling_s > LEAST_COOLING_S ? (float)cooling_s : 0;
}

bool pw_gas_survey_conclude(const pw_gas_survey *survey, uint64_t origin, pw_gas_volume *volume,
                            pw_outcome *outcome)
{
    static const char LEAKS[] = "The chamber leaks. Check its seal and hose, and start again.";
    if (survey->failed) {
        return PW_FAIL(&outcome->failure, LEAKS);
    }
    if (survey->before.count < LEAST_FRAMES || survey->after.count < LEAST_FRAMES ||
        !(survey->room_mmhg > 0)) {
        return PW_FAIL(&outcome->failure, "The probe did not finish its measurement. Start again.");
    }
    outcome->x_label = "Time, s";
    outcome->y_label = "Chamber pressure, mmHg";
    pw_plateau before = fit_and_draw(&survey->before, origin, outcome);
    pw_plateau after = fit_and_draw(&survey->after, origin, outcome);
    double leak_per_s = share_leak(&before, &after, survey->room_mmhg) * PW_FRAMES_PER_S;
    double dosed =
        (double)(survey->before.first_sequence - origin + survey->before.count + DOSE_FRAMES);
    double before_mmhg = pw_plateau_at(&before, dosed);
    double after_mmhg = pw_plateau_at(&after, dosed);
    double step_mmhg = fabs(after_mmhg - before_mmhg);
    double sd_share = hypot(
        SCATTER_SHARE * hypot(before.scatter_mmhg, after.scatter_mmhg) / step_mmhg, DOSE_SD_SHARE);
    volume->gas_ml = (float)gas_ml(survey, before_mmhg, after_mmhg);
    volume->sd_ml = (float)sd_share * volume->gas_ml;
    if (leak_per_s > WORST_LEAK_PER_S) {
        return PW_FAIL(&outcome->failure, LEAKS);
    }
    if (!(step_mmhg > LEAST_STEP_MMHG && volume->gas_ml > 0)) {
        return PW_FAIL(&outcome->failure,
                       "The pressure did not answer the dose of air. Check the probe.");
    }
    if (sd_share > WORST_SD_SHARE) {
        return PW_FAIL(&outcome->failure,
                       "The finger moved. Keep the hand still, and start again.");
    }
    weigh_known_pulse(survey, volume);
    return true;
}
