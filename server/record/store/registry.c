#include "server/record/store/registry.h"

#include <string.h>

#include "server/record/store/row_id.h"
#include "server/record/store/sql.h"

/* The columns of enroll_bed.sql. */
enum {
    WARD_OF_BED,
    GATEWAY_OF_BED,
    BED_OF_GATEWAY
};

typedef struct {
    const pw_enrollment *enrollment;
    bool portable;
} enrollment_context;

static bool is_other(const char *found, const char *wanted)
{
    return found != NULL && strcmp(found, wanted) != 0;
}

static bool check_free(const pw_result *found, const pw_enrollment *wanted, pw_error *error)
{
    const char *ward_id = pw_result_text(found, 0, WARD_OF_BED);
    const char *gateway_id = pw_result_text(found, 0, GATEWAY_OF_BED);
    const char *bed_id = pw_result_text(found, 0, BED_OF_GATEWAY);
    if (is_other(ward_id, wanted->ward_id)) {
        return PW_FAIL(error, "bed %s is in ward %s; give each bed in the hospital its own id",
                       wanted->bed_id, ward_id);
    }
    if (is_other(gateway_id, wanted->gateway_id)) {
        return PW_FAIL(error, "bed %s already has the gateway %s; choose another bed",
                       wanted->bed_id, gateway_id);
    }
    if (is_other(bed_id, wanted->bed_id)) {
        return PW_FAIL(error, "gateway %s already serves bed %s; choose another gateway id",
                       wanted->gateway_id, bed_id);
    }
    return true;
}

static bool enroll(pw_database *database, void *context, pw_error *error)
{
    const enrollment_context *given = context;
    const pw_enrollment *enrollment = given->enrollment;

    pw_query bed = pw_query_named(&pw_store_sql, "sql/enroll_bed.sql");
    pw_query_add_text(&bed, enrollment->ward_id);
    pw_query_add_text(&bed, enrollment->bed_id);
    pw_query_add_text(&bed, enrollment->gateway_id);
    pw_result found;
    if (!pw_database_run(database, &bed, &found, error)) {
        return false;
    }
    bool is_free = check_free(&found, enrollment, error);
    pw_result_free(&found);

    pw_query gateway = pw_query_named(&pw_store_sql, "sql/enroll_gateway.sql");
    pw_query_add_text(&gateway, enrollment->gateway_id);
    pw_query_add_text(&gateway, enrollment->bed_id);
    pw_query_add_text(&gateway, enrollment->certificate_serial);
    pw_query_add_time(&gateway, enrollment->certificate_expires_ms);
    pw_query_add_flag(&gateway, given->portable);
    return is_free && pw_database_run(database, &gateway, NULL, error);
}

bool pw_registry_enroll(pw_database *database, const pw_enrollment *enrollment, pw_error *error)
{
    enrollment_context context = {.enrollment = enrollment};
    return pw_database_transact(database, enroll, &context, error);
}

bool pw_registry_enroll_portable(pw_database *database, const pw_enrollment *enrollment,
                                 pw_error *error)
{
    enrollment_context context = {.enrollment = enrollment, .portable = true};
    return pw_database_transact(database, enroll, &context, error);
}

bool pw_registry_retire_beds(pw_database *database, const char *gateway_id_prefix, pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/retire_beds.sql");
    pw_query_add_text(&query, gateway_id_prefix);
    return pw_database_run(database, &query, NULL, error);
}

bool pw_registry_admit_if_empty(pw_database *database, const char *bed_id, const char *patient_name,
                                pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/admit_if_empty.sql");
    pw_query_add_id(&query, pw_row_id_next());
    pw_query_add_text(&query, bed_id);
    pw_query_add_text(&query, patient_name);
    if (!pw_database_run(database, &query, NULL, error)) {
        pw_error_prefix(error, "cannot admit to bed %s", bed_id);
        return false;
    }
    return true;
}
