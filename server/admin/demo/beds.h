/* The demo's beds: the simulated ones, then one for each recording. */
#ifndef PW_SERVER_ADMIN_DEMO_BEDS_H
#define PW_SERVER_ADMIN_DEMO_BEDS_H

#include "proto/id.h"
#include "server/admin/demo/demo.h"
#include "server/admin/demo/stand_ins.h"
#include "server/admin/setup/installation.h"

typedef struct {
    char text[PW_ID_SIZE];
} pw_demo_id;

/* Sets the number of simulated beds from an option's text. */
bool pw_demo_parse_bed_count(const char *text, pw_demo_options *options, pw_error *error);

size_t pw_demo_bed_count(const pw_demo_options *options);

pw_demo_id pw_demo_gateway_id(const pw_demo_options *options, size_t bed);

/* Opens each recording, so that a bad one is refused before anything starts. */
bool pw_demo_check_replays(const pw_demo_options *options, pw_error *error);

/* Enrols the beds and admits their patients. Beds of an earlier run are hidden, with their data. */
/* `stand_ins` may be NULL unless the options ask for monitors. */
bool pw_demo_enroll_beds(const pw_demo_options *options, const pw_installation *installation,
                         const pw_stand_ins *stand_ins, pw_error *error);

#endif
