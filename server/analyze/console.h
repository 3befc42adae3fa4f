/* What `analyze` says beside its table: warnings, and progress if a terminal is watching. */
#ifndef PW_SERVER_ANALYZE_CONSOLE_H
#define PW_SERVER_ANALYZE_CONSOLE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "support/macros.h"

typedef struct {
    FILE *stream;
    const char *subject; /* the file to name in each warning; or NULL */
    bool shows_progress;
    bool line_in_use; /* by progress, which the next message must wipe */
    int64_t shown_ms;
} pw_console;

/* Progress would garble a table that goes to a terminal too, so it is then left out. */
pw_console pw_console_make(FILE *stream, FILE *table);

void pw_console_warn(pw_console *console, const char *format, ...) PW_PRINTF(2, 3);

/* `fraction` may be NAN. Redraws at most a few times a second. */
void pw_console_progress(pw_console *console, double fraction, int64_t analysed_ms);
void pw_console_count_files(pw_console *console, size_t finished, size_t count);
void pw_console_wipe(pw_console *console);

#endif
