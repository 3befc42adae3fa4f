/* Lines as a board prints them, with a label before each number: "red=51234, ir=60321". */
#ifndef PW_PROTO_RECORDING_LABELS_H
#define PW_PROTO_RECORDING_LABELS_H

#include <stdbool.h>
#include <stddef.h>

#include "proto/recording/table.h"

enum {
    PW_MOST_LABELS = 32
};

typedef struct {
    pw_text_span label;
    double value;
} pw_labelled_value;

/* Returns how many values the line has: 0 unless every number on it has a label. */
size_t pw_labels_read(pw_text_span line, pw_labelled_value values[PW_MOST_LABELS]);

/* The column that a label names, or -1. */
int pw_labels_find(const pw_signal_list *columns, pw_text_span label);

/* If most of the lines are labelled, makes a column of each label that is common among them. */
bool pw_labels_describe(const pw_text_span *lines, size_t count, pw_table *table);

#endif
