/* What is known of a condition. A sensor that is absent, spoilt or warming up proves nothing. */
#ifndef PW_ALGORITHMS_CATALOG_TRUTH_H
#define PW_ALGORITHMS_CATALOG_TRUTH_H

#include <stdbool.h>

/* Zero is unknown, so a condition that nobody has judged never passes for a recovery. */
typedef enum {
    PW_UNKNOWN,
    PW_FALSE,
    PW_TRUE,
} pw_truth;

static inline pw_truth pw_truth_of(bool holds)
{
    return holds ? PW_TRUE : PW_FALSE;
}

/* For a test that is believed when it holds, but whose failure counts only if it could hold. */
static inline pw_truth pw_truth_if_known(bool holds, bool known)
{
    return holds || known ? pw_truth_of(holds) : PW_UNKNOWN;
}

static inline pw_truth pw_truth_or(pw_truth one, pw_truth other)
{
    return one == PW_TRUE || other == PW_FALSE ? one : other;
}

#endif
