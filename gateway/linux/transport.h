/* How a monitor is reached, and the opening of that port or socket. Nothing here waits. */
#ifndef PW_GATEWAY_LINUX_TRANSPORT_H
#define PW_GATEWAY_LINUX_TRANSPORT_H

#include <limits.h>
#include <sys/socket.h>

#include "proto/devices/driver.h"
#include "support/error.h"

/* The section [device] of a gateway.conf. An empty text or a zero leaves the driver's usual. */
typedef struct {
    char driver[32];
    char transport[16];
    char address[PATH_MAX];
    int64_t baud;
    char parity[8];
    char bed[PW_DEVICE_BED_SIZE];
    char capture[PATH_MAX];
    bool simulated; /* no patient is attached, whatever the device says */
} pw_device_settings;

typedef struct {
    const pw_driver *driver;
    pw_transport transport;
    char address[PATH_MAX]; /* a path, or a host and port, as a person wrote it */
    pw_serial_settings serial;
    struct sockaddr_storage socket_address;
    socklen_t socket_address_size;
} pw_endpoint;

extern const char *const pw_parity_names[3];

bool pw_driver_has_transport(const pw_driver *driver, pw_transport transport);

/* Checks the settings. A host's name is looked up here, once. */
bool pw_endpoint_from_settings(const pw_device_settings *settings, pw_endpoint *endpoint,
                               pw_error *error);

/* A descriptor that never blocks, or -1. A TCP connection may still be under way. */
int pw_endpoint_open(const pw_endpoint *endpoint, pw_error *error);

/* The next connection to a listening descriptor, or -1. */
int pw_endpoint_accept(int listener);

#endif
