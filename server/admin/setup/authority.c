#include "server/admin/setup/authority.h"

#include <stdlib.h>

#include "support/clock.h"
#include "support/file.h"
#include "support/memory.h"

static bool load(const char *folder, pw_credentials *authority, pw_error *error)
{
    return pw_file_read(pw_path_format("%s/ca.crt", folder).text, authority->certificate,
                        sizeof authority->certificate, error) &&
           pw_file_read(pw_path_format("%s/ca.key", folder).text, authority->key,
                        sizeof authority->key, error);
}

/* The key goes first, so that a certificate on disk always has one. */
bool pw_credentials_save(const pw_credentials *credentials, const char *stem, pw_error *error)
{
    return pw_file_write(pw_path_format("%s.key", stem).text, credentials->key, 0600, error) &&
           pw_file_write(pw_path_format("%s.crt", stem).text, credentials->certificate, 0644,
                         error);
}

bool pw_authority_ensure(const char *folder, pw_error *error)
{
    if (pw_file_exists(pw_path_format("%s/ca.crt", folder).text)) {
        return true;
    }
    pw_credentials authority;
    return pw_pki_make_authority(pw_wall_ms(), &authority, error) &&
           pw_credentials_save(&authority, pw_path_format("%s/ca", folder).text, error);
}

bool pw_authority_sign(const char *folder, const pw_certificate_request *request,
                       pw_credentials *issued, pw_error *error)
{
    pw_credentials authority;
    return load(folder, &authority, error) &&
           pw_pki_issue(&authority, request, pw_wall_ms(), issued, error);
}

bool pw_authority_issue(const char *folder, const pw_certificate_request *request, const char *stem,
                        pw_error *error)
{
    pw_credentials issued;
    return pw_authority_sign(folder, request, &issued, error) &&
           pw_credentials_save(&issued, stem, error);
}

bool pw_authority_renew(const char *folder, const char *path, char renewed[PW_PEM_SIZE],
                        pw_error *error)
{
    pw_credentials authority;
    char old[PW_PEM_SIZE];
    if (!load(folder, &authority, error) || !pw_file_read(path, old, sizeof old, error)) {
        return false;
    }
    if (!pw_pki_renew(&authority, old, pw_wall_ms(), PW_CERTIFICATE_VALID_DAYS, renewed, error)) {
        pw_error_prefix(error, "cannot renew %s", path);
        return false;
    }
    return true;
}

bool pw_authority_share(const char *folder, const char *destination, pw_error *error)
{
    char certificate[PW_PEM_SIZE];
    return pw_file_read(pw_path_format("%s/ca.crt", folder).text, certificate, sizeof certificate,
                        error) &&
           pw_file_write(pw_path_format("%s/ca.crt", destination).text, certificate, 0644, error);
}

bool pw_authority_revoke(const char *folder, const char *serial, pw_error *error)
{
    char *crl = pw_allocate(PW_CRL_SIZE);
    pw_credentials authority;
    pw_path path = pw_path_format("%s/broker/revoked.crl", folder);
    bool revoked =
        load(folder, &authority, error) &&
        (!pw_file_exists(path.text) || pw_file_read(path.text, crl, PW_CRL_SIZE, error)) &&
        pw_pki_revoke(&authority, serial, pw_wall_ms(), crl, error) &&
        pw_file_write(path.text, crl, 0644, error);
    free(crl);
    return revoked;
}
