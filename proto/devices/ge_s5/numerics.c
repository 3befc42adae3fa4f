/* The basic class of displayed values. It is made of groups: a status, a label and values. */
#include <math.h>
#include <stdio.h>

#include "proto/devices/alarm_list.h"
#include "proto/devices/ge_s5/records.h"

enum {
    SUBRECORD_SIZE = 278,
    CLASS_AT = 277,

    ECG_AT = 4,
    CUFF_AT = 76,
    TEMPERATURES_AT = 90,
    TEMPERATURE_SIZE = 8,
    TEMPERATURES = 4,
    OXIMETER_AT = 122,
    CO2_AT = 136,
    O2_AT = 150,
    N2O_AT = 160,
    AGENT_AT = 170,
    SPIROMETRY_AT = 182,

    STATUS_EXISTS = 1 << 0,
    STATUS_ACTIVE = 1 << 1,
    ECG_ASYSTOLE = 1 << 2,
    CO2_APNOEA = 1 << 2,
    CO2_APNOEA_OFF = 1 << 8, /* monitors then leave the apnoea bit set while the patient breathes */
    CUFF_OLD = 1 << 8,       /* in the label */
    CUFF_OLD_MS = 60 * 1000,

    HIGHEST_CODE = -32001,
    CODE_UNDER_RANGE = -32764,
    CODE_OVER_RANGE = -32763,
    CODE_NOT_CALIBRATED = -32762,
};

static const size_t PRESSURES_AT[PW_S5_PRESSURES] = {20, 34, 48, 62, 244, 258};

typedef struct {
    size_t group_at;
    size_t index;
    double divisor;
    pw_device_parameter parameter;
} s5_field;

static const s5_field PLAIN_FIELDS[] = {
    {ECG_AT, 1, 100, {"ST1", "ST1", "mm", PW_NO_METRIC}},
    {ECG_AT, 2, 100, {"ST2", "ST2", "mm", PW_NO_METRIC}},
    {ECG_AT, 3, 100, {"ST3", "ST3", "mm", PW_NO_METRIC}},
    {ECG_AT, 4, 1, {"RR.imp", "RR, impedance", "/min", PW_METRIC_IMPEDANCE_RESP_RATE}},
    {OXIMETER_AT, 0, 100, {"SpO2", "SpO2", "%", PW_METRIC_SPO2}},
    {OXIMETER_AT, 1, 1, {"PR", "Pulse", "/min", PW_METRIC_PULSE_RATE}},
    {OXIMETER_AT, 2, 100, {"SpO2.mod", "Modulation", "%", PW_METRIC_PERFUSION_INDEX}},
    {CO2_AT, 0, 100, {"CO2.et%", "EtCO2", "%", PW_NO_METRIC}},
    {CO2_AT, 1, 100, {"CO2.fi%", "FiCO2", "%", PW_NO_METRIC}},
    {CO2_AT, 2, 1, {"RR.CO2", "RR, CO2", "/min", PW_METRIC_CO2_RESP_RATE}},
    {O2_AT, 0, 100, {"O2.et", "EtO2", "%", PW_NO_METRIC}},
    {O2_AT, 1, 100, {"O2.fi", "FiO2", "%", PW_NO_METRIC}},
    {N2O_AT, 0, 100, {"N2O.et", "EtN2O", "%", PW_NO_METRIC}},
    {N2O_AT, 1, 100, {"N2O.fi", "FiN2O", "%", PW_NO_METRIC}},
    {AGENT_AT, 0, 100, {"AA.et", "EtAA", "%", PW_NO_METRIC}},
    {AGENT_AT, 1, 100, {"AA.fi", "FiAA", "%", PW_NO_METRIC}},
    {AGENT_AT, 2, 100, {"MAC", "MAC", "", PW_NO_METRIC}},
    {SPIROMETRY_AT, 0, 1, {"RR.flow", "RR, spirometry", "/min", PW_NO_METRIC}},
    {SPIROMETRY_AT, 1, 100, {"Ppeak", "Ppeak", "cmH₂O", PW_NO_METRIC}},
    {SPIROMETRY_AT, 2, 100, {"PEEP", "PEEP", "cmH₂O", PW_NO_METRIC}},
    {SPIROMETRY_AT, 3, 100, {"Pplat", "Pplat", "cmH₂O", PW_NO_METRIC}},
    {SPIROMETRY_AT, 4, 10, {"TV.insp", "TVinsp", "mL", PW_NO_METRIC}},
    {SPIROMETRY_AT, 5, 10, {"TV.exp", "TVexp", "mL", PW_NO_METRIC}},
    {SPIROMETRY_AT, 6, 100, {"Compl", "Compliance", "mL/cmH₂O", PW_NO_METRIC}},
    {SPIROMETRY_AT, 7, 100, {"MV.exp", "MVexp", "L/min", PW_NO_METRIC}},
};

