/* `pulseward serve`: runs the server of an installation until it is told to stop. */
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <uv.h>

#include "server/admin/setup/server_config.h"
#include "server/cli/command.h"
#include "server/record/store/database.h"
#include "server/ward/service/restart.h"
#include "server/ward/service/service.h"
#include "server/web/api/api.h"
#include "support/clock.h"
#include "support/log.h"

static const char USAGE[] =
    "Usage: pulseward serve --config FILE [--check]\n"
    "\n"
    "Monitors the beds of an installation until SIGINT or SIGTERM.\n"
    "\n"
    "  --config FILE  the pulseward.conf that `pulseward init` wrote\n"
    "  --check        check the settings, the files they name and the database, then exit\n";

static const int STOP_SIGNALS[] = {SIGINT, SIGTERM};

enum {
    /* The beds wait no longer than this for a database that is slow, or has much to take. */
    PATIENCE_MS = 3000,
    POLL_MS = 10,
};

typedef struct {
    uv_loop_t loop;
    uv_signal_t signals[PW_COUNT_OF(STOP_SIGNALS)];
    bool stopping;
    pw_local_state *local_state;
    pw_store *store;
    pw_retention retention;
    pw_ward_service *service;
    pw_ward *ward;
    pw_hl7 *hl7;
    pw_api *api;
} server;

static bool start_api(server *self, const pw_server_config *config, pw_error *error)
{
    const pw_api_settings settings = {.listen = config->http.listen,
                                      .certificate_path = config->http.certificate,
                                      .key_path = config->http.key,
                                      .cookie_domain = config->http.cookie_domain,
                                      .hl7 = self->hl7,
                                      .paging = &config->paging,
                                      .broker = &config->broker,
                                      .plain_port = (int)config->demo.plain_port,
                                      .sign_in_code_path = config->demo.sign_in_code_file};
    self->api = pw_api_start(&self->loop, &settings, self->ward, self->store, error);
    return self->api != NULL;
}

static bool start_parts(server *self, const pw_server_config *config, pw_database *database,
                        pw_error *error)
{
    pw_retention_start(&self->retention, &self->loop, self->store, &config->retention);
    const pw_ward_settings settings = {
        .store = self->store, .url = config->server.url, .home_wards = config->server.wards};
    self->service = pw_ward_service_create(&self->loop, &settings);
    self->ward = pw_ward_service_ward(self->service);
    /* The ports come first: a server started twice must fail before it takes the other's place. */
    return start_api(self, config, error) &&
           pw_hl7_start(self->hl7, &self->loop, self->ward, self->store, database,
                        config->server.url, error) &&
           pw_ward_service_start(self->service, &config->broker, database, error);
}

static bool can_resume(const server *self, const pw_server_config *config)
{
    return self->local_state != NULL &&
           pw_can_restart_alone(self->local_state, config->database.connection, pw_wall_ms());
}

/* Settings that served the last run are not doubted, whatever the database says to them now. */
static bool open_store(server *self, const pw_server_config *config, pw_error *error)
{
    const char *connection = config->database.connection;
    self->local_state = pw_local_state_open(config->server.state, error);
    bool settings_hold = can_resume(self, config) || pw_database_check_settings(connection, error);
    if (!settings_hold || self->local_state == NULL) {
        return false;
    }
    self->store = pw_store_open(&self->loop, connection, self->local_state, error);
    return self->store != NULL;
}

/*
 * Waits until the database has all that the last run left, and so knows no less than the local
 * state, or until the server is told to stop. False if it gives up.
 */
static bool await_database(server *self, bool for_ever)
{
    pw_store_probe(self->store);
    int64_t give_up_ms = pw_monotonic_ms() + PATIENCE_MS;
    bool said = false;
    while (!pw_store_has_caught_up(self->store) && !self->stopping) {
        if (!said && (!pw_store_is_available(self->store) || pw_monotonic_ms() > give_up_ms)) {
            if (!for_ever) {
                return false;
            }
            pw_log(PW_LOG_ERROR, "no bed is monitored: waiting for the database, since this server "
                                 "has no recent memory of the ward");
            said = true;
        }
        pw_sleep_ms(POLL_MS);
        uv_run(&self->loop, UV_RUN_NOWAIT);
    }
    return true;
}

