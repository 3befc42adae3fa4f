#include "server/admin/setup/server_config.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "proto/id.h"
#include "server/web/http/address.h"
#include "support/config.h"
#include "support/file.h"
#include "support/macros.h"
#include "support/text.h"

static bool check_address(const char *value, pw_error *error)
{
    pw_address address;
    return pw_address_parse(value, &address, error);
}

static bool check_url(const char *value, pw_error *error)
{
    static const char SCHEME[] = "https://";
    static const char HOST_AND_PORT[] = "abcdefghijklmnopqrstuvwxyz0123456789-._:[]";
    size_t start = strlen(SCHEME);
    if (strncmp(value, SCHEME, start) != 0 || value[start] == '\0' ||
        value[start + strspn(value + start, HOST_AND_PORT)] != '\0') {
        return PW_FAIL(error, "\"%s\" is not https://HOST[:PORT], in lower case and with no path",
                       value);
    }
    return true;
}

static bool check_domain(const char *value, pw_error *error)
{
    return value[strspn(value, "abcdefghijklmnopqrstuvwxyz0123456789-.")] == '\0' ||
           PW_FAIL(error, "\"%s\" is not a domain name in lower case", value);
}

static bool check_wards(const char *value, pw_error *error)
{
    char list[PW_CONFIG_WARDS_SIZE];
    pw_text_copy(list, sizeof list, value);
    char *rest = list;
    for (const char *id; (id = strtok_r(rest, " ", &rest)) != NULL;) {
        if (!pw_id_is_valid(id)) {
            return PW_FAIL(error, "\"%s\" is not " PW_ID_RULE "; put spaces between the wards", id);
        }
    }
    return true;
}

enum {
    MAX_DAYS = 36500
};

#define FIELD(member) PW_CONFIG_FIELD(pw_server_config, member)

static const pw_config_key KEYS[] = {
    {"server", "url", PW_CONFIG_TEXT, FIELD(server.url), .check = check_url},
    {"server", "wards", PW_CONFIG_TEXT, FIELD(server.wards), .check = check_wards},
    {"server", "state", PW_CONFIG_PATH, FIELD(server.state)},
    {"database", "connection", PW_CONFIG_TEXT, FIELD(database.connection), .required = true},
    {"retention", "waveform_days", PW_CONFIG_INTEGER, FIELD(retention.waveform_days),
     .max = MAX_DAYS},
    {"retention", "trend_days", PW_CONFIG_INTEGER, FIELD(retention.trend_days), .max = MAX_DAYS},
    {"retention", "summary_days", PW_CONFIG_INTEGER, FIELD(retention.summary_days),
     .max = MAX_DAYS},
    {"broker", "address", PW_CONFIG_TEXT, FIELD(broker.address), .required = true},
    {"broker", "ca", PW_CONFIG_PATH, FIELD(broker.ca), .required = true},
    {"broker", "certificate", PW_CONFIG_PATH, FIELD(broker.certificate), .required = true},
    {"broker", "key", PW_CONFIG_PATH, FIELD(broker.key), .required = true},
    {"http", "listen", PW_CONFIG_TEXT, FIELD(http.listen), .required = true,
     .check = check_address},
    {"http", "certificate", PW_CONFIG_PATH, FIELD(http.certificate), .required = true},
    {"http", "key", PW_CONFIG_PATH, FIELD(http.key), .required = true},
    {"http", "cookie_domain", PW_CONFIG_TEXT, FIELD(http.cookie_domain), .check = check_domain},
    {"hl7", "facility", PW_CONFIG_TEXT, FIELD(hl7.facility)},
    {"hl7", "receiver", PW_CONFIG_TEXT, FIELD(hl7.out.receiver), .check = check_address},
    {"hl7", "receiving_application", PW_CONFIG_TEXT, FIELD(hl7.out.application)},
    {"hl7", "receiving_facility", PW_CONFIG_TEXT, FIELD(hl7.out.facility)},
    {"hl7", "interval_s", PW_CONFIG_INTEGER, FIELD(hl7.out.interval_s), .min = 0, .max = 3600},
    {"hl7", "queue_mb", PW_CONFIG_INTEGER, FIELD(hl7.out.queue_mb), .min = 1, .max = 2000},
    {"hl7", "ca", PW_CONFIG_PATH, FIELD(hl7.out.tls.ca)},
    {"hl7", "certificate", PW_CONFIG_PATH, FIELD(hl7.out.tls.certificate)},
    {"hl7", "key", PW_CONFIG_PATH, FIELD(hl7.out.tls.key)},
    {"adt", "listen", PW_CONFIG_TEXT, FIELD(hl7.in.listen), .check = check_address},
    {"adt", "senders", PW_CONFIG_TEXT, FIELD(hl7.in.senders)},
    {"adt", "ca", PW_CONFIG_PATH, FIELD(hl7.in.tls.ca)},
    {"adt", "certificate", PW_CONFIG_PATH, FIELD(hl7.in.tls.certificate)},
    {"adt", "key", PW_CONFIG_PATH, FIELD(hl7.in.tls.key)},
    {"paging", "allowed", PW_CONFIG_TEXT, FIELD(paging.allowed)},
    {"paging", "ca", PW_CONFIG_PATH, FIELD(paging.ca)},
    {"paging", "contact", PW_CONFIG_TEXT, FIELD(paging.contact)},
    {"demo", "plain_port", PW_CONFIG_INTEGER, FIELD(demo.plain_port), .min = 0, .max = UINT16_MAX},
    {"demo", "sign_in_code_file", PW_CONFIG_PATH, FIELD(demo.sign_in_code_file)},
};

