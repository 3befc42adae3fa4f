#include "server/hospital/hl7/reports.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "server/hospital/hl7/terms.h"

#define VITALS_PROFILE "IHE_PCD_001^IHE PCD^1.3.6.1.4.1.19376.1.6.1.1.1^ISO"
#define ALARM_PROFILE "IHE_PCD_ACM_001^IHE PCD^1.3.6.1.4.1.19376.1.6.1.4.1^ISO"

/* HL7 keeps the names of coding systems that begin with 99 for private use. */
#define OWN_CODES "99PULSEWARD"

static void write_identifiers(pw_hl7_writer *writer, const pw_bed *bed)
{
    const pw_chart *chart = bed->chart;
    if (*chart->record_number) {
        pw_hl7_text(writer, 3, chart->record_number);
        pw_hl7_code(writer, 3, "^^^");
        pw_hl7_text(writer, 3, chart->hospital.identifiers.items[0].authority);
        pw_hl7_code(writer, 3, "^MR~");
    }
    pw_hl7_code(writer, 3, "%" PRId64 "^^^" PW_HL7_APPLICATION "^VN", bed->admission_id);
}

/* A name that a nurse has typed is not known in parts, and so is of the type "unspecified". */
static void write_name(pw_hl7_writer *writer, const pw_chart *chart)
{
    const pw_name_parts *name = &chart->hospital.name;
    bool in_parts = *name->family || *name->given;
    const char *const parts[] = {in_parts ? name->family : chart->name, name->given, name->middle};
    for (size_t i = 0; i < PW_COUNT_OF(parts); i++) {
        pw_hl7_text(writer, 5, parts[i]);
        pw_hl7_code(writer, 5, "^");
    }
    pw_hl7_code(writer, 5, "^^^%s", in_parts ? "L" : "U");
}

static void write_location(pw_hl7_writer *writer, const pw_bed *bed)
{
    const pw_location *location = &bed->location;
    if (!*location->unit) {
        pw_hl7_code(writer, 3, "%s^^%s", bed->ward_id, bed->id);
        return;
    }
    const char *const parts[] = {location->unit, location->room, location->bed, location->facility};
    for (size_t i = 0; i < PW_COUNT_OF(parts); i++) {
        pw_hl7_code(writer, 3, "%s", i > 0 ? "^" : "");
        pw_hl7_text(writer, 3, parts[i]);
    }
}

/* A patient with no record number is known by the admission, and a ward's own alarm has none. */
static void write_patient(pw_hl7_writer *writer, const pw_bed *bed)
{
    const pw_hospital_identity *identity = &bed->chart->hospital;
    if (bed->admission_id != 0) {
        pw_hl7_segment(writer, "PID");
        write_identifiers(writer, bed);
        write_name(writer, bed->chart);
    }
    pw_hl7_segment(writer, "PV1");
    pw_hl7_text(writer, 2, *identity->patient_class ? identity->patient_class : "I");
    write_location(writer, bed);
    if (*identity->visit) {
        pw_hl7_text(writer, 19, identity->visit);
    }
}

static void begin_report(pw_hl7_writer *writer, const pw_hl7_header *header, const char *type,
                         const char *profile, const pw_bed *bed)
{
    writer->training = bed->simulated;
    pw_hl7_begin(writer, header, type, profile);
    write_patient(writer, bed);
}

/* OBX-18. An interface engine may rewrite MSH-11, so the device says that it is simulated too. */
static void write_equipment(pw_hl7_writer *writer, const pw_bed *bed)
{
    pw_hl7_code(writer, 18, "%s%s", bed->gateway_id, bed->simulated ? "^SIMULATED" : "");
}

static void write_request(pw_hl7_writer *writer, int64_t id, const char *service, int64_t time_ms)
{
    pw_hl7_segment(writer, "OBR");
    pw_hl7_code(writer, 1, "1");
    pw_hl7_code(writer, 3, "%" PRId64 "^" PW_HL7_APPLICATION, id);
    pw_hl7_code(writer, 4, "%s", service);
    pw_hl7_time(writer, 7, time_ms);
}

static void begin_result(pw_hl7_writer *writer, int number, const char *type)
{
    pw_hl7_segment(writer, "OBX");
    pw_hl7_code(writer, 1, "%d", number);
    pw_hl7_code(writer, 2, "%s", type);
}

static void write_term(pw_hl7_writer *writer, pw_hl7_term term)
{
    if (term.mdc != 0) {
        pw_hl7_code(writer, 3, "%" PRIu32 "^%s^MDC", term.mdc, term.mdc_name);
        return;
    }
    pw_hl7_code(writer, 3, "%s^", term.name);
    pw_hl7_text(writer, 3, term.label);
    pw_hl7_code(writer, 3, "^" OWN_CODES);
}

