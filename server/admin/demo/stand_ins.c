#include "server/admin/demo/stand_ins.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "server/admin/demo/drawn_patient.h"
#include "server/admin/demo/port.h"
#include "support/clock.h"
#include "support/memory.h"

enum {
    TICK_MS = 50,
    TICKS_PER_S = 1000 / TICK_MS,
};

struct pw_stand_ins {
    bool calm;
    int port;
    char addresses[PW_STAND_IN_COUNT][64];
    int connection; /* the monitor's; -1 until the gateway listens */
    int terminal;   /* the oximeter's end */
    int far_end;    /* held open, so that the terminal outlasts a gateway */
    pthread_t thread;
    atomic_bool stopping;
};

static void connect_monitor(pw_stand_ins *self)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)self->port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    self->connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (connect(self->connection, (struct sockaddr *)&address, sizeof address) != 0) {
        close(self->connection);
        self->connection = -1;
    }
}

static void send_report(pw_stand_ins *self, int64_t began_s, int64_t second)
{
    if (self->connection < 0) {
        connect_monitor(self);
    }
    if (self->connection < 0) {
        return;
    }
    char acknowledgements[4096];
    recv(self->connection, acknowledgements, sizeof acknowledgements, MSG_DONTWAIT);
    pw_buffer messages = {0};
    pw_drawn_patient_hl7(&messages, began_s, second, self->calm);
    if (send(self->connection, messages.data, messages.size, MSG_DONTWAIT | MSG_NOSIGNAL) !=
        (ssize_t)messages.size) {
        close(self->connection);
        self->connection = -1;
    }
    pw_buffer_free(&messages);
}

/* What no gateway reads is lost, as on a wire. */
static void send_packets(const pw_stand_ins *self, int64_t tick)
{
    uint8_t packets[PW_BCI_PACKETS_PER_S / TICKS_PER_S][PW_BCI_PACKET_BYTES];
    for (size_t i = 0; i < PW_COUNT_OF(packets); i++) {
        pw_drawn_patient_bci(packets[i], tick * (int64_t)PW_COUNT_OF(packets) + (int64_t)i);
    }
    if (write(self->terminal, packets, sizeof packets) < 0) {
        tcflush(self->far_end, TCIFLUSH);
    }
}

static void *run(void *context)
{
    pw_stand_ins *self = context;
    pw_instant began = pw_now();
    for (int64_t tick = 0; !atomic_load(&self->stopping); tick++) {
        int64_t wait_ms = began.monotonic_ms + tick * TICK_MS - pw_monotonic_ms();
        pw_sleep_ms(wait_ms > 0 ? wait_ms : 0);
        send_packets(self, tick);
        if (tick % TICKS_PER_S == 0) {
            send_report(self, began.wall_ms / 1000, tick / TICKS_PER_S);
        }
    }
    return NULL;
}

static bool open_terminal(pw_stand_ins *self, pw_error *error)
{
    char *path = self->addresses[PW_STAND_IN_OXIMETER];
    self->terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (self->terminal >= 0 && unlockpt(self->terminal) == 0 &&
        ptsname_r(self->terminal, path, sizeof self->addresses[0]) == 0) {
        self->far_end = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    }
    struct termios mode;
    if (self->far_end < 0 || tcgetattr(self->far_end, &mode) != 0) {
        return PW_FAIL(error, "cannot open a pseudo-terminal: %s; run the demo with --beds 12",
                       strerror(errno));
    }
    cfmakeraw(&mode);
    tcsetattr(self->far_end, TCSANOW, &mode);
    return true;
}

static void release(pw_stand_ins *self)
{
    const int descriptors[] = {self->connection, self->terminal, self->far_end};
    for (size_t i = 0; i < PW_COUNT_OF(descriptors); i++) {
        if (descriptors[i] >= 0) {
            close(descriptors[i]);
        }
    }
    free(self);
}

pw_stand_ins *pw_stand_ins_start(bool calm, pw_error *error)
{
    pw_stand_ins *self = pw_allocate(sizeof *self);
    self->calm = calm;
    self->connection = self->terminal = self->far_end = -1;
    if (open_terminal(self, error) && pw_port_reserve(&self->port, error)) {
        snprintf(self->addresses[PW_STAND_IN_MONITOR], sizeof self->addresses[0], "127.0.0.1:%d",
                 self->port);
        if (pthread_create(&self->thread, NULL, run, self) == 0) {
            return self;
        }
        pw_error_set(error, "cannot start a thread; raise the limits on memory and processes");
    }
    release(self);
    return NULL;
}

void pw_stand_ins_stop(pw_stand_ins *stand_ins)
{
    if (stand_ins != NULL) {
        atomic_store(&stand_ins->stopping, true);
        pthread_join(stand_ins->thread, NULL);
        release(stand_ins);
    }
}

const char *pw_stand_in_driver(pw_stand_in which)
{
    return which == PW_STAND_IN_MONITOR ? "hl7" : "bci";
}

const char *pw_stand_in_address(const pw_stand_ins *stand_ins, pw_stand_in which)
{
    return stand_ins->addresses[which];
}
