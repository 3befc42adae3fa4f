/* A bedside's gateway.conf. */
#ifndef PW_GATEWAY_LINUX_CONFIG_H
#define PW_GATEWAY_LINUX_CONFIG_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#include "gateway/linux/transport.h"
#include "gateway/sources/max3010x.h"
#include "gateway/sources/printed.h"
#include "proto/id.h"
#include "proto/mqtt/settings.h"
#include "support/error.h"

typedef struct {
    char id[PW_ID_SIZE];
    char ward[PW_ID_SIZE];
    pw_mqtt_settings broker;
    struct {
        char folder[PATH_MAX];
        double hours;
    } spool;
    char source_kind[16];
    struct {
        int64_t seed;
        char sensors[32];
        char story[32]; /* empty for a calm patient */
    } simulator;
    char replay_file[PATH_MAX];
    struct {
        char device[PATH_MAX];
        int64_t baud;
    } serial;
    char emulator_image[PATH_MAX];
    pw_device_settings device;
    pw_printed_settings lines;
    pw_max3010x_settings max3010x;
    char i2c_device[PATH_MAX];
    struct {
        double a;
        double b;
        double c;
    } spo2_curve;
} pw_gateway_config;

bool pw_gateway_config_load(const char *path, pw_gateway_config *config, pw_error *error);

/* The curve of a real sensor. */
pw_spo2_curve pw_gateway_config_curve(const pw_gateway_config *config);

#endif
