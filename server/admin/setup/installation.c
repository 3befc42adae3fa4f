#include "server/admin/setup/installation.h"

#include <stdio.h>
#include <string.h>

#include "server/admin/setup/authority.h"
#include "server/admin/setup/template.h"
#include "server/web/accounts/offline.h"
#include "support/file.h"
#include "support/random.h"
#include "support/text.h"

#define SERVER_IDENTITY "server.main"

void pw_installation_broker_address(const pw_installation *installation, char *address, size_t size)
{
    const char *host = installation->hosts.names[0];
    bool is_ipv6 = strchr(host, ':') != NULL;
    snprintf(address, size, is_ipv6 ? "[%s]:%d" : "%s:%d", host, installation->broker_port);
}

/* Adds a server to the broker's rules, unless it is there. */
static bool grant_server(const char *root, const char *identity, pw_error *error)
{
    const pw_template_value values[] = {{"server", identity}, {NULL, NULL}};
    pw_path path = pw_path_format("%s/broker/acl", root);
    pw_template_text grant;
    char rules[2 * sizeof grant];
    if (!pw_template_fill("acl-server.in", values, &grant, error) ||
        !pw_file_read(path.text, rules, sizeof grant, error)) {
        return false;
    }
    if (strstr(rules, grant.text) != NULL) {
        return true;
    }
    pw_text_copy(rules + strlen(rules), sizeof grant, grant.text);
    return pw_file_write(path.text, rules, 0644, error);
}

static bool write_broker(const pw_installation *installation, pw_error *error)
{
    char port[8];
    snprintf(port, sizeof port, "%d", installation->broker_port);
    const pw_template_value values[] = {
        {"port", port},
        {"interface", installation->broker_interface},
        {"folder", installation->broker_folder},
        {NULL, NULL},
    };
    const pw_certificate_request request = {"broker.main", installation->hosts,
                                            PW_CERTIFICATE_VALID_DAYS};
    const char *root = installation->folder;
    pw_path folder = pw_path_format("%s/broker", root);
    return pw_folder_make(folder.text, 0755, error) &&
           pw_authority_issue(root, &request, pw_path_format("%s/broker", folder.text).text,
                              error) &&
           pw_authority_share(root, folder.text, error) && pw_authority_revoke(root, NULL, error) &&
           pw_template_write("acl.in", values, pw_path_format("%s/acl", folder.text).text, 0644,
                             error) &&
           grant_server(root, SERVER_IDENTITY, error) &&
           pw_template_write("mosquitto.conf.in", values,
                             pw_path_format("%s/mosquitto.conf", folder.text).text, 0644, error);
}

static bool write_server(const pw_installation *installation, const char *identity,
                         const char *broker, const char *folder, pw_error *error)
{
    const pw_template_value values[] = {
        {"database", installation->database},  {"broker", broker}, {"listen", installation->listen},
        {"extra", installation->extra_config}, {NULL, NULL},
    };
    const pw_certificate_request request = {identity, installation->hosts,
                                            PW_CERTIFICATE_VALID_DAYS};
    const char *root = installation->folder;
    /* The configuration is private, since the connection string may hold a password. */
    return pw_authority_issue(root, &request, pw_path_format("%s/server", folder).text, error) &&
           pw_template_write("pulseward.conf.in", values,
                             pw_path_format("%s/pulseward.conf", folder).text, 0600, error);
}

bool pw_installation_write(const pw_installation *installation, pw_error *error)
{
    char broker[300];
    pw_installation_broker_address(installation, broker, sizeof broker);
    return pw_folder_make(installation->folder, 0755, error) &&
           pw_authority_ensure(installation->folder, error) && write_broker(installation, error) &&
           write_server(installation, SERVER_IDENTITY, broker, installation->folder, error);
}

bool pw_installation_add_server(const pw_installation *server, const char *name, const char *broker,
                                pw_error *error)
{
    char identity[sizeof "server." + PW_ID_SIZE];
    snprintf(identity, sizeof identity, "server.%s", name);
    if (!pw_id_is_valid(name) || strcmp(identity, SERVER_IDENTITY) == 0) {
        return PW_FAIL(error, "a server's name is " PW_ID_RULE ", and \"main\" is the first one's");
    }
    pw_path folder = pw_path_format("%s/servers/%s", server->folder, name);
    return pw_folder_make(folder.text, 0700, error) &&
           write_server(server, identity, broker, folder.text, error) &&
           pw_authority_share(server->folder, folder.text, error) &&
           grant_server(server->folder, identity, error);
}

static bool ensure_token(const pw_installation *installation, pw_error *error)
{
    pw_path path = pw_path_format("%s/admin.token", installation->folder);
    char line[sizeof(pw_secret) + 2];
    bool valid = false;
    pw_error unreadable; /* which a new token mends */
    if (pw_file_read(path.text, line, sizeof line, &unreadable)) {
        line[strcspn(line, "\n")] = '\0';
        if (!pw_accounts_test_token(installation->database, line, &valid, error)) {
            return false;
        }
    }
    pw_secret token;
    return valid || (pw_accounts_make_token(installation->database, PW_ADMIN_NAME, "admin.token",
                                            &token, error) &&
                     pw_file_write(path.text, token.text, 0600, error));
}

bool pw_installation_reset_admin(const pw_installation *installation, pw_password *password,
                                 pw_error *error)
{
    const pw_user admin = {.name = PW_ADMIN_NAME, .role = PW_USER_ADMIN};
    pw_random_text(password->text, sizeof password->text);
    return pw_accounts_put_user(installation->database, &admin, password->text, error) &&
           ensure_token(installation, error);
}
