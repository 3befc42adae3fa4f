/* Reads the time of day, with or without a date, as a steadily rising number of seconds. */
#ifndef PW_PROTO_RECORDING_STAMP_H
#define PW_PROTO_RECORDING_STAMP_H

#include <stdbool.h>

#include "proto/recording/lines.h"

/* What one column's earlier stamps say about the next. All zeros is before the first. */
typedef struct {
    double previous_s;
    double carried_s; /* the days or hours that have rolled over */
    bool is_undated;
} pw_stamp_reader;

/*
 * Takes [date] h:mm[:ss[.f]] [AM|PM] [zone], or m:ss.f. Only a date that starts with its year or
 * spells its month is read, since 01/02/2024 is two dates; otherwise midnight shows as the clock
 * falling back.
 */
bool pw_stamp_read(pw_stamp_reader *reader, pw_text_span cell, double *time_s);

/* Whether so many seconds since 1970 fall in the years 2001 to 2096, as no elapsed time does. */
static inline bool pw_is_unix_time(double time_s)
{
    return time_s >= 1e9 && time_s < 4e9;
}

/* Whether a stamp is from 1970 on, and not from midnight: no clock without a date runs a year. */
static inline bool pw_is_dated(double time_s)
{
    return time_s > 365.0 * 24 * 3600;
}

#endif
