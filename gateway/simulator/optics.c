#include "gateway/simulator/optics.h"

/* Extinction in L/(mol·cm), as measured by Zijlstra and colleagues and tabulated by E. Dervieux. */
static const float OXYHAEMOGLOBIN[PW_LAMP_COUNT] = {[PW_LAMP_RED] = 400, [PW_LAMP_IR] = 1176};
static const float DEOXYHAEMOGLOBIN[PW_LAMP_COUNT] = {[PW_LAMP_RED] = 3260, [PW_LAMP_IR] = 732};

float pw_optics_absorption(pw_probe_lamp light, float so2_pct)
{
    float extinction = OXYHAEMOGLOBIN[light] * so2_pct + DEOXYHAEMOGLOBIN[light] * (100 - so2_pct);
    return extinction * (0.01f / OXYHAEMOGLOBIN[PW_LAMP_IR]);
}

/* The parabola through three saturations, which are Chebyshev's nodes for 60 to 100 %. */
pw_spo2_curve pw_optics_curve(void)
{
    const float so2_pct[3] = {97.3f, 80, 62.7f};
    float ratio[3];
    for (int i = 0; i < 3; i++) {
        ratio[i] = pw_optics_absorption(PW_LAMP_RED, so2_pct[i]) /
                   pw_optics_absorption(PW_LAMP_IR, so2_pct[i]);
    }
    float upper_slope = (so2_pct[1] - so2_pct[0]) / (ratio[1] - ratio[0]);
    float lower_slope = (so2_pct[2] - so2_pct[1]) / (ratio[2] - ratio[1]);
    float c = (lower_slope - upper_slope) / (ratio[2] - ratio[0]);
    float b = upper_slope - c * (ratio[0] + ratio[1]);
    return (pw_spo2_curve){.a = so2_pct[0] - (b + c * ratio[0]) * ratio[0], .b = b, .c = c};
}
