#include "server/web/accounts/user.h"

#include <stdio.h>
#include <string.h>

#include "support/text.h"
#include "support/utf8.h"

const char *const pw_user_role_names[PW_USER_ROLE_COUNT] = {
    [PW_USER_VIEWER] = "viewer",
    [PW_USER_NURSE] = "nurse",
    [PW_USER_CHARGE_NURSE] = "charge_nurse",
    [PW_USER_ADMIN] = "admin",
};

/* A name has to serve as one segment of a URL's path. */
static bool is_name(const char *name)
{
    size_t length = strlen(name);
    return length > 0 && length < PW_USER_NAME_SIZE && pw_utf8_is_printable(name) &&
           !strchr(name, '/') && !strchr(". ", name[0]) && name[length - 1] != ' ';
}

bool pw_user_init(pw_user *user, const char *name, const char *role, pw_error *error)
{
    if (!is_name(name)) {
        return PW_FAIL(error,
                       "a user's name is 1 to %d bytes of text, with no slash, no dot at the "
                       "start and no space at either end",
                       PW_USER_NAME_SIZE - 1);
    }
    for (pw_user_role known = 0; known < PW_USER_ROLE_COUNT; known++) {
        if (strcmp(role, pw_user_role_names[known]) == 0) {
            *user = (pw_user){.role = known};
            pw_text_copy(user->name, sizeof user->name, name);
            return true;
        }
    }
    return PW_FAIL(error, "the role must be viewer, nurse, charge_nurse or admin");
}

bool pw_user_add_ward(pw_user *user, const char *ward, pw_error *error)
{
    if (!pw_id_is_valid(ward)) {
        return PW_FAIL(error, "a ward's id is " PW_ID_RULE);
    }
    if (user->role == PW_USER_ADMIN) {
        return PW_FAIL(error,
                       "an administrator manages every ward, and cannot be confined to some");
    }
    if (user->ward_count > 0 && pw_user_sees_ward(user, ward)) {
        return true;
    }
    if (user->ward_count == PW_USER_MAX_WARDS) {
        return PW_FAIL(error, "a user has at most %d wards, or else all", PW_USER_MAX_WARDS);
    }
    pw_text_copy(user->wards[user->ward_count++], PW_ID_SIZE, ward);
    return true;
}

bool pw_user_sees_ward(const pw_user *user, const char *ward)
{
    for (size_t i = 0; i < user->ward_count; i++) {
        if (strcmp(user->wards[i], ward) == 0) {
            return true;
        }
    }
    return user->ward_count == 0;
}

pw_ward_list pw_user_list_wards(const pw_user *user)
{
    pw_ward_list list = {{0}};
    for (size_t i = 0; i < user->ward_count; i++) {
        size_t used = strlen(list.text);
        snprintf(list.text + used, sizeof list.text - used, "%s%s", i > 0 ? " " : "",
                 user->wards[i]);
    }
    return list;
}

bool pw_user_add_wards(pw_user *user, const char *list, pw_error *error)
{
    while (*list) {
        size_t length = strcspn(list, " ");
        char ward[PW_ID_SIZE + 1]; /* one more, so that an id which is too long stays so */
        snprintf(ward, sizeof ward, "%.*s", (int)length, list);
        if (!pw_user_add_ward(user, ward, error)) {
            return false;
        }
        list += length + (list[length] == ' ');
    }
    return true;
}
