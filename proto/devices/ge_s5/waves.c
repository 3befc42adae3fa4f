#include "proto/devices/ge_s5/records.h"

enum {
    HEADER_SIZE = 6,
    STATUS_GAP = 1 << 0,
    STATUS_LEAD_OFF = 1 << 3,
    HIGHEST_CODE = -32000,
    /* A record's time is in whole seconds, and a record may be sent up to a second late. */
    TOLERANCE_MS = 2000,
};

/* The pleth and the impedance have no unit of ours, so they keep the monitor's own steps. */
static const struct {
    uint8_t type;
    int channel; /* of the ECG or of the pressures */
    pw_device_signal signal;
} WAVES[] = {
    {1, 0, {"ECG1", "ECG1", "µV", PW_ROLE_ECG, 300, 1, 0}},
    {2, 1, {"ECG2", "ECG2", "µV", PW_ROLE_ECG, 300, 1, 0}},
    {3, 2, {"ECG3", "ECG3", "µV", PW_ROLE_ECG, 300, 1, 0}},
    {4, 0, {"P1", "P1", "mmHg", PW_ROLE_ABP, 100, 0.01, 0}},
    {5, 1, {"P2", "P2", "mmHg", PW_ROLE_ABP, 100, 0.01, 0}},
    {6, 2, {"P3", "P3", "mmHg", PW_ROLE_ABP, 100, 0.01, 0}},
    {7, 3, {"P4", "P4", "mmHg", PW_ROLE_ABP, 100, 0.01, 0}},
    {8, 0, {"pleth", "pleth", "", PW_ROLE_PLETH, 100, 1, 0}},
    {9, 0, {"CO2", "CO2", "mmHg", PW_ROLE_CO2, 25, 0.0001, 0}},
    {10, 0, {"O2", "O2", "%", PW_WAVE_NO_ROLE, 25, 0.01, 0}},
    {11, 0, {"N2O", "N2O", "%", PW_WAVE_NO_ROLE, 25, 0.01, 0}},
    {12, 0, {"AA", "AA", "%", PW_WAVE_NO_ROLE, 25, 0.01, 0}},
    {15, 0, {"resp", "resp", "", PW_ROLE_RESP, 25, 1, 0}},
    {16, 4, {"P5", "P5", "mmHg", PW_ROLE_ABP, 100, 0.01, 0}},
    {17, 5, {"P6", "P6", "mmHg", PW_ROLE_ABP, 100, 0.01, 0}},
    {32, 0, {"entropy", "entropy", "µV", PW_WAVE_NO_ROLE, 100, 0.1, 0}},
};

/* Waves are asked for only after numerics, so only the start of a capture needs this. */
static const double STANDARD_AIR_MMHG = 760;

static pw_device_signal describe(const pw_s5_monitor *monitor, pw_device_signal signal, int channel)
{
    static const char *const LEADS[16] = {NULL, "I", "II", "III", "aVR", "aVL", "aVF", "V"};
    const char *name = NULL;
    if (signal.role == PW_ROLE_ECG) {
        name = LEADS[monitor->ecg_leads >> (8 - 4 * channel) & 0xF];
    } else if (signal.role == PW_ROLE_ABP) {
        pw_s5_site site = pw_s5_pressure_site(monitor->pressure_labels[channel]);
        name = site.name;
        signal.role = site.role;
    } else if (signal.role == PW_ROLE_CO2) {
        signal.scale *= monitor->air_mmhg > 0 ? monitor->air_mmhg : STANDARD_AIR_MMHG;
    }
    signal.name = name != NULL ? name : signal.name;
    return signal;
}

void pw_s5_read_wave(pw_decoder *decoder, const pw_s5_monitor *monitor, uint8_t type,
                     pw_byte_span subrecord, bool after_loss)
{
    size_t row = 0;
    while (row < PW_COUNT_OF(WAVES) && WAVES[row].type != type) {
        row++;
    }
    if (row == PW_COUNT_OF(WAVES)) {
        return;
    }
    pw_device_signal signal = describe(monitor, WAVES[row].signal, WAVES[row].channel);
    size_t count = pw_bytes_le16_at(subrecord, 0);
    uint16_t status = pw_bytes_le16_at(subrecord, 2);
    if (HEADER_SIZE + 2 * count > subrecord.size) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED, "the wave %s is cut short",
                         signal.name);
        return;
    }
    bool lead_is_off = signal.role == PW_ROLE_ECG && status & STATUS_LEAD_OFF;
    int32_t samples[PW_STUFFED_MAX_FRAME / 2];
    for (size_t i = 0; i < count; i++) {
        int16_t raw = (int16_t)pw_bytes_le16_at(subrecord, HEADER_SIZE + 2 * i);
        samples[i] = raw <= HIGHEST_CODE || lead_is_off ? PW_SAMPLE_MISSING : raw;
    }
    pw_decoder_wave(decoder, &signal,
                    (pw_device_wave){.samples = samples,
                                     .count = count,
                                     .start_ms = (double)decoder->message.time_ms -
                                                 (double)count * 1000 / signal.rate_hz,
                                     .tolerance_ms = TOLERANCE_MS,
                                     .gap = after_loss || status & STATUS_GAP});
}
