#include "gateway/linux/source.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/linux/device_source.h"
#include "gateway/linux/local.h"
#include "gateway/linux/remote.h"
#include "gateway/linux/sensors.h"
#include "gateway/simulator/simulator.h"
#include "gateway/sources/replay.h"
#include "support/memory.h"

static void offer(pw_error *error, size_t index, const char *choice)
{
    size_t length = strlen(error->message);
    snprintf(error->message + length, sizeof error->message - length, "%s%s",
             index == 0 ? "; choose from " : ", ", choice);
}

static bool read_simulator_options(const pw_gateway_config *config, pw_simulator_options *options,
                                   pw_error *error)
{
    *options = (pw_simulator_options){
        .seed = (uint64_t)config->simulator.seed,
        .story = pw_story_find(config->simulator.story),
    };
    if (!pw_sensors_find(config->simulator.sensors, &options->sensors)) {
        pw_error_set(error, "[simulator] sensors '%s' is not known", config->simulator.sensors);
        for (size_t i = 0; i < PW_SENSORS_COUNT; i++) {
            offer(error, i, pw_sensor_sets[i].name);
        }
        return false;
    }
    if (config->simulator.story[0] && !options->story) {
        pw_error_set(error, "[simulator] story '%s' is not known", config->simulator.story);
        for (size_t i = 0; i < pw_story_count; i++) {
            offer(error, i, pw_stories[i].name);
        }
        return false;
    }
    return true;
}

static pw_sample_source *open_simulator(const pw_gateway_config *config, pw_error *error)
{
    pw_simulator_options options;
    if (!read_simulator_options(config, &options, error)) {
        return NULL;
    }
    pw_simulator *simulator = pw_allocate(sizeof *simulator);
    pw_simulator_init(simulator, &options);
    pw_local_board board = {&simulator->board, .simulated = true, .owner = simulator,
                            .close = free};
    return pw_local_open(&board, error);
}

static bool is_given(const char *path, const char *key, pw_error *error)
{
    return path[0] != '\0' ||
           PW_FAIL(error, "%s is missing, and this kind of source needs it", key);
}

static void close_replay(void *replay)
{
    pw_replay_close(replay);
}

static pw_sample_source *open_replay(const pw_gateway_config *config, pw_error *error)
{
    if (!is_given(config->replay_file, "[replay] file", error)) {
        return NULL;
    }
    pw_replay *replay = pw_replay_open(config->replay_file, error);
    if (!replay) {
        return NULL;
    }
    pw_local_board board = {pw_replay_board(replay), .simulated = true, .owner = replay,
                            .close = close_replay};
    return pw_local_open(&board, error);
}

static pw_sample_source *open_serial(const pw_gateway_config *config, pw_error *error)
{
    return is_given(config->serial.device, "[serial] device", error)
               ? pw_remote_open(config->serial.device, config->serial.baud, error)
               : NULL;
}

static pw_sample_source *open_emulator(const pw_gateway_config *config, pw_error *error)
{
    return is_given(config->emulator_image, "[emulator] image", error)
               ? pw_remote_open(config->emulator_image, 0, error)
               : NULL;
}

typedef struct {
    const char *name;
    pw_sample_source *(*open)(const pw_gateway_config *config, pw_error *error);
} source_kind;

static const source_kind KINDS[] = {
    {"simulator", open_simulator},     {"replay", open_replay}, {"lines", pw_printed_open},
    {"max3010x", pw_max3010x_open},    {"serial", open_serial}, {"emulator", open_emulator},
    {"device", pw_device_source_open},
};

static const source_kind *find_kind(const char *name, pw_error *error)
{
    pw_error_set(error, "'%s' is not known", name);
    for (size_t i = 0; i < PW_COUNT_OF(KINDS); i++) {
        if (strcmp(KINDS[i].name, name) == 0) {
            return &KINDS[i];
        }
        offer(error, i, KINDS[i].name);
    }
    return NULL;
}

bool pw_sample_source_check_kind(const char *name, pw_error *error)
{
    return find_kind(name, error) != NULL;
}

pw_sample_source *pw_sample_source_open(const pw_gateway_config *config, pw_error *error)
{
    const source_kind *kind = find_kind(config->source_kind, error);
    return kind != NULL ? kind->open(config, error) : NULL;
}
