/*
 * What a pipeline must know of its sensors to alarm after a hole or the server's restart: that a
 * finger was in the probe, for example. Plain data, to be stored and handed back.
 */
#ifndef PW_ALGORITHMS_PIPELINE_SENSOR_MEMORY_H
#define PW_ALGORITHMS_PIPELINE_SENSOR_MEMORY_H

/* It is stored, so slots are only ever added, at the end. Zero in a slot means not known. */
typedef enum {
    PW_REMEMBERED_IR_LIGHT,     /* that the finger lets through, in counts */
    PW_REMEMBERED_PULSE_HEIGHT, /* in that light's absorbance */
    PW_REMEMBERED_ROUGHNESS,    /* of that light */
    PW_REMEMBERED_BREATH_DEPTH, /* in the impedance channel's unit */
    PW_REMEMBERED_LINE_PULSED,  /* 1 if the arterial line has shown a pulse */
    PW_REMEMBERED_RED_LIGHT,    /* as the infrared */
    PW_SENSOR_MEMORY_VALUES = 16
} pw_sensor_memory_slot;

typedef struct {
    float values[PW_SENSOR_MEMORY_VALUES];
} pw_sensor_memory;

/* Takes a value that is above zero, unless it is within `factor` of the one that is there. */
void pw_sensor_memory_note(pw_sensor_memory *memory, pw_sensor_memory_slot slot, float value,
                           float factor);

/* NAN if the slot is empty, or holds what cannot have been noted. */
float pw_sensor_memory_get(const pw_sensor_memory *memory, pw_sensor_memory_slot slot);

#endif
