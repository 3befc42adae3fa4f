/*
 * A recording on disk, read as the slices that a live bed would give, in constant memory.
 *
 * Time starts at the first sample, and a gap is filled with NAN. A recording belongs to whoever
 * opened it, and is used by one thread at a time.
 */
#ifndef PW_PROTO_RECORDING_RECORDING_H
#define PW_PROTO_RECORDING_RECORDING_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/catalog/metric.h"
#include "proto/frame.h"
#include "support/error.h"

enum {
    /* A signal over PW_MAX_RATE_HZ is brought under it, by the mean of every few samples. */
    PW_MAX_RECORDING_RATE_HZ = 20000
};

/* All zeros asks for every signal with an ordinary name, at the file's own rate. */
typedef struct {
    double rate_hz;              /* overrides the fastest signal's, unless it is 0 */
    const char *only;            /* "A,B": the signals to use, in this order; or NULL */
    const char *const *channels; /* each "NAME=ROLE" */
    size_t channel_count;
    /* Keeps the file's own units, and signals of unknown role as PW_NO_ROLE. Not for a pipeline. */
    bool as_written;
    /* Hears of each flaw that was read past, as one line. May be NULL. */
    void (*warn)(void *context, const char *message);
    void *context;
    const char *const *units; /* each "NAME=UNIT" */
    size_t unit_count;
    bool takes_numerics; /* a file with a monitor's numbers and no wave is not refused */
    /* For signals that are in no file: reads them from its context, and the path only names them.
     */
    const struct pw_format *format;
    const void *format_context;
} pw_recording_options;

#define PW_NO_ROLE PW_ROLE_COUNT

typedef enum {
    PW_READ_OK,
    PW_READ_END,
    PW_READ_FAILED,
} pw_read_status;

typedef struct pw_recording pw_recording;

/*
 * Opens CSV, WFDB, EDF, BDF or .vital, plain or gzipped, if it has a usable signal and a known
 * rate. The path "-" is standard input. `options` may be NULL. Errors and warnings begin with the
 * file's name.
 */
pw_recording *pw_recording_open(const char *path, const pw_recording_options *options,
                                pw_error *error);
void pw_recording_close(pw_recording *recording);

const pw_layout *pw_recording_layout(const pw_recording *recording);

/* Whether the channels are a monitor's numbers, which are not for a pipeline. */
bool pw_recording_is_numerics(const pw_recording *recording);

/* What such a channel is; PW_METRIC_COUNT if it is none. */
pw_metric pw_recording_metric(const pw_recording *recording, size_t channel);

/*
 * The clock at the first sample: seconds since 1970, or since midnight if the file gives no date
 * that is certain, or NAN. It is in UTC if the file gives a zone, and otherwise as written.
 */
double pw_recording_start_s(const pw_recording *recording);

/* The slice's memory lasts until the next call. The last slice is filled up with NAN. */
pw_read_status pw_recording_next(pw_recording *recording, pw_slice *slice, pw_error *error);

/* One channel of the latest slice, before it was rounded to float and without the filling. */
const double *pw_recording_exact(const pw_recording *recording, size_t channel, size_t *count);

/* Whether the file is an export that says its bed's pipeline started afresh with this slice. */
bool pw_recording_restarts_at(const pw_recording *recording, uint64_t sequence);

/* Whether the latest slice was filled up, because the recording ended inside it. */
bool pw_recording_ended_early(const pw_recording *recording);

/* How much has been read, from 0 to 1; NAN if the length is not known, as of a pipe. */
double pw_recording_progress(const pw_recording *recording);

#endif
