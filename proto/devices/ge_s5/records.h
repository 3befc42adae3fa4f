/* The subrecords of GE's S/5 Computer Interface (specifications M1017617 and 8005313). */
#ifndef PW_PROTO_DEVICES_GE_S5_RECORDS_H
#define PW_PROTO_DEVICES_GE_S5_RECORDS_H

#include "proto/devices/bytes.h"
#include "proto/devices/observe.h"

enum {
    PW_S5_PRESSURES = 6,

    PW_S5_WAVE_ECG1 = 1,
    PW_S5_WAVE_PRESSURE1 = 4, /* the first four are in a row */
    PW_S5_WAVE_PLETH = 8,
    PW_S5_WAVE_CO2 = 9,
    PW_S5_WAVE_IMPEDANCE = 15,

    /* Lists of alarms. */
    PW_S5_STATUS_ALARMS = 0,
    PW_S5_DISPLAYED_ALARMS = 1,
};

typedef struct {
    const char *name; /* NULL if it has none that we know */
    pw_role role;     /* or PW_WAVE_NO_ROLE */
} pw_s5_site;

/* What earlier records told. Waves carry no labels, so they take theirs from the numerics. */
typedef struct {
    uint16_t ecg_leads;                        /* a nibble for each channel */
    uint16_t pressure_labels[PW_S5_PRESSURES]; /* 0 where there is no transducer */
    double air_mmhg;                           /* 0 until it is known */
    pw_repeated_reading cuff;
    int16_t cuff_values[3];
    bool cuff_was_old;
} pw_s5_monitor;

pw_s5_site pw_s5_pressure_site(uint16_t label);

void pw_s5_read_numerics(pw_decoder *decoder, pw_s5_monitor *monitor, pw_byte_span subrecord);
void pw_s5_read_cuff_time(const pw_decoder *decoder, pw_s5_monitor *monitor,
                          pw_byte_span subrecord);
void pw_s5_read_wave(pw_decoder *decoder, const pw_s5_monitor *monitor, uint8_t type,
                     pw_byte_span subrecord, bool after_loss);

#endif
