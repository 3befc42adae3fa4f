#include "algorithms/pipeline/sensor_memory.h"

#include <math.h>
#include <stdbool.h>

void pw_sensor_memory_note(pw_sensor_memory *memory, pw_sensor_memory_slot slot, float value,
                           float factor)
{
    float known = memory->values[slot];
    bool close = value < known * factor && known < value * factor;
    if (isnormal(value) && value > 0 && !close) {
        memory->values[slot] = value;
    }
}

float pw_sensor_memory_get(const pw_sensor_memory *memory, pw_sensor_memory_slot slot)
{
    float value = memory->values[slot];
    return isnormal(value) && value > 0 ? value : NAN;
}
