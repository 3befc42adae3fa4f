#include "server/admin/demo/demo.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>

#include "server/admin/demo/beds.h"
#include "server/admin/demo/cluster.h"
#include "server/admin/demo/port.h"
#include "server/admin/demo/process.h"
#include "server/admin/setup/authority.h"
#include "server/admin/setup/template.h"
#include "support/clock.h"
#include "support/memory.h"
#include "support/random.h"

enum {
    START_PATIENCE_MS = 60000,
    START_POLL_MS = 20,
    /* Long enough for the station to show the fault before the demo mends it. */
    RESTART_DELAY_MS = 8000,
    WATCH_POLL_MS = 250,
};

/* In the order in which they start. They stop in reverse. */
enum {
    DATABASE,
    BROKER,
    SERVER,
    GATEWAYS,
    SERVICE_COUNT
};

typedef struct {
    const pw_demo_options *options;
    pw_path folder;
    pw_path logs;
    pw_path broker_folder;
    pw_path server_config;
    pw_path broker_program;
    pw_path server_program;
    pw_path gateway_program;
    pw_installation installation;
    pw_cluster cluster;
    pw_process services[SERVICE_COUNT];
    int port;
    int plain_port;
    char listen[24];
    pw_template_text extra_config;
    pw_password password;
    char sign_in_code[33];
    const char *broker_arguments[4];
    const char *server_arguments[5];
    const char *gateway_arguments[PW_DEMO_MAX_BEDS + PW_DEMO_MAX_REPLAYS + PW_STAND_IN_COUNT + 3];
    pw_path *gateway_configs;
    pw_stand_ins *stand_ins; /* NULL if there are none */
    sigset_t stop_signals;
    bool stopping;
} demo;

/* Sleeps, unless the user has asked to stop. */
static bool carry_on_after(demo *ward, long delay_ms)
{
    const struct timespec delay = {delay_ms / 1000, delay_ms % 1000 * 1000000};
    ward->stopping = ward->stopping || sigtimedwait(&ward->stop_signals, NULL, &delay) > 0;
    return !ward->stopping;
}

static bool find_programs(demo *ward, pw_error *error)
{
    if (!pw_path_absolute("/proc/self/exe", &ward->server_program, error) ||
        !pw_cluster_find(&ward->cluster, error)) {
        return false;
    }
    if (!pw_process_find("mosquitto", "/usr/sbin", &ward->broker_program)) {
        return PW_FAIL(error, "Mosquitto is not installed; run `apt-get install mosquitto`");
    }
    pw_path beside = pw_path_parent(ward->server_program.text);
    ward->gateway_program = pw_path_format("%s/pulseward-gateway", beside.text);
    if (!pw_file_exists(ward->gateway_program.text)) {
        return PW_FAIL(error, "%s is missing; build or install it", ward->gateway_program.text);
    }
    return true;
}

/* The lock lasts as long as this process. */
static bool claim_folder(demo *ward, pw_error *error)
{
    if (!pw_folder_make(ward->options->folder, 0700, error) ||
        !pw_path_absolute(ward->options->folder, &ward->folder, error)) {
        return false;
    }
    const char *folder = ward->folder.text;
    ward->server_config = pw_path_format("%s/pulseward.conf", folder);
    ward->broker_folder = pw_path_format("%s/broker", folder);
    ward->logs = pw_path_format("%s/logs", folder);
    pw_path lock_path = pw_path_format("%s/demo.lock", folder);
    if (pw_file_exists(ward->server_config.text) && !pw_file_exists(lock_path.text)) {
        return PW_FAIL(error, "%s is a real installation; give the demo another --state", folder);
    }
    int lock = open(lock_path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock < 0) {
        return PW_FAIL(error, "cannot write in %s: %s; choose another --state", folder,
                       strerror(errno));
    }
    if (flock(lock, LOCK_EX | LOCK_NB) != 0) {
        return PW_FAIL(error, "a demo is running in %s; stop it, or choose another --state",
                       folder);
    }
    return pw_folder_make(ward->logs.text, 0700, error);
}