static void write_unit(pw_hl7_writer *writer, const pw_metric_codes *codes)
{
    const char *ucum = codes->ucum ? codes->ucum : "1";
    bool breaths = codes->mdc_name && strstr(codes->mdc_name, "RESP");
    const struct {
        const char *ucum;
        const char *mdc;
    } units[] = {
        {"%", "262688^MDC_DIM_PERCENT"},
        {"Cel", "268192^MDC_DIM_DEGC"},
        {"mm[Hg]", "266016^MDC_DIM_MMHG"},
        {"/min", breaths ? "264928^MDC_DIM_RESP_PER_MIN" : "264864^MDC_DIM_BEAT_PER_MIN"},
    };
    for (size_t i = 0; i < PW_COUNT_OF(units); i++) {
        if (strcmp(units[i].ucum, ucum) == 0) {
            pw_hl7_code(writer, 6, "%s^MDC^", units[i].mdc);
        }
    }
    pw_hl7_text(writer, 6, ucum);
    pw_hl7_code(writer, 6, "^^UCUM");
}

static void write_limits(pw_hl7_writer *writer, int decimals, pw_limits limits)
{
    if (!isnan(limits.low) && !isnan(limits.high)) {
        pw_hl7_code(writer, 7, "%.*f-%.*f", decimals, limits.low, decimals, limits.high);
    } else if (!isnan(limits.low)) {
        pw_hl7_code(writer, 7, ">%.*f", decimals, limits.low);
    } else if (!isnan(limits.high)) {
        pw_hl7_code(writer, 7, "<%.*f", decimals, limits.high);
    }
}

/* A source's own metric is held to its headline's limits while it is the chosen source. */
static pw_metric limited_as(const pw_bed *bed, pw_metric metric)
{
    const pw_metric_info *info = &pw_metrics[metric];
    bool chosen = info->has_headline && bed->readings[info->headline].source == info->source;
    return chosen ? info->headline : metric;
}

/* Fields 4 to 11 of an OBX, where `facet` ends OBX-4. NAN is a withheld value. */
static void write_metric(pw_hl7_writer *writer, const pw_bed *bed, pw_metric metric, float value,
                         const char *facet)
{
    const pw_metric_info *info = &pw_metrics[metric];
    pw_hl7_code(writer, 4, "1.1.1.%d%s", (int)metric + 1, facet);
    if (!isnan(value)) {
        pw_hl7_code(writer, 5, "%.*f", info->decimals, pw_metric_round(metric, value));
    }
    write_unit(writer, &info->codes);
    pw_metric limited = limited_as(bed, metric);
    if (pw_metrics[limited].alarms) {
        write_limits(writer, info->decimals, bed->chart->limits[limited]);
    }
    pw_hl7_code(writer, 8, "%s", isnan(value) ? "INV" : "");
    pw_hl7_code(writer, 11, "%s", isnan(value) ? "X" : "R"); /* R: nobody has verified it */
}

void pw_hl7_report_vitals(pw_hl7_writer *writer, const pw_hl7_header *header, const pw_bed *bed)
{
    begin_report(writer, header, "ORU^R01^ORU_R01", VITALS_PROFILE, bed);
    write_request(writer, header->id, "182777000^monitoring of patient^SCT", header->time_ms);
    int number = 0;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_reading *reading = &bed->readings[metric];
        pw_hl7_term term;
        if (pw_hl7_term_in_report(bed->readings, metric, &term)) {
            begin_result(writer, ++number, reading->shown ? "NM" : "");
            write_term(writer, term);
            write_metric(writer, bed, metric, reading->shown ? reading->value : NAN, "");
            pw_hl7_time(writer, 14, reading->shown ? reading->measured_ms : header->time_ms);
            write_equipment(writer, bed);
        }
    }
    pw_hl7_end(writer);
}

/* Alarms */

static const char *const PHASES[PW_ALARM_CHANGE_COUNT] = {
    [PW_ALARM_CHANGE_RAISED] = "start",        [PW_ALARM_CHANGE_RESTORED] = "continue",
    [PW_ALARM_CHANGE_WORSENED] = "escalate",   [PW_ALARM_CHANGE_LINGERED] = "update",
    [PW_ALARM_CHANGE_ACKNOWLEDGED] = "update", [PW_ALARM_CHANGE_PAUSED] = "update",
    [PW_ALARM_CHANGE_RESUMED] = "update",      [PW_ALARM_CHANGE_LATCHED] = "update",
    [PW_ALARM_CHANGE_RECURRED] = "update",     [PW_ALARM_CHANGE_CLEARED] = "end",
    [PW_ALARM_CHANGE_RETURNED] = "start",      [PW_ALARM_CHANGE_REWORDED] = "update",
};

