/* Brings a database's schema up to that of this program. */
#ifndef PW_SERVER_RECORD_STORE_MIGRATE_H
#define PW_SERVER_RECORD_STORE_MIGRATE_H

#include <stdbool.h>

#include "server/record/store/database.h"

/*
 * Applies the missing migrations in order of name, all or none, while other programs that would do
 * the same wait. Refuses a database with a migration that the set lacks or words differently.
 */
bool pw_migrate(pw_database *database, const pw_embedded_set *migrations, pw_error *error);

/* Sets `lacks` to whether the database, which has been migrated before, needs any of the set. */
bool pw_migrate_lacks_any(pw_database *database, const pw_embedded_set *migrations, bool *lacks,
                          pw_error *error);

#endif
