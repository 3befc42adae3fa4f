/* The simulated ward, under its oracle, as each test finds it: person 1 is admitted to bed 0. */
#ifndef PW_TESTS_UNIT_WARD_SCENE_H
#define PW_TESTS_UNIT_WARD_SCENE_H

#include "tests/simulation/gateway.h"
#include "tests/simulation/server.h"
#include "tests/simulation/staff.h"
#include "tests/unit/unit.h"

#define SPO2_LOW PW_ALARM_FOR_LIMIT(PW_METRIC_SPO2, PW_SIDE_LOW)
#define SCENE_TEST(test) cmocka_unit_test_setup_teardown(test, open_scene, close_scene)

enum {
    TAKEOVER_S = 8
};

extern sim_world *world;
extern const char NURSE[];

int open_scene(void **state);

/* Fails if an invariant was broken. */
int close_scene(void **state);

/* These are of the station's screen. */
const pw_bed *bed_at(int bed);
bool is_listed(int bed, pw_alarm_kind kind);
bool is_active(int bed, pw_alarm_kind kind);
bool sounds(int bed, pw_alarm_kind kind);

/* Changes the health of person 1, and lets some seconds pass. */
void become(sim_health health, int seconds);

void restart_server(int index);

#endif
