/* The header of an EDF or BDF file as text, which is put right where EDFlib would refuse it. */
#ifndef PW_PROTO_RECORDING_EDF_HEADER_H
#define PW_PROTO_RECORDING_EDF_HEADER_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/recording/input.h"
#include "proto/recording/warner.h"

typedef struct {
    char *text; /* the caller frees it, even after a failure */
    int64_t size;
    int64_t record_size;  /* in bytes */
    int64_t record_count; /* as stated; 0 if the writer did not know it */
} pw_edf_header;

bool pw_edf_is_recognised(const pw_input *input);
bool pw_edf_is_discontinuous(const pw_input *input);

/* The stated start as seconds since 1970, or since midnight if only the time is sound; or NAN. */
double pw_edf_start_s(const pw_input *input);

/*
 * Reads the input up to its first record, and mends the header, with a warning. The result claims
 * to be plain EDF or BDF, so that annotations appear as one more signal. A signal whose values
 * cannot be scaled loses its label, and so is never chosen.
 */
bool pw_edf_header_read(pw_edf_header *header, pw_input *input, const pw_warner *warner,
                        pw_error *error);

void pw_edf_header_set_record_count(pw_edf_header *header, int64_t count);

#endif
