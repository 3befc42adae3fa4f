#include "server/ward/chart/news2.h"

#include <math.h>

enum {
    /* The longest that the College allows between two rounds of observations. */
    OBSERVATION_LASTS_MS = 12 * 60 * 60 * 1000,
    /* After this a count no longer says how the patient is breathing now. */
    COUNT_IS_FRESH_MS = 15 * 60 * 1000,
    URGENT_TOTAL = 5,
    EMERGENCY_TOTAL = 7,
    EXTREME_SCORE = 3,
};

/* The score of the values up to `up_to`, and above those of the band before. */
typedef struct {
    float up_to;
    int score;
} band;

static const band RESP_RATE[] = {{8, 3}, {11, 1}, {20, 0}, {24, 2}, {INFINITY, 3}};
static const band SPO2_SCALE_1[] = {{91, 3}, {93, 2}, {95, 1}, {INFINITY, 0}};
static const band SPO2_SCALE_2_AIR[] = {{83, 3}, {85, 2}, {87, 1}, {INFINITY, 0}};
static const band SPO2_SCALE_2_OXYGEN[] = {{83, 3}, {85, 2}, {87, 1},      {92, 0},
                                           {94, 1}, {96, 2}, {INFINITY, 3}};
static const band OXYGEN[] = {{0, 0}, {INFINITY, 2}};
static const band BP_SYS[] = {{90, 3}, {100, 2}, {110, 1}, {219, 0}, {INFINITY, 3}};
static const band PULSE_RATE[] = {{40, 3}, {50, 1}, {90, 0}, {110, 1}, {130, 2}, {INFINITY, 3}};
static const band CONSCIOUSNESS[] = {{0, 0}, {INFINITY, 3}};
static const band TEMPERATURE[] = {{35, 3}, {36, 1}, {38, 0}, {39, 1}, {INFINITY, 2}};

static const char *const PART_NAMES[PW_NEWS2_PART_COUNT] = {
    "resp_rate", "spo2", "oxygen", "bp_sys", "pulse_rate", "consciousness", "temperature",
};

static int score(const band *bands, float value)
{
    if (isnan(value)) {
        return PW_NEWS2_MISSING;
    }
    while (value > bands->up_to) {
        bands++;
    }
    return bands->score;
}

static float measured(const pw_reading *readings, pw_metric metric, float otherwise)
{
    return readings[metric].shown ? pw_metric_round(metric, readings[metric].value) : otherwise;
}

static int score_spo2(int scale, float spo2, float oxygen)
{
    if (scale == 1) {
        return score(SPO2_SCALE_1, spo2);
    }
    int on_air = score(SPO2_SCALE_2_AIR, spo2);
    int on_oxygen = score(SPO2_SCALE_2_OXYGEN, spo2);
    if (isnan(oxygen)) {
        return on_air == on_oxygen ? on_air : PW_NEWS2_MISSING;
    }
    return oxygen > 0 ? on_oxygen : on_air;
}

static unsigned part_bit(pw_news2_part part)
{
    return 1U << (unsigned)part;
}

