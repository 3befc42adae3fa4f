/* `pulseward renew` */
#include <getopt.h>
#include <stdio.h>

#include "server/admin/setup/renewal.h"
#include "server/admin/setup/server_config.h"
#include "server/cli/command.h"
#include "support/file.h"
#include "support/text.h"

static const char USAGE[] =
    "Usage: pulseward renew [--within DAYS] [--config FILE]\n"
    "Renews the certificates of servers, broker and gateways that will soon expire, and says what\n"
    "to do with each. Keys stay the same, and nothing has to stop.\n\n"
    "  --within DAYS  how soon (60)\n"
    "  --config FILE  the server's configuration (" PW_DEFAULT_CONFIG ")\n";

enum {
    DEFAULT_DAYS = 60,
    MAX_DAYS = 10000,
};

static void report(const char *path, const char *next_step)
{
    printf("Renewed %s: %s.\n", path, next_step);
}

static bool renew(const char *config_path, int within_days, pw_error *error)
{
    pw_server_config config;
    if (!pw_server_config_load(config_path, &config, error)) {
        return false;
    }
    pw_path installation = pw_path_parent(config_path);
    const pw_renewal renewal = {installation.text, within_days, report};
    pw_database *database = pw_database_open(config.database.connection, error);
    bool renewed = database != NULL && pw_renew_certificates(database, &renewal, error);
    pw_database_close(database);
    if (renewed) {
        printf("Nothing is left to renew.\n");
    }
    return renewed;
}

bool pw_command_renew(int argc, char **argv, pw_error *error)
{
    static const struct option OPTIONS[] = {
        {"within", required_argument, NULL, 'w'},
        {"config", required_argument, NULL, 'c'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char *config_path = PW_DEFAULT_CONFIG;
    int64_t days = DEFAULT_DAYS;
    for (int option; (option = getopt_long(argc, argv, ":h", OPTIONS, NULL)) != -1;) {
        switch (option) {
        case 'w':
            if (!pw_text_to_integer(optarg, 0, MAX_DAYS, &days)) {
                return PW_FAIL(error, "--within takes a number of days, not \"%s\"", optarg);
            }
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
    if (optind != argc) {
        return PW_FAIL(error, "renew takes only options; see `pulseward renew --help`");
    }
    return renew(config_path, (int)days, error);
}
