/* `pulseward demo` */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/admin/demo/beds.h"
#include "server/cli/command.h"
#include "server/web/http/address.h"
#include "support/file.h"
#include "support/text.h"

static const char USAGE[] =
    "Usage: pulseward demo [OPTION]...\n"
    "Runs a ward of simulated beds on this machine until Ctrl-C.\n\n"
    "  --beds N       how many simulated beds (12, and those of --monitors)\n"
    "  --monitors     add two beds that stand-ins feed through the drivers for other makers\n"
    "  --port P       the HTTPS port, or 0 for any free one (8443)\n"
    "  --state DIR    where data, certificates and logs stay (~/.local/state/pulseward/demo)\n"
    "  --calm         keep every patient stable until provoked\n"
    "  --replay FILE  add a bed that plays a recording; may be repeated\n"
    "  --firmware ELF add a bed whose gateway is this firmware, under QEMU\n"
    "  --adt-port P   take ADT messages on this port of 127.0.0.1; demo^^bed-01 is a location\n"
    "  --hl7-receiver HOST:PORT\n"
    "                 send vitals and alarms there, as HL7\n";

static const struct option LONG_OPTIONS[] = {
    {"beds", required_argument, NULL, 'b'},
    {"port", required_argument, NULL, 'p'},
    {"state", required_argument, NULL, 's'},
    {"calm", no_argument, NULL, 'c'},
    {"replay", required_argument, NULL, 'r'},
    {"firmware", required_argument, NULL, 'f'},
    {"adt-port", required_argument, NULL, 'a'},
    {"hl7-receiver", required_argument, NULL, 'l'},
    {"monitors", no_argument, NULL, 'm'},
    {"help", no_argument, NULL, 'h'},
    {0},
};

static pw_path default_folder(void)
{
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (state != NULL && state[0] == '/') {
        return pw_path_format("%s/pulseward/demo", state);
    }
    return pw_path_format("%s/.local/state/pulseward/demo", home != NULL ? home : ".");
}

static bool take_option(int option, char **argv, pw_demo_options *options, pw_error *error)
{
    int64_t number = 0;
    switch (option) {
    case 'b':
        return pw_demo_parse_bed_count(optarg, options, error);
    case 'p':
        if (!pw_text_to_integer(optarg, 0, UINT16_MAX, &number)) {
            return PW_FAIL(error, "--port takes a number from 0 to 65535, not \"%s\"", optarg);
        }
        options->port = (int)number;
        return true;
    case 's':
        options->folder = optarg;
        return true;
    case 'c':
        options->calm = true;
        return true;
    case 'm':
        options->monitors = true;
        return true;
    case 'r':
        if (options->replay_count == PW_DEMO_MAX_REPLAYS) {
            return PW_FAIL(error, "give --replay at most %d times", PW_DEMO_MAX_REPLAYS);
        }
        options->replays[options->replay_count++] = optarg;
        return true;
    case 'f':
        options->firmware = optarg;
        return true;
    case 'a':
        if (!pw_text_to_integer(optarg, 1, UINT16_MAX, &number)) {
            return PW_FAIL(error, "--adt-port takes a number from 1 to 65535, not \"%s\"", optarg);
        }
        options->adt_port = (int)number;
        return true;
    case 'l':
        options->hl7_receiver = optarg;
        return pw_address_parse(optarg, &(pw_address){0}, error);
    default:
        return pw_command_bad_option(option, argv, error);
    }
}

bool pw_command_demo(int argc, char **argv, pw_error *error)
{
    pw_path folder = default_folder();
    pw_demo_options options = {.folder = folder.text, .port = 8443, .simulated_beds = 12};
    bool has_count = false;
    for (int option; (option = getopt_long(argc, argv, ":h", LONG_OPTIONS, NULL)) != -1;) {
        if (option == 'h') {
            fputs(USAGE, stdout);
            return true;
        }
        has_count |= option == 'b';
        if (!take_option(option, argv, &options, error)) {
            return false;
        }
    }
    if (optind < argc) {
        return PW_FAIL(error, "\"%s\" is not an option; to play a recording, use --replay FILE",
                       argv[optind]);
    }
    options.monitors |= !has_count;
    if (pw_demo_bed_count(&options) == 0) {
        return PW_FAIL(error, "the ward would have no bed; raise --beds or add --replay FILE");
    }
    return pw_demo_run(&options, error);
}
