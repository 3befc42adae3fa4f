/* The numbers are written by tests/accuracy/training/train. Do not edit them. */
#include "algorithms/ecg/classifier.h"
#include "algorithms/ecg/regression.h"
#include "algorithms/ecg/ventricular_wave.h"

const float pw_ventricular_beat_weights[PW_BEAT_FEATURE_COUNT + 1] = {
    [PW_BEAT_MISMATCH] = 0.672f,      [PW_BEAT_LEAST_MISMATCH] = 0.366f,
    [PW_BEAT_BREADTH] = 4.024f,       [PW_BEAT_P_WAVE] = -0.600f,
    [PW_BEAT_ACCELERATION] = 1.130f,  [PW_BEAT_OWN_MISMATCH] = -0.328f,
    [PW_BEAT_CLASS_COUNT] = -0.776f,  [PW_BEAT_CLASS_PREMATURITY] = 3.432f,
    [PW_BEAT_CLASS_BREADTH] = 2.990f, [PW_BEAT_FEATURE_COUNT] = 17.035f,
};

const float pw_ventricular_wave_weights[PW_WAVE_FEATURE_COUNT + 1] = {
    [PW_WAVE_SIZE] = 0.773f,          [PW_WAVE_FREQUENCY] = -1.431f, [PW_WAVE_KURTOSIS] = -0.740f,
    [PW_WAVE_REST] = 1.570f,          [PW_WAVE_TURNS] = 0.543f,      [PW_WAVE_PERIODICITY] = 1.894f,
    [PW_WAVE_NOISE] = 0.988f,         [PW_WAVE_USUAL] = -1.463f,     [PW_WAVE_VENTRICULAR] = 3.890f,
    [PW_WAVE_FEATURE_COUNT] = 4.938f,
};
