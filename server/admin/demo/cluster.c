#include "server/admin/demo/cluster.h"

#include <errno.h>
#include <libpq-fe.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "server/admin/demo/port.h"
#include "server/admin/setup/authority.h"
#include "server/admin/setup/template.h"
#include "support/random.h"

#define DEBIAN_PROGRAMS "/usr/lib/postgresql/*/bin"

bool pw_cluster_find(pw_cluster *cluster, pw_error *error)
{
    if (!pw_process_find("postgres", DEBIAN_PROGRAMS, &cluster->postgres)) {
        return PW_FAIL(error, "PostgreSQL is not installed; run `apt-get install postgresql`");
    }
    cluster->initdb = pw_path_format("%s/initdb", pw_path_parent(cluster->postgres.text).text);
    return true;
}

static pw_path file_in(const pw_cluster *cluster, const char *name)
{
    return pw_path_format("%s/%s", cluster->folder.text, name);
}

/* The cluster is made under another name first, so that a half-made one is never taken for it. */
static bool create(const pw_cluster *cluster, pw_error *error)
{
    pw_password password;
    char draft[16] = "draft-";
    pw_random_text(password.text, sizeof password.text);
    pw_random_text(draft + strlen(draft), sizeof draft - strlen(draft));
    pw_path target = pw_path_format("--pgdata=" PW_PROCESS_FOLDER "/%s", draft);
    const char *password_file = "--pwfile=" PW_PROCESS_FOLDER "/password";
    const char *const arguments[] = {cluster->initdb.text,
                                     target.text,
                                     password_file,
                                     "--username=pulseward",
                                     "--auth=scram-sha-256",
                                     "--encoding=UTF8",
                                     "--no-locale",
                                     "--no-sync",
                                     NULL};
    pw_process initdb = cluster->process;
    initdb.name = "database-setup";
    initdb.arguments = arguments;
    if (!pw_file_write(file_in(cluster, "password").text, password.text, 0600, error) ||
        !pw_process_run(&initdb, error)) {
        return false;
    }
    if (rename(file_in(cluster, draft).text, file_in(cluster, "data").text) != 0) {
        return PW_FAIL(error, "cannot make %s: %s", file_in(cluster, "data").text, strerror(errno));
    }
    return true;
}

static bool configure(const pw_cluster *cluster, const pw_installation *installation,
                      pw_error *error)
{
    char port[8];
    snprintf(port, sizeof port, "%d", cluster->port);
    const pw_template_value values[] = {
        {"port", port}, {"folder", PW_PROCESS_FOLDER}, {NULL, NULL}};
    const pw_certificate_request request = {"database.main", installation->hosts,
                                            PW_CERTIFICATE_VALID_DAYS};
    return pw_authority_issue(installation->folder, &request, file_in(cluster, "database").text,
                              error) &&
           pw_template_write("demo-postgresql.conf.in", values,
                             file_in(cluster, "postgresql.conf").text, 0644, error);
}

static bool describe_connection(pw_cluster *cluster, const char *installation, pw_error *error)
{
    pw_password password;
    if (!pw_file_read(file_in(cluster, "password").text, password.text, sizeof password.text,
                      error)) {
        return false;
    }
    char quoted[2 * PATH_MAX];
    size_t length = 0;
    for (const char *at = installation; *at != '\0'; at++) {
        if (*at == '\'' || *at == '\\') {
            quoted[length++] = '\\';
        }
        quoted[length++] = *at;
    }
    snprintf(cluster->connection, sizeof cluster->connection,
             "host=127.0.0.1 port=%d dbname=postgres user=pulseward password=%s "
             "sslmode=verify-full sslrootcert='%.*s/ca.crt'",
             cluster->port, password.text, (int)length, quoted);
    return true;
}

bool pw_cluster_prepare(pw_cluster *cluster, const pw_installation *installation, const char *logs,
                        pw_error *error)
{
    cluster->folder = pw_path_format("%s/database", installation->folder);
    cluster->arguments[0] = cluster->postgres.text;
    cluster->arguments[1] = "--config-file=" PW_PROCESS_FOLDER "/postgresql.conf";
    cluster->process = (pw_process){
        .name = "database",
        .logs = logs,
        .arguments = cluster->arguments,
        .folder = cluster->folder.text,
        .user = "postgres",    /* PostgreSQL refuses to run as root */
        .stop_signal = SIGINT, /* its fast shutdown, which does not wait for clients */
    };
    return pw_port_reserve(&cluster->port, error) &&
           pw_folder_make(cluster->folder.text, 0700, error) &&
           (pw_file_exists(file_in(cluster, "data").text) || create(cluster, error)) &&
           configure(cluster, installation, error) &&
           describe_connection(cluster, installation->folder, error);
}

bool pw_cluster_is_ready(const pw_cluster *cluster)
{
    return PQping(cluster->connection) == PQPING_OK;
}
