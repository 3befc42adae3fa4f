#include "gateway/linux/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "gateway/linux/port.h"
#include "support/text.h"

enum {
    /* A monitor that was switched off in mid-connection is forgotten after about two minutes. */
    KEEPALIVE_IDLE_S = 30,
    KEEPALIVE_INTERVAL_S = 10,
};

static const char *const TRANSPORT_NAMES[] = {
    [PW_TRANSPORT_SERIAL] = "serial",     [PW_TRANSPORT_HID] = "hid",
    [PW_TRANSPORT_TCP_LISTEN] = "listen", [PW_TRANSPORT_TCP_CONNECT] = "connect",
    [PW_TRANSPORT_UDP] = "udp",
};

const char *const pw_parity_names[3] = {
    [PW_PARITY_NONE] = "none", [PW_PARITY_EVEN] = "even", [PW_PARITY_ODD] = "odd"};

/* Settings */

bool pw_driver_has_transport(const pw_driver *driver, pw_transport transport)
{
    return driver->transport == transport || (driver->other_transports >> transport & 1) != 0;
}

static void add_choice(pw_error *error, const char *choice)
{
    size_t length = strlen(error->message);
    snprintf(error->message + length, sizeof error->message - length, " %s", choice);
}

static bool read_driver(const char *name, pw_endpoint *endpoint, pw_error *error)
{
    endpoint->driver = pw_driver_find(name);
    pw_error_set(error, "[device] driver '%s' is not known; choose one of:", name);
    for (size_t i = 0; i < pw_driver_count; i++) {
        add_choice(error, pw_drivers[i].name);
    }
    return endpoint->driver != NULL;
}

/* A path says by itself that a driver which is usually on the network is on a serial line. */
static bool read_transport(const pw_device_settings *settings, pw_endpoint *endpoint,
                           pw_error *error)
{
    const pw_driver *driver = endpoint->driver;
    if (settings->transport[0] == '\0') {
        bool serial =
            settings->address[0] == '/' && pw_driver_has_transport(driver, PW_TRANSPORT_SERIAL);
        endpoint->transport = serial ? PW_TRANSPORT_SERIAL : driver->transport;
        return true;
    }
    pw_error_set(error,
                 "[device] transport '%s' does not suit %s; choose one of:", settings->transport,
                 driver->name);
    for (pw_transport each = 0; each < PW_COUNT_OF(TRANSPORT_NAMES); each++) {
        if (pw_driver_has_transport(driver, each)) {
            if (strcmp(TRANSPORT_NAMES[each], settings->transport) == 0) {
                endpoint->transport = each;
                return true;
            }
            add_choice(error, TRANSPORT_NAMES[each]);
        }
    }
    return false;
}

static bool read_serial(const pw_device_settings *settings, pw_endpoint *endpoint, pw_error *error)
{
    const pw_driver *driver = endpoint->driver;
    bool is_other = settings->baud != 0 && settings->baud == driver->other_serial.baud;
    endpoint->serial = is_other ? driver->other_serial : driver->serial;
    endpoint->serial.baud = settings->baud != 0 ? (int)settings->baud : endpoint->serial.baud;
    if (!pw_baud_is_standard(endpoint->serial.baud)) {
        return PW_FAIL(error, "[device] baud must be a standard one, such as 9600 or 115200");
    }
    for (pw_parity parity = 0; parity < PW_COUNT_OF(pw_parity_names); parity++) {
        if (strcmp(pw_parity_names[parity], settings->parity) == 0) {
            endpoint->serial.parity = parity;
            return true;
        }
    }
    return settings->parity[0] == '\0' ||
           PW_FAIL(error, "[device] parity is none, even or odd, not '%s'", settings->parity);
}

