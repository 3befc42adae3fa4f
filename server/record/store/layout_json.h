/* A stream's layout as the column streams.layout holds it. */
#ifndef PW_SERVER_RECORD_STORE_LAYOUT_JSON_H
#define PW_SERVER_RECORD_STORE_LAYOUT_JSON_H

#include <stdbool.h>

#include "proto/channel.h"

/* The caller frees the text. NULL if memory is short. */
char *pw_layout_to_json(const pw_layout *layout);

/* False if the text is not such a layout, or has a role that this program does not know. */
bool pw_layout_from_json(const char *text, pw_layout *layout);

#endif
