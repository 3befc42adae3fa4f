/* The demo's private PostgreSQL, kept in the folder database/ of the installation. */
#ifndef PW_SERVER_ADMIN_DEMO_CLUSTER_H
#define PW_SERVER_ADMIN_DEMO_CLUSTER_H

#include "server/admin/demo/process.h"
#include "server/admin/setup/installation.h"

/* It points into itself, so it must stay where pw_cluster_find put it. */
typedef struct {
    pw_path initdb;
    pw_path postgres;
    pw_path folder;
    const char *arguments[8];
    pw_process process;
    int port;
    char connection[2 * PATH_MAX + 256];
} pw_cluster;

/* Finds PostgreSQL's programs. */
bool pw_cluster_find(pw_cluster *cluster, pw_error *error);

/* Makes the cluster if it is new, and readies `process` and `connection`. Needs the authority. */
bool pw_cluster_prepare(pw_cluster *cluster, const pw_installation *installation, const char *logs,
                        pw_error *error);

/* Whether it takes connections, which is later than it listens if it is recovering. */
bool pw_cluster_is_ready(const pw_cluster *cluster);

#endif
