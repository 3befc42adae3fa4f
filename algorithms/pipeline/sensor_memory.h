/*
 * What a pipeline must know of its sensors to alarm at once after the server restarts: that a
 * finger was in the probe, for example. Plain data, to be stored and handed back.
 */
#ifndef PW_ALGORITHMS_PIPELINE_SENSOR_MEMORY_H
#define PW_ALGORITHMS_PIPELINE_SENSOR_MEMORY_H

/* It is stored, so slots are only ever added, at the end. Zero in a slot means not known. */
typedef enum {
    PW_REMEMBERED_RED_LIGHT,    /* through the finger that last had a pulse, in counts */
    PW_REMEMBERED_IR_LIGHT,     /* likewise */
    PW_REMEMBERED_BREATH_DEPTH, /* in the impedance channel's unit */
    PW_REMEMBERED_LINE_PULSED,  /* 1 if the arterial line has shown a pulse */
    PW_SENSOR_MEMORY_VALUES = 16
} pw_sensor_memory_slot;

typedef struct {
    float values[PW_SENSOR_MEMORY_VALUES];
} pw_sensor_memory;

#endif
