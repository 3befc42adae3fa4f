/* `pulseward init` */
#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/admin/demo/beds.h"
#include "server/admin/setup/installation.h"
#include "server/cli/command.h"
#include "server/record/store/database.h"
#include "support/file.h"
#include "support/text.h"

static const char USAGE[] =
    "Usage: pulseward init DIR --database CONNECTION [OPTION]...\n"
    "Makes an installation in DIR: a certificate authority, the configuration of the server and\n"
    "the broker, the database's tables and the user \"admin\".\n\n"
    "  --database CONNECTION  a libpq connection string, such as \"dbname=pulseward\"\n"
    "  --host NAME            a name or address by which gateways and browsers reach this\n"
    "                         machine; may be repeated (its host name)\n"
    "  --listen HOST:PORT     where the server answers HTTPS (0.0.0.0:8443)\n"
    "  --broker-port P        where the broker answers (8883)\n"
    "  --demo-beds N          also enrol N of the demo's simulated beds (0)\n";

static const struct option LONG_OPTIONS[] = {
    {"database", required_argument, NULL, 'd'},
    {"host", required_argument, NULL, 'n'},
    {"listen", required_argument, NULL, 'l'},
    {"broker-port", required_argument, NULL, 'p'},
    {"demo-beds", required_argument, NULL, 'b'},
    {"help", no_argument, NULL, 'h'},
    {0},
};

static const char *const LOOPBACK_HOSTS[] = {"localhost", "127.0.0.1"};

static bool take_option(int option, char **argv, pw_installation *installation,
                        pw_demo_options *demo, pw_error *error)
{
    int64_t port = 0;
    pw_hosts *hosts = &installation->hosts;
    switch (option) {
    case 'd':
        installation->database = optarg;
        return true;
    case 'n':
        if (hosts->count + PW_COUNT_OF(LOOPBACK_HOSTS) == PW_MAX_HOSTS) {
            return PW_FAIL(error, "give --host at most %zu times", hosts->count);
        }
        hosts->names[hosts->count++] = optarg;
        return true;
    case 'l':
        installation->listen = optarg;
        return true;
    case 'p':
        if (!pw_text_to_integer(optarg, 1, UINT16_MAX, &port)) {
            return PW_FAIL(error, "--broker-port takes a number from 1 to 65535, not \"%s\"",
                           optarg);
        }
        installation->broker_port = (int)port;
        return true;
    case 'b':
        return pw_demo_parse_bed_count(optarg, demo, error);
    default:
        return pw_command_bad_option(option, argv, error);
    }
}

/* The database is tried first, so that a mistake in its name leaves nothing half made. */
static bool install(pw_installation installation, const pw_demo_options *demo, pw_error *error)
{
    if (pw_file_exists(pw_path_format("%s/pulseward.conf", installation.folder).text)) {
        return PW_FAIL(error, "%s is an installation already; choose another folder",
                       installation.folder);
    }
    pw_database *database = pw_database_open(installation.database, error);
    if (database == NULL) {
        return false;
    }
    pw_database_close(database);

    pw_path folder;
    if (!pw_folder_make(installation.folder, 0755, error) ||
        !pw_path_absolute(installation.folder, &folder, error)) {
        return false;
    }
    pw_path broker_folder = pw_path_format("%s/broker", folder.text);
    installation.broker_folder = broker_folder.text;
    pw_password password;
    if (!pw_installation_write(&installation, error) ||
        !pw_installation_reset_admin(&installation, &password, error) ||
        !pw_demo_enroll_beds(demo, &installation, NULL, error)) {
        return false;
    }
    printf("Made the installation %s.\n\n"
           "  User      " PW_ADMIN_NAME "\n"
           "  Password  %s\n\n"
           "Next, start the broker and the server, and enrol a bed:\n\n"
           "  mosquitto -c %s/mosquitto.conf\n"
           "  pulseward serve --config %s/pulseward.conf\n"
           "  pulseward gateway enroll --help\n",
           folder.text, password.text, broker_folder.text, folder.text);
    return true;
}

bool pw_command_init(int argc, char **argv, pw_error *error)
{
    pw_installation installation = {
        .listen = "0.0.0.0:8443", .broker_interface = "", .broker_port = 8883, .extra_config = ""};
    pw_demo_options demo = {0};
    for (int option; (option = getopt_long(argc, argv, ":h", LONG_OPTIONS, NULL)) != -1;) {
        if (option == 'h') {
            fputs(USAGE, stdout);
            return true;
        }
        if (!take_option(option, argv, &installation, &demo, error)) {
            return false;
        }
    }
    if (optind != argc - 1 || installation.database == NULL) {
        return PW_FAIL(error, "init needs one folder and --database; see `pulseward init --help`");
    }
    installation.folder = argv[optind];

    pw_hosts *hosts = &installation.hosts;
    char host_name[256] = "";
    if (hosts->count == 0 && gethostname(host_name, sizeof host_name - 1) == 0) {
        hosts->names[hosts->count++] = host_name;
    }
    for (size_t i = 0; i < PW_COUNT_OF(LOOPBACK_HOSTS); i++) {
        hosts->names[hosts->count++] = LOOPBACK_HOSTS[i];
    }
    return install(installation, &demo, error);
}
