/* Cuts blocks of any length into the slices that a pipeline takes, where a recording is cut. */
#ifndef PW_ALGORITHMS_PUBLIC_SLICER_H
#define PW_ALGORITHMS_PUBLIC_SLICER_H

#include <stdbool.h>

#include "proto/frame.h"

typedef struct pw_slicer pw_slicer;

/* `is_whole` is false for a last slice that was filled up with NAN. */
typedef void pw_slice_listener(void *context, const pw_slice *slice, bool is_whole);

/* One channel may be `lead_s` ahead of another. NULL if memory is short. */
pw_slicer *pw_slicer_create(const pw_layout *layout, double lead_s, pw_slice_listener *listener,
                            void *context);
void pw_slicer_destroy(pw_slicer *slicer);

/* The first channel that blocks of these lengths would put too far ahead, or -1. */
int pw_slicer_find_overflow(const pw_slicer *slicer, const size_t *counts);

/* Tells of each slice that the blocks complete. No channel may overflow. */
void pw_slicer_push(pw_slicer *slicer, const float *const *samples, const size_t *counts);

/* Tells of what is left, for as long as any channel goes on. */
void pw_slicer_finish(pw_slicer *slicer);

#endif