static bool start(server *self, const pw_server_config *config, pw_error *error)
{
    self->hl7 = pw_hl7_create(&config->hl7, error);
    if (self->hl7 == NULL || !open_store(self, config, error)) {
        return false;
    }
    if (!await_database(self, !can_resume(self, config))) {
        pw_log(PW_LOG_WARNING, "starting without the database, with the ward as it last was");
        return start_parts(self, config, NULL, error);
    }
    if (self->stopping) {
        return true;
    }
    pw_database *database = pw_database_open(config->database.connection, error);
    if (database == NULL) {
        return false;
    }
    if (!can_resume(self, config)) {
        pw_local_state_empty(self->local_state);
    }
    bool started = start_parts(self, config, database, error);
    pw_database_close(database);
    return started;
}

/* Each part stops before those that it uses, and is freed once no callback can reach it. */
static void stop(server *self)
{
    if (self->api != NULL) {
        pw_api_stop(self->api);
    }
    if (self->hl7 != NULL) {
        pw_hl7_stop(self->hl7);
    }
    if (self->service != NULL) {
        pw_ward_service_stop(self->service);
    }
    pw_retention_stop(&self->retention);
    if (self->store != NULL) {
        pw_store_close(self->store);
    }
    for (size_t i = 0; i < PW_COUNT_OF(self->signals); i++) {
        uv_close((uv_handle_t *)&self->signals[i], NULL);
    }
    uv_run(&self->loop, UV_RUN_DEFAULT);
    if (self->api != NULL) {
        pw_api_destroy(self->api);
    }
    pw_hl7_destroy(self->hl7);
    if (self->service != NULL) {
        pw_ward_service_destroy(self->service);
    }
    pw_local_state_close(self->local_state);
}

static void on_signal(uv_signal_t *handle, int number)
{
    (void)number;
    PW_CONTAINER_OF(handle->loop, server, loop)->stopping = true;
    uv_stop(handle->loop);
}

static bool serve(const pw_server_config *config, pw_error *error)
{
    server self = {0};
    int status = uv_loop_init(&self.loop);
    if (status != 0) {
        return PW_FAIL(error, "cannot make an event loop: %s", uv_strerror(status));
    }
    signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; i < PW_COUNT_OF(self.signals); i++) {
        uv_signal_init(&self.loop, &self.signals[i]);
        uv_signal_start(&self.signals[i], on_signal, STOP_SIGNALS[i]);
    }

    bool started = start(&self, config, error);
    if (started && !self.stopping) {
        pw_log(PW_LOG_INFO, "serving %zu beds at https://%s", pw_ward_bed_count(self.ward),
               config->http.listen);
        uv_run(&self.loop, UV_RUN_DEFAULT);
        pw_log(PW_LOG_INFO, "stopping");
    }
    stop(&self);
    if (uv_loop_close(&self.loop) != 0 && started) {
        return PW_FAIL(error, "the event loop still had work when it was closed; report this bug");
    }
    return started;
}

/* Changes nothing and opens no port, so it is safe beside a running server. */
static bool check(const char *path, const pw_server_config *config, pw_error *error)
{
    pw_broker_list brokers;
    if (!pw_mqtt_settings_check(&config->broker, &brokers, error)) {
        return false;
    }
    pw_hl7 *hl7 = pw_hl7_create(&config->hl7, error);
    if (hl7 == NULL) {
        return false;
    }
    pw_hl7_destroy(hl7);
    pw_database *database = pw_database_connect(config->database.connection, error);
    if (database == NULL) {
        return false;
    }
    pw_database_close(database);
    printf("%s is in order.\n", path);
    return true;
}

bool pw_command_serve(int argc, char **argv, pw_error *error)
{
    static const struct option OPTIONS[] = {
        {"config", required_argument, NULL, 'c'},
        {"check", no_argument, NULL, 'k'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char *path = NULL;
    bool only_check = false;
    for (int option; (option = getopt_long(argc, argv, ":h", OPTIONS, NULL)) != -1;) {
        if (option == 'c') {
            path = optarg;
        } else if (option == 'k') {
            only_check = true;
        } else if (option == 'h') {
            fputs(USAGE, stdout);
            return true;
        } else {
            return pw_command_bad_option(option, argv, error);
        }
    }
    if (path == NULL || optind < argc) {
        return PW_FAIL(error, "name the settings, as in `pulseward serve --config FILE`");
    }
    pw_server_config config;
    if (!pw_server_config_load(path, &config, error) ||
        !pw_server_config_check_files(&config, error)) {
        return false;
    }
    return only_check ? check(path, &config, error) : serve(&config, error);
}
