#include "proto/devices/mdc.h"

#include "proto/devices/alarm_list.h"

/* The skin is not the body, so its temperature has no metric. */
static const pw_mdc_numeric NUMERICS[] = {
    {0x4182, "HR", PW_METRIC_HEART_RATE, false},
    {0x4261, "PVC", PW_NO_METRIC, false},
    {0x4BB8, "SpO2", PW_METRIC_SPO2, false},
    {0x4822, "Pulse", PW_METRIC_PULSE_RATE, false},
    {0x481A, "Pulse", PW_METRIC_PULSE_RATE, false},
    {0x480A, "Pulse", PW_METRIC_PULSE_RATE, false},
    {0x4BB0, "PI", PW_METRIC_PERFUSION_INDEX, false},
    {0x4A05, "NIBP systolic", PW_METRIC_NIBP_SYS, true},
    {0x4A06, "NIBP diastolic", PW_METRIC_NIBP_DIA, true},
    {0x4A07, "NIBP mean", PW_METRIC_NIBP_MEAN, true},
    {0x4B1D, "NIBP systolic", PW_METRIC_NIBP_SYS, true},
    {0x4B1E, "NIBP diastolic", PW_METRIC_NIBP_DIA, true},
    {0x4B1F, "NIBP mean", PW_METRIC_NIBP_MEAN, true},
    {0x482A, "NIBP pulse", PW_NO_METRIC, true},
    {0xF0E5, "NIBP pulse", PW_NO_METRIC, true},
    {0x4A15, "ABP systolic", PW_METRIC_ART_SYS, false},
    {0x4A16, "ABP diastolic", PW_METRIC_ART_DIA, false},
    {0x4A17, "ABP mean", PW_METRIC_ART_MEAN, false},
    {0x4A11, "ART systolic", PW_METRIC_ART_SYS, false},
    {0x4A12, "ART diastolic", PW_METRIC_ART_DIA, false},
    {0x4A13, "ART mean", PW_METRIC_ART_MEAN, false},
    {0x4A1D, "PAP systolic", PW_NO_METRIC, false},
    {0x4A1E, "PAP diastolic", PW_NO_METRIC, false},
    {0x4A1F, "PAP mean", PW_NO_METRIC, false},
    {0x4A45, "CVP systolic", PW_NO_METRIC, false},
    {0x4A46, "CVP diastolic", PW_NO_METRIC, false},
    {0x4A47, "CVP mean", PW_METRIC_CVP, false},
    {0x580B, "ICP mean", PW_NO_METRIC, false},
    {0x500A, "RR", PW_METRIC_RESP_RATE, false},
    {0x501A, "RR, impedance", PW_METRIC_IMPEDANCE_RESP_RATE, false},
    {0x5012, "RR, airway", PW_METRIC_CO2_RESP_RATE, false},
    {0x502A, "RR, CO2", PW_METRIC_CO2_RESP_RATE, false},
    {0x509C, "EtCO2", PW_METRIC_ETCO2, false},
    {0x50B0, "EtCO2", PW_METRIC_ETCO2, false},
    {0x50A4, "FiCO2", PW_NO_METRIC, false},
    {0x50BA, "imCO2", PW_NO_METRIC, false},
    {0x4B48, "Temperature", PW_METRIC_TEMPERATURE, false},
    {0x4B5C, "Body temperature", PW_METRIC_TEMPERATURE, false},
    {0x4B60, "Core temperature", PW_METRIC_TEMPERATURE, false},
    {0x4B64, "Oesophageal temperature", PW_METRIC_TEMPERATURE, false},
    {0x4B6C, "Nasopharyngeal temperature", PW_METRIC_TEMPERATURE, false},
    {0x4B78, "Tympanic temperature", PW_METRIC_TEMPERATURE, false},
    {0xE004, "Rectal temperature", PW_METRIC_TEMPERATURE, false},
    {0x4B74, "Skin temperature", PW_NO_METRIC, false},
    {0x0301, "ST-I", PW_NO_METRIC, false},
    {0x0302, "ST-II", PW_NO_METRIC, false},
    {0x033D, "ST-III", PW_NO_METRIC, false},
    {0x033E, "ST-aVR", PW_NO_METRIC, false},
    {0x033F, "ST-aVL", PW_NO_METRIC, false},
    {0x0340, "ST-aVF", PW_NO_METRIC, false},
    {0x0343, "ST-V", PW_NO_METRIC, false},
    {0x034B, "ST-MCL", PW_NO_METRIC, false},
    {0x0303, "ST-V1", PW_NO_METRIC, false},
    {0x0304, "ST-V2", PW_NO_METRIC, false},
    {0x0305, "ST-V3", PW_NO_METRIC, false},
    {0x0306, "ST-V4", PW_NO_METRIC, false},
    {0x0307, "ST-V5", PW_NO_METRIC, false},
    {0x0308, "ST-V6", PW_NO_METRIC, false},
};

