#ifndef PW_TESTS_UNIT_LIBRARY_PULSE_H
#define PW_TESTS_UNIT_LIBRARY_PULSE_H

#include <math.h>
#include <stddef.h>

/* A pulse of 72 a minute, from `level` to `level + height`. */
static inline void fill_with_pulse(float *samples, size_t count, double rate_hz, double level,
                                   double height)
{
    for (size_t i = 0; i < count; i++) {
        double phase = fmod((double)i / rate_hz * 72 / 60, 1);
        double blood = (1 - cos(M_PI * (phase < 0.25 ? phase / 0.25 : (1 - phase) / 0.75))) / 2;
        samples[i] = (float)(level + height * blood);
    }
}

/* An SpO2 of 96 % by the default curve. */
static inline void fill_with_light(float *red, float *ir, size_t count, double rate_hz)
{
    fill_with_pulse(red, count, rate_hz, 5e4, -5e4 * 0.01224);
    fill_with_pulse(ir, count, rate_hz, 6e4, -6e4 * 0.02);
}

#endif
