#include "algorithms/pipeline/pneumatic.h"

#include <math.h>

#include "algorithms/vascular/boyle.h"

/* The meter expects swings like an artery's, so a pulse of 1 µL is brought to about its least. */
static const float METER_PER_MMHG = 100;
static const float METER_PER_ML = 5000;

bool pw_pneumatic_applies(const pw_layout *layout)
{
    int pressure = pw_layout_find(layout, PW_ROLE_CHAMBER, 0);
    int displacement = pw_layout_find(layout, PW_ROLE_DISPLACEMENT, 0);
    int status = pw_layout_find(layout, PW_ROLE_CHAMBER_STATUS, 0);
    if (pressure < 0 || displacement < 0 || status < 0) {
        return false;
    }
    double rate_hz = layout->channels[pressure].rate_hz;
    return rate_hz >= PW_PRESSURE_MIN_RATE_HZ &&
           layout->channels[displacement].rate_hz == rate_hz &&
           layout->channels[status].rate_hz == rate_hz;
}

void pw_pneumatic_init(pw_pneumatic *probe, const pw_layout *layout)
{
    probe->pressure = pw_layout_find(layout, PW_ROLE_CHAMBER, 0);
    probe->displacement = pw_layout_find(layout, PW_ROLE_DISPLACEMENT, 0);
    probe->status = pw_layout_find(layout, PW_ROLE_CHAMBER_STATUS, 0);
    probe->step_s = (float)(1 / layout->channels[probe->pressure].rate_hz);
    probe->state = PW_CHAMBER_STATE_COUNT;
    pw_pressure_meter_init(&probe->meter, layout->channels[probe->pressure].rate_hz);
}

/* Squeezed gas cools within a slow beat, and its pressure sags. This gives that sag back. */
static float without_sag(pw_pneumatic *probe, float mmhg)
{
    const pw_chamber_calibration *gas = &probe->calibration;
    if (!(probe->sealed_mmhg > 0) || isnan(mmhg)) {
        probe->sealed_mmhg = mmhg;
        probe->cooled_mmhg = 0;
    }
    if (gas->cooling_s == 0) {
        return mmhg;
    }
    probe->cooled_mmhg += (mmhg - probe->sealed_mmhg - probe->cooled_mmhg) * probe->step_s /
                          (gas->stiffening * gas->cooling_s);
    return mmhg + (gas->stiffening - 1) * probe->cooled_mmhg;
}

void pw_pneumatic_push(pw_pneumatic *probe, const pw_slice *slice)
{
    float wave[PW_MAX_FRAME_SAMPLES];
    size_t count = slice->counts[probe->status];
    for (size_t i = 0; i < count; i++) {
        probe->state = pw_chamber_state_of(slice->values[probe->status][i]);
        if (probe->state == PW_CHAMBER_SEALED) {
            wave[i] = METER_PER_MMHG * without_sag(probe, slice->values[probe->pressure][i]);
        } else {
            probe->sealed_mmhg = 0;
            wave[i] = probe->state == PW_CHAMBER_HOLDING
                          ? -METER_PER_ML * slice->values[probe->displacement][i]
                          : NAN;
        }
    }
    pw_pressure_meter_push(&probe->meter, wave, count);
}

float pw_pneumatic_pulse_ul(const pw_pneumatic *probe)
{
    const pw_pressures *beats = &probe->meter.average;
    if (probe->state == PW_CHAMBER_HOLDING) {
        return 1000 * (beats->systolic_mmhg - beats->diastolic_mmhg) / METER_PER_ML;
    }
    return 1000 * (float)pw_boyle_pulse_ml(
                      probe->calibration.gas_ml, beats->diastolic_mmhg / METER_PER_MMHG,
                      beats->systolic_mmhg / METER_PER_MMHG, probe->calibration.stiffening);
}