/* HOST, HOST:PORT or [IPV6]:PORT. */
static bool resolve(pw_endpoint *endpoint, pw_error *error)
{
    char text[NI_MAXHOST];
    pw_text_copy(text, sizeof text, endpoint->address);
    char *host = text + (text[0] == '[');
    char *bracket = strchr(host, ']');
    char *colon = strchr(bracket != NULL ? bracket : host, ':');
    int64_t port = endpoint->driver->port;
    if ((colon != NULL && !pw_text_to_integer(colon + 1, 1, UINT16_MAX, &port)) || port == 0) {
        return PW_FAIL(error, "[device] address '%s' is not HOST:PORT", text);
    }
    host[strcspn(host, bracket != NULL ? "]" : ":")] = '\0';
    char service[sizeof "65535"];
    snprintf(service, sizeof service, "%u", (uint16_t)port);
    struct addrinfo *found = NULL;
    int status = getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (status != 0) {
        return PW_FAIL(error, "[device] address '%s': %s", host, gai_strerror(status));
    }
    memcpy(&endpoint->socket_address, found->ai_addr, found->ai_addrlen);
    endpoint->socket_address_size = found->ai_addrlen;
    freeaddrinfo(found);
    return true;
}

bool pw_endpoint_from_settings(const pw_device_settings *settings, pw_endpoint *endpoint,
                               pw_error *error)
{
    *endpoint = (pw_endpoint){0};
    pw_text_copy(endpoint->address, sizeof endpoint->address, settings->address);
    if (!read_driver(settings->driver, endpoint, error) ||
        !read_transport(settings, endpoint, error)) {
        return false;
    }
    if (settings->address[0] == '\0') {
        return PW_FAIL(error, "[device] address is missing; give a port's path, or HOST:PORT");
    }
    if (endpoint->transport == PW_TRANSPORT_SERIAL) {
        return read_serial(settings, endpoint, error);
    }
    return endpoint->transport == PW_TRANSPORT_HID || resolve(endpoint, error);
}

/* Opening */

static void set_option(int descriptor, int level, int name, int value)
{
    setsockopt(descriptor, level, name, &value, sizeof value);
}

static void prepare_connection(int descriptor)
{
    set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(descriptor, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_IDLE_S);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_INTERVAL_S);
}

static bool prepare_socket(const pw_endpoint *endpoint, int descriptor, pw_error *error)
{
    const struct sockaddr *address = (const struct sockaddr *)&endpoint->socket_address;
    if (endpoint->transport == PW_TRANSPORT_TCP_LISTEN) {
        set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
        return (bind(descriptor, address, endpoint->socket_address_size) == 0 &&
                listen(descriptor, SOMAXCONN) == 0) ||
               PW_FAIL(error, "cannot listen on %s: %s", endpoint->address, strerror(errno));
    }
    if (endpoint->transport == PW_TRANSPORT_TCP_CONNECT) {
        prepare_connection(descriptor);
    }
    return connect(descriptor, address, endpoint->socket_address_size) == 0 ||
           errno == EINPROGRESS ||
           PW_FAIL(error, "cannot reach %s: %s", endpoint->address, strerror(errno));
}

int pw_endpoint_open(const pw_endpoint *endpoint, pw_error *error)
{
    bool is_socket = endpoint->socket_address_size != 0;
    int type = endpoint->transport == PW_TRANSPORT_UDP ? SOCK_DGRAM : SOCK_STREAM;
    int descriptor =
        is_socket
            ? socket(endpoint->socket_address.ss_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)
            : open(endpoint->address, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        pw_error_set(error, "cannot open %s: %s", endpoint->address, strerror(errno));
        return -1;
    }
    bool ready = is_socket ? prepare_socket(endpoint, descriptor, error)
                           : endpoint->transport == PW_TRANSPORT_HID ||
                                 pw_serial_prepare(descriptor, endpoint->address, endpoint->serial,
                                                   "[device] address", error);
    if (!ready) {
        close(descriptor);
    } else if (endpoint->transport == PW_TRANSPORT_SERIAL) {
        tcflush(descriptor, TCIFLUSH); /* what lay there is of no known age */
    }
    return ready ? descriptor : -1;
}

int pw_endpoint_accept(int listener)
{
    int descriptor = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (descriptor >= 0) {
        prepare_connection(descriptor);
    }
    return descriptor;
}
