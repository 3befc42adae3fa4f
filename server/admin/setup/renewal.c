#include "server/admin/setup/renewal.h"

#include <glob.h>
#include <string.h>

#include "server/admin/setup/authority.h"
#include "server/admin/setup/enrollment.h"
#include "support/clock.h"
#include "support/file.h"

typedef struct {
    const char *pattern;
    const char *next_step;
} holder;

static const holder MACHINES[] = {
    {"server.crt", "the server takes it up by itself"},
    {"broker/broker.crt", "reload the broker"},
    {"servers/*/server.crt", "copy it to that server, which takes it up by itself"},
};

/* One that a phone may be shown is due too if it spans too long for Apple's devices. */
static bool check_due(const pw_renewal *renewal, const char *path, bool *due, pw_error *error)
{
    pw_validity validity;
    if (!pw_pki_read_validity(path, &validity, error)) {
        return false;
    }
    bool too_long =
        validity.expires_ms - validity.from_ms > PW_CERTIFICATE_LONGEST_DAYS * PW_DAY_MS;
    *due = validity.expires_ms - pw_wall_ms() < renewal->within_days * PW_DAY_MS ||
           (too_long && strcmp(strrchr(path, '/'), "/server.crt") == 0);
    return true;
}

static bool renew_machine(const pw_renewal *renewal, const char *path, const char *next_step,
                          pw_error *error)
{
    bool due = false;
    char renewed[PW_PEM_SIZE];
    if (!check_due(renewal, path, &due, error)) {
        return false;
    }
    if (!due) {
        return true;
    }
    if (!pw_authority_renew(renewal->installation, path, renewed, error) ||
        !pw_file_write(path, renewed, 0644, error)) {
        return false;
    }
    renewal->on_renewed(path, next_step);
    return true;
}

/* The folder's own name must not be read as a pattern. */
static pw_path pattern_in(const char *folder, const char *pattern)
{
    char escaped[PATH_MAX + 2];
    size_t length = 0;
    for (const char *at = folder; *at && length < PATH_MAX; at++) {
        if (strchr("*?[\\", *at)) {
            escaped[length++] = '\\';
        }
        escaped[length++] = *at;
    }
    return pw_path_format("%.*s/%s", (int)length, escaped, pattern);
}

static bool renew_machines(const pw_renewal *renewal, const holder *kind, pw_error *error)
{
    glob_t found = {0};
    glob(pattern_in(renewal->installation, kind->pattern).text, 0, NULL, &found);
    bool renewed = true;
    for (size_t i = 0; renewed && i < found.gl_pathc; i++) {
        renewed = renew_machine(renewal, found.gl_pathv[i], kind->next_step, error);
    }
    globfree(&found);
    return renewed;
}

/* The database hears first, so that no certificate exists which could not be revoked. */
static bool renew_gateway(pw_database *database, const pw_renewal *renewal, const char *id,
                          pw_error *error)
{
    pw_path path = pw_path_format("%s/gateways/%s/gateway.crt", renewal->installation, id);
    bool due = false;
    if (!check_due(renewal, path.text, &due, error)) {
        pw_error_prefix(error, "cannot renew gateway %s; enrol it again", id);
        return false;
    }
    if (!due) {
        return true;
    }
    char renewed[PW_PEM_SIZE];
    pw_certificate_facts facts;
    if (!pw_authority_renew(renewal->installation, path.text, renewed, error) ||
        !pw_pki_inspect(renewed, &facts, error)) {
        return false;
    }
    pw_query query = pw_query_named(&pw_setup_sql, "add_certificate.sql");
    pw_query_add_text(&query, facts.serial);
    pw_query_add_text(&query, id);
    pw_query_add_time(&query, facts.expires_ms);
    if (!pw_database_run(database, &query, NULL, error) ||
        !pw_file_write(path.text, renewed, 0644, error)) {
        return false;
    }
    renewal->on_renewed(path.text, "copy it to the bedside, which takes it up by itself");
    return true;
}

static bool renew_gateways(pw_database *database, const pw_renewal *renewal, pw_error *error)
{
    pw_query query = pw_query_named(&pw_setup_sql, "list_gateways.sql");
    pw_result gateways;
    if (!pw_database_run(database, &query, &gateways, error)) {
        return false;
    }
    /* One that fails must not leave the rest to expire. */
    bool all_done = true;
    for (size_t row = 0; row < gateways.row_count; row++) {
        const char *id = pw_result_text(&gateways, row, 0);
        all_done &= pw_result_flag(&gateways, row, 1)
                        ? pw_revoke_gateway(database, renewal->installation, id, error)
                        : renew_gateway(database, renewal, id, error);
    }
    pw_result_free(&gateways);
    return all_done;
}

bool pw_renew_certificates(pw_database *database, const pw_renewal *renewal, pw_error *error)
{
    for (size_t i = 0; i < PW_COUNT_OF(MACHINES); i++) {
        if (!renew_machines(renewal, &MACHINES[i], error)) {
            return false;
        }
    }
    return renew_gateways(database, renewal, error);
}
