/* `pulseward server enroll` */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "server/admin/setup/installation.h"
#include "server/admin/setup/server_config.h"
#include "server/cli/command.h"
#include "support/file.h"

static const char USAGE[] =
    "Usage: pulseward server enroll NAME --host HOST [OPTION]...\n"
    "Gives a further server, such as a standby, its own certificate and configuration, in\n"
    "servers/NAME beside the configuration of the first.\n\n"
    "  --host HOST         a name or address by which browsers reach it; may be repeated\n"
    "  --listen HOST:PORT  where it answers HTTPS (as the first server does)\n"
    "  --config FILE       the first server's configuration (" PW_DEFAULT_CONFIG ")\n";

static bool enroll(const char *config_path, const char *name, pw_installation server,
                   pw_error *error)
{
    pw_server_config first;
    if (!pw_server_config_load(config_path, &first, error)) {
        return false;
    }
    pw_path folder = pw_path_parent(config_path);
    server.folder = folder.text;
    server.database = first.database.connection;
    server.listen = server.listen != NULL ? server.listen : first.http.listen;
    if (!pw_installation_add_server(&server, name, first.broker.address, error)) {
        return false;
    }
    printf("Reload the broker, so that it reads %s/broker/acl.\n"
           "Copy %s/servers/%s to the new machine, see that the database\n"
           "and the broker in its pulseward.conf can be reached from there, and run:\n\n"
           "  pulseward serve --config %s/pulseward.conf\n",
           folder.text, folder.text, name, name);
    return true;
}

bool pw_command_server(int argc, char **argv, pw_error *error)
{
    static const struct option OPTIONS[] = {
        {"host", required_argument, NULL, 'n'},
        {"listen", required_argument, NULL, 'l'},
        {"config", required_argument, NULL, 'c'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char *config_path = PW_DEFAULT_CONFIG;
    pw_installation server = {.extra_config = ""};
    for (int option; (option = getopt_long(argc, argv, ":h", OPTIONS, NULL)) != -1;) {
        switch (option) {
        case 'n':
            if (server.hosts.count == PW_MAX_HOSTS) {
                return PW_FAIL(error, "give --host at most %d times", PW_MAX_HOSTS);
            }
            server.hosts.names[server.hosts.count++] = optarg;
            break;
        case 'l':
            server.listen = optarg;
            break;
        case 'c':
            config_path = optarg;
            break;
        case 'h':
            fputs(USAGE, stdout);
            return true;
        default:
            return pw_command_bad_option(option, argv, error);
        }
    }
    if (optind != argc - 2 || strcmp(argv[optind], "enroll") != 0 || server.hosts.count == 0) {
        return PW_FAIL(error, "give enroll, a name and --host; see `pulseward server --help`");
    }
    return enroll(config_path, argv[optind + 1], server, error);
}
