/* Gathers a listener's calls in arrays, which NumPy then reads whole. */
#include <stdlib.h>

#include "python/native/native.h"
#include "support/buffer.h"
#include "support/memory.h"

struct pw_python_tables {
    pw_buffer buffers[PW_PYTHON_TABLE_COUNT];
};

pw_python_tables *pw_python_tables_create(void)
{
    return pw_allocate(sizeof(pw_python_tables));
}

void pw_python_tables_destroy(pw_python_tables *tables)
{
    for (pw_python_table table = 0; table < PW_PYTHON_TABLE_COUNT; table++) {
        pw_buffer_free(&tables->buffers[table]);
    }
    free(tables);
}

void pw_python_append(pw_python_tables *tables, pw_python_table table, const void *rows,
                      size_t size)
{
    pw_buffer_append(&tables->buffers[table], rows, size);
}

const void *pw_python_take(pw_python_tables *tables, pw_python_table table, size_t *size)
{
    pw_buffer *buffer = &tables->buffers[table];
    *size = buffer->size;
    buffer->size = 0;
    return buffer->data;
}

static void add_readings(void *tables, double time_s, const pulseward_reading *readings,
                         size_t count)
{
    pw_python_append(tables, PW_PYTHON_TIMES, &time_s, sizeof time_s);
    pw_python_append(tables, PW_PYTHON_READINGS, readings, count * sizeof *readings);
}

static void add_beat(void *tables, const pulseward_beat *beat)
{
    pw_python_append(tables, PW_PYTHON_BEATS, beat, sizeof *beat);
}

static void add_alarm_change(void *tables, const pulseward_alarm *alarm)
{
    pw_python_append(tables, PW_PYTHON_ALARM_CHANGES, alarm, sizeof *alarm);
}

static void add_episode(void *tables, const pulseward_alarm *episode)
{
    pw_python_append(tables, PW_PYTHON_EPISODES, episode, sizeof *episode);
}

pulseward_listener pw_python_listener(pw_python_tables *tables)
{
    return (pulseward_listener){tables, add_readings, add_beat, add_alarm_change, add_episode};
}
