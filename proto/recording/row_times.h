/*
 * Turns the rows of a CSV file into evenly spaced samples, by putting missing ones into the gaps
 * that their timestamps show, and dropping packets that came twice. It reads ahead by a fixed
 * number of rows. The caller owns it.
 */
#ifndef PW_PROTO_RECORDING_ROW_TIMES_H
#define PW_PROTO_RECORDING_ROW_TIMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/recording/rows.h"

typedef struct {
    pw_rows *rows;
    double *ring;
    uint64_t read;  /* rows put into the ring */
    uint64_t taken; /* and taken out */
    bool rows_ended;
    double missing_row[PW_MAX_ROW_SIZE];

    double rate_hz;
    double rows_per_unit; /* of the stamps; 0 while they are not followed */
    uint64_t window;      /* rows enough to see through rounding and jitter */
    uint64_t given;       /* samples so far, the missing ones included */
    uint64_t owed;        /* missing samples to give before the next row */
    bool placed;          /* the next row's stamp has been looked at */

    /* A row's lead is how far its stamp is ahead of its place in the file, in rows. */
    double last_lead;
    double usual_jump;   /* the latest rise in lead that proved to be no gap */
    double floors[2];    /* the least lead in this window of rows, and in the one before */
    uint64_t window_end; /* the row at which the floors move on */
    int drifting;        /* windows in a run whose floor rose (+) or fell (-) */
    uint64_t change_row; /* the first at another rate; UINT64_MAX until one is seen */
    unsigned gaps_told;

    bool repeating;        /* the latest row read was a repeat */
    uint64_t original;     /* if so, of this one */
    uint64_t packet_start; /* the first row with the latest stamp */
    uint64_t packet_rows;  /* how many had the stamp before */
    unsigned repeats_told;
} pw_row_times;

/* `timeline` must be zeroed. Reads ahead, so that the stamps can be measured. Always close it. */
bool pw_row_times_open(pw_row_times *timeline, pw_rows *rows, pw_error *error);
void pw_row_times_close(pw_row_times *timeline);

/* Looks for gaps from now on. A stamp changes about every `tick_rows` rows. */
void pw_row_times_follow(pw_row_times *timeline, double rate_hz, double rows_per_unit,
                         double tick_rows);

/* The row lasts until the next call. */
pw_read_status pw_row_times_next(pw_row_times *timeline, const double **row, pw_error *error);

#endif
