#include "server/admin/setup/enrollment.h"

#include <stdio.h>

#include "proto/id.h"
#include "server/admin/setup/authority.h"
#include "server/record/store/registry.h"
#include "support/file.h"

static bool check_id(const char *what, const char *id, pw_error *error)
{
    return pw_id_is_valid(id) ||
           PW_FAIL(error, "\"%s\" cannot be a %s's id; use " PW_ID_RULE, id, what);
}

static bool write_folder(const pw_gateway_request *request, const pw_credentials *credentials,
                         pw_error *error)
{
    const pw_template_value values[] = {
        {"id", request->gateway_id},
        {"ward", request->ward_id},
        {"broker", request->broker},
        {"source", request->source},
        {NULL, NULL},
    };
    pw_path folder = pw_path_format("%s/gateways/%s", request->installation, request->gateway_id);
    return pw_folder_make(folder.text, 0700, error) &&
           pw_credentials_save(credentials, pw_path_format("%s/gateway", folder.text).text,
                               error) &&
           pw_authority_share(request->installation, folder.text, error) &&
           pw_template_write("gateway.conf.in", values,
                             pw_path_format("%s/gateway.conf", folder.text).text, 0644, error);
}

bool pw_enroll_gateway(pw_database *database, const pw_gateway_request *request, pw_error *error)
{
    const pw_certificate_request wanted = {.name = request->gateway_id,
                                           .valid_days = PW_CERTIFICATE_VALID_DAYS};
    pw_credentials credentials;
    pw_certificate_facts facts;
    if (!check_id("gateway", request->gateway_id, error) ||
        !check_id("bed", request->bed_id, error) || !check_id("ward", request->ward_id, error) ||
        !pw_authority_sign(request->installation, &wanted, &credentials, error) ||
        !pw_pki_inspect(credentials.certificate, &facts, error)) {
        return false;
    }
    const pw_enrollment enrollment = {
        .ward_id = request->ward_id,
        .bed_id = request->bed_id,
        .gateway_id = request->gateway_id,
        .certificate_serial = facts.serial,
        .certificate_expires_ms = facts.expires_ms,
    };
    bool enrolled = request->portable ? pw_registry_enroll_portable(database, &enrollment, error)
                                      : pw_registry_enroll(database, &enrollment, error);
    return enrolled && write_folder(request, &credentials, error);
}

bool pw_revoke_gateway(pw_database *database, const char *installation, const char *gateway_id,
                       pw_error *error)
{
    pw_query query = pw_query_named(&pw_setup_sql, "revoke_gateway.sql");
    pw_query_add_text(&query, gateway_id);
    pw_result serials;
    if (!check_id("gateway", gateway_id, error) ||
        !pw_database_run(database, &query, &serials, error)) {
        return false;
    }
    bool revoked = serials.row_count > 0 ||
                   PW_FAIL(error, "no gateway %s was ever enrolled; check the id", gateway_id);
    for (size_t row = 0; revoked && row < serials.row_count; row++) {
        revoked = pw_authority_revoke(installation, pw_result_text(&serials, row, 0), error);
    }
    pw_result_free(&serials);
    return revoked;
}

bool pw_simulator_source(unsigned seed, const char *sensors, const char *story,
                         pw_template_text *source, pw_error *error)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%u", seed);
    const pw_template_value values[] = {
        {"seed", digits}, {"sensors", sensors}, {"story", story}, {NULL, NULL}};
    return pw_template_fill("source-simulator.conf.in", values, source, error);
}

bool pw_replay_source(const char *file, pw_template_text *source, pw_error *error)
{
    pw_path absolute;
    const pw_template_value values[] = {{"file", absolute.text}, {NULL, NULL}};
    return pw_path_absolute(file, &absolute, error) &&
           pw_template_fill("source-replay.conf.in", values, source, error);
}
