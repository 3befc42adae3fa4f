#include "server/admin/demo/drawn_patient.h"

#include <inttypes.h>
#include <math.h>
#include <time.h>

enum {
    HEART_PER_MIN = 76,
    BREATHS_PER_MIN = 14,
    SPO2_PERCENT = 97,
    ARM_CUFF_EVERY_S = 120,
    FIRST_ARM_CUFF_S = 30, /* after the demo has admitted the patient */
    ALARM_EVERY_S = 300,
    ALARM_LASTS_S = 20,
};

/* Curves */

static double phase_of(double time_s, double per_min)
{
    return fmod(time_s * per_min / 60, 1);
}

static double bump(double phase, double middle, double width)
{
    return exp(-pow((phase - middle) / width, 2));
}

/* P, Q, R, S and T. */
static double ecg_mv(double time_s)
{
    double phase = phase_of(time_s, HEART_PER_MIN);
    return 0.12 * bump(phase, 0.1, 0.04) - 0.1 * bump(phase, 0.27, 0.012) +
           1.1 * bump(phase, 0.3, 0.016) - 0.25 * bump(phase, 0.335, 0.014) +
           0.28 * bump(phase, 0.6, 0.07);
}

/* From 0 to about 100: a quick rise and a slow fall, which swell with each breath. */
static double pleth(double time_s)
{
    double phase = phase_of(time_s + 0.35, HEART_PER_MIN);
    double depth = 1 + 0.05 * sin(2 * M_PI * phase_of(time_s, BREATHS_PER_MIN));
    return 10 + 70 * depth * (bump(phase, 0.22, 0.11) + 0.45 * bump(phase, 0.48, 0.2));
}

static double co2_mmhg(double time_s)
{
    double phase = phase_of(time_s, BREATHS_PER_MIN);
    return (32 + 7 * phase) * (tanh((phase - 0.4) * 35) - tanh((phase - 0.92) * 50)) / 2;
}

/* HL7 */

#define MMHG "266016^MDC_DIM_MMHG^MDC"
#define PERCENT "262688^MDC_DIM_PERCENT^MDC"
#define BEATS "264864^MDC_DIM_BEAT_PER_MIN^MDC"
#define MILLIVOLTS "266418^MDC_DIM_MILLI_VOLT^MDC"
#define NO_UNIT "262656^MDC_DIM_DIMLESS^MDC"

static const struct {
    const char *code;
    const char *unit;
    double value;
    bool by_arm_cuff;
} NUMBERS[] = {
    {"147842^MDC_ECG_HEART_RATE", BEATS, HEART_PER_MIN, false},
    {"150456^MDC_PULS_OXIM_SAT_O2", PERCENT, SPO2_PERCENT, false},
    {"149530^MDC_PULS_OXIM_PULS_RATE", BEATS, HEART_PER_MIN, false},
    {"151594^MDC_CO2_RESP_RATE", "264928^MDC_DIM_RESP_PER_MIN^MDC", BREATHS_PER_MIN, false},
    {"151708^MDC_CONC_AWAY_CO2_ET", MMHG, 38, false},
    {"150344^MDC_TEMP", "268192^MDC_DIM_DEGC^MDC", 36.9, false},
    {"150087^MDC_PRESS_BLD_VEN_CENT_MEAN", MMHG, 7, false},
    {"131842^MDC_ECG_AMPL_ST_II", MILLIVOLTS, 0.03, false},
    {"150021^MDC_PRESS_BLD_NONINV_SYS", MMHG, 122, true},
    {"150022^MDC_PRESS_BLD_NONINV_DIA", MMHG, 76, true},
    {"150023^MDC_PRESS_BLD_NONINV_MEAN", MMHG, 91, true},
};

static const struct {
    const char *code;
    const char *unit;
    int rate_hz;
    double resolution;
    double (*at)(double time_s);
} WAVES[] = {
    {"131330^MDC_ECG_ELEC_POTL_II", MILLIVOLTS, 250, 0.001, ecg_mv},
    {"150452^MDC_PULS_OXIM_PLETH", NO_UNIT, 60, 0.1, pleth},
    {"151700^MDC_CONC_AWAY_CO2", MMHG, 50, 0.1, co2_mmhg},
};

typedef struct {
    char text[sizeof "20240131220000+0000"];
} hl7_time;

static hl7_time time_at(int64_t time_s)
{
    hl7_time written;
    struct tm utc;
    strftime(written.text, sizeof written.text, "%Y%m%d%H%M%S+0000",
             gmtime_r(&(time_t){time_s}, &utc));
    return written;
}

