/*
 * A column that is slower than its table's rows is empty between its values. This lets each value
 * stand until the next is due, as the first rows show its usual spacing. The caller owns it.
 */
#ifndef PW_PROTO_RECORDING_HOLDING_H
#define PW_PROTO_RECORDING_HOLDING_H

#include <stdbool.h>

#include "proto/recording/row_times.h"

/* All zeros is not needed. Times are in rows, or in seconds from the first stamp. */
typedef struct {
    pw_row_times *timeline;
    bool is_needed;
    double spacings[PW_MAX_ROW_SIZE];
    double values[PW_MAX_ROW_SIZE]; /* a row */
    double times[PW_MAX_ROW_SIZE];  /* at which each value came */
    double latest;                  /* the time of the latest row that was taken up */

    double unit_s; /* of the stamps */
    double origin; /* the stamp of time 0 */
    double row_spacing;
    const double *next; /* the row after the latest; NULL before the first and after the last */
    double next_time;
    bool started;
    unsigned steps_told;
} pw_holding;

/* For evenly spaced rows, with pw_holding_fill. A column that is sparser still is left alone. */
void pw_holding_by_rows(pw_holding *holding, pw_row_times *timeline, double widest_spacing_rows);

/* The next row with its held values. It lasts until the next call. */
const double *pw_holding_fill(pw_holding *holding, const double *row);

/* For rows at any times, with pw_holding_until. */
void pw_holding_by_stamps(pw_holding *holding, pw_row_times *timeline, double unit_s);

/* Takes up the rows before `end_s`, and gives the values that stand then. */
pw_read_status pw_holding_until(pw_holding *holding, double end_s, const double **row,
                                pw_error *error);

#endif
