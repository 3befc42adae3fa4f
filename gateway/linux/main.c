/* pulseward-gateway: runs a bedside for each configuration file until it is told to stop. */
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "gateway/linux/bedside.h"
#include "gateway/linux/identify.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

static const char USAGE[] =
    "Usage: pulseward-gateway [--check] CONF...\n"
    "       pulseward-gateway --listen PORT\n"
    "\n"
    "Samples a bed's sensors and sends the samples to the server. Each CONF is a gateway.conf, as\n"
    "`pulseward gateway enroll` writes it, and runs one bedside. SIGINT or SIGTERM stops them.\n"
    "\n"
    "  --check    check the settings and the certificate files, then exit; it opens no sensor\n"
    "  --listen   say which monitor or oximeter is on a serial port, and how to configure it\n"
    "  --help     show this\n"
    "  --version  show the version\n";

typedef struct {
    const char *path;
    char id[PW_ID_SIZE];
    pw_bedside bedside;
} bed;

static bool open_bed(bed *beds, size_t index, const char *path, pw_error *error)
{
    pw_gateway_config config;
    if (!pw_gateway_config_load(path, &config, error)) {
        return false;
    }
    for (size_t i = 0; i < index; i++) {
        if (strcmp(beds[i].id, config.id) == 0) {
            return PW_FAIL(error, "%s and %s are both gateway %s; give each gateway once",
                           beds[i].path, path, config.id);
        }
    }
    beds[index].path = path;
    if (!pw_bedside_open(&beds[index].bedside, &config, error)) {
        pw_error_prefix(error, "%s", path);
        return false;
    }
    memcpy(beds[index].id, config.id, sizeof config.id);
    return true;
}

/* Each bedside has a socket and a spool, and the usual soft limit is 1,024. */
static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* Before paho starts its threads, which inherit the mask. */
static sigset_t block_stop_signals(void)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGINT);
    sigaddset(&stop, SIGTERM);
    sigprocmask(SIG_BLOCK, &stop, NULL);
    return stop;
}

static void run_until_signalled(bed *beds, size_t count, const sigset_t *stop)
{
    pw_log(PW_LOG_INFO, "running %zu bedside%s", count, count == 1 ? "" : "s");

    struct timespec wait;
    do {
        int64_t wake_ms = INT64_MAX;
        for (size_t i = 0; i < count; i++) {
            int64_t due_ms = pw_bedside_step(&beds[i].bedside);
            wake_ms = due_ms < wake_ms ? due_ms : wake_ms;
        }
        int64_t wait_ms = wake_ms - pw_monotonic_ms();
        wait = (struct timespec){.tv_nsec = wait_ms > 0 ? wait_ms * 1000000 : 0};
    } while (sigtimedwait(stop, NULL, &wait) < 0);
}

static bool run(char **paths, size_t count, pw_error *error)
{
    bed *beds = pw_allocate(count * sizeof *beds);
    sigset_t stop = block_stop_signals();
    raise_descriptor_limit();
    size_t opened = 0;
    while (opened < count && open_bed(beds, opened, paths[opened], error)) {
        opened++;
    }
    if (opened == count) {
        run_until_signalled(beds, count, &stop);
    }
    for (size_t i = 0; i < opened; i++) {
        pw_bedside_stop(&beds[i].bedside);
    }
    for (size_t i = 0; i < opened; i++) {
        pw_bedside_close(&beds[i].bedside);
    }
    free(beds);
    return opened == count;
}

/* Touches no sensor and no spool, so that it can run beside the gateway that has them. */
static bool check(char **paths, size_t count, pw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        pw_gateway_config config;
        pw_broker_list brokers;
        if (!pw_gateway_config_load(paths[i], &config, error)) {
            return false;
        }
        pw_endpoint endpoint;
        if (!pw_mqtt_settings_check(&config.broker, &brokers, error) ||
            (strcmp(config.source_kind, "device") == 0 &&
             !pw_endpoint_from_settings(&config.device, &endpoint, error))) {
            pw_error_prefix(error, "%s", paths[i]);
            return false;
        }
        printf("%s is in order.\n", paths[i]);
    }
    return true;
}

static bool obey_arguments(int argc, char **argv, pw_error *error)
{
    static const struct option OPTIONS[] = {
        {"check", no_argument, NULL, 'c'},
        {"listen", required_argument, NULL, 'l'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {0},
    };
    bool checks = false;
    for (int option; (option = getopt_long(argc, argv, ":h", OPTIONS, NULL)) != -1;) {
        switch (option) {
        case 'c':
            checks = true;
            break;
        case 'l':
            return pw_identify_device(optarg, stdout, error);
        case ':':
            return PW_FAIL(error, "--listen needs a serial port, such as /dev/ttyUSB0");
        case 'h':
            fputs(USAGE, stdout);
            return true;
        case 'v':
            puts("pulseward-gateway " PW_VERSION);
            return true;
        default:
            return PW_FAIL(error, "unknown option '%s'; see --help", argv[optind - 1]);
        }
    }
    size_t count = (size_t)(argc - optind);
    if (count == 0) {
        return PW_FAIL(error, "name at least one gateway.conf; see --help");
    }
    return checks ? check(argv + optind, count, error) : run(argv + optind, count, error);
}

int main(int argc, char **argv)
{
    /* A closed line or a limit on file size must fail a write, not end the monitoring. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    pw_error error;
    if (!obey_arguments(argc, argv, &error)) {
        fprintf(stderr, "pulseward-gateway: %s\n", error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
