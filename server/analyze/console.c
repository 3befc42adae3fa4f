#include "server/analyze/console.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <unistd.h>

#include "support/clock.h"

enum {
    REDRAW_MS = 200
};

pw_console pw_console_make(FILE *stream, FILE *table)
{
    return (pw_console){
        .stream = stream,
        .shows_progress = isatty(fileno(stream)) && !isatty(fileno(table)),
    };
}

void pw_console_wipe(pw_console *console)
{
    if (console->line_in_use) {
        fputs("\r\033[K", console->stream);
        console->line_in_use = false;
    }
}

void pw_console_warn(pw_console *console, const char *format, ...)
{
    pw_console_wipe(console);
    va_list arguments;
    va_start(arguments, format);
    fputs("pulseward: warning: ", console->stream);
    if (console->subject != NULL) {
        fprintf(console->stream, "%s: ", console->subject);
    }
    vfprintf(console->stream, format, arguments);
    fputc('\n', console->stream);
    va_end(arguments);
}

void pw_console_progress(pw_console *console, double fraction, int64_t analysed_ms)
{
    int64_t now_ms = pw_monotonic_ms();
    if (!console->shows_progress || now_ms - console->shown_ms < REDRAW_MS) {
        return;
    }
    console->shown_ms = now_ms;
    console->line_in_use = true;
    int64_t minutes = analysed_ms / 60000;
    fprintf(console->stream, "\r%" PRId64 " h %02" PRId64 " min analysed", minutes / 60,
            minutes % 60);
    if (!isnan(fraction)) {
        fprintf(console->stream, " (%.0f %%)", floor(100 * fraction));
    }
}

void pw_console_count_files(pw_console *console, size_t finished, size_t count)
{
    if (console->shows_progress) {
        console->line_in_use = true;
        fprintf(console->stream, "\r%zu of %zu files analysed", finished, count);
    }
}
