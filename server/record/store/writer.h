/* Commits batches. It blocks, connects whenever it must, and belongs to the recorder's thread. */
#ifndef PW_SERVER_RECORD_STORE_WRITER_H
#define PW_SERVER_RECORD_STORE_WRITER_H

#include <stdbool.h>

#include "server/record/store/batch.h"
#include "server/record/store/recorder.h"

typedef struct pw_writer pw_writer;

/* Copies the options. */
pw_writer *pw_writer_create(const pw_recorder_options *options);
void pw_writer_destroy(pw_writer *writer);

/* Stores all of the batch and calls on_stored, or fails. Writing a batch again is harmless. */
bool pw_writer_write(pw_writer *writer, const pw_batch *batch, pw_error *error);

/* Sums up some of the minutes that are over. */
bool pw_writer_close_minutes(pw_writer *writer, pw_error *error);

#endif