static const s5_field CUFF_FIELDS[] = {
    {CUFF_AT, 0, 100, {"NIBP.sys", "NIBP systolic", "mmHg", PW_METRIC_NIBP_SYS}},
    {CUFF_AT, 1, 100, {"NIBP.dia", "NIBP diastolic", "mmHg", PW_METRIC_NIBP_DIA}},
    {CUFF_AT, 2, 100, {"NIBP.mean", "NIBP mean", "mmHg", PW_METRIC_NIBP_MEAN}},
};

static uint32_t status_of(pw_byte_span record, size_t group_at)
{
    return pw_bytes_le32_at(record, group_at);
}

static uint16_t label_of(pw_byte_span record, size_t group_at)
{
    return pw_bytes_le16_at(record, group_at + 4);
}

static int16_t raw_value(pw_byte_span record, size_t group_at, size_t index)
{
    return (int16_t)pw_bytes_le16_at(record, group_at + 6 + 2 * index);
}

static pw_device_value value_of(pw_byte_span record, const s5_field *field)
{
    int16_t raw = raw_value(record, field->group_at, field->index);
    pw_device_value value = {.value = raw > HIGHEST_CODE ? raw / field->divisor : NAN,
                             .reason = PW_REASON_NOT_MEASURED};
    if (!(status_of(record, field->group_at) & STATUS_ACTIVE)) {
        value.reason = PW_REASON_NO_SENSOR;
    } else if (raw == CODE_UNDER_RANGE || raw == CODE_OVER_RANGE) {
        value.reason = PW_REASON_OUT_OF_RANGE;
    } else if (raw == CODE_NOT_CALIBRATED) {
        value.reason = PW_REASON_UNCALIBRATED;
    }
    return value;
}

static void observe(pw_decoder *decoder, pw_byte_span record, const s5_field *field,
                    const pw_device_dating *dating)
{
    if (status_of(record, field->group_at) & STATUS_EXISTS) {
        pw_device_value value = value_of(record, field);
        value.dating = dating;
        pw_decoder_observe(decoder, &field->parameter, value);
    }
}

/* With no ECG the monitor counts a pulse and calls that its HR. It is then not the ECG's rate. */
static void read_heart_rate(pw_decoder *decoder, pw_byte_span record)
{
    static const s5_field FROM_ECG = {ECG_AT, 0, 1, {"HR", "HR", "/min", PW_METRIC_HEART_RATE}};
    static const s5_field FROM_PULSE = {
        ECG_AT, 0, 1, {"HR.pulse", "HR, from a pulse", "/min", PW_NO_METRIC}};
    unsigned source = status_of(record, ECG_AT) >> 3 & 0xF; /* 2 to 8: the pressures and pleth */
    if (source < 2 || source > 8) {
        observe(decoder, record, &FROM_ECG, NULL);
        return;
    }
    pw_decoder_observe(decoder, &FROM_ECG.parameter,
                       (pw_device_value){.value = NAN, .reason = PW_REASON_NOT_MEASURED});
    pw_decoder_observe(decoder, &FROM_PULSE.parameter, value_of(record, &FROM_PULSE));
}

pw_s5_site pw_s5_pressure_site(uint16_t label)
{
    static const char *const NAMES[] = {NULL,  "ART", "CVP", "PA", "RAP",
                                        "RVP", "LAP", "ICP", "ABP"};
    pw_s5_site site = {label < PW_COUNT_OF(NAMES) ? NAMES[label] : NULL, PW_WAVE_NO_ROLE};
    if (label == 1 || label == 8) {
        site.role = PW_ROLE_ABP;
    } else if (label == 2) {
        site.role = PW_ROLE_CVP;
    }
    return site;
}

