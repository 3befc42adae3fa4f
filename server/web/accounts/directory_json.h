/* A directory as JSON, for the server's local state. It holds hashes, and no secret itself. */
#ifndef PW_SERVER_WEB_ACCOUNTS_DIRECTORY_JSON_H
#define PW_SERVER_WEB_ACCOUNTS_DIRECTORY_JSON_H

#include <jansson.h>

#include "server/web/accounts/directory.h"

json_t *pw_directory_to_json(const pw_directory *directory);

/* Leaves out any entry that it cannot read. NULL gives an empty directory. */
pw_directory pw_directory_from_json(const json_t *json);

#endif
