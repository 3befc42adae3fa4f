/* `pulseward user add` */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "server/admin/setup/installation.h"
#include "server/admin/setup/server_config.h"
#include "server/cli/command.h"
#include "server/web/accounts/offline.h"
#include "support/random.h"

static const char USAGE[] =
    "Usage: pulseward user add NAME --role ROLE [OPTION]...\n"
    "Adds a user and prints a generated password. For a user who exists, it resets both.\n\n"
    "  --role ROLE       viewer, nurse, charge_nurse or admin\n"
    "  --ward WARD       confine the user to this ward; may be repeated (every ward)\n"
    "  --password-stdin  read the password from standard input instead\n"
    "  --token LABEL     also print a bearer token for programs\n"
    "  --config FILE     the server's configuration (" PW_DEFAULT_CONFIG ")\n";

static const struct option LONG_OPTIONS[] = {
    {"role", required_argument, NULL, 'r'},
    {"ward", required_argument, NULL, 'w'},
    {"password-stdin", no_argument, NULL, 'p'},
    {"token", required_argument, NULL, 't'},
    {"config", required_argument, NULL, 'c'},
    {"help", no_argument, NULL, 'h'},
    {0},
};

typedef struct {
    const char *config;
    const char *name;
    const char *role;
    const char *wards[PW_USER_MAX_WARDS];
    size_t ward_count;
    bool reads_password;
    const char *token_label;
} user_arguments;

static bool describe(const user_arguments *given, pw_user *user, pw_error *error)
{
    bool described = pw_user_init(user, given->name, given->role, error);
    for (size_t i = 0; described && i < given->ward_count; i++) {
        described = pw_user_add_ward(user, given->wards[i], error);
    }
    return described;
}

static bool add(const user_arguments *given, pw_error *error)
{
    pw_user user;
    pw_server_config config;
    if (!describe(given, &user, error) || !pw_server_config_load(given->config, &config, error)) {
        return false;
    }
    char password[1024];
    if (!given->reads_password) {
        pw_random_text(password, sizeof(pw_password));
    } else if (fgets(password, sizeof password, stdin) == NULL) {
        return PW_FAIL(error, "standard input has no password; write it there as one line");
    }
    password[strcspn(password, "\r\n")] = '\0';
    if (!pw_accounts_put_user(config.database.connection, &user, password, error)) {
        return false;
    }
    printf("User      %s\n", user.name);
    if (!given->reads_password) {
        printf("Password  %s\n", password);
    }
    if (given->token_label != NULL) {
        pw_secret token;
        if (!pw_accounts_make_token(config.database.connection, user.name, given->token_label,
                                    &token, error)) {
            return false;
        }
        printf("Token     %s\n", token.text);
    }
    return true;
}

bool pw_command_user(int argc, char **argv, pw_error *error)
{
    user_arguments given = {.config = PW_DEFAULT_CONFIG};
    for (int option; (option = getopt_long(argc, argv, ":h", LONG_OPTIONS, NULL)) != -1;) {
        switch (option) {
        case 'r':
            given.role = optarg;
            break;
        case 'w':
            if (given.ward_count == PW_USER_MAX_WARDS) {
                return PW_FAIL(error, "give --ward at most %d times", PW_USER_MAX_WARDS);
            }
            given.wards[given.ward_count++] = optarg;
            break;
        case 'p':
            given.reads_password = true;
            break;
        case 't':
            given.token_label = optarg;
            break;
        case 'c':
            given.config = optarg;
            break;
        case 'h':
            fputs(USAGE, stdout);
            return true;
        default:
            return pw_command_bad_option(option, argv, error);
        }
    }
    if (optind != argc - 2 || strcmp(argv[optind], "add") != 0 || given.role == NULL) {
        return PW_FAIL(error, "give add, a name and --role; see `pulseward user --help`");
    }
    given.name = argv[optind + 1];
    return add(&given, error);
}
