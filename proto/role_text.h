/* A role as a person writes it, such as "ecg" or "light@940". */
#ifndef PW_PROTO_ROLE_TEXT_H
#define PW_PROTO_ROLE_TEXT_H

#include "proto/role.h"
#include "support/error.h"

bool pw_role_needs_qualifier(pw_role role);

/* Reads a role as --channel spells it. The qualifier is NAN if there is none. */
bool pw_role_parse(const char *text, pw_role *role, float *qualifier, pw_error *error);

#endif
