/* `pulseward gateway enroll` and `pulseward gateway revoke` */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "server/admin/setup/enrollment.h"
#include "server/admin/setup/firmware_source.h"
#include "server/admin/setup/server_config.h"
#include "server/cli/command.h"
#include "support/file.h"
#include "support/random.h"

static const char USAGE[] =
    "Usage: pulseward gateway enroll ID --ward WARD --bed BED [OPTION]...\n"
    "       pulseward gateway revoke ID [--config FILE]\n"
    "enroll gives a gateway a bed and a certificate, in gateways/ID beside the configuration.\n"
    "Run it again to renew the certificate. revoke shuts a gateway out and frees its bed.\n\n"
    "  --config FILE       the server's configuration (" PW_DEFAULT_CONFIG ")\n"
    "  --portable          it follows a patient, and BED is only where it waits\n"
    "  --simulate SENSORS  a simulated patient with these sensors (probe)\n"
    "  --replay FILE       a recording instead\n"
    "  --serial DEVICE     a microcontroller on a serial line instead\n";

static const struct option LONG_OPTIONS[] = {
    {"config", required_argument, NULL, 'c'},
    {"ward", required_argument, NULL, 'w'},
    {"bed", required_argument, NULL, 'b'},
    {"simulate", required_argument, NULL, 's'},
    {"replay", required_argument, NULL, 'r'},
    {"serial", required_argument, NULL, 'l'},
    {"portable", no_argument, NULL, 'p'},
    {"help", no_argument, NULL, 'h'},
    {0},
};

typedef struct {
    const char *config;
    const char *sensors;
    const char *replay;
    const char *serial;
    pw_gateway_request gateway;
} gateway_arguments;

static bool describe_source(const gateway_arguments *given, pw_template_text *source,
                            pw_error *error)
{
    if (given->serial != NULL) {
        return pw_serial_source(given->serial, source, error);
    }
    if (given->replay != NULL) {
        return pw_replay_source(given->replay, source, error);
    }
    uint16_t seed = 0;
    pw_random_bytes(&seed, sizeof seed);
    return pw_simulator_source(seed, given->sensors, "", source, error);
}

static bool enroll(pw_database *database, const gateway_arguments *given, pw_error *error)
{
    pw_gateway_request request = given->gateway;
    if (request.ward_id == NULL || request.bed_id == NULL) {
        return PW_FAIL(error, "say where the gateway is, with --ward and --bed");
    }
    pw_template_text source;
    request.source = source.text;
    if (!describe_source(given, &source, error) || !pw_enroll_gateway(database, &request, error)) {
        return false;
    }
    printf("Gateway %s %s bed %s. Copy %s/gateways/%s to the bedside, and there run:\n\n"
           "  pulseward-gateway %s/gateway.conf\n",
           request.gateway_id, request.portable ? "waits at" : "serves", request.bed_id,
           request.installation, request.gateway_id, request.gateway_id);
    return true;
}

static bool revoke_gateway(pw_database *database, const gateway_arguments *given, pw_error *error)
{
    const pw_gateway_request *request = &given->gateway;
    if (!pw_revoke_gateway(database, request->installation, request->gateway_id, error)) {
        return false;
    }
    printf("The server no longer hears gateway %s. Reload the broker, so that it reads\n"
           "%s/broker/revoked.crl and refuses it too.\n",
           request->gateway_id, request->installation);
    return true;
}

static bool perform(const char *action, gateway_arguments given, pw_error *error)
{
    bool enrolls = strcmp(action, "enroll") == 0;
    if (!enrolls && strcmp(action, "revoke") != 0) {
        return PW_FAIL(error, "\"%s\" is neither enroll nor revoke", action);
    }
    pw_server_config config;
    if (!pw_server_config_load(given.config, &config, error)) {
        return false;
    }
    pw_path installation = pw_path_parent(given.config);
    given.gateway.installation = installation.text;
    given.gateway.broker = config.broker.address;
    pw_database *database = pw_database_open(config.database.connection, error);
    bool done = database != NULL && (enrolls ? enroll : revoke_gateway)(database, &given, error);
    pw_database_close(database);
    return done;
}

bool pw_command_gateway(int argc, char **argv, pw_error *error)
{
    gateway_arguments given = {.config = PW_DEFAULT_CONFIG, .sensors = "probe"};
    for (int option; (option = getopt_long(argc, argv, ":h", LONG_OPTIONS, NULL)) != -1;) {
        switch (option) {
        case 'c':
            given.config = optarg;
            break;
        case 'w':
            given.gateway.ward_id = optarg;
            break;
        case 'b':
            given.gateway.bed_id = optarg;
            break;
        case 'p':
            given.gateway.portable = true;
            break;
        case 's':
            given.sensors = optarg;
            break;
        case 'r':
            given.replay = optarg;
            break;
        case 'l':
            given.serial = optarg;
            break;
        case 'h':
            fputs(USAGE, stdout);
            return true;
        default:
            return pw_command_bad_option(option, argv, error);
        }
    }
    if (optind != argc - 2) {
        return PW_FAIL(error, "give enroll or revoke, and an id; see `pulseward gateway --help`");
    }
    given.gateway.gateway_id = argv[optind + 1];
    return perform(argv[optind], given, error);
}