static void read_pressure(pw_decoder *decoder, pw_s5_monitor *monitor, pw_byte_span record,
                          size_t channel)
{
    static const struct {
        const char *name;
        pw_metric arterial;
        pw_metric venous;
    } PARTS[] = {{"systolic", PW_METRIC_ART_SYS, PW_NO_METRIC},
                 {"diastolic", PW_METRIC_ART_DIA, PW_NO_METRIC},
                 {"mean", PW_METRIC_ART_MEAN, PW_METRIC_CVP}};
    size_t at = PRESSURES_AT[channel];
    pw_s5_site site = pw_s5_pressure_site(label_of(record, at));
    monitor->pressure_labels[channel] =
        status_of(record, at) & STATUS_ACTIVE ? label_of(record, at) : 0;
    char plain[] = {'P', (char)('1' + channel), '\0'};
    for (size_t i = 0; i < PW_COUNT_OF(PARTS); i++) {
        char code[PW_DEVICE_CODE_SIZE];
        char label[PW_DEVICE_LABEL_SIZE];
        snprintf(code, sizeof code, "%s.%s", plain, PARTS[i].name);
        snprintf(label, sizeof label, "%s %s", site.name != NULL ? site.name : plain,
                 PARTS[i].name);
        s5_field field = {at, i, 100, {code, label, "mmHg", PW_NO_METRIC}};
        if (site.role != PW_WAVE_NO_ROLE) {
            field.parameter.metric = site.role == PW_ROLE_ABP ? PARTS[i].arterial : PARTS[i].venous;
        }
        observe(decoder, record, &field, NULL);
    }
}

static void read_temperature(pw_decoder *decoder, pw_byte_span record, size_t channel)
{
    static const struct {
        const char *name;
        bool is_body;
    } SITES[] = {{NULL, false},    {"Teso", true},   {"Tnaso", true}, {"Ttymp", true},
                 {"Trect", true},  {"Tblad", true},  {"Taxil", true}, {"Tskin", false},
                 {"Tairw", false}, {"Troom", false}, {"Tmyo", false}, {"T1", true},
                 {"T2", true},     {"T3", true},     {"T4", true},    {"Tcore", true},
                 {"Tsurf", false}};
    size_t at = TEMPERATURES_AT + channel * TEMPERATURE_SIZE;
    size_t site = label_of(record, at) < PW_COUNT_OF(SITES) ? label_of(record, at) : 0;
    char code[] = {'T', (char)('1' + channel), '\0'};
    s5_field field = {at,
                      0,
                      100,
                      {code, SITES[site].name != NULL ? SITES[site].name : code, "°C",
                       SITES[site].is_body ? PW_METRIC_TEMPERATURE : PW_NO_METRIC}};
    observe(decoder, record, &field, NULL);
}

static void read_cuff(pw_decoder *decoder, pw_s5_monitor *monitor, pw_byte_span record)
{
    bool is_old = label_of(record, CUFF_AT) & CUFF_OLD;
    bool is_new = monitor->cuff_was_old && !is_old; /* even if the pressures are the same again */
    for (size_t i = 0; i < PW_COUNT_OF(CUFF_FIELDS); i++) {
        is_new |= monitor->cuff_values[i] != raw_value(record, CUFF_AT, i);
        monitor->cuff_values[i] = raw_value(record, CUFF_AT, i);
    }
    monitor->cuff_was_old = is_old;

    int64_t now_ms = decoder->message.time_ms;
    bool is_first = !monitor->cuff.seen || now_ms < monitor->cuff.seen_ms;
    pw_repeated_reading_see(&monitor->cuff, now_ms, is_new);
    pw_device_dating *dating = &monitor->cuff.dating;
    if (is_first || (is_new && !is_old && dating->measured_ms < now_ms - CUFF_OLD_MS)) {
        *dating = (pw_device_dating){.measured_ms = now_ms - CUFF_OLD_MS, .age_unknown = is_old};
    }
    for (size_t i = 0; i < PW_COUNT_OF(CUFF_FIELDS); i++) {
        observe(decoder, record, &CUFF_FIELDS[i], dating);
    }
}

