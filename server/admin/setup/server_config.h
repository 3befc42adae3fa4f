/* The settings of an installation, as pulseward.conf gives them. */
#ifndef PW_SERVER_ADMIN_SETUP_SERVER_CONFIG_H
#define PW_SERVER_ADMIN_SETUP_SERVER_CONFIG_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#include "proto/mqtt/settings.h"
#include "server/hospital/hl7/settings.h"
#include "server/record/store/retention.h"
#include "server/web/paging/settings.h"
#include "support/error.h"

#define PW_DEFAULT_CONFIG "/etc/pulseward/pulseward.conf"

enum {
    PW_CONFIG_ADDRESS_SIZE = 264, /* the longest host name, a colon and a port */
    PW_CONFIG_WARDS_SIZE = 2048,
    PW_CONFIG_CONNECTION_SIZE = 2048,
};

/* A relative path in the file starts at the file's own folder, and is resolved here. */
typedef struct {
    struct {
        char url[PW_CONFIG_ADDRESS_SIZE + 8]; /* https://host:port; by default from `listen` */
        char wards[PW_CONFIG_WARDS_SIZE];     /* ids between spaces */
        char state[PATH_MAX];                 /* the local state's folder */
    } server;
    struct {
        char connection[PW_CONFIG_CONNECTION_SIZE]; /* as libpq takes it */
    } database;
    pw_retention_settings retention;
    pw_mqtt_settings broker;
    struct {
        char listen[PW_CONFIG_ADDRESS_SIZE]; /* host:port */
        char certificate[PATH_MAX];
        char key[PATH_MAX];
        char cookie_domain[256];
    } http;
    pw_hl7_settings hl7;
    pw_paging_settings paging;
    struct {
        int64_t plain_port;               /* 0 for none */
        char sign_in_code_file[PATH_MAX]; /* empty for none */
    } demo;
} pw_server_config;

bool pw_server_config_load(const char *path, pw_server_config *config, pw_error *error);

/* Fails, naming the key, unless every certificate and private key that it names can be read. */
bool pw_server_config_check_files(const pw_server_config *config, pw_error *error);

#endif
