#include "gateway/linux/port.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#include "gateway/linux/emulator.h"
#include "support/clock.h"
#include "support/log.h"

enum {
    RETRY_MS = 1000
};

static speed_t speed_of(int64_t baud)
{
    switch (baud) {
    case 2400:
        return B2400;
    case 4800:
        return B4800;
    case 9600:
        return B9600;
    case 19200:
        return B19200;
    case 38400:
        return B38400;
    case 57600:
        return B57600;
    case 115200:
        return B115200;
    case 230400:
        return B230400;
    case 460800:
        return B460800;
    case 921600:
        return B921600;
    default:
        return B0;
    }
}

bool pw_baud_is_standard(int64_t baud)
{
    return speed_of(baud) != B0;
}

static bool set_mode(int descriptor, struct termios mode, pw_parity parity)
{
    struct termios with_parity = mode;
    with_parity.c_cflag |= parity == PW_PARITY_NONE  ? 0
                           : parity == PW_PARITY_ODD ? PARENB | PARODD
                                                     : PARENB;
    /* A port that is no wire, such as a pseudo-terminal, may refuse parity and needs none. */
    return tcsetattr(descriptor, TCSANOW, &with_parity) == 0 ||
           (errno == EINVAL && tcsetattr(descriptor, TCSANOW, &mode) == 0);
}

bool pw_serial_prepare(int descriptor, const char *path, pw_serial_settings settings,
                       const char *key, pw_error *error)
{
    struct termios mode;
    if (tcgetattr(descriptor, &mode) != 0) {
        return PW_FAIL(error, "%s is not a serial port; correct %s", path, key);
    }
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        return PW_FAIL(error, "another program is using %s; stop it", path);
    }
    cfmakeraw(&mode);
    cfsetspeed(&mode, speed_of(settings.baud));
    mode.c_iflag &= ~(tcflag_t)IXOFF;
    mode.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS | PARODD);
    mode.c_cflag |= CLOCAL | CREAD | (settings.rts_cts ? CRTSCTS : 0);
    return set_mode(descriptor, mode, settings.parity) ||
           PW_FAIL(error, "cannot set up %s: %s", path, strerror(errno));
}

static bool open_device(pw_port *port, pw_error *error)
{
    if (!pw_baud_is_standard(port->baud)) {
        return PW_FAIL(error, "[serial] baud must be a standard one, such as 9600 or 115200");
    }
    port->descriptor = open(port->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->descriptor < 0) {
        return PW_FAIL(error, "cannot open %s: %s; plug the board in, or correct [serial] device",
                       port->path, strerror(errno));
    }
    return pw_serial_prepare(port->descriptor, port->path,
                             (pw_serial_settings){.baud = (int)port->baud}, "[serial] device",
                             error);
}

bool pw_port_open(pw_port *port, pw_error *error)
{
    port->descriptor = -1;
    bool opened = port->baud != 0
                      ? open_device(port, error)
                      : pw_emulator_start(port->path, &port->emulator, &port->descriptor, error);
    if (!opened) {
        pw_port_close(port);
    }
    return opened;
}

void pw_port_close(pw_port *port)
{
    if (port->descriptor >= 0) {
        close(port->descriptor);
    }
    if (port->emulator > 0) {
        pw_emulator_stop(port->emulator);
    }
    port->descriptor = -1;
    port->emulator = 0;
    port->retry_due_ms = pw_monotonic_ms() + RETRY_MS;
}

size_t pw_port_read(pw_port *port, uint8_t *bytes, size_t capacity)
{
    pw_error error;
    if (port->descriptor < 0 &&
        (pw_monotonic_ms() < port->retry_due_ms || !pw_port_open(port, &error))) {
        return 0;
    }
    ssize_t count = read(port->descriptor, bytes, capacity);
    if (count == 0 || (count < 0 && errno != EAGAIN)) {
        pw_log(PW_LOG_ERROR, "%s: the line has closed; trying again", port->path);
        pw_port_close(port);
    }
    return count > 0 ? (size_t)count : 0;
}

void pw_port_write(pw_port *port, pw_bytes bytes)
{
    if (port->descriptor >= 0 && write(port->descriptor, bytes.data, bytes.size) < 0 &&
        errno != EAGAIN) {
        pw_log(PW_LOG_ERROR, "%s: cannot write: %s; trying again", port->path, strerror(errno));
        pw_port_close(port);
    }
}
