/* What the routes that read a patient's stored record have in common. */
#ifndef PW_SERVER_WEB_API_RECORD_H
#define PW_SERVER_WEB_API_RECORD_H

#include <stdint.h>

#include "server/record/store/playback.h"
#include "server/web/api/call.h"

/* What ?from_ms= and ?to_ms= may ask for. All zeros allows any span, and is the whole stay. */
typedef struct {
    int64_t default_ms; /* up to the end of the stay so far */
    int64_t max_ms;
} pw_frame_span_rule;

typedef struct {
    int64_t admission_id;
    pw_time_span span;
} pw_admission_record;

/* Takes over the call. */
typedef void pw_admission_record_handler(pw_call *call, pw_admission_record record);

/*
 * Finds the {admission} in the path, or else the patient of its {bed}, and reads the span. Goes on
 * to `then` if the caller may see that ward, and otherwise ends the call.
 */
void pw_admission_record_open(pw_call *call, pw_frame_span_rule rule,
                              pw_admission_record_handler *then);

/* Starts a query whose first three parameters are the admission and the span. */
pw_query pw_admission_record_query(pw_admission_record record, const char *name);

#endif
