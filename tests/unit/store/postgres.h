/* A real PostgreSQL for one test program, reached through a socket in a temporary folder. */
#ifndef PW_TESTS_UNIT_STORE_POSTGRES_H
#define PW_TESTS_UNIT_STORE_POSTGRES_H

#include <string.h>

#include "server/record/store/database.h"
#include "support/clock.h"
#include "support/file.h"
#include "tests/unit/unit.h"

/* A group's set-up and tear-down. For speed, the database does not wait for its disk. */
int postgres_create(void **state);
int postgres_destroy(void **state);

/* A test's set-up: a running database with every migration and no rows. */
int postgres_reset(void **state);

#define DATABASE_TEST(test) cmocka_unit_test_setup(test, postgres_reset)

void postgres_start(void);
void postgres_stop(void);

const char *postgres_connection(void);

/* A path in the temporary folder, which goes with it. */
pw_path postgres_scratch_path(const char *name);

/* The tests' own connection. */
pw_database *postgres_database(void);

/* Runs statements that must succeed. */
void sql(const char *statements);

/* The first value of a query that must succeed, or "NULL". Good until the next call. */
const char *sql_value(const char *statement);

#define assert_sql(statement, expected) assert_string_equal(sql_value(statement), expected)

#define assert_mentions(text, part)                                                                \
    assert_string_equal(strstr(text, part) != NULL ? (part) : (text), part)

#define await(condition)                                                                           \
    for (int64_t deadline_ms = pw_monotonic_ms() + 60000; !(condition); pw_sleep_ms(5)) {          \
        assert_true(pw_monotonic_ms() < deadline_ms);                                              \
    }

#endif
