#include "gateway/linux/config.h"

#include <stdio.h>

#include "gateway/linux/source.h"
#include "support/config.h"
#include "support/file.h"

static bool check_id(const char *id, pw_error *error)
{
    return pw_id_is_valid(id) || PW_FAIL(error, "an id is " PW_ID_RULE);
}

#define FIELD(member) PW_CONFIG_FIELD(pw_gateway_config, member)

static const pw_config_key KEYS[] = {
    {"gateway", "id", PW_CONFIG_TEXT, FIELD(id), .required = true, .check = check_id},
    {"gateway", "ward", PW_CONFIG_TEXT, FIELD(ward), .required = true, .check = check_id},
    {"broker", "address", PW_CONFIG_TEXT, FIELD(broker.address), .required = true},
    {"broker", "ca", PW_CONFIG_PATH, FIELD(broker.ca), .required = true},
    {"broker", "certificate", PW_CONFIG_PATH, FIELD(broker.certificate), .required = true},
    {"broker", "key", PW_CONFIG_PATH, FIELD(broker.key), .required = true},
    {"spool", "folder", PW_CONFIG_PATH, FIELD(spool.folder)},
    {"spool", "hours", PW_CONFIG_NUMBER, FIELD(spool.hours), .min = 0.05, .max = 24 * 30},
    {"source", "kind", PW_CONFIG_TEXT, FIELD(source_kind), .required = true,
     .check = pw_sample_source_check_kind},
    {"simulator", "seed", PW_CONFIG_INTEGER, FIELD(simulator.seed), .max = UINT32_MAX},
    {"simulator", "sensors", PW_CONFIG_TEXT, FIELD(simulator.sensors)},
    {"simulator", "story", PW_CONFIG_TEXT, FIELD(simulator.story)},
    {"replay", "file", PW_CONFIG_PATH, FIELD(replay_file)},
    {"serial", "device", PW_CONFIG_PATH, FIELD(serial.device)},
    {"serial", "baud", PW_CONFIG_INTEGER, FIELD(serial.baud), .min = 9600, .max = 921600},
    {"emulator", "image", PW_CONFIG_PATH, FIELD(emulator_image)},
    {"lines", "columns", PW_CONFIG_TEXT, FIELD(lines.columns)},
    {"lines", "rate", PW_CONFIG_NUMBER, FIELD(lines.rate_hz), .min = 4, .max = PW_MAX_RATE_HZ},
    {"lines", "resolution", PW_CONFIG_NUMBER, FIELD(lines.resolution), .min = 1e-9, .max = 1e3},
    {"lines", "full_scale", PW_CONFIG_NUMBER, FIELD(lines.full_scale), .max = INT32_MAX},
    {"max3010x", "device", PW_CONFIG_PATH, FIELD(i2c_device)},
    {"max3010x", "rate", PW_CONFIG_INTEGER, FIELD(max3010x.rate_hz), .min = 50, .max = 400},
    {"max3010x", "averaging", PW_CONFIG_INTEGER, FIELD(max3010x.averaging), .min = 1, .max = 16},
    {"max3010x", "swapped", PW_CONFIG_FLAG, FIELD(max3010x.swapped)},
    {"device", "driver", PW_CONFIG_TEXT, FIELD(device.driver)},
    {"device", "transport", PW_CONFIG_TEXT, FIELD(device.transport)},
    {"device", "address", PW_CONFIG_TEXT, FIELD(device.address)},
    {"device", "baud", PW_CONFIG_INTEGER, FIELD(device.baud), .min = 2400, .max = 921600},
    {"device", "parity", PW_CONFIG_TEXT, FIELD(device.parity)},
    {"device", "bed", PW_CONFIG_TEXT, FIELD(device.bed)},
    {"device", "capture", PW_CONFIG_PATH, FIELD(device.capture)},
    {"device", "simulated", PW_CONFIG_FLAG, FIELD(device.simulated)},
    {"spo2_curve", "a", PW_CONFIG_NUMBER, FIELD(spo2_curve.a), .min = 0, .max = 200},
    {"spo2_curve", "b", PW_CONFIG_NUMBER, FIELD(spo2_curve.b), .min = -200, .max = 200},
    {"spo2_curve", "c", PW_CONFIG_NUMBER, FIELD(spo2_curve.c), .min = -200, .max = 200},
};

bool pw_gateway_config_load(const char *path, pw_gateway_config *config, pw_error *error)
{
    *config = (pw_gateway_config){
        .spool.hours = 24,
        .simulator.sensors = "probe",
        .serial.baud = 115200,
        .lines = {.columns = "red ir", .resolution = 1},
        .max3010x = {.rate_hz = 400, .averaging = 4},
        .i2c_device = "/dev/i2c-1",
    };
    snprintf(config->spool.folder, sizeof config->spool.folder, "%s/spool",
             pw_path_parent(path).text);
    return pw_config_load(path, KEYS, PW_COUNT_OF(KEYS), config, error);
}

pw_spo2_curve pw_gateway_config_curve(const pw_gateway_config *config)
{
    if (config->spo2_curve.a == 0) {
        return pw_spo2_default_curve;
    }
    return (pw_spo2_curve){(float)config->spo2_curve.a, (float)config->spo2_curve.b,
                           (float)config->spo2_curve.c};
}
