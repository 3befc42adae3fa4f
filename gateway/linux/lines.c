/* Feeds gateway/sources/printed.h from a serial port or from standard input. */
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/linux/local.h"
#include "gateway/linux/port.h"
#include "gateway/linux/sensors.h"
#include "support/file.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

typedef struct {
    pw_printed printed;
    pw_port port; /* its path is empty for standard input */
    bool input_ended;
} lines;

static size_t read_standard_input(lines *self, uint8_t *bytes, size_t capacity)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    if (self->input_ended || poll(&input, 1, 0) <= 0) {
        return 0;
    }
    ssize_t count = read(STDIN_FILENO, bytes, capacity);
    if (count <= 0) {
        self->input_ended = true;
        pw_log(PW_LOG_ERROR, "standard input has ended, so the sensor counts as disconnected");
        return 0;
    }
    return (size_t)count;
}

static void poll_lines(void *owner, int64_t now_ms)
{
    lines *self = owner;
    bool is_serial = self->port.path[0] != '\0';
    /* A line has at least two bytes, so these cannot overflow the inlet. */
    uint8_t bytes[2 * PW_INLET_ROWS];
    size_t count = is_serial ? pw_port_read(&self->port, bytes, sizeof bytes)
                             : read_standard_input(self, bytes, sizeof bytes);
    pw_printed_take(&self->printed, bytes, count, now_ms);
    if (is_serial && self->port.descriptor < 0) {
        pw_printed_restart(&self->printed);
    }
}

static void close_lines(void *owner)
{
    lines *self = owner;
    pw_port_close(&self->port);
    free(self);
}

static bool prepare(lines *self, const pw_gateway_config *config, pw_error *error)
{
    if (config->lines.rate_hz == 0) {
        return PW_FAIL(error, "[lines] rate is missing; give the board's samples a second");
    }
    if (!pw_printed_init(&self->printed, &config->lines, error)) {
        pw_error_prefix(error, "[lines] columns");
        return false;
    }
    self->port.baud = config->serial.baud;
    pw_text_copy(self->port.path, sizeof self->port.path, config->serial.device);
    if (self->port.path[0] == '\0' || pw_port_open(&self->port, error)) {
        return true;
    }
    bool unplugged = !pw_file_exists(self->port.path);
    if (unplugged) {
        pw_log(PW_LOG_ERROR, "%s", error->message);
    }
    return unplugged;
}

pw_sample_source *pw_printed_open(const pw_gateway_config *config, pw_error *error)
{
    lines *self = pw_allocate(sizeof *self);
    self->port.descriptor = -1;
    if (!prepare(self, config, error)) {
        close_lines(self);
        return NULL;
    }
    pw_inlet *inlet = &self->printed.inlet;
    inlet->board.layout.spo2_curve = pw_gateway_config_curve(config);
    pw_local_board board = {&inlet->board, .owner = self, .close = close_lines, .inlet = inlet,
                            .poll = poll_lines};
    return pw_local_open(&board, error);
}
