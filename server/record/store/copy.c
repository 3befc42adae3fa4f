#include "server/record/store/copy.h"

#include <math.h>
#include <string.h>

/* PostgreSQL counts microseconds from the start of 2000. */
#define POSTGRES_EPOCH_MS INT64_C(946684800000)
#define NULL_LENGTH UINT32_MAX

enum {
    OID_REAL = 700,
};

static uint8_t *put(uint8_t *at, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        at[i] = (uint8_t)(value >> (8 * (size - 1 - i)));
    }
    return at + size;
}

static uint8_t *put_field(uint8_t *at, uint64_t value, size_t size)
{
    return put(put(at, size, 4), value, size);
}

uint8_t *pw_copy_row(uint8_t *at, int field_count)
{
    return put(at, (uint64_t)field_count, 2);
}

uint8_t *pw_copy_flag(uint8_t *at, bool value)
{
    return put_field(at, value, 1);
}

uint8_t *pw_copy_bigint(uint8_t *at, int64_t value)
{
    return put_field(at, (uint64_t)value, sizeof value);
}

uint8_t *pw_copy_time(uint8_t *at, int64_t wall_ms)
{
    return pw_copy_bigint(at, (wall_ms - POSTGRES_EPOCH_MS) * 1000);
}

uint8_t *pw_copy_bytes(uint8_t *at, const void *bytes, size_t size)
{
    return mempcpy(put(at, size, 4), bytes, size);
}

uint8_t *pw_copy_reals(uint8_t *at, const float *values, size_t count)
{
    uint8_t *array = at + 4;
    uint8_t *end = put(array, 1, 4); /* dimensions */
    end = put(end, 1, 4);            /* may hold NULL */
    end = put(end, OID_REAL, 4);
    end = put(end, count, 4);
    end = put(end, 1, 4); /* the first index */
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        end = isnan(values[i]) ? put(end, NULL_LENGTH, 4) : put_field(end, bits, sizeof bits);
    }
    put(at, (uint64_t)(end - array), 4);
    return end;
}