pw_news2 pw_news2_score(const pw_chart *chart, const pw_reading readings[PW_METRIC_COUNT],
                        int64_t now_ms)
{
    float observed[PW_OBSERVED_COUNT];
    for (pw_observed which = 0; which < PW_OBSERVED_COUNT; which++) {
        pw_observation seen = chart->observations.of[which];
        bool recent = seen.at_ms != 0 && now_ms - seen.at_ms <= OBSERVATION_LASTS_MS;
        observed[which] = recent ? seen.value : NAN;
    }
    int64_t count_age_ms = now_ms - chart->observations.of[PW_OBSERVED_RESP_RATE].at_ms;
    bool use_count = !isnan(observed[PW_OBSERVED_RESP_RATE]) &&
                     (!readings[PW_METRIC_RESP_RATE].shown || count_age_ms <= COUNT_IS_FRESH_MS);
    bool is_continuous = readings[PW_METRIC_BP_SYS].shown;
    const pw_reading *nibp = &readings[PW_METRIC_NIBP_SYS];
    bool use_nibp = !is_continuous && nibp->shown &&
                    nibp->measured_ms > chart->observations.of[PW_OBSERVED_BP_SYS].at_ms;
    bool use_arm_cuff = !isnan(observed[PW_OBSERVED_BP_SYS]) && !is_continuous && !use_nibp;
    /* A monitor's probe may be on the skin, so a nurse's fresh figure goes before it. */
    int64_t temperature_age_ms = now_ms - chart->observations.of[PW_OBSERVED_TEMPERATURE].at_ms;
    bool overrules_probe =
        readings[PW_METRIC_TEMPERATURE].shown && temperature_age_ms <= COUNT_IS_FRESH_MS;
    float temperature = overrules_probe ? observed[PW_OBSERVED_TEMPERATURE]
                                        : measured(readings, PW_METRIC_TEMPERATURE,
                                                   observed[PW_OBSERVED_TEMPERATURE]);
    float resp_rate =
        use_count ? observed[PW_OBSERVED_RESP_RATE] : measured(readings, PW_METRIC_RESP_RATE, NAN);
    float systolic =
        use_arm_cuff ? observed[PW_OBSERVED_BP_SYS]
                     : measured(readings, use_nibp ? PW_METRIC_NIBP_SYS : PW_METRIC_BP_SYS, NAN);
    float spo2 = measured(readings, PW_METRIC_SPO2, NAN);
    float pulse =
        measured(readings, PW_METRIC_HEART_RATE, measured(readings, PW_METRIC_PULSE_RATE, NAN));
    pw_news2 news2 = {
        .scores = {
            [PW_NEWS2_RESP_RATE] = score(RESP_RATE, resp_rate),
            [PW_NEWS2_SPO2] = score_spo2(chart->spo2_scale, spo2, observed[PW_OBSERVED_OXYGEN]),
            [PW_NEWS2_OXYGEN] = score(OXYGEN, observed[PW_OBSERVED_OXYGEN]),
            [PW_NEWS2_BP_SYS] = score(BP_SYS, systolic),
            [PW_NEWS2_PULSE_RATE] = score(PULSE_RATE, pulse),
            [PW_NEWS2_CONSCIOUSNESS] = score(CONSCIOUSNESS, observed[PW_OBSERVED_CONSCIOUSNESS]),
            [PW_NEWS2_TEMPERATURE] = score(TEMPERATURE, temperature),
        }};
    news2.entered = (use_count ? part_bit(PW_NEWS2_RESP_RATE) : 0) |
                    (use_arm_cuff ? part_bit(PW_NEWS2_BP_SYS) : 0) |
                    (overrules_probe ? part_bit(PW_NEWS2_TEMPERATURE) : 0);
    return news2;
}

static const char *risk_of(int total, bool any_extreme, bool complete)
{
    if (total >= URGENT_TOTAL) {
        return total >= EMERGENCY_TOTAL ? "high" : "medium";
    }
    if (any_extreme) {
        return "low_medium";
    }
    return complete ? "low" : NULL;
}

json_t *pw_news2_to_json(const pw_news2 *news2)
{
    json_t *parts = json_object();
    json_t *missing = json_array();
    json_t *entered = json_array();
    int total = 0;
    bool any_extreme = false;
    for (pw_news2_part part = 0; part < PW_NEWS2_PART_COUNT; part++) {
        int points = news2->scores[part];
        if ((news2->entered & part_bit(part)) != 0) {
            json_array_append_new(entered, json_string(PART_NAMES[part]));
        }
        if (points == PW_NEWS2_MISSING) {
            json_object_set_new(parts, PART_NAMES[part], json_null());
            json_array_append_new(missing, json_string(PART_NAMES[part]));
        } else {
            json_object_set_new(parts, PART_NAMES[part], json_integer(points));
            total += points;
            any_extreme |= points == EXTREME_SCORE;
        }
    }
    const char *risk = risk_of(total, any_extreme, json_array_size(missing) == 0);
    return json_pack("{s:i, s:s?, s:o, s:o, s:o}", "total", total, "risk", risk, "parts", parts,
                     "missing", missing, "entered", entered);
}