static const pw_mdc_wave WAVES[] = {
    {0x0100, "ECG", PW_ROLE_ECG},     {0x0101, "I", PW_ROLE_ECG},
    {0x0102, "II", PW_ROLE_ECG},      {0x013D, "III", PW_ROLE_ECG},
    {0x013E, "aVR", PW_ROLE_ECG},     {0x013F, "aVL", PW_ROLE_ECG},
    {0x0140, "aVF", PW_ROLE_ECG},     {0x0143, "V", PW_ROLE_ECG},
    {0x014B, "MCL", PW_ROLE_ECG},     {0x0103, "V1", PW_ROLE_ECG},
    {0x0104, "V2", PW_ROLE_ECG},      {0x0105, "V3", PW_ROLE_ECG},
    {0x0106, "V4", PW_ROLE_ECG},      {0x0107, "V5", PW_ROLE_ECG},
    {0x0108, "V6", PW_ROLE_ECG},      {0x4BB4, "pleth", PW_ROLE_PLETH},
    {0x4A14, "ABP", PW_ROLE_ABP},     {0x4A10, "ART", PW_ROLE_ABP},
    {0x4A44, "CVP", PW_ROLE_CVP},     {0x4A1C, "PAP", PW_WAVE_NO_ROLE},
    {0x5808, "ICP", PW_WAVE_NO_ROLE}, {0x5000, "resp", PW_ROLE_RESP},
    {0x50E4, "resp", PW_ROLE_RESP},   {0x50AC, "CO2", PW_ROLE_CO2},
    {0x5094, "CO2", PW_ROLE_CO2},
};

enum {
    EVENT_HIGH = 40,
    EVENT_HIGH_LIMIT = 42,
    EVENT_HIGH_VALUE = 44,
    EVENT_LOW = 62,
    EVENT_LOW_LIMIT = 64,
    EVENT_LOW_VALUE = 66,
    EVENT_LEADS_OFF = 274,
    EVENT_SENSOR_DISCONNECTED = 308,
    EVENT_APNOEA = 3072,
    EVENT_ASYSTOLE = 3076,
    EVENT_EXTREME_BRADYCARDIA = 3086,
    EVENT_EXTREME_TACHYCARDIA = 3122,
    EVENT_IRREGULAR_RATE = 3158,
    EVENT_VENTRICULAR_FIBRILLATION = 3198,
    EVENT_VENTRICULAR_TACHYCARDIA = 3224,
    EVENT_DESATURATION = 3246,
};

const pw_mdc_numeric *pw_mdc_find_numeric(uint16_t term)
{
    for (size_t i = 0; i < PW_COUNT_OF(NUMERICS); i++) {
        if (NUMERICS[i].term == term) {
            return &NUMERICS[i];
        }
    }
    return NULL;
}

const pw_mdc_wave *pw_mdc_find_wave(uint16_t term)
{
    for (size_t i = 0; i < PW_COUNT_OF(WAVES); i++) {
        if (WAVES[i].term == term) {
            return &WAVES[i];
        }
    }
    return NULL;
}

pw_alarm_kind pw_mdc_alarm_kind(uint16_t event, uint16_t source)
{
    const pw_mdc_numeric *numeric = pw_mdc_find_numeric(source);
    pw_metric metric = numeric != NULL ? numeric->metric : PW_NO_METRIC;
    /* The lowest bit only says which partition the source is from. */
    switch (event & ~1U) {
    case EVENT_HIGH:
    case EVENT_HIGH_LIMIT:
    case EVENT_HIGH_VALUE:
        return pw_device_limit_alarm(metric, PW_SIDE_HIGH);
    case EVENT_LOW:
    case EVENT_LOW_LIMIT:
    case EVENT_LOW_VALUE:
        return pw_device_limit_alarm(metric, PW_SIDE_LOW);
    case EVENT_DESATURATION:
        return pw_device_limit_alarm(PW_METRIC_SPO2, PW_SIDE_LOW);
    case EVENT_LEADS_OFF:
        return metric == PW_METRIC_RESP_RATE ? PW_ALARM_BREATHING_LOST : PW_ALARM_LEADS_OFF;
    case EVENT_SENSOR_DISCONNECTED:
        return metric == PW_METRIC_SPO2 ? PW_ALARM_PROBE_OFF : PW_NO_ALARM_KIND;
    case EVENT_APNOEA:
        return PW_ALARM_APNOEA;
    case EVENT_ASYSTOLE:
        return PW_ALARM_ASYSTOLE;
    case EVENT_EXTREME_BRADYCARDIA:
        return PW_ALARM_BRADYCARDIA;
    case EVENT_EXTREME_TACHYCARDIA:
        return PW_ALARM_TACHYCARDIA;
    case EVENT_IRREGULAR_RATE:
        return PW_ALARM_IRREGULAR_RHYTHM;
    case EVENT_VENTRICULAR_FIBRILLATION:
        return PW_ALARM_VENTRICULAR_FIBRILLATION;
    case EVENT_VENTRICULAR_TACHYCARDIA:
        return PW_ALARM_VENTRICULAR_TACHYCARDIA;
    default:
        return PW_NO_ALARM_KIND;
    }
}
