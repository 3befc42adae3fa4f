/* Who someone is and what they may do. Plain data. */
#ifndef PW_SERVER_WEB_ACCOUNTS_USER_H
#define PW_SERVER_WEB_ACCOUNTS_USER_H

#include <stdbool.h>
#include <stddef.h>

#include "proto/id.h"
#include "support/error.h"

/* Each role may do all that those before it may. */
typedef enum {
    PW_USER_VIEWER,
    PW_USER_NURSE,
    PW_USER_CHARGE_NURSE,
    PW_USER_ADMIN,
    PW_USER_ROLE_COUNT
} pw_user_role;

enum {
    PW_USER_NAME_SIZE = 64, /* UTF-8, with the NUL */
    PW_USER_MAX_WARDS = 16,
};

typedef struct {
    char name[PW_USER_NAME_SIZE];
    pw_user_role role;
    size_t ward_count; /* none means every ward */
    char wards[PW_USER_MAX_WARDS][PW_ID_SIZE];
} pw_user;

extern const char *const pw_user_role_names[PW_USER_ROLE_COUNT];

/* Makes a user of every ward, from text that comes from outside. */
bool pw_user_init(pw_user *user, const char *name, const char *role, pw_error *error);

/* Confines the user to this ward, and to those added before. */
bool pw_user_add_ward(pw_user *user, const char *ward, pw_error *error);

bool pw_user_sees_ward(const pw_user *user, const char *ward);

/* Ward ids with a space between them, as the database takes and gives them. */
typedef struct {
    char text[PW_USER_MAX_WARDS * PW_ID_SIZE];
} pw_ward_list;

pw_ward_list pw_user_list_wards(const pw_user *user);
bool pw_user_add_wards(pw_user *user, const char *list, pw_error *error);

#endif
