#include <math.h>
#include <string.h>

#include "proto/devices/hl7/rows.h"
#include "proto/devices/mdc.h"

/* Nihon Kohden's codes. Each of its rows is named "VITAL" and something. */
static const struct {
    const char *code;
    pw_metric metric;
} NIHON_KOHDEN[] = {
    {"001000", PW_METRIC_HEART_RATE}, {"007000", PW_METRIC_SPO2},
    {"007001", PW_METRIC_PULSE_RATE}, {"014000", PW_METRIC_TEMPERATURE},
    {"044000", PW_METRIC_ART_SYS},    {"044001", PW_METRIC_ART_DIA},
    {"044002", PW_METRIC_ART_MEAN},   {"053002", PW_METRIC_CVP},
};

/* No code is known for these, but every pressure of that make is named in this way. */
static const struct {
    const char *name;
    pw_metric metric;
} NIHON_KOHDEN_CUFF[] = {
    {"VITAL NIBP(S)", PW_METRIC_NIBP_SYS},
    {"VITAL NIBP(D)", PW_METRIC_NIBP_DIA},
    {"VITAL NIBP(M)", PW_METRIC_NIBP_MEAN},
};

static pw_mdc_numeric identify_nihon_kohden(const char *code, const char *name)
{
    pw_mdc_numeric numeric = {.metric = PW_NO_METRIC, .intermittent = strstr(name, "NIBP") != NULL};
    for (size_t i = 0; i < PW_COUNT_OF(NIHON_KOHDEN); i++) {
        if (strcmp(code, NIHON_KOHDEN[i].code) == 0) {
            numeric.metric = NIHON_KOHDEN[i].metric;
        }
    }
    for (size_t i = 0; i < PW_COUNT_OF(NIHON_KOHDEN_CUFF); i++) {
        if (strcmp(name, NIHON_KOHDEN_CUFF[i].name) == 0) {
            numeric.metric = NIHON_KOHDEN_CUFF[i].metric;
        }
    }
    return numeric;
}

/* The label is NULL where the row's own name serves. */
static pw_mdc_numeric identify(const pw_hl7_cursor *cursor, pw_hl7_span row, uint32_t mdc)
{
    pw_hl7_value name = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 2);
    if (strncmp(name.text, "VITAL ", strlen("VITAL ")) == 0) {
        pw_hl7_value code = pw_hl7_component(cursor->message, row, PW_OBX_IDENTIFIER, 1);
        return identify_nihon_kohden(code.text, name.text);
    }
    const pw_mdc_numeric *known = pw_mdc_find_numeric(pw_hl7_mdc_term(mdc, PW_MDC_MEASUREMENTS));
    pw_mdc_numeric numeric = known != NULL ? *known : (pw_mdc_numeric){.metric = PW_NO_METRIC};
    if (*name.text != '\0' && strncmp(name.text, "MDC_", strlen("MDC_")) != 0) {
        numeric.label = NULL;
    }
    return numeric;
}

static bool is_measurement(const pw_hl7_cursor *cursor, pw_hl7_span row, uint32_t mdc)
{
    const pw_hl7_message *message = cursor->message;
    pw_hl7_value name = pw_hl7_component(message, row, PW_OBX_IDENTIFIER, 2);
    return mdc >> 16 != PW_MDC_OBJECTS && mdc >> 16 != PW_MDC_EVENTS &&
           strncmp(name.text, "MDC_ATTR_", strlen("MDC_ATTR_")) != 0 &&
           strncmp(name.text, "MDC_EVT_", strlen("MDC_EVT_")) != 0 &&
           !pw_hl7_repeats(message, row, PW_OBX_ACCESS, "SETTING") &&
           !pw_hl7_repeats(message, row, PW_OBX_ACCESS, "CONFIGURATION");
}

static pw_device_value read_value(const pw_hl7_cursor *cursor, pw_hl7_span row)
{
    static const struct {
        int field;
        const char *code;
        pw_reason reason;
    } MARKS[] = {
        {PW_OBX_FLAGS, "QUES", PW_REASON_POOR_SIGNAL},
        {PW_OBX_FLAGS, "INV", PW_REASON_NOT_MEASURED},
        {PW_OBX_FLAGS, "NAV", PW_REASON_NOT_MEASURED},
        {PW_OBX_FLAGS, "CAL", PW_REASON_UNCALIBRATED},
        {PW_OBX_FLAGS, "<", PW_REASON_OUT_OF_RANGE},
        {PW_OBX_FLAGS, ">", PW_REASON_OUT_OF_RANGE},
        {PW_OBX_STATUS, "X", PW_REASON_NOT_MEASURED}, /* could not be obtained */
        {PW_OBX_STATUS, "D", PW_REASON_NOT_MEASURED}, /* deleted */
        {PW_OBX_STATUS, "W", PW_REASON_NOT_MEASURED}, /* wrong */
    };
    for (size_t i = 0; i < PW_COUNT_OF(MARKS); i++) {
        if (pw_hl7_repeats(cursor->message, row, MARKS[i].field, MARKS[i].code)) {
            return (pw_device_value){.value = NAN, .reason = MARKS[i].reason};
        }
    }
    return (pw_device_value){.value = pw_hl7_row_number(cursor, row),
                             .reason = PW_REASON_NOT_MEASURED};
}

void pw_hl7_read_numeric(const pw_hl7_cursor *cursor, pw_hl7_span row)
{
    uint32_t mdc = pw_hl7_mdc_code(cursor, row, PW_OBX_IDENTIFIER);
    char code[PW_DEVICE_CODE_SIZE];
    pw_hl7_row_code(cursor, row, code);
    if (*code == '\0' || !is_measurement(cursor, row, mdc)) {
        return;
    }
    const pw_device_message *sent = &cursor->decoder->message;
    pw_device_dating dating = {.measured_ms = sent->time_ms};
    int64_t own_ms = 0;
    dating.undated = !sent->dated || !pw_hl7_read_time(cursor, row, PW_OBX_TIME, &own_ms, NULL);
    if (!dating.undated ||
        (sent->dated && pw_hl7_read_time(cursor, cursor->request, 7, &own_ms, NULL))) {
        dating.measured_ms = own_ms < sent->time_ms ? own_ms : sent->time_ms;
    }

    pw_mdc_numeric numeric = identify(cursor, row, mdc);
    pw_device_value value = read_value(cursor, row);
    if (numeric.intermittent || pw_hl7_repeats(cursor->message, row, PW_OBX_ACCESS, "APERIODIC")) {
        value.dating = &dating;
    } else {
        value.age_ms = sent->time_ms - dating.measured_ms;
    }
    pw_hl7_value name = pw_hl7_coded_name(cursor, row, PW_OBX_IDENTIFIER);
    pw_hl7_value unit = pw_hl7_row_unit(cursor, row);
    const char *label = numeric.label != NULL ? numeric.label : name.text;
    pw_decoder_observe(
        cursor->decoder,
        &(pw_device_parameter){code, *label ? label : code, unit.text, numeric.metric}, value);
}
