#include "server/admin/demo/beds.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "proto/recording/recording.h"
#include "server/admin/setup/enrollment.h"
#include "server/admin/setup/firmware_source.h"
#include "server/record/store/registry.h"
#include "support/text.h"

#define WARD_ID "demo"
#define GATEWAY_PREFIX "demo-"

/* What each simulated bed has, and what befalls its patient. A larger ward repeats the list. */
static const struct {
    const char *sensors;
    const char *story;
} CAST[] = {
    {"probe", ""},
    {"probe", "restless"},
    {"probe", "loose_probe"},
    {"cuff", ""},
    {"spectral", ""},
    {"probe", "hypoxia"},
    {"paired", ""},
    {"pneumatic", ""},
    {"cardiac", "slow_heart"},
    {"three_detectors", ""},
    {"cuffless", "fast_heart"},
    {"probe", "weak_network"},
    {"cuff_and_ecg", ""},
    {"probe", "cold_hands"},
};

/* Plainly nobody's names. */
static const char *const PATIENT_NAMES[] = {
    "Alfa",    "Bravo", "Charlie", "Delta",  "Echo",     "Foxtrot", "Golf",   "Hotel",  "India",
    "Juliett", "Kilo",  "Lima",    "Mike",   "November", "Oscar",   "Papa",   "Quebec", "Romeo",
    "Sierra",  "Tango", "Uniform", "Victor", "Whiskey",  "X-ray",   "Yankee", "Zulu",
};

bool pw_demo_parse_bed_count(const char *text, pw_demo_options *options, pw_error *error)
{
    int64_t count = 0;
    if (!pw_text_to_integer(text, 0, PW_DEMO_MAX_BEDS, &count)) {
        return PW_FAIL(error, "the number of beds is from 0 to %d, not \"%s\"", PW_DEMO_MAX_BEDS,
                       text);
    }
    options->simulated_beds = (size_t)count;
    return true;
}

size_t pw_demo_bed_count(const pw_demo_options *options)
{
    return options->simulated_beds + options->replay_count + (options->firmware != NULL) +
           (options->monitors ? PW_STAND_IN_COUNT : 0);
}

/* The stand-ins' beds come last. PW_STAND_IN_COUNT for any other. */
static pw_stand_in stand_in_at(const pw_demo_options *options, size_t bed)
{
    size_t first = pw_demo_bed_count(options) - PW_STAND_IN_COUNT;
    return options->monitors && bed >= first ? (pw_stand_in)(bed - first) : PW_STAND_IN_COUNT;
}

static bool is_firmware_bed(const pw_demo_options *options, size_t bed)
{
    return options->firmware != NULL && bed == options->simulated_beds + options->replay_count;
}

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

/* Short enough to leave room in an id for a prefix and a number. */
static pw_demo_id slug_of(const char *path)
{
    const size_t longest = 15;
    pw_demo_id slug = {{0}};
    const char *name = file_name(path);
    for (size_t i = 0; i < longest && name[i] != '\0' && name[i] != '.'; i++) {
        unsigned char letter = (unsigned char)name[i];
        slug.text[i] = isalnum(letter) ? (char)tolower(letter) : '-';
    }
    return slug;
}

/* A recording's bed is named after its file, so that a later run adds to the same patient. */
static pw_demo_id bed_id(const pw_demo_options *options, size_t bed)
{
    if (is_firmware_bed(options, bed)) {
        return (pw_demo_id){"firmware"};
    }
    pw_demo_id id;
    if (stand_in_at(options, bed) != PW_STAND_IN_COUNT) {
        snprintf(id.text, sizeof id.text, "monitor-%u", stand_in_at(options, bed) + 1);
        return id;
    }
    if (bed < options->simulated_beds) {
        snprintf(id.text, sizeof id.text, "bed-%02zu", bed + 1);
        return id;
    }
    size_t replay = bed - options->simulated_beds;
    pw_demo_id slug = slug_of(options->replays[replay]);
    size_t namesakes = 0;
    for (size_t earlier = 0; earlier < replay; earlier++) {
        namesakes += strcmp(slug_of(options->replays[earlier]).text, slug.text) == 0;
    }
    snprintf(id.text, sizeof id.text, namesakes == 0 ? "replay-%s" : "replay-%s-%zu", slug.text,
             namesakes + 1);
    return id;
}