/* An address that stands for every interface names no machine, so the host's name takes its place.
 */
static void derive_url(pw_server_config *config)
{
    const char *listen = config->http.listen;
    const char *port = strrchr(listen, ':');
    char host[PW_CONFIG_ADDRESS_SIZE];
    snprintf(host, sizeof host, "%.*s", (int)(port - listen), listen);
    if (strcmp(host, "0.0.0.0") == 0 || strcmp(host, "[::]") == 0) {
        gethostname(host, sizeof host);
    }
    snprintf(config->server.url, sizeof config->server.url, "https://%s%s", host, port);
}

/* systemd names a service's folder in the environment. */
static void derive_state(pw_server_config *config, const char *config_path)
{
    const char *given = getenv("STATE_DIRECTORY");
    pw_path beside = pw_path_format("%s/state", pw_path_parent(config_path).text);
    pw_text_copy(config->server.state, sizeof config->server.state,
                 given != NULL ? given : beside.text);
}

bool pw_server_config_load(const char *path, pw_server_config *config, pw_error *error)
{
    memset(config, 0, sizeof *config);
    config->retention =
        (pw_retention_settings){.waveform_days = 14, .trend_days = 90, .summary_days = 730};
    config->hl7.out.interval_s = 60;
    config->hl7.out.queue_mb = 64;
    pw_text_copy(config->hl7.in.senders, sizeof config->hl7.in.senders, "127.0.0.1 ::1");
    if (!pw_config_load(path, KEYS, PW_COUNT_OF(KEYS), config, error)) {
        return false;
    }
    if (config->server.url[0] == '\0') {
        derive_url(config);
    }
    if (config->server.state[0] == '\0') {
        derive_state(config, path);
    }
    return true;
}

static bool is_open_to_all(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && (status.st_mode & S_IROTH) != 0;
}

bool pw_server_config_check_files(const pw_server_config *config, pw_error *error)
{
    for (size_t i = 0; i < PW_COUNT_OF(KEYS); i++) {
        const pw_config_key *key = &KEYS[i];
        const char *path = (const char *)config + key->offset;
        if (key->type == PW_CONFIG_PATH && key->required && access(path, R_OK) != 0) {
            return PW_FAIL(error, "[%s] %s: cannot read %s: %s; mend its path or its permissions",
                           key->section, key->name, path, strerror(errno));
        }
        if (strcmp(key->name, "key") == 0 && is_open_to_all(path)) {
            return PW_FAIL(error, "[%s] key: any user can read %s; run chmod 600 on it",
                           key->section, path);
        }
    }
    return true;
}
