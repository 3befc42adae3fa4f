#include "server/hospital/hl7/terms.h"

#include <stddef.h>

/* IEEE 11073-10101's terms for a blood pressure by no stated method. */
static const pw_hl7_term PLAIN_PRESSURES[PW_METRIC_COUNT] = {
    [PW_METRIC_BP_SYS] = {.mdc = 150017, .mdc_name = "MDC_PRESS_BLD_SYS"},
    [PW_METRIC_BP_DIA] = {.mdc = 150018, .mdc_name = "MDC_PRESS_BLD_DIA"},
    [PW_METRIC_BP_MEAN] = {.mdc = 150019, .mdc_name = "MDC_PRESS_BLD_MEAN"},
};

static bool is_headline_pressure(pw_metric metric)
{
    return PLAIN_PRESSURES[metric].mdc != 0;
}

static pw_hl7_term own_term(pw_metric metric)
{
    const pw_metric_info *info = &pw_metrics[metric];
    return (pw_hl7_term){info->codes.mdc, info->codes.mdc_name, info->name, info->label};
}

/* A headline pressure's code says "non-invasive", and receivers look for it. */
static bool headline_is_reported(pw_metric headline, pw_source source)
{
    return !is_headline_pressure(headline) || source == PW_SOURCE_FINGER_CUFF ||
           source == PW_SOURCE_ARM_CUFF;
}

/* A receiver files by code, so it could not tell two values with one code apart. */
static bool repeats_headline_code(const pw_reading *readings, const pw_metric_info *info)
{
    return info->has_headline && info->codes.mdc == pw_metrics[info->headline].codes.mdc &&
           headline_is_reported(info->headline, readings[info->headline].source);
}

bool pw_hl7_term_in_report(const pw_reading readings[PW_METRIC_COUNT], pw_metric metric,
                           pw_hl7_term *term)
{
    const pw_metric_info *info = &pw_metrics[metric];
    const pw_reading *reading = &readings[metric];
    bool has_sensor = reading->shown || reading->reason != PW_REASON_NO_SENSOR;
    if (!has_sensor || info->investigational || repeats_headline_code(readings, info)) {
        return false;
    }
    /* A monitor's arm cuff has the first claim to the code that the headline pressure shares. */
    const pw_reading *nibp = &readings[PW_METRIC_NIBP_SYS];
    bool code_is_taken =
        is_headline_pressure(metric) && (nibp->shown || nibp->reason != PW_REASON_NO_SENSOR);
    if (headline_is_reported(metric, reading->source) && !code_is_taken) {
        *term = own_term(metric);
        return true;
    }
    /* A source that has a metric of its own is reported by that, or not at all. */
    *term = PLAIN_PRESSURES[metric];
    return pw_metric_from_source(metric, reading->source) == metric;
}

pw_hl7_term pw_hl7_term_in_alarm(pw_metric metric, pw_source source)
{
    if (!is_headline_pressure(metric)) {
        return own_term(metric);
    }
    pw_metric own = pw_metric_from_source(metric, source);
    return own != metric ? own_term(own) : PLAIN_PRESSURES[metric];
}