static void begin_message(pw_buffer *out, const char *event, int kind, const char *service,
                          int64_t from_s, int64_t now_s)
{
    pw_buffer_printf(out,
                     "\vMSH|^~\\&|STAND-IN||||%s||ORU^%s^ORU_%s|%" PRId64 "-%d|P|2.6\r"
                     "PV1||I|demo^^monitor\rOBR|1|||%s|||%s|%s\r",
                     time_at(now_s).text, event, event, now_s, kind, service, time_at(from_s).text,
                     time_at(now_s).text);
}

static void end_message(pw_buffer *out)
{
    pw_buffer_append_text(out, "\x1c\r");
}

static void write_numbers(pw_buffer *out, int64_t now_s, int64_t second)
{
    int64_t cuff_age_s = (second - FIRST_ARM_CUFF_S) % ARM_CUFF_EVERY_S;
    begin_message(out, "R01", 1, "182777000^monitoring of patient^SCT", now_s, now_s);
    for (size_t i = 0; i < PW_COUNT_OF(NUMBERS); i++) {
        if (!NUMBERS[i].by_arm_cuff || second >= FIRST_ARM_CUFF_S) {
            pw_buffer_printf(out, "OBX|%zu|NM|%s^MDC|1.1.1.%zu|%g|%s||DEMO|||R|||%s\r", i + 1,
                             NUMBERS[i].code, i + 1, NUMBERS[i].value, NUMBERS[i].unit,
                             time_at(now_s - (NUMBERS[i].by_arm_cuff ? cuff_age_s : 0)).text);
        }
    }
    end_message(out);
}

static void write_waves(pw_buffer *out, int64_t now_s, int64_t second)
{
    begin_message(out, "R01", 2, "CONTINUOUS WAVEFORM", now_s - 1, now_s);
    for (size_t w = 0; w < PW_COUNT_OF(WAVES); w++) {
        pw_buffer_printf(out, "OBX|%zu|NA|%s^MDC|1.2.1.%zu|", 3 * w + 1, WAVES[w].code, w + 1);
        for (int i = 0; i < WAVES[w].rate_hz; i++) {
            double value = WAVES[w].at((double)second + (double)i / WAVES[w].rate_hz);
            pw_buffer_printf(out, "%s%ld", i > 0 ? "^" : "", lround(value / WAVES[w].resolution));
        }
        pw_buffer_printf(
            out,
            "|||DEMO|||R\r"
            "OBX|%zu|NM|0^MDC_ATTR_SAMP_RATE^MDC|1.2.1.%zu.1|%d|264608^MDC_DIM_PER_SEC^MDC\r"
            "OBX|%zu|NM|2327^MDC_ATTR_NU_MSMT_RES^MDC|1.2.1.%zu.2|%g|%s\r",
            3 * w + 2, w + 1, WAVES[w].rate_hz, 3 * w + 3, w + 1, WAVES[w].resolution,
            WAVES[w].unit);
    }
    end_message(out);
}

static void write_alarm(pw_buffer *out, int64_t now_s, bool active)
{
    begin_message(out, "R40", 3, "196616^MDC_EVT_ALARM^MDC", now_s, now_s);
    pw_buffer_printf(out,
                     "OBX|1|CWE|196616^MDC_EVT_ALARM^MDC|1.3.1.1.1|1^Battery low^99STANDIN\r"
                     "OBX|2|ST|68481^MDC_ATTR_EVENT_PHASE^MDC|1.3.1.1.3|%s\r"
                     "OBX|3|ST|68482^MDC_ATTR_ALARM_STATE^MDC|1.3.1.1.4|%s\r"
                     "OBX|4|ST|68484^MDC_ATTR_ALARM_PRIORITY^MDC|1.3.1.1.6|PL\r"
                     "OBX|5|ST|68485^MDC_ATTR_ALERT_TYPE^MDC|1.3.1.1.7|ST\r",
                     active ? "continue" : "end", active ? "active" : "inactive");
    end_message(out);
}

void pw_drawn_patient_hl7(pw_buffer *messages, int64_t began_s, int64_t second, bool calm)
{
    write_numbers(messages, began_s + second, second);
    write_waves(messages, began_s + second, second);
    int64_t alarm_s = (second + ALARM_EVERY_S / 2) % ALARM_EVERY_S;
    if (!calm && alarm_s <= ALARM_LASTS_S) {
        write_alarm(messages, began_s + second, alarm_s < ALARM_LASTS_S);
    }
}

/* The five-byte form: strength under the bit that starts a packet, pleth, bar, pulse and SpO2. */
void pw_drawn_patient_bci(uint8_t packet[PW_BCI_PACKET_BYTES], int64_t index)
{
    double height = pleth((double)index / PW_BCI_PACKETS_PER_S);
    packet[0] = 0x80 | 6;
    packet[1] = (uint8_t)height;
    packet[2] = (uint8_t)(height / 8);
    packet[3] = HEART_PER_MIN;
    packet[4] = SPO2_PERCENT - 1;
}