bool pw_hl7_is_reported(pw_alarm_change change)
{
    return PHASES[change] != NULL;
}

static const char *state_of(const pw_bed_alarm *alarm, pw_alarm_change change)
{
    if (change == PW_ALARM_CHANGE_CLEARED) {
        return "inactive";
    }
    return alarm->state == PW_ALARM_STATE_LATCHED ? "latched" : "active";
}

static const char *inactivation_of(const pw_bed_alarm *alarm)
{
    if (alarm->acknowledged_by) {
        return "alert-acknowledged";
    }
    return alarm->bed->audio_paused_until_ms != 0 && !alarm->sounding ? "audio-paused" : "enabled";
}

/* The facets of an alarm share the path of its metric, or else of the whole device. */
static void write_facet(pw_hl7_writer *writer, const pw_alarm_info *info, int facet,
                        const char *value)
{
    if (info->is_limit) {
        pw_hl7_code(writer, 4, "1.1.1.%d.%d", (int)info->metric + 1, facet);
    } else {
        pw_hl7_code(writer, 4, "1.0.0.0.%d", facet);
    }
    pw_hl7_text(writer, 5, value);
    pw_hl7_code(writer, 11, "R");
}

static void write_event(pw_hl7_writer *writer, const pw_bed_alarm *alarm)
{
    const pw_alarm_info *info = pw_alarm_describe(alarm->kind);
    begin_result(writer, 1, "ST");
    if (!info->is_limit) {
        write_term(writer, (pw_hl7_term){info->mdc, info->mdc_name, info->name, info->label});
    } else if (info->side == PW_SIDE_LOW) {
        pw_hl7_code(writer, 3, "196670^MDC_EVT_LO^MDC");
    } else {
        pw_hl7_code(writer, 3, "196648^MDC_EVT_HI^MDC");
    }
    write_facet(writer, info, 1, alarm->words != NULL ? alarm->words : info->label);
}

static void write_source(pw_hl7_writer *writer, const pw_bed_alarm *alarm)
{
    const pw_alarm_info *info = pw_alarm_describe(alarm->kind);
    if (info->is_limit) {
        begin_result(writer, 2, "NM");
        write_term(writer, pw_hl7_term_in_alarm(info->metric, alarm->source));
        write_metric(writer, alarm->bed, info->metric, alarm->value, ".2");
        return;
    }
    begin_result(writer, 2, "ST");
    pw_hl7_code(writer, 3, "68480^MDC_ATTR_ALERT_SOURCE^MDC");
    write_facet(writer, info, 2,
                *alarm->bed->gateway_id ? alarm->bed->gateway_id : PW_HL7_APPLICATION);
}

void pw_hl7_report_alarm(pw_hl7_writer *writer, const pw_hl7_header *header,
                         const pw_bed_alarm *alarm, pw_alarm_change change)
{
    static const char *const PRIORITIES[PW_PRIORITY_COUNT] = {"PL", "PM", "PH"};
    const pw_alarm_info *info = pw_alarm_describe(alarm->kind);
    /*
     * The first message goes by the alarm's own id, so any server can name it in a later one.
     * A return is a later one too: a receiver may drop a message whose OBR-3 it has seen.
     */
    bool first = change == PW_ALARM_CHANGE_RAISED;
    begin_report(writer, header, "ORU^R40^ORU_R40", ALARM_PROFILE, alarm->bed);
    write_request(writer, first ? alarm->id : header->id, "196616^MDC_EVT_ALARM^MDC",
                  header->time_ms);
    if (!first) {
        pw_hl7_code(writer, 29, "^%" PRId64 "&" PW_HL7_APPLICATION, alarm->id);
    }
    write_event(writer, alarm);
    pw_hl7_time(writer, 14,
                change == PW_ALARM_CHANGE_RETURNED ? header->time_ms : alarm->started_ms);
    write_equipment(writer, alarm->bed);
    write_source(writer, alarm);

    const struct {
        const char *code;
        const char *value;
    } attributes[] = {
        {"68481^MDC_ATTR_EVENT_PHASE", PHASES[change]},
        {"68482^MDC_ATTR_ALARM_STATE", state_of(alarm, change)},
        {"68483^MDC_ATTR_ALARM_INACTIVATION_STATE", inactivation_of(alarm)},
        {"68484^MDC_ATTR_ALARM_PRIORITY", PRIORITIES[alarm->priority]},
        {"68485^MDC_ATTR_ALERT_TYPE", info->technical ? "ST" : "SP"},
    };
    for (int i = 0; i < (int)PW_COUNT_OF(attributes); i++) {
        begin_result(writer, i + 3, "ST");
        pw_hl7_code(writer, 3, "%s^MDC", attributes[i].code);
        write_facet(writer, info, i + 3, attributes[i].value);
    }
    pw_hl7_end(writer);
}
