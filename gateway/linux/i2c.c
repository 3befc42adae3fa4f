/* Gives gateway/sources/max3010x.h a bus, through Linux's i2c-dev. */
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "gateway/linux/local.h"
#include "gateway/linux/sensors.h"
#include "support/memory.h"

typedef struct {
    pw_max3010x chip;
    pw_i2c bus;
    int descriptor;
} sensor;

static bool transfer(pw_i2c *bus, struct i2c_msg *messages, unsigned count)
{
    struct i2c_rdwr_ioctl_data transaction = {messages, count};
    return ioctl(PW_CONTAINER_OF(bus, sensor, bus)->descriptor, I2C_RDWR, &transaction) >= 0;
}

/* One transaction with a repeated start, so that nothing else on the bus comes between. */
static bool read_registers(pw_i2c *bus, uint8_t address, uint8_t *bytes, size_t count)
{
    struct i2c_msg messages[] = {
        {.addr = PW_MAX3010X_ADDRESS, .len = 1, .buf = &address},
        {.addr = PW_MAX3010X_ADDRESS, .flags = I2C_M_RD, .len = (uint16_t)count, .buf = bytes},
    };
    return transfer(bus, messages, PW_COUNT_OF(messages));
}

static bool write_register(pw_i2c *bus, uint8_t address, uint8_t value)
{
    uint8_t bytes[] = {address, value};
    struct i2c_msg message = {.addr = PW_MAX3010X_ADDRESS, .len = sizeof bytes, .buf = bytes};
    return transfer(bus, &message, 1);
}

static void poll_chip(void *owner, int64_t now_ms)
{
    sensor *self = owner;
    pw_max3010x_poll(&self->chip, now_ms);
}

static void close_sensor(void *owner)
{
    sensor *self = owner;
    pw_max3010x_stop(&self->chip);
    if (self->descriptor >= 0) {
        close(self->descriptor);
    }
    free(self);
}

static bool open_bus(sensor *self, const char *path, pw_error *error)
{
    self->descriptor = open(path, O_RDWR | O_CLOEXEC);
    if (self->descriptor < 0) {
        return PW_FAIL(error, "cannot open %s: %s; enable I2C, and join the group i2c", path,
                       strerror(errno));
    }
    unsigned long functions = 0;
    return (ioctl(self->descriptor, I2C_FUNCS, &functions) == 0 && (functions & I2C_FUNC_I2C)) ||
           PW_FAIL(error, "%s is not an I2C bus; correct the device", path);
}

pw_sample_source *pw_max3010x_open(const pw_gateway_config *config, pw_error *error)
{
    sensor *self = pw_allocate(sizeof *self);
    self->bus = (pw_i2c){read_registers, write_register};
    self->descriptor = -1;
    if (!pw_max3010x_init(&self->chip, &self->bus, &config->max3010x, error) ||
        !open_bus(self, config->i2c_device, error)) {
        pw_error_prefix(error, "[max3010x]");
        close_sensor(self);
        return NULL;
    }
    pw_inlet *inlet = &self->chip.inlet;
    inlet->board.layout.spo2_curve = pw_gateway_config_curve(config);
    pw_local_board board = {&inlet->board, .owner = self, .close = close_sensor, .inlet = inlet,
                            .poll = poll_chip};
    return pw_local_open(&board, error);
}
