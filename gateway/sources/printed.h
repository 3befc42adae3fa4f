/*
 * A sensor board that prints one line of numbers for each sample, such as "51234,60321" or
 * "R[51234] IR[60321]". The caller owns it and feeds it the bytes.
 */
#ifndef PW_GATEWAY_SOURCES_PRINTED_H
#define PW_GATEWAY_SOURCES_PRINTED_H

#include "gateway/sources/inlet.h"
#include "support/error.h"

enum {
    PW_PRINTED_MAX_COLUMNS = 2 * PW_MAX_CHANNELS
};

typedef struct {
    char columns[256]; /* a role for each number of a line, or "-" to pass it over */
    double rate_hz;
    double resolution; /* the step between two printed values */
    double full_scale; /* the value at which the converter saturates; 0 if not known */
} pw_printed_settings;

typedef struct {
    pw_inlet inlet;

    /* Private. */
    size_t column_count;
    bool wanted[PW_PRINTED_MAX_COLUMNS];
    char line[256];
    size_t length;
    bool garbled;
    unsigned good_lines; /* in a row, counted until the board is trusted */
    unsigned bad_lines;  /* in a row */
    bool warned_of_rounding;
    bool warned_of_order;
    uint32_t usual_labels; /* a hash of those on a line of samples */
    uint32_t last_labels;
    unsigned like_lines; /* in a row with the last labels, counted until they are the usual ones */
} pw_printed;

/* `printed` must be zeroed. */
bool pw_printed_init(pw_printed *printed, const pw_printed_settings *settings, pw_error *error);

void pw_printed_take(pw_printed *printed, const uint8_t *bytes, size_t count, int64_t now_ms);

/* The line was broken, so the board may be starting up again. */
void pw_printed_restart(pw_printed *printed);

#endif
