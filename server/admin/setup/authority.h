/* The certificate authority as it is kept in an installation's folder: ca.crt and ca.key. */
#ifndef PW_SERVER_ADMIN_SETUP_AUTHORITY_H
#define PW_SERVER_ADMIN_SETUP_AUTHORITY_H

#include <stdbool.h>

#include "server/admin/pki/pki.h"
#include "support/error.h"

enum {
    /* Apple's devices refuse a certificate that spans more, backdating included. */
    PW_CERTIFICATE_LONGEST_DAYS = 825,
    PW_CERTIFICATE_VALID_DAYS = 818, /* and so spans 820 */
};

/* Makes the authority unless the folder has one. */
bool pw_authority_ensure(const char *folder, pw_error *error);

bool pw_authority_sign(const char *folder, const pw_certificate_request *request,
                       pw_credentials *issued, pw_error *error);

/* Writes STEM.crt, and STEM.key for its owner alone. */
bool pw_credentials_save(const pw_credentials *credentials, const char *stem, pw_error *error);

/* Signs and saves. */
bool pw_authority_issue(const char *folder, const pw_certificate_request *request, const char *stem,
                        pw_error *error);

/* Gives a successor to the certificate in the file, which it leaves as it is. */
bool pw_authority_renew(const char *folder, const char *path, char renewed[PW_PEM_SIZE],
                        pw_error *error);

/* Puts ca.crt, which is no secret, into another folder. */
bool pw_authority_share(const char *folder, const char *destination, pw_error *error);

/* Adds a serial to broker/revoked.crl. With NULL it only makes sure that the list exists. */
bool pw_authority_revoke(const char *folder, const char *serial, pw_error *error);

#endif