pw_demo_id pw_demo_gateway_id(const pw_demo_options *options, size_t bed)
{
    pw_demo_id id;
    snprintf(id.text, sizeof id.text, GATEWAY_PREFIX "%s", bed_id(options, bed).text);
    return id;
}

bool pw_demo_check_replays(const pw_demo_options *options, pw_error *error)
{
    for (size_t i = 0; i < options->replay_count; i++) {
        pw_recording *recording = pw_recording_open(options->replays[i], NULL, error);
        if (recording == NULL) {
            /* The reader's remedy may be an option that only `analyze` has. */
            if (strstr(error->message, " --") != NULL) {
                pw_error_prefix(error, "--replay needs a file that `pulseward analyze` reads with "
                                       "no option, so mend its columns. That command says");
            }
            return false;
        }
        pw_recording_close(recording);
    }
    return true;
}

typedef struct {
    char name[300];
    pw_template_text source;
} occupant;

static bool choose_occupant(const pw_demo_options *options, const pw_stand_ins *stand_ins,
                            size_t bed, occupant *chosen, pw_error *error)
{
    pw_stand_in stand_in = stand_in_at(options, bed);
    if (stand_in != PW_STAND_IN_COUNT) {
        snprintf(chosen->name, sizeof chosen->name, "Demo %s",
                 stand_in == PW_STAND_IN_MONITOR ? "Monitor" : "Oximeter");
        const pw_template_value values[] = {{"driver", pw_stand_in_driver(stand_in)},
                                            {"address", pw_stand_in_address(stand_ins, stand_in)},
                                            {NULL, NULL}};
        return pw_template_fill("source-stand-in.conf.in", values, &chosen->source, error);
    }
    if (is_firmware_bed(options, bed)) {
        snprintf(chosen->name, sizeof chosen->name, "Demo Firmware");
        return pw_emulator_source(options->firmware, &chosen->source, error);
    }
    if (bed >= options->simulated_beds) {
        snprintf(chosen->name, sizeof chosen->name, "Recording %s",
                 bed_id(options, bed).text + strlen("replay-"));
        return pw_replay_source(options->replays[bed - options->simulated_beds], &chosen->source,
                                error);
    }
    size_t round = bed / PW_COUNT_OF(PATIENT_NAMES);
    snprintf(chosen->name, sizeof chosen->name, round == 0 ? "Demo %s" : "Demo %s %zu",
             PATIENT_NAMES[bed % PW_COUNT_OF(PATIENT_NAMES)], round + 1);
    size_t part = bed % PW_COUNT_OF(CAST);
    return pw_simulator_source((unsigned)bed + 1, CAST[part].sensors,
                               options->calm ? "" : CAST[part].story, &chosen->source, error);
}

static bool enroll_bed(pw_database *database, const pw_demo_options *options,
                       const pw_installation *installation, const pw_stand_ins *stand_ins,
                       size_t bed, pw_error *error)
{
    occupant patient;
    pw_demo_id bed_name = bed_id(options, bed);
    pw_demo_id gateway_name = pw_demo_gateway_id(options, bed);
    char broker[300];
    pw_installation_broker_address(installation, broker, sizeof broker);
    const pw_gateway_request request = {
        .installation = installation->folder,
        .broker = broker,
        .ward_id = WARD_ID,
        .bed_id = bed_name.text,
        .gateway_id = gateway_name.text,
        .source = patient.source.text,
    };
    return choose_occupant(options, stand_ins, bed, &patient, error) &&
           pw_enroll_gateway(database, &request, error) &&
           pw_registry_admit_if_empty(database, bed_name.text, patient.name, error);
}

bool pw_demo_enroll_beds(const pw_demo_options *options, const pw_installation *installation,
                         const pw_stand_ins *stand_ins, pw_error *error)
{
    pw_database *database = pw_database_open(installation->database, error);
    bool enrolled = database != NULL && pw_registry_retire_beds(database, GATEWAY_PREFIX, error);
    for (size_t bed = 0; enrolled && bed < pw_demo_bed_count(options); bed++) {
        enrolled = enroll_bed(database, options, installation, stand_ins, bed, error);
    }
    pw_database_close(database);
    return enrolled;
}