/* Only a reading of unknown age takes this time. Moving a known one would make it look new. */
void pw_s5_read_cuff_time(const pw_decoder *decoder, pw_s5_monitor *monitor, pw_byte_span subrecord)
{
    int64_t measured_ms = (int64_t)pw_bytes_le32_at(subrecord, 0) * 1000;
    pw_device_dating *dating = &monitor->cuff.dating;
    if (dating->age_unknown && measured_ms > 0 &&
        measured_ms <= decoder->message.time_ms - CUFF_OLD_MS) {
        *dating = (pw_device_dating){.measured_ms = measured_ms};
    }
}

/* The monitor gives CO2 as a share of the air, whose pressure it gives too. */
static void read_co2(pw_decoder *decoder, pw_s5_monitor *monitor, pw_byte_span record)
{
    static const s5_field AIR = {CO2_AT, 3, 10, {0}};
    static const s5_field END_TIDAL = {
        CO2_AT, 0, 100 * 100, {"CO2.et", "EtCO2", "mmHg", PW_METRIC_ETCO2}};
    double air_mmhg = value_of(record, &AIR).value;
    monitor->air_mmhg = air_mmhg > 0 ? air_mmhg : monitor->air_mmhg;
    if (status_of(record, CO2_AT) & STATUS_EXISTS) {
        pw_device_value value = value_of(record, &END_TIDAL);
        value.value *= monitor->air_mmhg > 0 ? monitor->air_mmhg : NAN;
        pw_decoder_observe(decoder, &END_TIDAL.parameter, value);
    }
}

/* Only CARESCAPE sends its alarms. Every monitor has these two among its status bits. */
static void read_status_alarms(pw_decoder *decoder, pw_byte_span record)
{
    static const struct {
        size_t group_at;
        uint32_t set;
        uint32_t clear;
        const char *text;
    } ALARMS[] = {
        {ECG_AT, STATUS_EXISTS | ECG_ASYSTOLE, 0, "Asystole"},
        {CO2_AT, STATUS_EXISTS | STATUS_ACTIVE | CO2_APNOEA, CO2_APNOEA_OFF, "Apnea"},
    };
    for (size_t i = 0; i < PW_COUNT_OF(ALARMS); i++) {
        uint32_t status = status_of(record, ALARMS[i].group_at);
        if ((status & (ALARMS[i].set | ALARMS[i].clear)) == ALARMS[i].set) {
            pw_device_alarm alarm = pw_device_alarm_make(ALARMS[i].text, ALARMS[i].text,
                                                         PW_PRIORITY_HIGH, PW_NO_ALARM_KIND);
            pw_alarm_list_add(decoder, PW_S5_STATUS_ALARMS, &alarm);
        }
    }
    pw_alarm_list_close(decoder, PW_S5_STATUS_ALARMS);
}

void pw_s5_read_numerics(pw_decoder *decoder, pw_s5_monitor *monitor, pw_byte_span subrecord)
{
    if (subrecord.size < SUBRECORD_SIZE) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED, "a record of numerics is cut short");
        return;
    }
    if ((subrecord.at[CLASS_AT] & 0x0F) != 0) {
        return;
    }
    monitor->ecg_leads = label_of(subrecord, ECG_AT);
    read_heart_rate(decoder, subrecord);
    for (size_t i = 0; i < PW_COUNT_OF(PLAIN_FIELDS); i++) {
        observe(decoder, subrecord, &PLAIN_FIELDS[i], NULL);
    }
    for (size_t channel = 0; channel < PW_S5_PRESSURES; channel++) {
        read_pressure(decoder, monitor, subrecord, channel);
    }
    for (size_t channel = 0; channel < TEMPERATURES; channel++) {
        read_temperature(decoder, subrecord, channel);
    }
    read_cuff(decoder, monitor, subrecord);
    read_co2(decoder, monitor, subrecord);
    read_status_alarms(decoder, subrecord);
}
