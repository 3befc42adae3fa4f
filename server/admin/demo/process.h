/*
 * The demo's child processes. A child has a process group of its own, so that Ctrl-C reaches only
 * the demo, which stops them in order; and it is told to end if the demo is killed outright.
 */
#ifndef PW_SERVER_ADMIN_DEMO_PROCESS_H
#define PW_SERVER_ADMIN_DEMO_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

#include "support/error.h"
#include "support/file.h"

/*
 * How a child reaches its folder. A service that has given up root may be barred from the folders
 * above, such as /root, so it inherits the folder open.
 */
#define PW_PROCESS_FOLDER "/proc/self/fd/3"

typedef struct {
    const char *name;             /* for messages, and for NAME.log and NAME.pid */
    const char *logs;             /* the folder for those two files */
    const char *const *arguments; /* borrowed; the program's path first, NULL last */
    const char *folder;           /* NULL, or what PW_PROCESS_FOLDER leads to */
    const char *user;             /* NULL, or whom root hands the child and its folder to */
    int stop_signal;
    pid_t pid; /* 0 while it is not running */
} pw_process;

/* Looks in PATH, then in the folders that `fallback` matches as a glob, the last one first. */
bool pw_process_find(const char *program, const char *fallback, pw_path *path);

bool pw_process_start(pw_process *process, pw_error *error);

/* False, with the last line of its log, once it has ended. */
bool pw_process_check(pw_process *process, pw_error *error);

/* Starts it and waits for it to end well. */
bool pw_process_run(pw_process *process, pw_error *error);

/* Asks it to end, waits, and kills it if it will not. */
void pw_process_stop(pw_process *process);

#endif
