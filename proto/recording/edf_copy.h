/*
 * EDFlib opens only a whole, continuous, faultless file that it can seek in. This makes one of any
 * other: a pipe, a gzip file, one that is cut short or has an odd header, or EDF+D.
 */
#ifndef PW_PROTO_RECORDING_EDF_COPY_H
#define PW_PROTO_RECORDING_EDF_COPY_H

#include <stdio.h>

#include "proto/recording/input.h"
#include "proto/recording/warner.h"

/*
 * Copies the input, as far as its last whole record that the header declares, to a file that
 * vanishes when it is closed. The copy has the header that pw_edf_header_read gives.
 */
FILE *pw_edf_copy(pw_input *input, const pw_warner *warner, pw_error *error);

#endif