static bool write_installation(demo *ward, pw_error *error)
{
    pw_installation *installation = &ward->installation;
    *installation = (pw_installation){
        .folder = ward->folder.text,
        .hosts = {{"127.0.0.1", "localhost"}, 2},
        .database = ward->cluster.connection,
        .listen = ward->listen,
        .broker_interface = "127.0.0.1",
        .broker_folder = PW_PROCESS_FOLDER,
        .extra_config = ward->extra_config.text,
    };
    if (!pw_port_reserve(&installation->broker_port, error) ||
        !pw_port_reserve(&ward->plain_port, error)) {
        return false;
    }
    char plain_port[8];
    snprintf(plain_port, sizeof plain_port, "%d", ward->plain_port);
    snprintf(ward->listen, sizeof ward->listen, "127.0.0.1:%d", ward->port);
    pw_random_text(ward->sign_in_code, sizeof ward->sign_in_code);
    const pw_demo_options *options = ward->options;
    char adt[64] = "";
    char hl7[sizeof(pw_path)] = "";
    if (options->adt_port != 0) {
        snprintf(adt, sizeof adt, "[adt]\nlisten = 127.0.0.1:%d\nsenders = 127.0.0.1\n",
                 options->adt_port);
    }
    if (options->hl7_receiver != NULL) {
        snprintf(hl7, sizeof hl7, "[hl7]\nreceiver = %s\ninterval_s = 5\n", options->hl7_receiver);
    }
    const pw_template_value values[] = {
        {"plain_port", plain_port}, {"adt", adt}, {"hl7", hl7}, {NULL, NULL}};
    return pw_template_fill("demo-server.conf.in", values, &ward->extra_config, error) &&
           pw_file_write(pw_path_format("%s/sign-in.code", installation->folder).text,
                         ward->sign_in_code, 0600, error) &&
           pw_authority_ensure(installation->folder, error) &&
           pw_cluster_prepare(&ward->cluster, installation, ward->logs.text, error) &&
           pw_installation_write(installation, error);
}

static void describe_services(demo *ward)
{
    size_t beds = pw_demo_bed_count(ward->options);
    ward->gateway_configs = pw_allocate(beds * sizeof *ward->gateway_configs);
    ward->gateway_arguments[0] = ward->gateway_program.text;
    for (size_t bed = 0; bed < beds; bed++) {
        ward->gateway_configs[bed] =
            pw_path_format("%s/gateways/%s/gateway.conf", ward->folder.text,
                           pw_demo_gateway_id(ward->options, bed).text);
        ward->gateway_arguments[1 + bed] = ward->gateway_configs[bed].text;
    }
    const char *const broker[] = {ward->broker_program.text, "-c",
                                  PW_PROCESS_FOLDER "/mosquitto.conf"};
    const char *const server[] = {ward->server_program.text, "serve", "--config",
                                  ward->server_config.text};
    memcpy(ward->broker_arguments, broker, sizeof broker);
    memcpy(ward->server_arguments, server, sizeof server);

    const char *logs = ward->logs.text;
    ward->services[DATABASE] = ward->cluster.process;
    ward->services[BROKER] = (pw_process){.name = "broker",
                                          .logs = logs,
                                          .arguments = ward->broker_arguments,
                                          .folder = ward->broker_folder.text,
                                          .user = "mosquitto",
                                          .stop_signal = SIGTERM};
    ward->services[SERVER] = (pw_process){.name = "server",
                                          .logs = logs,
                                          .arguments = ward->server_arguments,
                                          .stop_signal = SIGTERM};
    ward->services[GATEWAYS] = (pw_process){.name = "gateways",
                                            .logs = logs,
                                            .arguments = ward->gateway_arguments,
                                            .stop_signal = SIGTERM};
}

static bool is_ready(const demo *ward, int service)
{
    switch (service) {
    case DATABASE:
        return pw_cluster_is_ready(&ward->cluster);
    case BROKER:
        return pw_port_answers(ward->installation.broker_port);
    case SERVER:
        return pw_port_answers(ward->port);
    default:
        return true;
    }
}

