/* Reads the time of day, with or without a date, as a steadily rising number of seconds. */
#ifndef PW_PROTO_RECORDING_STAMP_H
#define PW_PROTO_RECORDING_STAMP_H

#include <stdbool.h>

#include "proto/recording/lines.h"

/* What one column's earlier stamps say about the next. All zeros is before the first. */
typedef struct {
    double previous_s;
    double carried_s; /* the days or hours that have rolled over */
} pw_stamp_reader;

/*
 * Takes [date] h:mm[:ss[.f]] [AM|PM] [zone], or m:ss.f. Only a date that starts with its year is
 * read, since 01/02/2024 is two dates; otherwise midnight shows as the clock falling back.
 */
bool pw_stamp_read(pw_stamp_reader *reader, pw_text_span cell, double *time_s);

#endif
