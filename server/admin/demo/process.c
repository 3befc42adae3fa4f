#include "server/admin/demo/process.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/clock.h"
#include "support/text.h"

enum {
    FOLDER_DESCRIPTOR = 3, /* as in PW_PROCESS_FOLDER */
    STOP_PATIENCE_MS = 10000,
    POLL_MS = 10,
    LINE_SIZE = 300,
    EXIT_NOT_STARTED = 127,
};

bool pw_process_find(const char *program, const char *fallback, pw_path *path)
{
    const char *folders = getenv("PATH");
    while (folders != NULL && *folders != '\0') {
        int length = (int)strcspn(folders, ":");
        *path = pw_path_format("%.*s/%s", length, folders, program);
        if (path->text[0] == '/' && access(path->text, X_OK) == 0) {
            return true;
        }
        folders += length + (folders[length] == ':');
    }
    glob_t matches = {0};
    bool found = glob(pw_path_format("%s/%s", fallback, program).text, 0, NULL, &matches) == 0;
    if (found) {
        *path = pw_path_format("%s", matches.gl_pathv[matches.gl_pathc - 1]);
    }
    globfree(&matches);
    return found;
}

static pw_path file_of(const pw_process *process, const char *extension)
{
    return pw_path_format("%s/%s.%s", process->logs, process->name, extension);
}

/* Gives away the child's folder and what lies directly in it: all that the demo writes there. */
static bool hand_over_folder(const struct passwd *account)
{
    DIR *folder = opendir(PW_PROCESS_FOLDER);
    if (folder == NULL) {
        return false;
    }
    bool handed = true;
    for (struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        if (strcmp(entry->d_name, "..") != 0) {
            handed &= fchownat(FOLDER_DESCRIPTOR, entry->d_name, account->pw_uid, account->pw_gid,
                               AT_SYMLINK_NOFOLLOW) == 0;
        }
    }
    closedir(folder);
    return handed;
}

static bool give_up_root(const char *user)
{
    if (user == NULL || geteuid() != 0) {
        return true;
    }
    const struct passwd *account = getpwnam(user);
    if (account == NULL) {
        account = getpwnam("nobody");
    }
    return account != NULL && hand_over_folder(account) && setgroups(0, NULL) == 0 &&
           setgid(account->pw_gid) == 0 && setuid(account->pw_uid) == 0;
}

static bool open_as(int descriptor, const char *path, int flags)
{
    int opened = open(path, flags, 0600);
    if (opened < 0) {
        return false;
    }
    return opened == descriptor || (dup2(opened, descriptor) >= 0 && close(opened) == 0);
}

static _Noreturn void become_child(const pw_process *process, pid_t parent)
{
    sigset_t none;
    sigemptyset(&none);
    /* The death signal is asked for last, since changing user clears it. */
    if (open_as(STDIN_FILENO, "/dev/null", O_RDONLY) &&
        open_as(STDOUT_FILENO, file_of(process, "log").text, O_WRONLY | O_CREAT | O_APPEND) &&
        dup2(STDOUT_FILENO, STDERR_FILENO) >= 0 &&
        (process->folder == NULL || open_as(FOLDER_DESCRIPTOR, process->folder, O_RDONLY)) &&
        setpgid(0, 0) == 0 && chdir("/") == 0 && give_up_root(process->user) &&
        prctl(PR_SET_PDEATHSIG, process->stop_signal) == 0 && getppid() == parent &&
        sigprocmask(SIG_SETMASK, &none, NULL) == 0) {
        execv(process->arguments[0], (char *const *)process->arguments);
    }
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", process->arguments[0], strerror(errno));
    _exit(EXIT_NOT_STARTED);
}

bool pw_process_start(pw_process *process, pw_error *error)
{
    pid_t parent = getpid();
    pid_t child = fork();
    if (child < 0) {
        return PW_FAIL(error, "cannot start the %s: %s", process->name, strerror(errno));
    }
    if (child == 0) {
        become_child(process, parent);
    }
    process->pid = child;
    char pid[24];
    snprintf(pid, sizeof pid, "%d\n", (int)child);
    return pw_file_write(file_of(process, "pid").text, pid, 0644, error);
}

static bool reap(pw_process *process, int options, int *status)
{
    if (waitpid(process->pid, status, options) == 0) {
        return false;
    }
    process->pid = 0;
    unlink(file_of(process, "pid").text);
    return true;
}

static void read_last_line(const char *path, char last[LINE_SIZE])
{
    FILE *log = fopen(path, "re");
    if (log == NULL) {
        return;
    }
    char line[LINE_SIZE];
    while (fgets(line, sizeof line, log) != NULL) {
        line[strcspn(line, "\n")] = '\0';
        if (line[0] != '\0') {
            pw_text_copy(last, LINE_SIZE, line);
        }
    }
    fclose(log);
}

static bool explain_end(const pw_process *process, int status, pw_error *error)
{
    pw_path log = file_of(process, "log");
    char cause[LINE_SIZE] = "it gave no reason";
    if (WIFSIGNALED(status)) {
        pw_text_copy(cause, sizeof cause, strsignal(WTERMSIG(status)));
    } else {
        read_last_line(log.text, cause);
    }
    return PW_FAIL(error, "the %s ended (%s); see %s", process->name, cause, log.text);
}

bool pw_process_check(pw_process *process, pw_error *error)
{
    int status = 0;
    return (process->pid != 0 && !reap(process, WNOHANG, &status)) ||
           explain_end(process, status, error);
}

bool pw_process_run(pw_process *process, pw_error *error)
{
    if (!pw_process_start(process, error)) {
        pw_process_stop(process);
        return false;
    }
    int status = 0;
    reap(process, 0, &status);
    return status == 0 || explain_end(process, status, error);
}

void pw_process_stop(pw_process *process)
{
    if (process->pid == 0) {
        return;
    }
    int status = 0;
    int64_t deadline_ms = pw_monotonic_ms() + STOP_PATIENCE_MS;
    kill(process->pid, process->stop_signal);
    kill(process->pid, SIGCONT);
    while (!reap(process, WNOHANG, &status)) {
        if (pw_monotonic_ms() > deadline_ms) {
            kill(process->pid, SIGKILL);
        }
        pw_sleep_ms(POLL_MS);
    }
}