static bool start_service(demo *ward, int service, pw_error *error)
{
    pw_process *process = &ward->services[service];
    int64_t deadline_ms = pw_monotonic_ms() + START_PATIENCE_MS;
    if (!pw_process_start(process, error)) {
        return false;
    }
    while (carry_on_after(ward, START_POLL_MS) && pw_process_check(process, error)) {
        if (is_ready(ward, service)) {
            return true;
        }
        if (pw_monotonic_ms() > deadline_ms) {
            return PW_FAIL(error, "the %s did not answer in %d s; see its log in %s", process->name,
                           START_PATIENCE_MS / 1000, process->logs);
        }
    }
    return false;
}

static bool start(demo *ward, pw_error *error)
{
    if (!(pw_demo_check_replays(ward->options, error) && find_programs(ward, error) &&
          pw_port_reserve(&ward->port, error) && claim_folder(ward, error) &&
          write_installation(ward, error))) {
        return false;
    }
    if (ward->options->monitors) {
        ward->stand_ins = pw_stand_ins_start(ward->options->calm, error);
        if (ward->stand_ins == NULL) {
            return false;
        }
    }
    describe_services(ward);
    return start_service(ward, DATABASE, error) && start_service(ward, BROKER, error) &&
           pw_installation_reset_admin(&ward->installation, &ward->password, error) &&
           pw_demo_enroll_beds(ward->options, &ward->installation, ward->stand_ins, error) &&
           start_service(ward, SERVER, error) && start_service(ward, GATEWAYS, error);
}

static void announce(const demo *ward)
{
    printf("\nPulseward is running with %zu beds. Ctrl-C stops it.\n\n"
           "  Central station   https://127.0.0.1:%d/\n"
           "  User              " PW_ADMIN_NAME "\n"
           "  Password          %s\n"
           "  Data and logs     %s\n\n"
           "Open this link to sign in once, with no certificate warning:\n\n"
           "  http://127.0.0.1:%d/welcome?code=%s\n\n",
           pw_demo_bed_count(ward->options), ward->port, ward->password.text, ward->folder.text,
           ward->plain_port, ward->sign_in_code);
    fflush(stdout);
}

/* Starts again whatever ends, as systemd would on a real ward. */
static void supervise(demo *ward)
{
    int64_t restart_at_ms[SERVICE_COUNT] = {0};
    while (carry_on_after(ward, WATCH_POLL_MS)) {
        for (int service = 0; service < SERVICE_COUNT; service++) {
            pw_process *process = &ward->services[service];
            pw_error error;
            bool well = process->pid != 0 ? pw_process_check(process, &error)
                                          : pw_monotonic_ms() < restart_at_ms[service] ||
                                                pw_process_start(process, &error);
            if (!well) {
                fprintf(stderr, "pulseward: %s; starting it again in %d s\n", error.message,
                        RESTART_DELAY_MS / 1000);
                restart_at_ms[service] = pw_monotonic_ms() + RESTART_DELAY_MS;
            }
        }
    }
}

bool pw_demo_run(const pw_demo_options *options, pw_error *error)
{
    demo *ward = pw_allocate(sizeof *ward);
    ward->options = options;
    ward->port = options->port;
    sigemptyset(&ward->stop_signals);
    sigaddset(&ward->stop_signals, SIGINT);
    sigaddset(&ward->stop_signals, SIGTERM);
    sigprocmask(SIG_BLOCK, &ward->stop_signals, NULL);
    signal(SIGPIPE, SIG_IGN); /* a closed terminal must not keep it from tidying up */

    if (start(ward, error)) {
        announce(ward);
        supervise(ward);
    }
    for (int service = SERVICE_COUNT - 1; service >= 0; service--) {
        pw_process_stop(&ward->services[service]);
    }
    pw_stand_ins_stop(ward->stand_ins);
    bool asked_to_stop = ward->stopping;
    free(ward->gateway_configs);
    free(ward);
    return asked_to_stop;
}
